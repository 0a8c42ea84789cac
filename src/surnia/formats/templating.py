"""Spells the commonest terms a column at a time, several times faster than `unfolding` does one by one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import repeat
from typing import Any

import numpy as np

from surnia import model as m
from surnia.formats.unfolding import unfold
from surnia.model.arrays import Ids, Mask, distinct, mask_of, where
from surnia.model.expressions import STRING
from surnia.model.table import TermTable, tags_of
from surnia.model.term import ANNOTATED, TEXT, Term, constructors

Combine = Callable[[type[Term], list[Any], int], str]

# For these, `combine` must put the same text round any parts. For a declaration it may depend on the kind of entity.
_REGULAR = (
    *(m.Declaration, m.SubClassOf, m.ObjectSomeValuesFrom, m.Annotation, m.AnnotationAssertion),
    *(m.ClassAssertion, m.ObjectPropertyAssertion, m.DataPropertyAssertion),
)
_TALLEST = 6
_FEW = 200  # roots, for which the passes over the table do not pay


def spelled(table: TermTable, roots: Ids, combine: Combine, strings: Callable[[list[str]], Iterable[str]]) -> list[str]:
    """What `unfold` gives. `strings` spells plain string literals, from their texts."""
    if len(roots) < _FEW:
        return list(unfold(table, roots.tolist(), combine))
    allowed = tags_of(*_REGULAR, m.Entity, m.IRI, m.Literal) | mask_of([TEXT, ANNOTATED], len(tags_of()))
    heights, tags = table.heights(), table.tags
    regular = ~table.containing(~allowed[tags])[roots] & (heights[roots] <= _TALLEST)
    entered = allowed & ~tags_of(m.Entity, m.IRI, m.Literal)
    terms, texts = where(table.inside(roots[regular], entered)), np.empty(len(tags), dtype=object)
    for kind in constructors(m.Entity, m.IRI):
        names = table.only(terms, kind)
        texts[names] = [
            combine(kind, [iri], name) for iri, name in zip(table.strings(names), names.tolist(), strict=True)
        ]
    literals = table.only(terms, m.Literal)
    plain = are_plain(table, literals)
    texts[literals[plain]] = list(strings(table.strings(literals[plain])))
    texts[literals[~plain]] = list(unfold(table, literals[~plain].tolist(), combine))
    terms = terms[entered[tags[terms]]]
    bare = table.bare(terms)
    keys = np.stack([table.arity(terms), tags[table.argument(bare, 0)], tags[bare], tags[terms], heights[terms]])
    order = np.lexsort(keys)
    for group in np.split(terms[order], np.flatnonzero(np.diff(keys[:, order]).any(axis=0)) + 1) if len(terms) else ():
        texts[group] = _filled(table, group, combine, texts)
    texts[roots[~regular]] = list(unfold(table, roots[~regular].tolist(), combine))
    found: list[str] = texts[roots].tolist()
    return found


def are_plain(table: TermTable, terms: Ids) -> Mask:
    """Which terms are strings without a language."""
    found = table.are(terms, m.Literal)
    found[where(found)] = table.argument(terms[found], 1) == table.intern(STRING)
    return found


def by_kind(table: TermTable, literals: Ids) -> Iterator[tuple[str, Ids]]:
    """Each datatype's IRI, or "@" and a language, with the positions of its literals."""
    datatypes, languages = table.argument(literals, 1), table.argument(literals, 2)
    kinds = np.where(languages == table.text(""), datatypes, languages)
    for kind in distinct(kinds).tolist():
        yield ("@" if table.tag_of(kind) == TEXT else "") + table.string(kind), where(kinds == kind)


def _filled(table: TermTable, group: Ids, combine: Combine, texts: np.ndarray[Any, Any]) -> list[str]:
    """Terms of one shape. Their template is what `combine` makes of placeholders."""
    bare, constructor = table.bare(group), table.constructor(group[0])
    columns = [texts[table.argument(bare, position)].tolist() for position in range(len(constructor.FIELDS))]
    count = int(table.arity(group[:1])[0]) - 1 if group[0] != bare[0] else 0
    notes = texts[table.arguments[table.starts[group][:, None] + np.arange(1, count + 1)]]
    notes.sort(axis=1)
    marks = [f"\0{number:09}\0" for number in range(len(columns) + count)]  # of one width, so that they stay sorted
    values: list[Any] = [*marks[: len(columns)], marks[len(columns) :]] if constructor.ANNOTATABLE else [*marks]
    template, columns = combine(constructor, values, int(bare[0])).split("\0"), columns + notes.T.tolist()
    pieces = [columns[int(piece)] if position % 2 else repeat(piece) for position, piece in enumerate(template)]
    return list(map("".join, zip(*pieces, strict=False)))
