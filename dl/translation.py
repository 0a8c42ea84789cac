"""From axioms and a question to the kernel's clauses."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import ClassVar

from surnia import model as m
from surnia.datatypes.opaque import Opaque
from surnia.datatypes.partition.domain import DataDomain
from surnia.dl.clausification import Clausifier
from surnia.dl.concepts import TOP, Concepts, Kind
from surnia.dl.expressions import Expressions, pure_definitions
from surnia.dl.program import NOTHING, Clauses, Program
from surnia.dl.roles import Roles, inverse
from surnia.dl.rules import RulePlanner
from surnia.model.arrays import Ids, joined, where
from surnia.model.probes import MARKED_VALUE
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor

_PAIRWISE = 8  # disjoint classes beyond this many are chained instead


class Translation:
    """Takes the axioms first, then the question's subjects and candidates, and then is `finished`."""

    _CLAUSIFIER: ClassVar[type[Clausifier]] = Clausifier

    def __init__(self, table: TermTable, axioms: Ids, mentioned: Ids, monitor: Monitor) -> None:
        """`mentioned` has the terms of the question, whose named individuals keys and rules must reach."""
        self._table = table
        datatypes = dict(map(table.arguments_of, table.only(axioms, m.DatatypeDefinition).tolist()))  # type: ignore[arg-type,var-annotated]
        definitions = pure_definitions(table, axioms)
        self._domain = DataDomain(table, datatypes)
        self._opaque = Opaque(table, axioms, table.only(mentioned, m.ClassExpression), self._domain).consequential
        self._occurring = where(table.inside(joined(axioms, mentioned)))
        self._roles = Roles(table, axioms, self._occurring)
        self._concepts = Concepts(self._roles)
        abbreviations = datatypes | {name: definition for name, (definition, _) in definitions.items()}
        expressions = Expressions(table, self._roles, self._concepts, self._domain, abbreviations)
        self._concept = expressions.concept
        self._program = Program(table, table.only(self._occurring, m.NamedIndividual).tolist())
        self._clausifier = self._CLAUSIFIER(table, self._roles, self._concepts, self._program, monitor)
        self._planner = RulePlanner(table, self._roles, self._concepts, expressions, self._clausifier, self._program)
        self.probe = self._program.atom()
        """Marks the nodes whose subsumers are wanted."""
        absorbed = {axiom for _, axiom in definitions.values()}
        for number, axiom in enumerate(axioms.tolist()):
            if axiom not in absorbed:
                self._add(axiom)
            if number % 4096 == 0:
                monitor(number, len(axioms))
        for bottom in map(table.intern, (m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY)):
            if bottom in self._occurring:
                self._clausifier.state([-self._concepts.some(self._roles.number(bottom), TOP)])

    def subject(self, term: int) -> int:
        if issubclass(self._table.constructor(term), m.Individual):
            return ~self._program.individual(term)
        return self._clausifier.implying(self._concept(term))

    def counterexample(self, sub: int, sup: int) -> int:
        """The subject that is unsatisfiable exactly if sub ⊑ sup."""
        return self._clausifier.implying(self._concepts.all_of((self._concept(sub), -self._concept(sup))))

    def candidates(self, terms: Sequence[int]) -> list[int]:
        """A different atom for each."""
        atoms: dict[int, None] = {}
        for term in terms:
            atom = self._clausifier.deciding(self._concept(term), self.probe)
            if atom in atoms:
                self._program.clause([atom], [atom := self._program.atom()])
            atoms[atom] = None
        return list(atoms)

    def finished(self) -> tuple[Clauses, dict[int, str]]:
        """The clauses; and the literals and data ranges that are not understood where it could matter, with why."""
        self._clausifier.finish()
        marker = self._table.intern(MARKED_VALUE)
        if marker in self._occurring:  # another role may have the marked value without having the marked node
            self._program.compared_roles |= self._roles.data
        clauses = self._program.finished(self._roles, self._domain)
        return clauses, {term: self._domain.problem(term) or "" for term in self._opaque}

    def _add(self, axiom: int) -> None:
        kind, arguments = self._table.constructor(axiom), self._table.arguments_of(axiom)
        if issubclass(kind, m.ClassAxiom):
            self._add_class_axiom(kind, list(map(self._concept, arguments)))
        elif issubclass(kind, m.Assertion):
            self._add_assertion(kind, arguments)
        elif kind is m.HasKey:
            self._planner.add_key(axiom)
        elif kind is m.DLSafeRule:
            self._planner.add_rule(axiom)
        elif kind in (m.DisjointObjectProperties, m.DisjointDataProperties):
            roles = list(map(self._roles.number, arguments))
            self._program.disjoint_roles += combinations(_twice_if_sole(roles), 2)
            self._program.compared_roles |= self._roles.data.intersection(roles)
        elif kind is m.AsymmetricObjectProperty:
            role = self._roles.number(arguments[0])
            self._program.disjoint_roles.append((role, inverse(role)))
        elif kind in _EVERYWHERE:
            filler = self._concept(arguments[1]) if len(arguments) > 1 else TOP
            self._clausifier.state(_EVERYWHERE[kind](self._concepts, self._roles.number(arguments[0]), filler))

    def _add_class_axiom(self, kind: type[m.Term], operands: list[int]) -> None:
        state = self._clausifier.state
        if kind is m.SubClassOf:
            self._clausifier.include(*operands)
        elif kind is m.EquivalentClasses:
            # Each is equated with the one that is easiest to detect.
            hub = min(operands, key=lambda each: (not self._concepts.is_detectable(each), abs(each)))
            for other in operands:
                if other != hub:
                    self._clausifier.include(hub, other)
                    self._clausifier.include(other, hub)
        elif kind is m.DisjointUnion:
            self._add_class_axiom(m.EquivalentClasses, [operands[0], self._concepts.any_of(operands[1:])])
            self._add_class_axiom(m.DisjointClasses, operands[1:])
        elif len(operands) <= _PAIRWISE or not all(map(self._concepts.is_detectable, operands)):
            for first, second in combinations(_twice_if_sole(operands), 2):
                state([-first, -second])
        else:
            self._separate(list(map(self._clausifier.detecting, operands)))

    def _separate(self, atoms: list[int]) -> None:
        """Pairwise disjointness in linear size: up a binary tree, each half is disjoint with the other."""
        program = self._program
        while len(atoms) > 1:
            unions = [program.atom() for _ in range(len(atoms) // 2)]
            for union, first, second in zip(unions, atoms[::2], atoms[1::2], strict=False):
                program.clause([first, second], [NOTHING])
                program.clause([first], [union])
                program.clause([second], [union])
            atoms = unions + atoms[2 * len(unions) :]

    def _add_assertion(self, kind: type[m.Term], arguments: list[int]) -> None:
        program = self._program
        if kind is m.SameIndividual:
            program.same += pairwise(map(program.individual, arguments))
        elif kind is m.DifferentIndividuals:
            program.different.append(_twice_if_sole(list(map(program.individual, arguments))))
        elif kind is m.ClassAssertion:
            self._assert(arguments[1], self._concept(arguments[0]))
        elif kind is m.ObjectPropertyAssertion:
            role, source, target = arguments
            program.edges.append((program.individual(source), self._roles.number(role), program.individual(target)))
        else:
            has = self._concepts.some(self._roles.number(arguments[0]), self._concept(arguments[2]))
            self._assert(arguments[1], has if kind is m.DataPropertyAssertion else -has)

    def _assert(self, individual: int, concept: int) -> None:
        self._program.facts.append((self._program.individual(individual), self._clausifier.implying(concept)))


def _twice_if_sole(operands: list[int]) -> list[int]:
    return operands * 2 if len(operands) == 1 else operands


# The property axioms that say what holds of everything, as a disjunction made from the role and the second argument.
_EVERYWHERE: dict[type[m.Term], Callable[[Concepts, int, int], list[int]]] = {
    m.ObjectPropertyDomain: lambda concepts, role, domain: [-concepts.some(inverse(role), -domain)],
    m.DataPropertyDomain: lambda concepts, role, domain: [-concepts.some(role, TOP), domain],
    m.ObjectPropertyRange: lambda concepts, role, filler: [-concepts.some(role, -filler)],
    m.DataPropertyRange: lambda concepts, role, filler: [-concepts.some(role, -filler)],
    m.FunctionalObjectProperty: lambda concepts, role, _: [-concepts.at_least(2, role, TOP)],
    m.FunctionalDataProperty: lambda concepts, role, _: [-concepts.at_least(2, role, TOP)],
    m.InverseFunctionalObjectProperty: lambda concepts, role, _: [-concepts.at_least(2, inverse(role), TOP)],
    m.ReflexiveObjectProperty: lambda concepts, role, _: [concepts.leaf(Kind.SELF, role)],
    m.IrreflexiveObjectProperty: lambda concepts, role, _: [-concepts.leaf(Kind.SELF, role)],
}
