"""Finds bare axioms again as the user stated them."""

from __future__ import annotations

from collections.abc import Iterable

from surnia.explain.findings import Statement
from surnia.model.arrays import ids
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore


def statements(store: AxiomStore, axioms: Iterable[int]) -> dict[int, list[Statement]]:
    """For each bare axiom, all its statements in the order read."""
    listed, term = sorted(axioms), store.table.term
    found = zip(listed, store.statements(ids(listed)), strict=True)
    return {bare: [Statement(term(at[0]), *at[1:]) for at in dict.fromkeys(each)] for bare, each in found}


def placed(store: AxiomStore, reasons: Iterable[Reason]) -> list[Reason]:
    """Reasons that were met in a part of the ontology, each once and with its file and line."""
    listed = list(dict.fromkeys(reasons))
    about = [each for each in listed if each.axiom]
    origins = store.origins(ids([store.table.intern(each.axiom) for each in about if each.axiom]))
    places = dict(zip(about, origins, strict=True))
    return [each._replace(file=places[each][0], line=places[each][1]) if each.axiom else each for each in listed]
