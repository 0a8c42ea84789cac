"""Turns the tableau's log into numbered steps in DL notation, each with its rule and the steps that it uses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from surnia import model as m
from surnia.dl.program import NOTHING, THING, VALUE
from surnia.dl.traced_search import Event, TracedSearch
from surnia.explain.presentation import fresh_names
from surnia.formats.dl_notation.writing import render
from surnia.formats.manchester.rendering import namer
from surnia.model.name_index import short_name
from surnia.model.names import Names
from surnia.model.probes import Subsumption

_RULES = {
    Event.ASSUMPTION: "assumed",
    Event.ROLE: "property axiom",
    Event.VALUES: "data values",
    Event.RULE: "key or rule",
    Event.MERGE: "equality",
    Event.BACKJUMP: "other branch",
}
_RESTRICTIONS: dict[type[m.Term], str] = {
    **dict.fromkeys((m.ObjectSomeValuesFrom, m.DataSomeValuesFrom, m.ObjectHasSelf), "∃-rule"),
    **dict.fromkeys((m.ObjectAllValuesFrom, m.DataAllValuesFrom), "∀-rule"),
    **dict.fromkeys((m.ObjectMinCardinality, m.DataMinCardinality), "≥-rule"),
    **dict.fromkeys((m.ObjectMaxCardinality, m.DataMaxCardinality), "≤-rule"),
    m.ObjectOneOf: "nominal",
}
_CONNECTIVES: dict[type[m.Term], str] = {
    **dict.fromkeys((m.ObjectIntersectionOf, m.DataIntersectionOf), "⊓-rule"),
    **dict.fromkeys((m.ObjectUnionOf, m.DataUnionOf), "⊔-rule"),
}

_Key = tuple[Event, int, int, int]


class Step(NamedTuple):
    number: int
    depth: int  # how many choices it is under
    statement: str
    rule: str
    premises: list[int]


class LogReader:
    def __init__(self, traced: TracedSearch, names: Names) -> None:
        self._glossary, self._clauses, self._table = traced.glossary, traced.clauses, names.table
        self._known_name = namer(names)
        self._fillers = {(atom, filler) for atom, _, _, filler in traced.clauses.at_least.tolist()}
        self._atom = cache(self._atom_text)
        self._auxiliaries: dict[int, str] = {}
        self._fresh = fresh_names(names)
        self._nodes: dict[int, str] = {}
        self._steps: list[Step] = []
        self._numbers: dict[_Key, int] = {}  # of what holds in the current branch, oldest first
        self._said: dict[str, int] = {}  # the same by statement, as two atoms may mean one thing
        self._choices: list[int] = []  # the step of each
        self._cause: _Key = (Event.RESTART, 0, 0, 0)  # at first, the assertions are loaded
        self._conflicts = defaultdict(list)
        for clause in (self._clauses.heads.lengths == 0).nonzero()[0].tolist():
            for atom in (body := self._clauses.bodies.of(clause).tolist()):
                self._conflicts[atom].append([other for other in body if other != atom])

    def goal(self, question: Subsumption) -> str:
        table, (sub, sup, _) = self._table, question
        if issubclass(table.constructor(sup), m.Individual):
            return self._spell(table.make(m.SameIndividual, sub, sup))
        is_fact = issubclass(table.constructor(sub), m.Individual)
        return self._spell(table.make(m.ClassAssertion, sup, sub) if is_fact else table.make(m.SubClassOf, sub, sup))

    def steps(self, events: Sequence[Sequence[int]], most: int) -> list[Step]:
        """It stops as soon as it has more than `most`."""
        individuals, loading, choosing = self._glossary.individuals, True, False
        for at, (number, a, b, c) in enumerate(events):
            if len(self._steps) > most:
                break
            match kind := Event(number):
                case Event.NODE:
                    self._nodes[a] = self._spell(individuals[a]) if a < len(individuals) else next(self._fresh)
                case Event.ASSUMPTION if loading and len(self._nodes) < len(individuals):
                    pass
                case Event.CHOICE:
                    choosing = True
                case Event.BACKJUMP:
                    self._return_to(a)
                case Event.RESTART:
                    self._return_to(0)
                    self._add("all choices are taken back", "restart", [])
                case Event.BLOCKED:
                    if b >= 0:
                        self._add(f"{self._nodes[a]} is like {self._nodes[b]}, and is not expanded", "blocking", [])
                case Event.FACT if b in (THING, VALUE, NOTHING):
                    pass  # it says nothing, or the clash follows
                case Event.FACT | Event.EDGE | Event.EQUAL | Event.UNEQUAL:
                    self._effect((kind, a, b, c), choosing)
                    choosing = False
                case Event.CLASH:
                    number, a, b, c = events[at - 1]
                    self._clash((Event(number), a, b, c))
                case _:
                    self._cause, loading = (kind, a, b, c), False
        return self._steps

    def auxiliaries(self) -> list[str]:
        """What follows from each atom that has no expression, and that the steps mention."""
        clauses, described = self._clauses, list[str]()
        for atom, name in list(self._auxiliaries.items()):
            rows = [row for row in clauses.universals.tolist() if row[0] == atom]
            implied = [f"∀{self._spell(self._glossary.role(role))}.{self._operand(filler)}" for _, role, filler in rows]
            for clause in (clauses.bodies.lengths == 1).nonzero()[0].tolist():
                if clauses.bodies.of(clause)[0] == atom and len(heads := clauses.heads.of(clause).tolist()) == 1:
                    implied.append(self._operand(heads[0]))
            inclusion = f", and {name} ⊑ {' ⊓ '.join(implied)}" if implied else ""
            described.append(f"{name} is an auxiliary class{inclusion}")
        return described

    def _effect(self, effect: _Key, choosing: bool) -> None:
        kind, a, b, c = effect
        node = self._nodes[a]
        if kind is Event.FACT:
            statement = f"{node} : {self._atom(b)}" if c else f"{node} : ¬{self._operand(b)}"
        elif kind is Event.EDGE:
            ends = (self._nodes[c], node) if b % 2 else (node, self._nodes[c])
            statement = f"{self._spell(self._glossary.role(b - b % 2))}({', '.join(ends)})"
        else:
            statement = f"{node} {'=' if kind is Event.EQUAL else '≠'} {self._nodes[b]}"
        rule, premises = self._reason(effect)
        if choosing:
            self._choices.append(len(self._steps) + 1)
            self._said.pop(statement, None)
        number = self._add(statement, f"{rule}, a choice" if choosing else rule, premises)
        self._numbers.setdefault(effect, number)
        if kind is Event.EDGE:
            self._numbers.setdefault((kind, c, b ^ 1, a), number)

    def _reason(self, effect: _Key) -> tuple[str, list[int]]:
        kind, a, b, c = self._cause
        match kind:
            case Event.RESTART:
                return "asserted", []
            case Event.CLAUSE:
                return self._by_clause(a, b, effect)
            case Event.ATOM:
                return self._by_atom(a, b, effect)
            case Event.ROLE:
                return _RULES[kind], self._found([(Event.EDGE, a, b, c)])
            case Event.MERGE:
                copied = (effect[0], a, effect[2], effect[3])
                return _RULES[kind], self._found([copied, (Event.EQUAL, a, b, 0), (Event.EQUAL, b, a, 0)])
            case Event.BACKJUMP:
                return _RULES[kind], [a, b]
            case Event.VALUES:
                return _RULES[kind], self._found(key for key in self._numbers if key[:2] == (Event.FACT, a))
        return _RULES[kind], []

    def _by_clause(self, node: int, clause: int, effect: _Key) -> tuple[str, list[int]]:
        body, heads = self._clauses.bodies.of(clause).tolist(), self._clauses.heads.of(clause).tolist()
        premises = self._facts(node, body)
        if len(heads) > 1:
            for head in heads:
                if head != effect[2]:
                    premises += self._refutation(node, head)
            return f"⊔-rule on {' ⊔ '.join(dict.fromkeys(map(self._operand, heads)))}", premises
        for atom in body if heads else ():
            rule, whole = _CONNECTIVES.get(self._kind(atom)), self._glossary.meaning(atom)
            if rule and whole and self._glossary.meaning(heads[0]) in self._table.arguments_of(whole):
                return rule, premises
        return "⊑-rule" if heads else "contradictory", premises

    def _by_atom(self, node: int, atom: int, effect: _Key) -> tuple[str, list[int]]:
        premises, rule = self._facts(node, [atom]), _RESTRICTIONS.get(self._kind(atom))
        if effect[0] is Event.FACT and rule in ("∃-rule", "≥-rule") and effect[1] == node:
            return "property axiom", premises
        is_new = effect[0] is Event.FACT and (atom, effect[2]) in self._fillers
        if effect[0] is Event.FACT and not is_new:
            edges = [key for key in self._numbers if key[0] is Event.EDGE and (key[1], key[3]) == (node, effect[1])]
            recognises = rule != "∀-rule" and self._kind(effect[2]) in (m.ObjectSomeValuesFrom, m.DataSomeValuesFrom)
            return "∃ holds" if recognises else "∀-rule", premises + self._found(edges)
        if effect[0] in (Event.EQUAL, Event.UNEQUAL, Event.CLASH) and rule != "nominal":
            return "≤-rule", premises
        return rule or "∃-rule", premises

    def _refutation(self, node: int, atom: int) -> list[int]:
        if failed := self._found([(Event.FACT, node, atom, 0)]):
            return failed
        for others in self._conflicts[atom]:
            if all((Event.FACT, node, other, 1) in self._numbers for other in others):
                return self._facts(node, others)
        return []

    def _clash(self, before: _Key) -> None:
        kind, node, atom, holds = before
        if kind is Event.FACT and atom != NOTHING:
            self._add("clash", "contradictory", self._found([(kind, node, atom, 1 - holds), before]), again=True)
        else:
            rule, premises = self._reason(before if kind is Event.FACT else (Event.CLASH, 0, 0, 0))
            self._add("clash", rule, premises, again=True)

    def _return_to(self, level: int) -> None:
        choice = self._choices[level]
        del self._choices[level:]
        self._numbers = {key: number for key, number in self._numbers.items() if number < choice}
        self._said = {key: number for key, number in self._said.items() if number < choice}
        self._cause = (Event.BACKJUMP, choice, len(self._steps), 0)

    def _add(self, statement: str, rule: str, premises: list[int], *, again: bool = False) -> int:
        if again or statement not in self._said:
            self._said[statement] = len(self._steps) + 1
            self._steps.append(Step(len(self._steps) + 1, len(self._choices), statement, rule, sorted(set(premises))))
        return self._said[statement]

    def _found(self, keys: Iterable[_Key]) -> list[int]:
        return [self._numbers[key] for key in keys if key in self._numbers]

    def _facts(self, node: int, atoms: Iterable[int]) -> list[int]:
        return self._found((Event.FACT, node, atom, 1) for atom in atoms)

    def _kind(self, atom: int) -> type[m.Term]:
        meaning = self._glossary.meaning(atom)
        return m.Class if meaning is None else self._table.constructor(meaning)

    def _atom_text(self, atom: int) -> str:
        if (meaning := self._glossary.meaning(atom)) is not None:
            return self._spell(meaning)
        return self._auxiliaries.setdefault(atom, f"Q{len(self._auxiliaries) + 1}")

    def _operand(self, atom: int) -> str:
        return f"({self._atom(atom)})" if self._kind(atom) in _CONNECTIVES else self._atom(atom)

    def _spell(self, term: int) -> str:
        return render(self._table.term(term), self._name).replace("\0", "")

    def _name(self, entity: m.Entity) -> str:
        """What a question or the translation makes up is marked with a star."""
        is_internal = entity.iri.startswith("\0")
        return f"*{short_name(entity.iri[1:]).replace(' ', '_')}" if is_internal else self._known_name(entity)
