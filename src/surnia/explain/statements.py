"""Finds bare axioms again as the user stated them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from surnia.explain.findings import Statement
from surnia.model.arrays import ids, mask_of, where
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore


def statements(store: AxiomStore, axioms: Iterable[int]) -> dict[int, list[Statement]]:
    """For each bare axiom, all its statements in the order read."""
    table, found = store.table, defaultdict[int, dict[Statement, None]](dict)
    wanted = mask_of(list(axioms), len(table))
    for document in store.documents:
        bare = table.bare(document.axioms)
        positions = where(wanted[bare])
        lines = [0] * len(positions) if document.lines is None else document.lines[positions].tolist()
        stated = table.terms(document.axioms[positions].tolist())
        for term, axiom, line in zip(bare[positions].tolist(), stated, lines, strict=True):
            found[term][Statement(axiom, document.name, line or None)] = None
    return {term: list(each) for term, each in found.items()}


def placed(store: AxiomStore, reasons: Iterable[Reason]) -> list[Reason]:
    """Reasons that were met in a part of the ontology, each once and with its file and line."""
    listed = list(dict.fromkeys(reasons))
    about = [each for each in listed if each.axiom]
    origins = store.origins(ids([store.table.intern(each.axiom) for each in about if each.axiom]))
    places = dict(zip(about, origins, strict=True))
    return [each._replace(file=places[each][0], line=places[each][1]) if each.axiom else each for each in listed]
