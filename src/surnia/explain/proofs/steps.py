"""A step-by-step proof from a justification in OWL 2 EL.

The derivation has rules for classes, properties and individuals. Where it is stuck, on data values or a key for
instance, the EL engine names a subsumption that is missing, and the few premises of that become one step.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from surnia import model as m
from surnia.el.engine import ElEngine
from surnia.explain.budget import Budget, BudgetError
from surnia.explain.findings import ProofStep, Statement
from surnia.explain.justifications.entailment_oracle import Entailment, EntailmentOracle
from surnia.explain.justifications.search import JustificationSearch
from surnia.explain.proofs.derivation import OBVIOUS, PART_OF_CHAIN, RESTATED, Derivation, Fact, Premise
from surnia.explain.proofs.rule_index import RuleIndex
from surnia.explain.term_copier import TermCopier
from surnia.model.arrays import ids, joined
from surnia.model.probes import ALSO_MARKED, MARKED, MARKED_VALUE, SOMEONE, Subsumption
from surnia.model.store import store_of
from surnia.model.table import TermTable
from surnia.monitoring.limits import Limits
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.knowledge_base import KnowledgeBase

ARBITRARY = "urn:surnia:arbitrary#"
"""The namespace of the classes that stand for any class, in the proof of an axiom about properties."""

_RENAMED = {MARKED.iri: ARBITRARY + "X", ALSO_MARKED.iri: ARBITRARY + "Y", SOMEONE.node_id: "any-individual"}
_TRIED = 8  # of the missing subsumptions, for the one with the fewest axioms
_LEMMAS: dict[str, tuple[type[m.Term], ...]] = {  # the name of a step that the engine supplied, by what it mentions
    "key": (m.HasKey,),
    "data values": (m.DataProperty,),
    "self": (m.ObjectHasSelf, m.ReflexiveObjectProperty),
    "same individual": (m.Individual,),
}


def proof(
    source: TermTable, entailment: Entailment, axioms: Mapping[int, Statement], limits: Limits, seconds: float
) -> tuple[ProofStep, ...] | None:
    """Each bare axiom comes with the statement that the steps are to cite."""
    if entailment.axiom in axioms:
        return ()
    if entailment.questions is None or any(question.given for question in entailment.questions):
        return None
    copier = TermCopier(source, _RENAMED)
    conclusion, *copies = copier.copies(ids([entailment.axiom, *axioms])).tolist()
    questions = [Subsumption(*copier.copies(ids(each[:2])).tolist()) for each in entailment.questions]
    prover = _Prover(copier.table, copies, questions, Budget(limits, seconds))
    try:
        if not prover.finish():
            return None
    except BudgetError:
        return None
    steps = prover.steps(conclusion)
    cited = {copy: each.axiom for copy, each in zip(copies, axioms.values(), strict=True)}
    terms = [term for term, _, _ in steps]
    cited |= zip(terms, copier.table.terms(terms), strict=True)
    return tuple(ProofStep(cited[term], rule, tuple(cited[each] for each in used)) for term, rule, used in steps)


class _Prover:
    def __init__(self, table: TermTable, axioms: list[int], questions: list[Subsumption], budget: Budget) -> None:
        self._table, self._axioms = table, axioms
        self._kb = KnowledgeBase(store_of(table, axioms), Monitor(budget))
        self._oracle = EntailmentOracle(store_of(table, []), budget)
        self._index = RuleIndex(table, ids(axioms), questions)
        self._goals, self._derivation = self._index.goals, Derivation(self._index, budget.check)
        self._nothing = table.intern(m.NOTHING)

    def finish(self) -> bool:
        """False if the axioms or the goals are beyond EL, and the rules do not reach the goals even so."""
        if self._derivation.run(math.inf):
            return True
        table, engine, terms = self._table, self._engine(self._axioms), joined(*self._goals)
        if engine.reasons or not engine.covers(terms) or table.intern(MARKED_VALUE) in table.subterms(terms):
            return False
        while not self._derivation.run(math.inf):
            self._supply()
        return True

    def steps(self, conclusion: int) -> list[tuple[int, str, tuple[int, ...]]]:
        """Each is a conclusion, a rule and premises. No step says what an axiom or an earlier step does."""
        said: dict[Premise, tuple[int, ...]] = {axiom: (axiom,) for axiom in self._axioms}
        steps: dict[int, tuple[str, tuple[int, ...]]] = {}

        def gathered(premises: Sequence[Premise]) -> tuple[int, ...]:
            return tuple(dict.fromkeys(each for premise in premises for each in said[premise]))

        for fact in self._derivation.used():
            if isinstance(fact, int):
                continue
            rule, premises = self._derivation.why[fact]
            said[fact] = used = gathered(premises)
            if rule in (OBVIOUS, RESTATED, PART_OF_CHAIN) or not used:
                continue
            said[fact] = (term := self._as_axiom(fact),)
            if rule == "subclass" and self._table.constructor(used[-1]) is m.EquivalentClasses:
                rule = "definition"
            if term not in self._axioms:
                steps.setdefault(term, (rule, used))
        if conclusion not in steps:
            used = gathered(self._goals)
            general = any(self._table.find_text(name) >= 0 for name in _RENAMED.values())
            steps[conclusion] = "always true" if not used else "generalisation" if general else "in other words", used
        needed, kept = {conclusion}, []
        for term, (rule, used) in reversed(steps.items()):
            if term in needed:
                needed.update(used)
                kept.append((term, rule, used))
        return kept[::-1]

    def _missing(self) -> Iterator[tuple[Fact, list[int]]]:
        """Subsumptions that some rule could use, each with axioms from which it follows.

        The whole justification may be inconsistent, and then says nothing of what leads to that. So these follow from
        all but one of its axioms. The goals are what is left when there are no such.
        """
        why, wanted = self._derivation.why, {*self._index.negative, *self._index.nominals.values()}
        subjects = ids([cls for cls in self._derivation.contexts if (cls, self._nothing) not in why])
        candidates = ids([self._nothing, *sorted(wanted - {self._nothing})])
        for dropped in (None, *self._axioms):
            rest = [axiom for axiom in self._axioms if axiom != dropped]
            if (engine := self._engine(rest)).is_consistent().value:
                covered = engine.fragment.covered(joined(subjects, candidates))
                subs, sups = subjects[covered[: len(subjects)]], candidates[covered[len(subjects) :]]
                owners, found = engine.subsumers(subs, sups).value.pairs(np.arange(len(subs), dtype=np.int32))
                facts = zip(subs[owners].tolist(), sups[found].tolist(), strict=True)
                yield from ((fact, rest) for fact in facts if fact not in why)

    def _supply(self) -> None:
        """Derive the missing subsumption that takes the fewest axioms, from what is derived already if possible."""
        table, why, options = self._table, self._derivation.why, {}
        for fact, axioms in self._missing():
            if fact not in options:
                options[fact] = self._fewest(fact, axioms)
            if len(options) == _TRIED or len(options[fact]) <= 1:
                break
        options = options or {goal: self._fewest(goal, self._axioms) for goal in self._goals if goal not in why}
        fact = min(options, key=lambda fact: (len(options[fact]), len(table.subterms(fact))))
        known: dict[int, Premise] = {
            self._as_axiom(each): each
            for each, (rule, _) in reversed(why.items())
            if rule not in (OBVIOUS, PART_OF_CHAIN)
        }
        known |= {axiom: axiom for axiom in options[fact]}
        used = self._fewest(fact, list(known))
        inside = table.subterms([*used, *fact])
        rule = next((rule for rule, sorts in _LEMMAS.items() if table.are(inside, *sorts).any()), "property")
        self._derivation.derive(fact, rule, *(known[each] for each in used))

    def _fewest(self, fact: Fact, axioms: list[int]) -> list[int]:
        entailment = Entailment(self._as_axiom(fact), (Subsumption(fact[0], fact[1]),))
        return sorted(JustificationSearch(self._oracle, entailment).minimised(ids(axioms)).axioms)

    def _engine(self, axioms: list[int]) -> ElEngine:
        self._kb.move_to(store_of(self._table, axioms))
        return self._kb.planner.el

    def _as_axiom(self, fact: Fact) -> int:
        table, sub, sup = self._table, fact[0], fact[-1]
        if len(fact) == 3:
            value = self._index.individual(sup)
            sup = table.make(m.ObjectHasValue if value else m.ObjectSomeValuesFrom, fact[1], value or sup)
        if not (individual := self._index.individual(sub)):
            return table.make(m.SubClassOf, sub, sup)
        if other := self._index.individual(sup):
            return table.make(m.SameIndividual, individual, other)
        if (kind := table.constructor(sup)) in (m.ObjectHasValue, m.DataHasValue):
            role, value = table.arguments_of(sup)
            assertion = m.ObjectPropertyAssertion if kind is m.ObjectHasValue else m.DataPropertyAssertion
            return table.make(assertion, role, individual, value)
        return table.make(m.ClassAssertion, sup, individual)
