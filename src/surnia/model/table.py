"""The stored form of terms: one hash-consed table of integers, and the way to and from the public objects.

A term's arguments are its class's fields in order, and are all terms themselves:

- a string or a number is a TEXT term;
- a constructor's one collection stands in line among its other arguments, a set sorted by id and without repeats;
- where a constructor has two collections, each is a GROUP term;
- an axiom or annotation with annotations is `ANNOTATED(bare term, annotation...)`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from surnia.errors import InputError
from surnia.model import bulk
from surnia.model.arrays import Ids, Mask, ids, mask_of, rows, where
from surnia.model.columns import ALL_TAGS, TermColumns
from surnia.model.term import ANNOTATED, CONSTRUCTORS, GROUP, TEXT, Term, constructors, fold, unchecked

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_T = TypeVar("_T")

TAG_COUNT = len(ALL_TAGS)

_FEW = 200  # terms, below which arrays cost more than they save
_PASS = 300  # terms that a pass over the table reads while one object is made

_TAGS_OF: dict[tuple[type[Term], ...], Mask] = {}


def tags_of(*sorts: type[Term]) -> Mask:
    """For each tag, whether it is a constructor of one of the sorts."""
    return _shared_tags_of(sorts).copy()


def _shared_tags_of(sorts: tuple[type[Term], ...]) -> Mask:
    if sorts not in _TAGS_OF:
        _TAGS_OF[sorts] = mask_of([constructor.TAG for constructor in constructors(*sorts)], TAG_COUNT)
    return _TAGS_OF[sorts]


def shapes() -> list[tuple[str, int]]:
    """For each tag, its name and the position from which its arguments are a set."""
    listed = [("Text", -1), ("Group", 0), ("Annotated", 1)]
    for constructor in CONSTRUCTORS.values():
        inline = constructor.FIELDS[-1].collection is frozenset and not constructor.GROUP_KEYWORDS
        listed.append((constructor.__name__, len(constructor.FIELDS) - 1 if inline else -1))
    return listed


class TermTable(TermColumns):
    """Terms by number. It only grows, equal terms have one id, and a term's id is above those of its arguments."""

    def __init__(self) -> None:
        super().__init__(shapes())

    def make(self, constructor: type[Term], *arguments: int) -> int:
        return self.add(constructor.TAG, arguments)

    def make_all(self, constructor: type[Term], *columns: ArrayLike) -> Ids:
        """One term for each row of the columns. A single id stands for a column of copies."""
        return self.add_rows(constructor.TAG, rows(*columns))

    def named(self, constructor: type[Term], name: str) -> int:
        """An entity, IRI, anonymous individual or variable."""
        return self.add(constructor.TAG, (self.text(name),))

    def annotated(self, term: int, annotations: Sequence[int]) -> int:
        return self.add(ANNOTATED, (term, *annotations)) if len(annotations) else term

    def annotations_of(self, term: int) -> list[int]:
        return self.arguments_of(term)[1:] if self.tag_of(term) == ANNOTATED else []

    def constructor(self, term: int) -> type[Term]:
        """The class of a term's object."""
        tag = self.tag_of(term)
        return CONSTRUCTORS[self.tag_of(self.arguments_of(term)[0]) if tag == ANNOTATED else tag]

    def are(self, terms: Ids, *sorts: type[Term]) -> Mask:
        """Which of the terms are of one of the sorts. An ANNOTATED term is of none."""
        return _shared_tags_of(sorts).take(self.tags.take(terms))

    def only(self, terms: Ids, *sorts: type[Term]) -> Ids:
        return self._only(ids(terms), _shared_tags_of(sorts))

    def containing(self, marked: Mask) -> Mask:
        """Bottom-up: the terms that are marked or have a marked term in them."""
        return self.inherit(marked.astype(np.uint32), np.ones(TAG_COUNT, dtype=np.uint32)).astype(np.bool_)

    def intern(self, term: Term) -> int:
        """The id of an object."""
        return fold(term, self._store)

    def intern_all(self, terms: Iterable[Term]) -> Ids:
        return bulk.ids_of(self, terms)

    def term(self, term: int) -> Any:
        """The object for an id."""
        return self.terms((term,))[0]

    def terms(self, terms: Iterable[int]) -> list[Any]:
        wanted = list(terms)
        if len(wanted) < _FEW + len(self) // _PASS:
            return self.evaluate(wanted, _materialise)
        return bulk.objects_of(self, ids(wanted))

    def closed(self, roots: ArrayLike) -> Ids:
        """The least that a table with the roots has: they, their parts, and the terms with which every table starts."""
        kept = self.inside(roots)
        kept[: len(TermTable())] = True
        return where(kept)

    def packed(self, terms: Ids) -> PackedTable:
        """A table of some `closed` terms, in which each has its position as its id."""
        tags, position = self.tags[terms], np.empty(len(self), dtype=np.int32)
        position[terms] = np.arange(len(terms))
        texts, others = terms[tags == TEXT], terms[tags != TEXT]
        lengths = self.arity(terms)
        lengths[tags == TEXT] = self._string_sizes(texts)
        return PackedTable(shapes(), tags, lengths, position[self.all_arguments(others)[1]], self.concatenate(texts))

    def __reduce__(self) -> tuple[Any, ...]:
        return PackedTable.unpacked, (self.packed(np.arange(len(self), dtype=np.int32)),)

    def evaluate(self, roots: Iterable[int], combine: Callable[[type[Term], list[Any], int], _T]) -> list[_T]:
        """Evaluate terms bottom-up, each subterm once and without recursion: the table's twin of `term.fold`.

        `combine` gets a constructor, a value for each of its `__match_args__` (a result, a string, a number or a list
        of results) and the id of the bare term.
        """
        results: dict[int, Any] = {}
        wanted = [int(root) for root in roots]
        stack = wanted[::-1]
        while stack:
            top = stack[-1]
            if top in results:
                stack.pop()
                continue
            tag, bare, arguments, annotations = self.tag_of(top), top, self.arguments_of(top), []
            if tag == ANNOTATED:
                bare, *annotations = arguments
                tag, arguments = self.tag_of(bare), self.arguments_of(bare)
            if waiting := [part for part in arguments + annotations if part not in results]:
                stack += waiting
            elif tag == TEXT:
                results[top] = self.string(top)
            elif tag == GROUP:
                results[top] = [results[part] for part in arguments]
            else:
                constructor = CONSTRUCTORS[tag]
                values = by_field(constructor, [results[part] for part in arguments])
                if constructor.ANNOTATABLE:
                    values.append([results[part] for part in annotations])
                results[top] = combine(constructor, values, bare)
        return [results[root] for root in wanted]

    def _store(self, term: Term, values: list[Any]) -> int:
        arguments: list[int] = []
        for field, value in zip(term.FIELDS, values, strict=False):
            if field.collection is None:
                arguments.append(self.text(str(value)) if field.sort in ("str", "int") else value)
            elif term.GROUP_KEYWORDS:
                arguments.append(self.add(GROUP, value))
            else:
                arguments += value
        return self.annotated(self.add(term.TAG, arguments), values[-1] if term.ANNOTATABLE else ())


