"""Why an axiom follows, why an ontology is inconsistent, or why its classes are unsatisfiable."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

from surnia import model as m
from surnia.errors import InputError
from surnia.explain import presentation
from surnia.explain.explainer import Explainer
from surnia.explain.findings import Finding, Justification, Repair
from surnia.explain.justifications.entailment_oracle import Entailment
from surnia.model.names import Names
from surnia.reasoning.tasks import Tasks
from surnia.results.result import Provenance, Result
from surnia.results.wording import counted


class Explanation(Result):
    """What was found, and why it follows.

    There is one of `findings` for an axiom that follows, or for an inconsistent ontology, whatever was asked of it; or
    one for each root unsatisfiable class, those that cause the most others first. There is none if the axiom does not
    follow, or nothing is wrong.
    """

    def __init__(
        self,
        question: m.Axiom | None,
        consistent: bool,
        findings: tuple[Finding, ...],
        repair: Callable[[], Repair | None],
        names: Names,
        provenance: Provenance,
    ) -> None:
        self.question, self.consistent, self.findings = question, consistent, findings
        self._repair, self.names, self.provenance = repair, names, provenance

    @property
    def justifications(self) -> tuple[Justification, ...]:
        """Those of all findings, in their order."""
        return tuple(each for finding in self.findings for each in finding.justifications)

    @cached_property
    def repair(self) -> Repair | None:
        """What to remove so that none of the findings follows, and no class is left that was to be explained.

        It is searched for on first use. None if there are no findings, or one follows from no axioms at all.
        """
        return self._repair()

    def to_text(self, *, notation: str = "manchester", brief: bool = False) -> str:
        """`notation` is "manchester" or "dl". `brief` leaves out the proofs and the repair."""
        return presentation.text(presentation.outline(self, notation, brief))

    def to_markdown(self, *, notation: str = "manchester", brief: bool = False) -> str:
        """As `to_text`."""
        return presentation.markdown(presentation.outline(self, notation, brief))

    def as_json(self, *, notation: str = "manchester", brief: bool = False) -> dict[str, Any]:
        """Plain data, with each axiom both in functional syntax and as `to_text` shows it."""
        return presentation.data(self, notation, brief)

    def __getstate__(self) -> dict[str, object]:
        """The search for the repair needs the reasoner, so it is made now."""
        return {"repair": self.repair, **vars(self), "_repair": None}

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return self._described(f"with {counted(len(self.findings), 'finding')}")

    def _repr_html_(self) -> str:
        return presentation.html(presentation.outline(self, "manchester", False))


def explain(
    tasks: Tasks, axiom: m.Axiom | None, max: int, *, seconds: float | None = None, roots: int | None = None
) -> Explanation:
    """Up to `max` justifications for each finding.

    The search for them stops after `seconds`, or after so many `roots`. The findings that are left then have none.
    """
    if isinstance(max, bool) or not isinstance(max, int) or max < 1:
        raise InputError(f"max must be a positive whole number, not {max!r}")
    table, (inconsistent, provenance) = tasks.table, tasks.inconsistency
    entailment, classes = None, None
    if inconsistent:
        entailment = Entailment.empty(table, table.intern(m.THING))
    elif axiom is None:
        classes, provenance = tasks.unsatisfiable_classes
        provenance = tasks.about_individuals(provenance)
    else:
        proved, provenance = tasks.look_up(axiom) or tasks.entailment([axiom])
        provenance = tasks.about_individuals(provenance) if isinstance(axiom, m.Assertion) else provenance
        entailment = Entailment.of(table, axiom) if proved else None
    with tasks.monitor.phase("explaining"):
        explainer = Explainer(tasks, max, seconds)
        if entailment:
            provenance = provenance._replace(reasons=())  # what was set aside cannot undo a proof
            explainer.entailment(entailment)
        elif classes is not None and len(classes):
            explainer.unsatisfiability(classes, roots)
        findings = explainer.findings()
    provenance = provenance._replace(reasons=tuple(dict.fromkeys((*provenance.reasons, *explainer.reasons))))
    return Explanation(axiom, not inconsistent, findings, explainer.repair, tasks.names, provenance)
