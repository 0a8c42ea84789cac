"""From axioms and a question to the kernel's clauses."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import combinations, pairwise
from typing import Any

from surnia import model as m
from surnia.datatypes.partition.domain import DataDomain
from surnia.dl.automata import Automata
from surnia.dl.clausification import Clausifier
from surnia.dl.concepts import TOP, Concepts, Kind
from surnia.dl.expressions import Expressions, pure_definitions
from surnia.dl.program import NOTHING, THING, Clauses, Origins, Program
from surnia.dl.roles import Roles, inverse
from surnia.dl.rules import RulePlanner
from surnia.model.arrays import Ids, ids, is_among, joined, where
from surnia.model.probes import MARKED_VALUE
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.monitoring.polling import polling

_PAIRWISE = 8  # disjoint classes beyond this many are chained instead


class Translation:
    """Takes axioms, then subjects and candidates, and then is `finished`. That can be repeated with more of each."""

    def __init__(self, table: TermTable, axioms: Ids, mentioned: Ids, monitor: Monitor) -> None:
        """`mentioned` has further terms: keys and rules reach their named individuals, and `roles` covers their
        restrictions. The role box, the definitions, the keys and the rules are those of these axioms for good."""
        self._table = table
        datatypes = dict(map(table.arguments_of, table.only(axioms, m.DatatypeDefinition).tolist()))  # type: ignore[arg-type,var-annotated]
        self.definitions = pure_definitions(table, axioms)
        self.domain = DataDomain(table, datatypes)
        self.occurring = where(table.inside(joined(axioms, mentioned)))
        self.roles = Roles(table, axioms, self.occurring)
        self.automata, self.concepts = Automata(self.roles), Concepts(self.roles)
        abbreviations = datatypes | {name: definition for name, (definition, _) in self.definitions.items()}
        expressions = Expressions(table, self.roles, self.concepts, self.domain, abbreviations)
        self.concept = expressions.concept
        self.program = Program(table, table.only(self.occurring, m.NamedIndividual).tolist())
        self._clausifier = Clausifier(table, self.roles, self.concepts, self.program, self.automata)
        self._planner = RulePlanner(table, self.roles, self.concepts, expressions, self._clausifier, self.program)
        parts: tuple[Any, ...] = self.concepts, expressions, self.program, self._clausifier
        self._growing = [items for part in parts for items in part.growing]  # lists and dicts that only get more
        self.probe = self.program.atom()
        """Marks the nodes whose subsumers are wanted."""
        absorbed = ids([axiom for _, axiom in self.definitions.values()])
        self.add(axioms[~is_among(axioms, absorbed)], monitor)
        for bottom in map(table.intern, (m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY)):
            if bottom in self.occurring:
                self._clausifier.state([-self.concepts.some(self.roles.number(bottom), TOP)])
        if table.intern(MARKED_VALUE) in self.occurring:  # another role may have the value without having the node
            self.program.compared_roles |= self.roles.data

    def add(self, axioms: Ids, monitor: Monitor) -> None:
        monitor.statistics.counts["axioms clausified"] += len(axioms)
        with polling(monitor.limits):
            for number, axiom in enumerate(axioms.tolist()):
                self._add(axiom)
                self._clausifier.flush()
                self.program.attribute_to(axiom)
                if number % 4096 == 0:
                    monitor(number, len(axioms))

    @contextmanager
    def provisionally(self, *, guarded: bool) -> Iterator[None]:
        """What is translated in the block is forgotten after it. Only subjects and candidates can be `guarded`."""
        program, sizes = self.program, list(map(len, self._growing))
        before, self._clausifier.guarded = (program.atom_count, program.partition), guarded
        try:
            yield
        finally:
            (program.atom_count, program.partition), self._clausifier.guarded = before, False
            for items, size in zip(self._growing, sizes, strict=True):
                drop_last = items.popitem if isinstance(items, dict) else items.pop
                while len(items) > size:
                    drop_last()

    def subject(self, term: int) -> int:
        if issubclass(self._table.constructor(term), m.Individual):
            return ~self.program.individual(term)
        return self._clausifier.implying(self.concept(term))

    def counterexample(self, sub: int, sup: int) -> int:
        """The subject that is unsatisfiable exactly if sub ⊑ sup."""
        return self._clausifier.implying(self.concepts.all_of((self.concept(sub), -self.concept(sup))))

    def candidate(self, term: int, probe: int) -> int:
        """An atom that holds where the term and the probe do. No other term has it."""
        atom = self._clausifier.deciding(self.concept(term), probe)
        if self._table.constructor(term) is not m.Class or term in self.definitions:
            self.program.clause([atom, probe if self._clausifier.guarded else THING], [atom := self.program.atom()])
        return atom

    def finished(self, monitor: Monitor) -> Clauses:
        """What has been translated since the last call."""
        self._finish(monitor)
        return self.program.instalment(self.roles, self.domain)

    def origins(self, monitor: Monitor) -> Origins:
        """Of what `finished` will return."""
        self._finish(monitor)
        return self.program.origins()

    def _finish(self, monitor: Monitor) -> None:
        with polling(monitor.limits):
            self._clausifier.finish()

    def _add(self, axiom: int) -> None:
        kind, arguments = self._table.constructor(axiom), self._table.arguments_of(axiom)
        if kind is m.SubClassOf:
            self._clausifier.include(self.concept(arguments[0]), self.concept(arguments[1]))
        elif issubclass(kind, m.ClassAxiom):
            self._add_class_axiom(kind, list(map(self.concept, arguments)))
        elif issubclass(kind, m.Assertion):
            self._add_assertion(kind, arguments)
        elif kind is m.HasKey:
            self._planner.add_key(axiom)
        elif kind is m.DLSafeRule:
            self._planner.add_rule(axiom)
        elif kind in (m.DisjointObjectProperties, m.DisjointDataProperties):
            roles = list(map(self.roles.number, arguments))
            self.program.disjoint_roles += combinations(_twice_if_sole(roles), 2)
            self.program.compared_roles |= self.roles.data.intersection(roles)
        elif kind is m.AsymmetricObjectProperty:
            role = self.roles.number(arguments[0])
            self.program.disjoint_roles.append((role, inverse(role)))
        elif kind in _EVERYWHERE:
            filler = self.concept(arguments[1]) if len(arguments) > 1 else TOP
            self._clausifier.state(_EVERYWHERE[kind](self.concepts, self.roles.number(arguments[0]), filler))

    def _add_class_axiom(self, kind: type[m.Term], operands: list[int]) -> None:
        state = self._clausifier.state
        if kind is m.EquivalentClasses:
            # Each is equated with the one that is easiest to detect.
            hub = min(operands, key=lambda each: (not self.concepts.is_detectable(each), abs(each)))
            for other in operands:
                if other != hub:
                    self._clausifier.include(hub, other)
                    self._clausifier.include(other, hub)
        elif kind is m.DisjointUnion:
            self._add_class_axiom(m.EquivalentClasses, [operands[0], self.concepts.any_of(operands[1:])])
            self._add_class_axiom(m.DisjointClasses, operands[1:])
        elif len(operands) <= _PAIRWISE or not all(map(self.concepts.is_detectable, operands)):
            for first, second in combinations(_twice_if_sole(operands), 2):
                state([-first, -second])
        else:
            self._separate(list(map(self._clausifier.detecting, operands)))

    def _separate(self, atoms: list[int]) -> None:
        """Pairwise disjointness in linear size: up a binary tree, each half is disjoint with the other."""
        program = self.program
        while len(atoms) > 1:
            unions = [program.atom() for _ in range(len(atoms) // 2)]
            for union, first, second in zip(unions, atoms[::2], atoms[1::2], strict=False):
                program.clause([first, second], [NOTHING])
                program.clause([first], [union])
                program.clause([second], [union])
            atoms = unions + atoms[2 * len(unions) :]

    def _add_assertion(self, kind: type[m.Term], arguments: list[int]) -> None:
        program = self.program
        if kind is m.SameIndividual:
            program.same += pairwise(map(program.individual, arguments))
        elif kind is m.DifferentIndividuals:
            program.different.append(_twice_if_sole(list(map(program.individual, arguments))))
        elif kind is m.ClassAssertion:
            self._assert(arguments[1], self.concept(arguments[0]))
        elif kind is m.ObjectPropertyAssertion:
            role, source, target = arguments
            program.edges.append((program.individual(source), self.roles.number(role), program.individual(target)))
        else:
            has = self.concepts.some(self.roles.number(arguments[0]), self.concept(arguments[2]))
            self._assert(arguments[1], has if kind is m.DataPropertyAssertion else -has)

    def _assert(self, individual: int, concept: int) -> None:
        self.program.facts.append((self.program.individual(individual), self._clausifier.implying(concept)))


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
