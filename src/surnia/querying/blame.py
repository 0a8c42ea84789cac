"""Turns a contradiction that an engine found, or suspects, into a message with the axioms and the mapped rows."""

from __future__ import annotations

from collections.abc import Sequence

from surnia.explain.explainer import explain
from surnia.formats.manchester.rendering import namer, render
from surnia.printable import printable
from surnia.querying.grounds import Grounds
from surnia.reasoning.planner.queries import QueryPlanner

_SECONDS = 30.0  # for making the justification minimal


def blame(planner: QueryPlanner, individuals: Sequence[str]) -> list[str]:
    """Lines for a justification among the rows around these individuals; none if it has no row, or is not found."""
    tasks = Grounds(planner).for_contradiction(individuals)
    if not tasks.inconsistency.proved:
        return []
    statements = [
        each for found in explain(tasks, None, 1, seconds=_SECONDS).justifications for each in found.statements
    ]
    name = namer(tasks.names)
    facts = [f"  {render(each.axiom, name)}, from {each.row}" for each in statements if each.row]
    axioms = [
        f"  against {': '.join(filter(None, (each.place, render(each.axiom, name))))}"
        for each in statements
        if not each.row
    ]
    cause = "these facts cannot all hold" if facts[1:] else "this fact cannot hold"
    return [printable(line) for line in (cause, *facts, *axioms)] if facts else []
