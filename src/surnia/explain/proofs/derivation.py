"""Derives subsumptions by the rules of OWL 2 EL, and remembers how.

The rules are those of Kazakov, Krötzsch and Simančík, "The Incredible ELK" (2014). A few more take inverses,
complements and unions. It is sound for any axioms, and passes over what it has no rule for. It works outwards from the
subject of the goal, and stops at the goal.

The EL kernel cannot serve here. It works on normalised axioms, which no user wrote, and keeps no premises, as those
would cost every classification time and memory. This works on the axioms as they are stated, so that each inference
can be shown. It never decides what follows: it only finds a way to what an engine has proved.
tests/explain/test_derivation.py holds it to the engines' answers.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable
from typing import TypeAlias

from surnia import model as m
from surnia.explain.proofs.rule_index import AND, SOME, VALUE, RuleIndex
from surnia.model.term import CONSTRUCTORS

Fact: TypeAlias = "tuple[int, ...]"
"""(C, D) is C ⊑ D, and (C, r, D) is C ⊑ ∃r.D. A negative r stands for the start of a property chain."""
Premise: TypeAlias = "Fact | int"  # or an axiom

OBVIOUS, RESTATED, PART_OF_CHAIN = "obvious", "restated", "part of a chain"  # rules that need no step of their own

_INVERTING = (m.InverseObjectProperties, m.SymmetricObjectProperty)


class _Context:
    """What is known of one class. Only facts whose consequences have been drawn are here."""

    __slots__ = ("backward", "clashing", "depth", "equal", "fillers", "forward", "subsumers")

    def __init__(self, depth: int) -> None:
        self.depth = depth  # how many restrictions lie between the goal's subject and this
        self.subsumers: dict[int, None] = {}
        self.fillers = list[int]()  # the subsumers that some negative restriction has as its filler
        self.forward, self.backward = defaultdict[int, list[int]](list), defaultdict[int, list[int]](list)
        self.clashing: dict[int, int] = {}  # for a disjointness axiom, the operand that is a subsumer
        self.equal = list[int]()  # for {a}, the classes below it


class Derivation:
    def __init__(self, index: RuleIndex, poll: Callable[[], None]) -> None:
        self._index, self._table, self._goals, self._poll = index, index.table, index.goals, poll
        self._thing, self._nothing = index.thing, index.table.intern(m.NOTHING)
        self.why: dict[Fact, tuple[str, tuple[Premise, ...]]] = {}  # the first way to each fact, which is a short one
        self.contexts: dict[int, _Context] = {}
        self._agenda, self._depth = list[deque[Fact]](), 0
        self._missing = set(index.goals)
        for sub, _ in index.goals:
            self._context(sub, 0)

    def run(self, most: float) -> bool:
        """Whether the goals are reached with at most so many facts."""
        while self._missing and len(self.why) < most:
            if self._depth == len(self._agenda):
                # What is said of an individual can bear on anything.
                if not (idle := [each for each in self._index.nominals.values() if each not in self.contexts]):
                    break
                depth = self._depth
                for nominal in idle:
                    self._context(nominal, depth)
            elif not self._agenda[self._depth]:
                self._depth += 1
            elif len(fact := self._agenda[self._depth].popleft()) == 2:
                self._subsumption(fact, *fact)
            else:
                self._link(fact, *fact)
        return not self._missing

    def used(self) -> list[Premise]:
        """The axioms and facts that the goals rest on, each after its premises."""
        done: dict[Premise, None] = {}
        stack: list[Premise] = list(reversed(self._goals))
        while stack:
            top = stack[-1]
            if waiting := [] if isinstance(top, int) else [each for each in self.why[top][1] if each not in done]:
                stack += reversed(waiting)
            else:
                done[stack.pop()] = None
        return list(done)

    def derive(self, fact: Fact, rule: str, *premises: Premise) -> None:
        if fact not in self.why:
            self.why[fact] = rule, premises
            self._missing.discard(fact)
            self._agenda[depth := self.contexts[fact[0]].depth].append(fact)
            if depth < self._depth:
                self._depth = depth
            if not len(self.why) & 1023:
                self._poll()

    def _context(self, cls: int, depth: int) -> _Context:
        if cls not in self.contexts:
            self.contexts[cls] = _Context(depth)
            self._agenda += [deque() for _ in range(len(self._agenda), depth + 1)]
            self.derive((cls, cls), OBVIOUS)
            self.derive((cls, self._thing), OBVIOUS)
            for role, axiom in self._index.reflexive:
                self.derive((cls, role, cls), "reflexive property", axiom)
        return self.contexts[cls]

    def _subsumption(self, fact: Fact, sub: int, sup: int) -> None:
        index, context, derive = self._index, self.contexts[sub], self.derive
        context.subsumers[sup] = None
        if sup == self._nothing:
            return self._unsatisfiable(fact, sub, context)
        if sup not in index.loaded:
            index.load(sup)
        if self.why[fact][0] not in ("intersection", "restriction"):  # whose parts are known already
            self._decompose(fact, sub, sup, context)
        #  C ⊑ D    D ⊑ E
        #  ──────────────
        #      C ⊑ E
        for higher, axiom in index.told.get(sup, ()):
            derive((sub, higher), "subclass", fact, axiom)
        #  C ⊑ D    C ⊑ E
        #  ──────────────
        #    C ⊑ D ⊓ E
        for intersection, operands in index.intersections.get(sup, ()):
            for operand in operands:
                if operand not in context.subsumers:
                    break
            else:
                derive((sub, intersection), "intersection", *((sub, operand) for operand in operands))
        #  C ⊑ D    C ⊑ E    D and E are disjoint
        #  ──────────────────────────────────────
        #                  C ⊑ ⊥
        for axiom in index.disjoint.get(sup, ()):
            other = context.clashing.setdefault(axiom, sup)
            if other != sup or len(self._table.arguments_of(axiom)) == 1:
                derive((sub, self._nothing), "disjointness", (sub, other), fact, axiom)
        for union in index.unions.get(sup, ()):
            derive((sub, union), "union", fact)
        if (complement := index.complements.get(sup)) in context.subsumers:
            derive((sub, self._nothing), "complement", (sub, complement), fact)
        if by_role := index.restrictions.get(sup):
            context.fillers.append(sup)
            for role, sources in context.backward.items():
                for restriction in by_role.get(role, ()):
                    for source in sources:
                        derive((source, restriction), "restriction", (source, role, sub), fact)
        for lower in context.equal:
            derive((lower, sup), "same individual", (lower, sub), fact)
        return None

    def _decompose(self, fact: Fact, sub: int, sup: int, context: _Context) -> None:
        table, tag = self._table, self._table.tag_of(sup)
        if tag == AND:
            for operand in table.arguments_of(sup):
                self.derive((sub, operand), "operand", fact)
        elif tag in (SOME, VALUE):
            role, filler = table.arguments_of(sup)
            self.derive((sub, role, filler if tag == SOME else self._index.nominal(filler)), RESTATED, fact)
        elif tag == m.ObjectHasSelf.TAG:
            self.derive((sub, table.arguments_of(sup)[0], sub), "self", fact)
        elif sub != sup and self._index.individual(sup):
            #  C ⊑ {a}    {a} ⊑ D        {b} ⊑ {a}
            #  ──────────────────        ─────────
            #        C ⊑ D               {a} ⊑ {b}
            individual = self._context(sup, context.depth)
            individual.equal.append(sub)
            for higher in individual.subsumers:
                self.derive((sub, higher), "same individual", fact, (sup, higher))
            if self._index.individual(sub):
                self.derive((sup, sub), RESTATED, fact)

    def _unsatisfiable(self, fact: Fact, cls: int, context: _Context) -> None:
        for role, sources in context.backward.items():
            for source in sources if role >= 0 else ():
                self.derive((source, self._nothing), "empty filler", (source, role, cls), fact)
        for goal in self._goals:
            if goal[0] == cls:
                self.derive(goal, "empty class", fact)
        if cls == self._thing or self._index.individual(cls):
            for goal in self._goals:
                self.derive(goal, "contradiction", fact)

    def _link(self, fact: Fact, sub: int, role: int, filler: int) -> None:
        index, derive, context = self._index, self.derive, self.contexts[sub]
        target = self._context(filler, context.depth + 1)
        is_fact = index.individual(sub) and index.individual(filler)
        context.forward[role].append(filler)
        target.backward[role].append(sub)
        #  C ⊑ ∃r.D    D ⊑ E
        #  ─────────────────
        #      C ⊑ ∃r.E
        for higher in target.fillers:
            for restriction in index.restrictions[higher].get(role, ()):
                derive((sub, restriction), "restriction", fact, (filler, higher))
        if self._nothing in target.subsumers and role >= 0:
            derive((sub, self._nothing), "empty filler", fact, (filler, self._nothing))
        for higher, axiom in index.super_roles.get(role, ()):
            derive((sub, higher, filler), "inverse" if self._is_a(axiom, *_INVERTING) else "subproperty", fact, axiom)
        for domain, axiom in index.domains.get(role, ()):
            derive((sub, domain), "domain" if self._is_a(axiom, m.ObjectPropertyDomain) else "range", fact, axiom)
        if role in index.inverses and is_fact:
            derive((filler, index.inverses[role], sub), RESTATED, fact)
        #  C ⊑ ∃r.D    r has the range E
        #  ─────────────────────────────   one range after another
        #        C ⊑ ∃r.(D ⊓ E)
        for cls, axioms in index.all_ranges(role):
            rule = "range" if self._is_a(axioms[-1], m.ObjectPropertyRange) else "domain"
            if is_fact:
                derive((filler, cls), rule, fact, *axioms)
            elif cls != filler and cls not in (operands := self._operands(filler)):
                both = self._table.make(m.ObjectIntersectionOf, *operands, cls) if operands else cls
                derive((sub, role, both), rule, fact, *axioms)
                break
        #  C ⊑ ∃r.D    D ⊑ ∃s.E    r ∘ s ⊑ t
        #  ─────────────────────────────────
        #              C ⊑ ∃t.E
        for second, result, axiom in index.as_first.get(role, ()):
            for end in target.forward.get(second, ()):
                self._compose(fact, (filler, second, end), result, axiom)
        for first, result, axiom in index.as_second.get(role, ()):
            for start in context.backward.get(first, ()):
                self._compose((start, first, sub), fact, result, axiom)

    def _compose(self, first: Fact, second: Fact, role: int, axiom: int) -> None:
        if role < 0:
            self.derive((first[0], role, second[2]), PART_OF_CHAIN, first, second)
        else:
            rule = "chain" if self._is_a(axiom, m.SubObjectPropertyOf) else "transitivity"
            self.derive((first[0], role, second[2]), rule, first, second, axiom)

    def _is_a(self, axiom: int, *sorts: type[m.Axiom]) -> bool:
        return CONSTRUCTORS[self._table.tag_of(axiom)] in sorts

    def _operands(self, term: int) -> list[int]:
        if term == self._thing:
            return []
        return self._table.arguments_of(term) if self._table.tag_of(term) == AND else [term]
