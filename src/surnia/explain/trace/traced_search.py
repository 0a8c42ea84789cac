"""The steps that the tableau takes to decide whether axioms follow, for an input small enough to read them.

It works on the ⊥-module of the question, and without the saturation that usually spares it most of these steps.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from surnia import model as m
from surnia.dl.traced_search import Outcome, TracedSearch, usable
from surnia.explain.trace.steps import LogReader, Step
from surnia.model.arrays import ids, joined
from surnia.model.store import AxiomStore
from surnia.reasoning.entailment.conclusion import open_questions
from surnia.reasoning.modules.locality import Locality
from surnia.reasoning.tasks import Tasks

MOST_STEPS = 500
_EVENTS, _EFFORT = 200_000, 2_000
_ALIGNED = 60  # columns, within which the reasons stand under one another
_ENDINGS = {
    "closed": "every branch ends in a clash, so there is no such model",
    "open": "no rule is left to apply, and there is no clash: such a model exists",
    "cut": f"the trace stops here, as it is meant for inputs that take up to {MOST_STEPS} steps",
}


class Trace(NamedTuple):
    """One attempt to build a model in which a subsumption fails."""

    goal: str
    steps: list[Step]
    auxiliaries: list[str]  # what the classes that the translation made up stand for
    ending: str  # a key of _ENDINGS
    set_aside: int  # how many axioms of the module the tableau cannot use

    def as_json(self) -> dict[str, Any]:
        return {**self._asdict(), "steps": [step._asdict() for step in self.steps]}


def trace(tasks: Tasks, axioms: Sequence[m.Axiom]) -> list[Trace]:
    """A search for each subsumption that the axioms come to, up to the first that does not close."""
    table, whole = tasks.table, tasks.store.logical_axioms
    searches, left = [], MOST_STEPS
    questions = open_questions(AxiomStore(table, []), axioms)
    for question in [each for each in questions if each.sub != each.sup] or questions:
        asked = joined(question[:2], ids(question.given))
        module = usable(table, relevant := tasks.locality.module(asked), whole)
        set_aside = len(relevant) - len(module)
        terminology = module[~table.are(module, m.Assertion)]
        # Facts that have a model cannot matter to classes, unless something can tie an element to an individual.
        within = table.subterms(joined(terminology, asked))
        ties = len(table.only(within, m.Individual)) or table.intern(m.TOP_OBJECT_PROPERTY) in within
        if not ties and not tasks.inconsistency.proved:
            module = Locality(table, terminology).module(asked)
        named = tasks.individuals if len(table.only(module, m.HasKey, m.DLSafeRule)) else ids()
        traced = TracedSearch(table, module, [question], named, tasks.monitor)
        found, reader = traced.search(question, _EFFORT, events=_EVENTS), LogReader(traced, tasks.names)
        steps = reader.steps(found.events.tolist(), left)
        is_cut = found.outcome is Outcome.GAVE_UP or len(steps) > left
        ending = "cut" if is_cut else "open" if found.outcome is Outcome.MODEL else "closed"
        searches.append(Trace(reader.goal(question), steps[:left], reader.auxiliaries(), ending, set_aside))
        left -= len(steps)
        if ending != "closed":
            break
    return searches


def lines(searches: Sequence[Trace]) -> Iterator[str]:
    for goal, steps, auxiliaries, ending, set_aside in searches:
        yield from ("", f"is there a model in which {goal} fails?")
        texts = ["| " * min(step.depth, 20) + step.statement for step in steps]
        width = max((len(text) for text in texts if len(text) <= _ALIGNED), default=0)
        for step, text in zip(steps, texts, strict=True):
            reason = f"{step.rule}: {', '.join(map(str, step.premises))}" if step.premises else step.rule
            yield f"{step.number:>5}. {text:<{width}}  [{reason}]"
        yield from (f"  where {each}" for each in auxiliaries)
        yield _ENDINGS[ending]
        if set_aside and ending == "open":
            yield f"but the tableau cannot use {set_aside:,} of the axioms, which may rule that model out"
