"""Why an axiom does not follow."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from surnia import model as m
from surnia.explain import presentation
from surnia.explain.countermodel.model_view import ModelView
from surnia.explain.countermodel.outline import Outline
from surnia.explain.countermodel.search import CounterModel, counter_model
from surnia.logic.interpretation import Interpretation
from surnia.model.arrays import ids
from surnia.model.names import Names
from surnia.model.store import AxiomStore
from surnia.ontology import Ontology
from surnia.reasoning.tasks import Tasks
from surnia.results.result import Provenance, Result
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
        if not self._view or not self._view.found.finite:
            return None
        return Interpretation(**self._view.extensions(), ontology=Ontology.of_store(self.names.store))

    @property
    def witnesses(self) -> tuple[str, ...]:
        """The elements at which the axiom fails, if it is about particular ones."""
        return tuple(map(self._view.name, self._view.witnesses)) if self._view else ()

    def to_text(self, *, notation: str = "manchester") -> str:
        """`notation` is "manchester" or "dl". Of a large model this shows the part around the witnesses."""
        return presentation.text(self._outline(notation).blocks())

    def to_markdown(self, *, notation: str = "manchester") -> str:
        """As `to_text`."""
        return presentation.markdown(self._outline(notation).blocks())

    def to_svg(self, *, notation: str = "manchester") -> str:
        """A picture of what `to_text` shows."""
        return self._outline(notation).picture().to_svg()

    def to_dot(self, *, notation: str = "manchester") -> str:
        """The same picture, for Graphviz."""
        return self._outline(notation).picture().to_dot()

    def as_json(self, *, notation: str = "manchester") -> dict[str, Any]:
        """Plain data, with the whole model or pattern, by full IRIs."""
        content = self._view and self._view.as_json()
        return {
            "complete": self.complete,
            "reasons": [each.as_json() for each in self.reasons],
            "entailed": False,
            "axiom": str(self.axiom),
            "text": presentation.speller(self.names, notation)(self.axiom),
            "witnesses": list(self.witnesses),
            "model": content if self._view and self._view.found.finite else None,
            "pattern": None if self._view and self._view.found.finite else content,
            "only_infinite": self.only_infinite,
        }

    def __reduce__(self) -> tuple[Any, ...]:
        if not self._view:
            return Counterexample, (self.axiom, None, self.names, self.provenance)
        found, store = self._view.found, self.names.store
        used: dict[int, int] = {}
        found.renumbered(lambda term: used.setdefault(term, term))
        terms = list(used)
        store = AxiomStore(store.table, store.documents, terms)
        new = dict(zip(terms, store.ids_when_pickled(ids(terms)).tolist(), strict=True))
        return Counterexample, (self.axiom, found.renumbered(new.__getitem__), Names(store), self.provenance)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        if not self._view or not self._view.found.finite:
            return self._described("without a finite model")
        return self._described(f"of {counted(self._view.found.structure.size, 'element')}")

    def _repr_html_(self) -> str:
        return f"<div>{presentation.html(self._outline('manchester').blocks())}{self.to_svg() * bool(self._view)}</div>"

    def _outline(self, notation: str) -> Outline:
        return Outline(self._view, self.axiom, self.reasons, self.names, notation)


def counterexample(tasks: Tasks, axiom: m.Axiom) -> Counterexample | None:
    """None if the axiom follows."""
    proved, provenance = tasks.entailment([axiom])
    if proved:
        return None
    found = counter_model(tasks, axiom, provenance.reasons)
    if provenance.reasons and found and found.finite and found.is_decisive(tasks.table, axiom):
        provenance = provenance._replace(reasons=tasks.store.reasons)
    if isinstance(axiom, m.Assertion):
        provenance = tasks.about_individuals(provenance)
    return Counterexample(axiom, found, tasks.names, provenance)
