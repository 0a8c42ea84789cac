"""The rules of an ontology, and what in it is no rule.

Each class expression is a predicate, as its blank node is a class in the W3C's rules. One that is needed as a premise
gets the rules that recognise its instances; one that is needed as a conclusion, the rules that draw on them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy

from surnia import model as m
from surnia.model.arrays import Ids
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.probes import internal
from surnia.model.table import TermTable
from surnia.model.term import tag
from surnia.rl.datalog import Atom, Internal, Rule, Test, X, Y, Z

_CLASS, _INVERSE, _NAMED = tag(m.Class), tag(m.ObjectInverseOf), tag(m.NamedIndividual)
AXIOM, PREMISE, CONCLUSION = range(3)
_Part = tuple[int, int]


class Program:
    """A `relaxed` program overestimates: it takes every branch of a union, and one witness for each existential.

    Every branch of the chase maps into its closure, so that holds all that a consistent ontology entails (Zhou et al.,
    "PAGOdA: Pay-As-You-Go Ontology Query Answering Using a Datalog Reasoner", 2015).
    """

    def __init__(self, table: TermTable, *, relaxed: bool = False) -> None:
        self.table, self.relaxed, self.internal = table, relaxed, Internal(table)
        self.thing, self.nothing = table.intern(m.THING), table.intern(m.NOTHING)
        self.any_literal = table.intern(TOP_DATATYPE)
        self.rules: list[Rule] = []
        self.transitive: set[int] = set()
        self.seeds: list[tuple[int, int, int]] = []  # the facts that the rules bring with them
        self.tested: defaultdict[int, set[int]] = defaultdict(set)  # for a predicate of literals, the ranges to try
        self.counted: set[int] = set()  # the predicates of `by_value`, by what rules do with them
        self.joined: set[int] = set()
        self.definitions: dict[int, int] = {}
        self.shown_as: dict[int, tuple[type[m.Term], int]] = {}  # the assertion and property behind a predicate
        self.gives_model = True  # whether a closure without a clash proves consistency, if nothing is lost
        self._tops = {table.intern(m.TOP_OBJECT_PROPERTY), table.intern(m.TOP_DATA_PROPERTY)}
        self._made: set[int] = set()
        self._users: dict[_Part, list[_Part]] = {}
        self._waiting: list[tuple[_Part, int]] = []
        self._lost: dict[_Part, str] = {}
        self._part, self._axiom = (AXIOM, -1), -1
        self.rule("cls-nothing2", [Atom(self.nothing, X)], None)
        for bottom in (m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY):
            self.rule("prp-bottom", [Atom(table.intern(bottom), X, Y)], None)
        if relaxed:
            self.rules.append(Rule("witness", (Atom(self.internal.implied, X),), Atom(self.thing, X), -1))
        self.rule("eq-diff1", [Atom(self.internal.different, X, X)], None)

    def parts(self, axioms: Ids) -> Iterator[_Part]:
        """Each axiom, and each expression that comes to be needed, as the next for which to make rules."""
        for axiom in axioms.tolist():
            self._waiting.append(((AXIOM, axiom), axiom))
            while self._waiting:
                self._part, self._axiom = self._waiting.pop()
                yield self._part

    def lost(self) -> dict[int, str]:
        """The axioms that the rules do not wholly capture, each with a cause."""
        causes, stack = dict(self._lost), list(self._lost)
        while stack:
            for user in self._users.get(part := stack.pop(), ()):
                if user not in causes:
                    causes[user] = causes[part]
                    stack.append(user)
        return {term: cause for (side, term), cause in sorted(causes.items()) if side == AXIOM}

    @property
    def is_whole(self) -> bool:
        return not self._lost

    def has_rules_of(self, other: Program) -> bool:
        """Whether the two make the same of any facts, seeds apart, and name the same axioms in clashes and reasons."""

        def essence(program: Program) -> tuple[object, ...]:
            rules = {
                rule if rule.tests or not (rule.head or rule.name.startswith("prp-npa")) else rule._replace(axiom=-1)
                for rule in program.rules
            }
            return rules, program.transitive, program.definitions, program.tested, program.counted, program.joined

        return essence(self) == essence(other)

    def beside(self, other: Program) -> Program:
        """This one, as a closure needs it that also has the rules of another, made from assertions and subclasses."""
        both = copy(self)
        both.counted, both.joined = self.counted | other.counted, self.joined | other.joined
        both.shown_as, both.tested = self.shown_as | other.shown_as, self.tested.copy()
        for values, ranges in other.tested.items():
            both.tested[values] = both.tested[values] | ranges
        return both

    def concludes(self, expression: int) -> bool:
        return (CONCLUSION, expression) in self._users

    def lose(self, cause: str) -> None:
        self._lost.setdefault(self._part, cause)

    def rule(
        self,
        name: str,
        body: Sequence[Atom],
        head: Atom | None,
        unique: Sequence[int] = (),
        tests: Sequence[Test] = (),
    ) -> None:
        if head and (head.predicate == self.thing or head.predicate in self._tops):
            return
        if any(atom.predicate in self._tops for atom in body):
            self.lose("a top property as a premise is outside OWL 2 RL")
        # Whatever else is said of an individual, it is a thing.
        said = {end for atom in body if atom.predicate != self.thing for end in atom.ends}
        kept = [atom for atom in dict.fromkeys(body) if atom.predicate != self.thing or atom.subject not in said]
        self.rules.append(Rule(name, tuple(kept), head, self._axiom, tuple(unique), tuple(tests)))

    def premise(self, expression: int, variable: int) -> Atom:
        return Atom(self._needed(PREMISE, expression), variable)

    def conclusion(self, expression: int, end: int) -> Atom:
        return Atom(self._needed(CONCLUSION, expression), end)

    def link(self, role: int, source: int, target: int) -> Atom:
        if self.table.tag_of(role) == _INVERSE:
            return Atom(self.table.arguments_of(role)[0], target, source)
        return Atom(role, source, target)

    def node(self, individual: int) -> int:
        return self.table.arguments_of(individual)[0] if self.table.tag_of(individual) == _NAMED else individual

    def predicate(self, purpose: str, term: int) -> int:
        return self.table.text(internal(f"{purpose} {term}"))

    def by_value(self, role: int, source: int, target: int, *, counted: bool = False) -> Atom:
        """A data property in which equal values are one literal. A rule may only have `counted` one individual's."""
        view = self.predicate("by value", role)
        (self.counted if counted else self.joined).add(view)
        if role in self._tops:
            self.lose("a top property as a premise is outside OWL 2 RL")
        if self._first_use(view):
            self.shown_as[view] = self.shown_as.get(role, (m.DataPropertyAssertion, role))
            self.rule("dt-eq", [Atom(role, X, Y)], Atom(self.internal.compared, Y))
            self.rule("dt-eq", [Atom(role, X, Y), Atom(self.internal.value, Y, Z)], Atom(view, X, Z))
        return Atom(view, source, target)

    def within(self, role: int, data_range: int, variable: int) -> list[Atom]:
        """The condition that a value of the property is in the range."""
        if data_range == self.any_literal:
            return []
        values = self.predicate("values", role)
        if self._first_use(values):
            self.rule("dt-type2", [Atom(role, X, Y)], Atom(values, Y))
        self.tested[values].add(data_range)
        return [Atom(data_range, variable)]

    def _first_use(self, predicate: int) -> bool:
        first = predicate not in self._made
        self._made.add(predicate)
        return first

    def _needed(self, side: int, expression: int) -> int:
        if self.table.tag_of(expression) != _CLASS:
            if (part := (side, expression)) not in self._users:
                self._users[part] = []
                self._waiting.append((part, self._axiom))
            self._users[part].append(self._part)
        return expression