class PackedTable(NamedTuple):
    """A table as it is pickled."""

    shapes: list[tuple[str, int]]
    tags: np.ndarray[Any, np.dtype[np.uint8]]
    lengths: Ids  # of each text in bytes, and of each other term in arguments
    arguments: Ids
    characters: bytes

    def unpacked(self) -> TermTable:
        if self.shapes != shapes()[: len(self.shapes)]:
            hint = "Ontology.save writes for any version"
            raise InputError("this was pickled by another version of Surnia", hint=hint)
        table = TermTable()
        table.refill(self.tags, self.lengths, self.arguments, self.characters)
        return table


def by_field(constructor: type[Term], arguments: list[Any]) -> list[Any]:
    position = constructor.INLINE
    if position is not None:
        end = position + len(arguments) - len(constructor.FIELDS) + 1
        arguments[position:end] = [arguments[position:end]]
    elif constructor.FIELDS[0].sort == "int":
        arguments[0] = int(arguments[0])
    return arguments


def _materialise(constructor: type[Term], values: list[Any], _: int) -> Term:
    for position, field in enumerate(constructor.FIELDS):
        if field.collection:
            values[position] = field.collection(values[position])
    if constructor.ANNOTATABLE:
        values[-1] = frozenset(values[-1])
    return unchecked(constructor, values)
