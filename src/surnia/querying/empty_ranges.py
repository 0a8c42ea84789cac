"""Warnings for the data ranges that no value of a property can be in, as when doubles meet a range of xsd:decimal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import DATATYPE_SPACE
from surnia.model.arrays import ids, where
from surnia.model.names import Names
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import SWRLB, XSD
from surnia.ql.relevance import Relevance
from surnia.ql.unfolding import Unfolding
from surnia.sparql.algebra import Triple
from surnia.sparql.schema import short

_ASKING = (m.DataSomeValuesFrom, m.DataHasValue, m.DataMinCardinality, m.DataExactCardinality)
_SPACES = frozenset(DATATYPE_SPACE.values())
_COMPARING = {SWRLB + name for name in ("equal", "lessThan", "lessThanOrEqual", "greaterThan", "greaterThanOrEqual")}
_COMPARABLE = [
    {DATATYPE_SPACE[XSD + name] for name in names}
    for names in (("decimal", "float", "double"), ("date", "dateTime"), ("string", "anyURI"))
]


def has_data_ranges(store: AxiomStore) -> bool:
    """It errs towards yes."""
    terms = ids(np.arange(len(store.table)))
    return bool(store.table.are(terms, *_ASKING, m.DataRangeAtom, m.DataPropertyAtom).any())


def may_be_empty(unfolding: Unfolding) -> bool:
    """Whether any query could get a warning. Of the axioms, the unfolding need only have those about properties."""
    store, table = unfolding.tbox.store, unfolding.tbox.table

    def search() -> bool:
        asking = table.only(where(table.inside(store.logical_axioms)), *_ASKING).tolist()
        in_rules = _tests_in_rules(store, table.argument(store.of(m.DLSafeRule), 0).tolist())
        tests = (*((*table.arguments_of(each)[-2:], each) for each in asking), *in_rules)
        definitions = _definitions(store)
        return any(_unmet_kinds(unfolding, role, [(tested, each)], definitions) for role, tested, each in tests)

    return unfolding.analysed(may_be_empty, search)


def empty_ranges(unfolding: Unfolding, triples: Sequence[Triple]) -> Iterator[str]:
    """Of those that a query's answers are tested against.

    An ontology may test one property against a range for each datatype that it can have, so it is enough that one fits.
    """
    store, table = unfolding.tbox.store, unfolding.tbox.table
    definitions, relevance = _definitions(store), Relevance(unfolding, triples, False)
    asking = table.only(where(relevance.tested), *_ASKING).tolist()
    tests: dict[int, list[tuple[int, int]]] = {}
    for role, data_range, test in (
        *((*table.arguments_of(each)[-2:], each) for each in asking),
        *_tests_in_rules(store, relevance.rule_bodies),
    ):
        tests.setdefault(role, []).append((data_range, test))
    for role, restrictions in tests.items():
        if kinds := _unmet_kinds(unfolding, role, restrictions, definitions):
            yield _warning(store, role, restrictions[0][1], kinds)


def _definitions(store: AxiomStore) -> dict[int, int]:
    defining = store.table.bare(store.of(m.DatatypeDefinition))
    return dict(zip(*(store.table.argument(defining, at).tolist() for at in (0, 1)), strict=True))


def _unmet_kinds(
    unfolding: Unfolding, role: int, tests: list[tuple[int, int]], definitions: dict[int, int]
) -> set[str]:
    """The datatypes of a property's values, if none of them can meet any of the tests."""
    kinds = {each.object.kind for each in unfolding.entailed([role]) if each.object.is_literal}
    given = {"string" if kind[0] == "@" else DATATYPE_SPACE.get(kind) for kind in kinds}
    spaces = (_met_by(unfolding.tbox.store, *each, definitions) for each in tests)
    return kinds if given and given <= _SPACES and all(map(given.isdisjoint, spaces)) else set()


def _tests_in_rules(store: AxiomStore, bodies: Iterable[int]) -> Iterator[tuple[int, int, int]]:
    """Each property that the body of a rule tests, with the range or literal, and the atom that has that."""
    table = store.table
    for atoms in bodies:
        body = ids(table.arguments_of(atoms))
        ranges = [(each, *table.arguments_of(each)) for each in table.only(body, m.DataRangeAtom).tolist()]
        for each in table.only(body, m.BuiltInAtom).tolist():
            predicate, *operands = table.arguments_of(each)
            if table.string(predicate) in _COMPARING and len(operands) == 2:
                ranges += [(each, a, b) for a, b in (operands, operands[::-1]) if table.constructor(a) is m.Literal]
        for atom in table.only(body, m.DataPropertyAtom).tolist():
            role, _, value = table.arguments_of(atom)
            if table.constructor(value) is m.Literal:
                yield role, value, atom
            yield from ((role, data_range, each) for each, data_range, tested in ranges if tested == value)
        for each in table.only(where(table.inside(table.only(body, m.ClassAtom))), *_ASKING).tolist():
            role, data_range = table.arguments_of(each)[-2:]
            yield role, data_range, each


def _met_by(store: AxiomStore, data_range: int, test: int, definitions: dict[int, int]) -> set[str]:
    found = _spaces(store, data_range, definitions)
    is_comparison = store.table.constructor(test) is m.BuiltInAtom
    return found.union(*(family for family in _COMPARABLE if is_comparison and found & family))


def _spaces(store: AxiomStore, data_range: int, definitions: dict[int, int]) -> set[str]:
    """The value spaces that a range, or a literal, may have values in."""
    table, found, seen, stack = store.table, set[str](), set(), [data_range]
    while stack:
        if (part := stack.pop()) in seen:
            continue
        seen.add(part)
        kind, arguments = table.constructor(part), table.arguments_of(part)
        if part in definitions:
            stack.append(definitions[part])
        elif kind is m.Datatype:
            space = DATATYPE_SPACE.get(table.string(part))
            found |= {space} if space else _SPACES
        elif kind is m.DataComplementOf:
            found |= _SPACES
        else:
            stack += (
                arguments[1:2] if kind is m.Literal else arguments[:1] if kind is m.DatatypeRestriction else arguments
            )
    return found


def _warning(store: AxiomStore, role: int, restriction: int, kinds: set[str]) -> str:
    from surnia.formats.manchester.rendering import namer, render

    names = sorted({"text" if kind[0] == "@" else short(kind) for kind in kinds})
    shown, name = (render(store.table.term(each), namer(Names(store))) for each in (restriction, role))
    return (
        f"nothing in the data meets `{shown}`, since each value of {name} is {' or '.join(names)}, which OWL keeps "
        "apart from that range; give the values the range's datatype, as with ^^ in a mapping"
    )
