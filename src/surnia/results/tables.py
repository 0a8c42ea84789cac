"""Hierarchies and types as the canonical tables, tab-separated or in columns with labels; and as axioms."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, distinct, ids, joined, rows, where
from surnia.model.hierarchy import BOTTOM, Typing
from surnia.model.names import Names
from surnia.model.table import TermTable
from surnia.printable import escaped_pieces
from surnia.results.columns import Columns, labels, ranks, strings, texts
from surnia.results.outline import Ordered
from surnia.results.tsv import cell_for

_KINDS: dict[type[m.Term], tuple[type[m.Term], type[m.Term]]] = {
    m.Class: (m.EquivalentClasses, m.SubClassOf),
    m.ObjectProperty: (m.EquivalentObjectProperties, m.SubObjectPropertyOf),
    m.DataProperty: (m.EquivalentDataProperties, m.SubDataPropertyOf),
}


class _Typed(Protocol):
    """A realisation."""

    names: Names
    typing: Typing


def links(taxonomy: Ordered) -> tuple[Ids, Ids]:
    """The equivalences and the direct subsumptions, each as rows of two entities.

    The first is never the top or the bottom, and an unsatisfiable one is equivalent to the bottom alone.
    """
    order, entities = taxonomy.hierarchy, taxonomy.hierarchy.entities
    satisfiable, unsatisfiable = where(order.node != BOTTOM)[1:], taxonomy.hierarchy.unsatisfiable
    owners, others = order.members.pairs(order.node[satisfiable])
    equal = rows(satisfiable[owners], others)
    equal = np.concatenate([equal[equal[:, 0] != equal[:, 1]], rows(unsatisfiable, BOTTOM)])
    owners, nodes = order.parents.pairs(order.node[satisfiable])
    which, parents = order.members.pairs(nodes)
    return entities[equal], entities[rows(satisfiable[owners[which]], parents)]


def direct_types(realization: _Typed) -> Ids:
    """Rows of an individual and one of its direct types."""
    hierarchy, individuals = realization.typing.hierarchy, realization.typing.individuals
    owners, nodes = realization.typing.direct.pairs(np.arange(len(individuals), dtype=np.int32))
    which, classes = hierarchy.members.pairs(nodes)
    return rows(individuals[owners[which]], hierarchy.entities[classes])


def taxonomy_table(taxonomies: Sequence[Ordered]) -> Iterator[bytes]:
    """The table of one class hierarchy, or of the object and data property hierarchies together."""
    noun, parts = _relations(taxonomies)
    yield f"{noun}\trelation\tother\n".encode()
    yield from _sorted_rows(taxonomies[0].names.table, *((pairs, f"\t{name}\t") for name, pairs in parts.items()))


def taxonomy_columns(taxonomies: Sequence[Ordered]) -> Columns:
    noun, parts = _relations(taxonomies)
    return _sorted_columns(taxonomies[0].names, (noun, "other"), parts)


def types_columns(realization: _Typed) -> Columns:
    columns = _sorted_columns(realization.names, ("individual", "type"), {"type": direct_types(realization)})
    return {name: column for name, column in columns.items() if name != "relation"}


def types_table(realization: _Typed) -> Iterator[bytes]:
    yield b"individual\ttype\n"
    yield from _sorted_rows(realization.names.table, (direct_types(realization), "\t"))


def taxonomy_axioms(taxonomy: Ordered) -> Ids:
    table = taxonomy.names.table
    equivalence, subsumption = _KINDS[table.constructor(taxonomy.hierarchy.entities[0])]
    equal, below = links(taxonomy)
    declarations = table.make_all(m.Declaration, taxonomy.hierarchy.entities[2:])
    return joined(declarations, table.make_all(equivalence, *equal.T), table.make_all(subsumption, *below.T))


def types_axioms(realization: _Typed) -> Ids:
    table, (individuals, classes) = realization.names.table, direct_types(realization).T
    declared = joined(realization.typing.individuals, distinct(classes[classes != table.intern(m.THING)]))
    return joined(table.make_all(m.Declaration, declared), table.make_all(m.ClassAssertion, classes, individuals))


def _relations(taxonomies: Sequence[Ordered]) -> tuple[str, dict[str, Ids]]:
    """The heading of the first column, and the pairs of each relation."""
    of_classes = taxonomies[0].names.table.constructor(taxonomies[0].hierarchy.entities[0]) is m.Class
    noun = "Class" if of_classes else "Property"
    equal, below = (np.concatenate(each) for each in zip(*map(links, taxonomies), strict=True))
    return noun.lower(), {"equivalentTo": equal, f"sub{noun}Of": below}


def _sorted_columns(names: Names, headings: tuple[str, str], parts: dict[str, Ids]) -> Columns:
    first, second = (joined(*(pairs[:, side] for pairs in parts.values())) for side in range(2))
    part = np.repeat(np.arange(len(parts)), [len(pairs) for pairs in parts.values()])
    order = np.lexsort((ranks(names.table, second), part, ranks(names.table, first)))
    first, second = first[order], second[order]
    return {
        headings[0]: strings(names.table, first),
        "relation": texts(parts)[part[order]],
        headings[1]: strings(names.table, second),
        f"{headings[0]}_label": labels(names, first),
        f"{headings[1]}_label": labels(names, second),
    }


def _sorted_rows(table: TermTable, *parts: tuple[Ids, str]) -> Iterator[bytes]:
    """Pairs of entities with some text between them, as lines in bytewise order. The parts come in the text's order.

    No cell has a character below the tab, so ranking each IRI once orders the lines.
    """
    first, second = (table.argument(joined(*(pairs[:, side] for pairs, _ in parts)), 0) for side in range(2))
    part = ids(np.repeat(np.arange(len(parts)), [len(pairs) for pairs, _ in parts]))
    iris = distinct(joined(first, second))
    if (cells := _cells(table, iris)) is not iris:
        first, second, iris = cells[iris.searchsorted(first)], cells[iris.searchsorted(second)], distinct(cells)
    rank = np.zeros(len(table), dtype=np.int64)
    rank[iris[table.string_order(iris)]] = np.arange(len(iris))
    order = np.argsort((rank[first] * len(parts) + part) * len(iris) + rank[second])
    lines = rows(first, table.texts(text for _, text in parts)[part], second, table.text("\n"))[order]
    for start in range(0, len(lines), 20_000):
        yield table.concatenate(lines[start : start + 20_000].ravel())


def _cells(table: TermTable, iris: Ids) -> Ids:
    """IRIs, with escapes for what would end a cell, begin a formula or a quotation, or steer a terminal."""
    text = table.concatenate(rows(table.text(" "), iris).ravel())
    codes = np.frombuffer(text, dtype=np.uint8)
    starts = codes[1:][codes[:-1] == ord(" ")].tobytes()
    is_one_cell = codes.min(initial=32) >= 32 and not re.search(b'[=+\\-@"]', starts)
    if is_one_cell and (codes.max(initial=0) < 127 or next(escaped_pieces([text])) == text):
        return iris
    return table.texts(map(cell_for, table.strings(iris)))
