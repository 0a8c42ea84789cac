"""Why an axiom does not follow."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from surnia import model as m
from surnia.explain.countermodel.model_view import ModelView
from surnia.explain.countermodel.outline import Outline
from surnia.explain.countermodel.search import CounterModel, counter_model
from surnia.explain.presentation import html, markdown, speller, text
from surnia.logic.interpretation import Interpretation
from surnia.model.names import Names
from surnia.ontology import Ontology
from surnia.reasoning.tasks import Tasks
from surnia.results.result import Provenance, Result, completeness
from surnia.results.wording import counted


class Counterexample(Result):
    """A model of the ontology in which the `axiom` is false.

    Where no finite model was found, `interpretation` is None, and the text and picture show a pattern that continues
    for ever; `only_infinite` says whether it is proved that there is no finite one.

    Unless it is `complete`, the model may break axioms that were set aside, and the axiom may follow after all.
    """

    def __init__(self, axiom: m.Axiom, found: CounterModel | None, names: Names, provenance: Provenance) -> None:
        self.axiom, self.only_infinite = axiom, bool(found and found.only_infinite)
        self.names, self.provenance = names, provenance
        self._view = ModelView(found, axiom, names) if found else None

    @cached_property
    def interpretation(self) -> Interpretation | None:
        """The finite model, which the model checker has verified. Its elements are the names that the text uses."""
        if not self._view or not self._view.finite:
            return None
        return Interpretation(**self._view.extensions(), ontology=Ontology.of_store(self.names.store))

    @property
    def witnesses(self) -> tuple[str, ...]:
        """The elements at which the axiom fails, if it is about particular ones."""
        return tuple(self._view.names[each] for each in self._view.witnesses) if self._view else ()

    def to_text(self, *, notation: str = "manchester") -> str:
        """`notation` is "manchester" or "dl". Of a large model this shows the part around the witnesses."""
        return text(self._outline(notation).blocks())

    def to_markdown(self, *, notation: str = "manchester") -> str:
        """As `to_text`."""
        return markdown(self._outline(notation).blocks())

    def to_svg(self, *, notation: str = "manchester") -> str:
        """A picture of what `to_text` shows."""
        return self._outline(notation).picture().to_svg()

    def to_dot(self, *, notation: str = "manchester") -> str:
        """The same picture, for Graphviz."""
        return self._outline(notation).picture().to_dot()

    def as_json(self, *, notation: str = "manchester") -> dict[str, Any]:
        """Plain data, with the whole model or pattern, by full IRIs."""
        content, is_finite = self._view and self._view.as_json(), self._view and self._view.finite
        return {
            **completeness(self.reasons),
            "entailed": False,
            "axiom": str(self.axiom),
            "text": speller(self.names, notation)(self.axiom),
            "witnesses": list(self.witnesses),
            "model": content if is_finite else None,
            "pattern": None if is_finite else content,
            "only_infinite": self.only_infinite,
        }

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        if not self._view or not self._view.finite:
            return self._described("without a finite model")
        return self._described(f"of {counted(len(self._view.names), 'element')}")

    def _repr_html_(self) -> str:
        return f"<div>{html(self._outline('manchester').blocks())}{self.to_svg() if self._view else ''}</div>"

    def _outline(self, notation: str) -> Outline:
        return Outline(self._view, self.axiom, self.complete, self.names, notation)


def counterexample(tasks: Tasks, axiom: m.Axiom) -> Counterexample | None:
    """None if the axiom follows."""
    proved, provenance = tasks.entailment([axiom])
    if proved:
        return None
    found = counter_model(tasks, axiom, provenance.reasons)
    if provenance.reasons and found and found.finite and found.is_decisive(tasks.table, axiom):
        provenance = provenance._replace(reasons=tasks.store.reasons)
    return Counterexample(axiom, found, tasks.names, provenance)
