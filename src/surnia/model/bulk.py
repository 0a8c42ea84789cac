"""Many terms to and from the table at once: a column of arguments at a time, for all terms with one constructor."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice, pairwise
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from surnia.model.arrays import Ids, Lists, distinct, ids, joined, ranges
from surnia.model.columns import TermColumns
from surnia.model.term import ANNOTATED, ANNOTATIONS, CONSTRUCTORS, GROUP, TEXT, Field, Term, unchecked_all

Objects: TypeAlias = "np.ndarray[Any, np.dtype[np.object_]]"

_BATCH = 20_000  # terms, which bounds the memory for their columns


def objects_of(table: TermColumns, roots: Ids) -> list[Any]:
    """The object for each id. Lower terms are made first, and shared by all that have them."""
    terms = table.subterms(roots)
    made = np.empty(terms[-1] + 1, dtype=object)
    kinds = table.heights()[terms].astype(np.int64) << 16 | ids(table.tags[table.bare(terms)]) << 8 | table.tags[terms]
    order = np.argsort(kinds, kind="stable")
    with _collector_paused():
        for alike in np.split(terms[order], np.flatnonzero(np.diff(kinds[order])) + 1):
            for start in range(0, len(alike), _BATCH):
                batch = alike[start : start + _BATCH]
                made[batch] = np.fromiter(_made(table, batch, made), dtype=object, count=len(batch))
        return list(made[roots])


def ids_of(table: TermColumns, terms: Iterable[Term]) -> Ids:
    """The id of each object. A batch is taken apart level by level, and stored from the lowest level up."""
    stored, rest = [], iter(terms)
    while level := list(islice(rest, _BATCH)):
        levels = []
        while level:
            levels.append(_Level(level))
            level = levels[-1].parts
        found = ids()
        for each in reversed(levels):
            found = each.stored(table, found)
        stored.append(found)
    return joined(*stored)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Terms form no cycles, and searching them for some takes longer than making them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _made(table: TermColumns, terms: Ids, made: Objects) -> Iterable[Any]:
    """The terms have one constructor, and are all annotated or all bare. Their arguments are `made`."""

    def collections(owners: Ids, before: int = 0, after: int = 0) -> Iterator[list[Any]]:
        lengths = table.arity(owners) - before - after
        members = made[table.arguments[ranges(table.starts[owners] + before, lengths)]].tolist()
        return (members[start:end] for start, end in pairwise([0, *np.cumsum(lengths).tolist()]))

    bare = table.bare(terms)
    if (tag := table.tag_of(bare[0])) in (TEXT, GROUP):
        return table.strings(terms) if tag == TEXT else collections(terms)
    constructor, columns = CONSTRUCTORS[tag], []
    fields, inline = constructor.FIELDS, constructor.INLINE
    for position, field in enumerate(fields):
        if position == inline:
            column: Iterable[Any] = collections(bare, position, len(fields) - position - 1)
        else:
            from_end = inline is not None and position > inline
            column = made[table.argument(bare, position - len(fields) if from_end else position)].tolist()
        convert = int if field.sort == "int" else field.collection
        columns.append(list(map(convert, column) if convert else column))
    if table.tag_of(terms[0]) == ANNOTATED:
        columns.append(list(map(frozenset, collections(terms, 1))))
    elif constructor.ANNOTATABLE:
        columns.append([frozenset()] * len(terms))
    return unchecked_all(constructor, columns)


class _Column(NamedTuple):
    """One field of the terms with one constructor."""

    field: Field
    lengths: Ids  # how many values each term has there
    values: list[str] | slice  # texts, or a stretch of the level's `parts`


class _Level:
    """Objects that lie equally deep. One that occurs several times is taken apart once."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self.parts: list[Term] = []
        addresses = np.fromiter(map(id, terms), dtype=np.uintp, count=len(terms))
        _, first, inverse = np.unique(addresses, return_index=True, return_inverse=True)
        self._first = first[inverse]
        positions = np.sort(first)  # so that no id depends on an address
        objects = np.fromiter(terms, dtype=object, count=len(terms))[positions]
        tags = ids(list(map(attrgetter("TAG"), objects)))
        self._groups = [
            (CONSTRUCTORS[tag], positions[tags == tag], self._columns(CONSTRUCTORS[tag], objects[tags == tag].tolist()))
            for tag in distinct(tags).tolist()
        ]

    def _columns(self, constructor: type[Term], terms: list[Term]) -> list[_Column]:
        columns = []
        for field in (*constructor.FIELDS, ANNOTATIONS) if constructor.ANNOTATABLE else constructor.FIELDS:
            values, start = list(map(attrgetter(field.name), terms)), len(self.parts)
            lengths = ids(list(map(len, values)) if field.collection else np.ones(len(terms)))
            if field.sort in ("str", "int"):
                columns.append(_Column(field, lengths, list(map(str, values))))
            else:
                self.parts += chain.from_iterable(values) if field.collection else values
                columns.append(_Column(field, lengths, slice(start, len(self.parts))))
        return columns

    def stored(self, table: TermColumns, parts: Ids) -> Ids:
        """The ids of the objects, given those of their `parts`."""
        found = np.empty(len(self._first), dtype=np.int32)
        for constructor, positions, columns in self._groups:
            arguments, ones = [], np.ones(len(positions), dtype=np.int32)
            for field, lengths, values in columns:
                members = parts[values] if isinstance(values, slice) else table.texts(values)
                grouped = field.collection and constructor.GROUP_KEYWORDS and field is not ANNOTATIONS
                arguments.append((ones, table.add_lists(GROUP, lengths, members)) if grouped else (lengths, members))
            terms = _added(table, constructor.TAG, arguments[: len(constructor.FIELDS)])
            if constructor.ANNOTATABLE:
                lengths, annotations = arguments[-1]
                has = lengths > 0
                terms[has] = _added(table, ANNOTATED, [(ones[has], terms[has]), (lengths[has], annotations)])
            found[positions] = terms
        return found[self._first]


def _added(table: TermColumns, tag: int, columns: Sequence[tuple[Ids, Ids]]) -> Ids:
    """One term for each row. A column is how many arguments it gives each row, and those arguments."""
    count = len(columns[0][0])
    owners = joined(*(np.repeat(np.arange(count), lengths) for lengths, _ in columns))
    arguments = Lists.grouped(owners, joined(*(members for _, members in columns)), count)
    return table.add_lists(tag, arguments.lengths, arguments.members)
