"""Turns terms into text, for the writers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from surnia.model.table import TermTable, by_field
from surnia.model.term import ANNOTATED, CONSTRUCTORS, GROUP, TEXT, Term

_LEAVES = frozenset(tag for tag, each in CONSTRUCTORS.items() if [field.sort for field in each.FIELDS] == ["str"])
_SHORT, _MOST_KEPT = 400, 1 << 18


def unfold(
    table: TermTable, roots: Iterable[int], combine: Callable[[type[Term], list[Any], int], Any]
) -> Iterator[Any]:
    """Like `TermTable.evaluate`, but only the results for names and some short texts are kept.

    The texts of all subterms together are quadratic in the depth of a term: gigabytes at the deepest allowed.
    """
    kept: dict[int, Any] = {}
    for root in roots:
        if len(kept) > _MOST_KEPT:
            kept.clear()
        results: list[Any] = []
        stack: list[int | tuple[int, int, int, int, int]] = [root]  # terms to begin, and terms to end
        while stack:
            top = stack.pop()
            if isinstance(top, tuple):
                whole, tag, term, first, count = top
                values, annotations = results[first : first + count], results[first + count :]
                if tag != GROUP:
                    constructor = CONSTRUCTORS[tag]
                    values = by_field(constructor, values)
                    values = combine(constructor, [*values, annotations] if constructor.ANNOTATABLE else values, term)
                    if stack and isinstance(values, str) and len(values) <= _SHORT:
                        kept[whole] = values
                results[first:] = [values]
            elif top in kept:
                results.append(kept[top])
            elif (tag := table.tag_of(top)) == TEXT:
                results.append(table.string(top))
            elif tag in _LEAVES:
                results.append(kept.setdefault(top, combine(CONSTRUCTORS[tag], [table.string(top)], top)))
            else:
                term, *annotations = table.arguments_of(top) if tag == ANNOTATED else [top]
                arguments = table.arguments_of(term)
                stack.append((top, table.tag_of(term), term, len(results), len(arguments)))
                stack += reversed(arguments + annotations)
        yield results[0]
