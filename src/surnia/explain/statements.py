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
    origins = iter(store.origins(store.table.intern_all(each.axiom for each in listed if each.axiom)))
    return [Reason(each.cause, each.axiom, *next(origins), each.detail) if each.axiom else each for each in listed]
