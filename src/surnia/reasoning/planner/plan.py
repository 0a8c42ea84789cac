"""How a question is to be answered, and why so."""

from __future__ import annotations

from typing import NamedTuple

from surnia.errors import InputError

ENGINES = ("auto", "el", "ql", "rl", "dl")

_METHODS = {"el": "EL saturation", "ql": "QL reachability", "rl": "forward chaining"}


class Step(NamedTuple):
    """An engine, and what it is given. Each distinct step has one engine, which lives from revision to revision."""

    engine: str
    schema_only: bool = False  # it sees no facts, rules or keys
    bounds: bool = False  # for dl: EL saturation of an upper bound first finishes all that it can
    modules: bool = False  # for dl: it is given only the axioms that matter to the question
    tableau_only: bool = False  # for dl: it tests even the classes that Horn saturation could finish
    grounds_rules: bool = False  # whether a rule with a built-in is replaced by its instances

    @property
    def methods(self) -> list[str]:
        if self.engine in _METHODS:
            return [_METHODS[self.engine]]
        stages = {
            "EL saturation of an upper bound": self.bounds,
            "a locality module": self.modules,
            "Horn saturation": not self.tableau_only,
            "the tableau": True,
        }
        return [stage for stage, is_used in stages.items() if is_used]


class Plan(NamedTuple):
    answer: Step
    why: str
    check: Step | None = None  # of consistency, if the step that answers does not see the whole ontology

    @property
    def steps(self) -> tuple[str, ...]:
        """In words."""
        checks = [f"{method} for consistency" for method in self.check.methods] if self.check else []
        return *checks, *["the schema alone"] * self.answer.schema_only, *self.answer.methods


def require_engine(name: str) -> None:
    if name not in ENGINES:
        raise InputError(f"there is no engine {name!r}", hint=f"use {', '.join(ENGINES)}")
