"""What is left to prove of a conclusion."""

from __future__ import annotations

from collections.abc import Sequence

from surnia import model as m
from surnia.model.arrays import ids
from surnia.model.probes import Subsumption
from surnia.model.store import AxiomStore
from surnia.reasoning.entailment.anonymous import has_anonymous, rolled_up
from surnia.reasoning.entailment.axioms import goals
from surnia.reasoning.entailment.goal import Goal


def open_questions(premise: AxiomStore, conclusion: Sequence[m.Axiom]) -> list[Subsumption]:
    """The subsumptions that all hold exactly if the conclusion follows. An axiom that the premise states needs none."""
    table = premise.table
    axioms = [axiom for axiom in conclusion if isinstance(axiom, m.LogicalAxiom)]
    bare = table.bare(ids([table.intern(axiom) for axiom in axioms]))
    stated = premise.states(bare).tolist()
    ground: list[Goal] = []
    existential, all_stated = [], True
    for axiom, is_stated in zip(axioms, stated, strict=True):
        if has_anonymous(axiom):
            existential.append(axiom)
            all_stated &= is_stated
        elif not is_stated:
            ground += goals(axiom)
    return list(
        dict.fromkeys(goal.interned(table) for goal in (*ground, *rolled_up([] if all_stated else existential)))
    )
