"""The model checker: the OWL 2 Direct Semantics over a finite domain, for the terms of a table.

It shares no code with the tableau, so that each can check the other.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Set
from functools import cache, reduce
from itertools import compress, pairwise
from operator import not_
from typing import Any, NamedTuple

from surnia import model as m
from surnia.errors import InputError, UnknownAnswerError
from surnia.logic.matching import Condition, Matcher
from surnia.logic.relations import Relation
from surnia.model.arrays import Ids, ids, mask_of
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.entailment.axioms import pairs
from surnia.rl.built_ins import Binding
from surnia.rl.datalog import Test
from surnia.rl.literals import Literals

_BATCH = 20_000  # axioms whose subterms' extensions are kept at once
_BOUNDS: dict[type[m.Term], Callable[[int, int], bool]] = {
    **dict.fromkeys((m.ObjectMinCardinality, m.DataMinCardinality), int.__ge__),
    **dict.fromkeys((m.ObjectMaxCardinality, m.DataMaxCardinality), int.__le__),
    **dict.fromkeys((m.ObjectExactCardinality, m.DataExactCardinality), int.__eq__),
}


class Structure(NamedTuple):
    """An interpretation over the numbers below `size`, by the ids of terms. Whatever is not listed is empty."""

    size: int
    classes: Mapping[int, frozenset[int]]
    object_properties: Mapping[int, Relation]
    data_properties: Mapping[int, Collection[tuple[int, int]]]  # an element and a literal
    individuals: Mapping[int, int]
    datatypes: Mapping[int, int]  # the definition of each that has one


class Checker:
    """A class is a set of elements and a property a Relation. A data value is one of its literals, always the same."""

    def __init__(self, table: TermTable, structure: Structure, monitor: Monitor | None = None) -> None:
        self._table, self._structure, self._monitor = table, structure, monitor or Monitor()
        self.domain = frozenset(range(structure.size))
        self.literals = Literals(table, structure.datatypes)
        """Its `reasons` tell of the values and ranges that were needed, and not understood."""
        self.value = cache(lambda literal: int(self.literals.canonical(ids([literal]))[0][0]))
        self._contains = cache(self.literals.contains)
        self._top_data = Relation({})  # known by its identity, as it is infinite
        self._entities: dict[int, Any] = {
            **structure.classes,
            **structure.object_properties,
            **{
                role: Relation.of((element, self.value(literal)) for element, literal in values)
                for role, values in structure.data_properties.items()
            },
            table.intern(m.THING): self.domain,
            table.intern(m.TOP_OBJECT_PROPERTY): Relation.total(self.domain),
            table.intern(m.TOP_DATA_PROPERTY): self._top_data,
        }
        named = [x for term, x in structure.individuals.items() if table.constructor(term) is m.NamedIndividual]
        self._matcher = Matcher(frozenset(named), self.literals, self.value)

    def extension(self, term: int) -> Any:
        return self._table.evaluate([term], self._meaning)[0]

    def define(self, name: int, expression: int) -> frozenset[int]:
        """Let a class be just what an expression is."""
        members: frozenset[int] = self.extension(expression)
        self._entities[name] = members
        return members

    def violations(self, axioms: Ids) -> Iterator[int]:
        """Those of some bare logical axioms that are false."""
        table = self._table
        first = table.argument(axioms, 0)
        # Nearly all axioms of a large ontology put an empty class below something, and so are true.
        empty = table.are(first, m.Class) & ~mask_of(list(self._entities), len(table))[first]
        listed = axioms[~(empty & table.are(axioms, m.SubClassOf))].tolist()
        for start in range(0, len(listed), _BATCH):
            self._monitor.limits.check()
            batch = listed[start : start + _BATCH]
            yield from compress(batch, map(not_, table.evaluate(batch, self._meaning)))

    def breaches(self, rule: int) -> Iterator[Binding]:
        """Where a rule is broken. Each variable is given as ~id."""
        body, head = self._table.evaluate(self._table.arguments_of(rule), self._meaning)
        return self._matcher.breaches(body, head)

    def _meaning(self, kind: type[m.Term], values: list[Any], term: int) -> Any:
        if kind is m.Class:
            return self._entities.get(term, frozenset())
        if kind in (m.ObjectProperty, m.DataProperty):
            return self._entities.get(term) or Relation({})
        if any(part is self._top_data for each in values for part in (each if isinstance(each, list) else [each])):
            if kind is m.SubDataPropertyOf:
                return values[1] is self._top_data
            raise UnknownAnswerError("OWL 2 DL allows owl:topDataProperty only as a superproperty")
        if issubclass(kind, m.ClassExpression):
            return self._class(kind, *values)
        if issubclass(kind, m.ClassAxiom | m.Assertion):
            return self._class_axiom_or_assertion(kind, *values[:-1])
        if issubclass(kind, m.LogicalAxiom):
            return self._other_axiom(kind, *values[:-1])
        if issubclass(kind, m.Atom):
            return _atom(kind, *values)
        if issubclass(kind, m.Individual):
            if term not in self._structure.individuals:
                raise InputError(f"the interpretation has no element for the individual {self._table.term(term)}")
            return self._structure.individuals[term]
        match kind:
            case m.ObjectInverseOf:
                return values[0].inverse
            case m.ObjectPropertyChain:
                return reduce(Relation.then, values[0])
            case m.Literal:
                return self.value(term)
            case m.Variable:
                return ~term
            case m.IRI:
                return values[0]
        return term  # a data range is asked about single values

    def _class(self, kind: type[m.Term], first: Any, *rest: Any) -> Set[int]:
        match kind:
            case m.ObjectIntersectionOf:
                return frozenset.intersection(*first)
            case m.ObjectUnionOf:
                return frozenset.union(*first)
            case m.ObjectComplementOf:
                return self.domain.difference(first)
            case m.ObjectOneOf:
                return frozenset(first)
            case m.ObjectHasSelf:
                return Relation.loops(first)
            case m.ObjectHasValue | m.DataHasValue:
                return frozenset(first.inverse(rest[0]))
            case m.ObjectSomeValuesFrom:
                return frozenset(x for x, values in first.successors.items() if not values.isdisjoint(rest[0]))
            case m.ObjectAllValuesFrom:
                return self.domain.difference(x for x, values in first.successors.items() if not values <= rest[0])
            case m.DataSomeValuesFrom | m.DataAllValuesFrom:
                if len(first) > 1:
                    raise UnknownAnswerError("OWL 2 has no data range for several properties")
                counts = self._counts(first[0], rest[0])
                if kind is m.DataSomeValuesFrom:
                    return frozenset(x for x, count in counts.items() if count)
                return self.domain.difference(x for x, count in counts.items() if count < len(first[0](x)))
        counts = self._counts(*rest)
        return frozenset(x for x in self.domain if _BOUNDS[kind](counts.get(x, 0), first))

    def _counts(self, role: Relation, filler: Set[int] | int) -> dict[int, int]:
        """How many values each element has in a class or a data range."""
        if isinstance(filler, int):
            return {x: sum(self._contains(filler, each) for each in values) for x, values in role.successors.items()}
        return {x: len(values & filler) for x, values in role.successors.items()}

    def _class_axiom_or_assertion(self, kind: type[m.Term], first: Any, *rest: Any) -> bool:
        match kind:
            case m.SubClassOf:
                return bool(first <= rest[0])
            case m.EquivalentClasses | m.SameIndividual:
                return all(one == other for one, other in pairwise(first))
            case m.DisjointClasses:
                return _are_disjoint(first)
            case m.DisjointUnion:
                return first == frozenset.union(*rest[0]) and _are_disjoint(rest[0])
            case m.DifferentIndividuals:
                return _are_disjoint([{each} for each in first])
            case m.ClassAssertion:
                return rest[0] in first
        return (rest[1] in first(rest[0])) == (kind in (m.ObjectPropertyAssertion, m.DataPropertyAssertion))

    def _other_axiom(self, kind: type[m.Term], first: Any, *rest: Any) -> bool:
        holds: bool
        match kind:
            case m.SubObjectPropertyOf | m.SubDataPropertyOf:
                holds = first <= rest[0]
            case m.EquivalentObjectProperties | m.EquivalentDataProperties:
                holds = all(one <= other for one, other in pairwise([*first, first[0]]))
            case m.DisjointObjectProperties | m.DisjointDataProperties:
                holds = not any(one.meets(other) for one, other in pairs(first))
            case m.InverseObjectProperties:
                holds = first <= rest[0].inverse <= first
            case m.ObjectPropertyDomain | m.DataPropertyDomain:
                holds = first.successors.keys() <= rest[0]
            case m.ObjectPropertyRange:
                holds = first.inverse.successors.keys() <= rest[0]
            case m.DataPropertyRange:
                holds = all(self._contains(rest[0], value) for value in first.inverse.successors)
            case m.FunctionalObjectProperty | m.FunctionalDataProperty:
                holds = first.is_functional()
            case m.InverseFunctionalObjectProperty:
                holds = first.inverse.is_functional()
            case m.ReflexiveObjectProperty:
                holds = first.loops() == self.domain
            case m.IrreflexiveObjectProperty:
                holds = not first.loops()
            case m.SymmetricObjectProperty:
                holds = first <= first.inverse
            case m.AsymmetricObjectProperty:
                holds = not first.meets(first.inverse)
            case m.TransitiveObjectProperty:
                holds = first.then(first) <= first
            case m.DatatypeDefinition:
                holds = self._are_equal(first, rest[0])
            case _:
                body, head = _key(first, *rest) if kind is m.HasKey else (first, rest[0])
                holds = next(self._matcher.breaches(body, head), None) is None
        return holds

    def _are_equal(self, datatype: int, data_range: int) -> bool:
        """Data ranges may be infinite, so this alone is left to the datatype reasoner."""
        if self._structure.datatypes.get(datatype) == data_range:
            return True
        from surnia.datatypes.partition.domain import DataDomain

        domain = DataDomain(self._table, self._structure.datatypes)
        if cause := domain.problem(datatype) or domain.problem(data_range):
            raise UnknownAnswerError(f"a datatype definition has {cause}")
        cells = domain.partition([datatype, data_range]).cells
        return bool(cells.of(0).tolist() == cells.of(1).tolist())


def _are_disjoint(sets: list[Any]) -> bool:
    """A sole operand stands for itself twice."""
    return len(set().union(*sets)) == sum(map(len, sets)) if sets[1:] else not sets[0]


def _atom(kind: type[m.Term], first: Any, *rest: Any) -> Condition | Test:
    match kind:
        case m.BuiltInAtom:
            return Test(first, tuple(rest[0]))
        case m.DataRangeAtom:
            return Test(first, rest)
        case m.SameIndividualAtom | m.DifferentIndividualsAtom:
            return Condition(kind is m.SameIndividualAtom, (first, *rest))
    return Condition(first, rest, kind is m.DataPropertyAtom)


def _key(members: Set[int], roles: list[Relation], data_roles: list[Relation]) -> tuple[list[Any], list[Any]]:
    x, y = -1, -2
    body = [
        Condition(role, (each, -3 - number), number >= len(roles))
        for number, role in enumerate([*roles, *data_roles])
        for each in (x, y)
    ]
    return [*body, Condition(members, (x,)), Condition(members, (y,))], [Condition(True, (x, y))]


def datatype_definitions(table: TermTable, axioms: Ids) -> dict[int, int]:
    """What the axioms define each datatype as, leaving out definitions that are circular or compete."""
    definitions = table.only(axioms, m.DatatypeDefinition)
    if not len(definitions):
        return {}
    from surnia.dl.usable import unusable_axioms

    unusable = unusable_axioms(table, definitions)
    defined = (table.arguments_of(axiom) for axiom in definitions.tolist() if axiom not in unusable)
    return {datatype: data_range for datatype, data_range in defined}  # noqa: C416
