"""From the terms of the table to concepts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from surnia import model as m
from surnia.datatypes.partition.domain import DataDomain
from surnia.dl.concepts import BOTTOM, TOP, Concepts, Kind
from surnia.dl.roles import Roles
from surnia.errors import LimitError
from surnia.model.arrays import Ids, joined, mask_of, where
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.table import TermTable
from surnia.profiles.cycles import components

_MAX_CARDINALITY = 2**31 - 2
_CONNECTIVES = (m.DataIntersectionOf, m.DataUnionOf, m.DataComplementOf, m.DataOneOf)
_RESTRICTIONS = (
    *(m.ObjectSomeValuesFrom, m.ObjectHasValue, m.DataSomeValuesFrom, m.DataHasValue),
    *(m.ObjectAllValuesFrom, m.DataAllValuesFrom),
    *(m.ObjectMinCardinality, m.ObjectMaxCardinality, m.ObjectExactCardinality),
    *(m.DataMinCardinality, m.DataMaxCardinality, m.DataExactCardinality),
)
_UNDETECTABLE = (m.ObjectComplementOf, *_RESTRICTIONS[4:])


class Expressions:
    """`abbreviations` maps classes and datatypes to the terms that they stand for, without cycles."""

    def __init__(
        self, table: TermTable, roles: Roles, concepts: Concepts, domain: DataDomain, abbreviations: Mapping[int, int]
    ) -> None:
        self._table, self._roles, self._concepts, self._domain = table, roles, concepts, domain
        self._abbreviations = abbreviations
        self._known = {table.intern(m.THING): TOP, table.intern(TOP_DATATYPE): TOP, table.intern(m.NOTHING): BOTTOM}
        self.growing = (self._known,)

    def concept(self, term: int) -> int:
        """The concept of a class expression, a data range, or the singleton of an individual or literal."""
        known = self._known
        if term in known:
            return known[term]
        stack = [term]
        while term not in known:
            top = stack[-1]
            kind, arguments = self._table.constructor(top), self._table.arguments_of(top)
            parts = self._parts(top, kind, arguments)
            if missing := [part for part in parts if part not in known]:
                stack += missing
            else:
                known[stack.pop()] = self._combined(top, kind, arguments, [known[part] for part in parts])
        return known[term]

    def _parts(self, term: int, kind: type[m.Term], arguments: list[int]) -> list[int]:
        if kind is m.Class:
            return [self._abbreviations[term]] if term in self._abbreviations else []
        if kind in _RESTRICTIONS:
            return arguments[-1:]
        if issubclass(kind, m.DataRange | m.Literal) and not self._domain.problem(term):
            return []
        if term in self._abbreviations:
            return [self._abbreviations[term]]
        is_connective = kind in _CONNECTIVES or (issubclass(kind, m.ClassExpression) and kind is not m.ObjectHasSelf)
        return arguments if is_connective else []

    def _combined(self, term: int, kind: type[m.Term], arguments: list[int], parts: list[int]) -> int:
        concepts = self._concepts
        if kind is m.Class and not parts:
            return concepts.leaf(Kind.NAME, term)
        if kind in _RESTRICTIONS:
            return self._restriction(kind, arguments, parts[0])
        if kind in (m.ObjectUnionOf, m.ObjectOneOf, m.DataUnionOf, m.DataOneOf) and parts:
            return concepts.any_of(parts)
        if kind in (m.ObjectComplementOf, m.DataComplementOf) and parts:
            return -parts[0]
        if parts:  # an intersection or an abbreviation
            return concepts.all_of(parts)
        if kind is m.ObjectHasSelf:
            return concepts.leaf(Kind.SELF, self._roles.number(arguments[0]))
        if issubclass(kind, m.Individual):
            return concepts.leaf(Kind.NOMINAL, term)
        if not self._domain.problem(term):
            return concepts.leaf(Kind.RANGE, term)
        if kind is m.Literal and arguments[1] not in self._abbreviations and self._domain.problem(arguments[1]):
            return concepts.all_of(
                concepts.leaf(Kind.NAME, each) for each in (term, arguments[1])
            )  # is in its datatype
        return concepts.leaf(Kind.NAME, term)

    def _restriction(self, kind: type[m.Term], arguments: list[int], filler: int) -> int:
        concepts, role = self._concepts, self._roles.number(arguments[-2])
        if kind in (m.ObjectAllValuesFrom, m.DataAllValuesFrom):
            return -concepts.some(role, -filler)
        if len(arguments) == 2:
            return concepts.some(role, filler)
        if (bound := int(self._table.string(arguments[0]))) >= _MAX_CARDINALITY:
            raise LimitError(f"the cardinality {bound} is too large to reason with")
        at_least = TOP if "Max" in kind.__name__ else concepts.at_least(bound, role, filler)
        at_most = TOP if "Min" in kind.__name__ else -concepts.at_least(bound + 1, role, filler)
        return concepts.all_of((at_least, at_most))


def pure_definitions(table: TermTable, axioms: Ids) -> dict[int, tuple[int, int]]:
    """The classes to replace by their definitions, each with that and its axiom.

    The half C ⊑ A of a definition that cannot be detected is a disjunction at every node. If nothing else constrains A,
    and it is not defined through itself, A is a mere abbreviation and that half is not needed.
    """
    equivalences = table.only(axioms, m.EquivalentClasses)
    symmetric = table.only(axioms, m.EquivalentClasses, m.DisjointClasses, m.DisjointUnion)
    constrained = joined(table.argument(table.only(axioms, m.SubClassOf), 0), table.all_arguments(symmetric)[1])
    uses = Counter(constrained.tolist())
    built_in = (table.intern(m.THING), table.intern(m.NOTHING))
    hard = table.containing(mask_of(table.only(where(table.inside(equivalences)), *_UNDETECTABLE), len(table)))
    found = {}
    for axiom in equivalences[(table.arity(equivalences) == 2) & hard[equivalences]].tolist():
        first, second = table.arguments_of(axiom)
        name, definition = (first, second) if table.constructor(first) is m.Class else (second, first)
        if table.constructor(name) is m.Class and uses[name] == 1 and name not in built_in:
            found[name] = (definition, axiom)
    edges = [(name, definition) for name, (definition, _) in found.items()]
    inner = table.only(where(table.inside([definition for _, definition in edges])), m.ClassExpression)
    owners, parts = table.all_arguments(inner)
    component = components([*edges, *zip(inner[owners].tolist(), parts.tolist(), strict=True)])
    return {name: found[name] for name, definition in edges if component[name] != component[definition]}
