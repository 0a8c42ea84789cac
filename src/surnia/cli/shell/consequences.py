"""What an edit changed in the inferred hierarchy."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from surnia import model as m
from surnia.formats.manchester.rendering import namer, render
from surnia.model.arrays import Ids, ids, joined
from surnia.model.names import Names
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import RESERVED
from surnia.printable import printable
from surnia.reasoning.tasks import Tasks
from surnia.results.result import Provenance
from surnia.results.tables import links

_EXAMPLES = 10
_TITLES = {
    "new_entities": "new entities",
    "unsatisfiable": "now unsatisfiable",
    "satisfiable": "no longer unsatisfiable",
    "gained": "direct links gained",
    "lost": "direct links lost",
}


class Snapshot(NamedTuple):
    store: AxiomStore
    provenance: Provenance
    consistent: bool = False
    unsatisfiable: Ids = ids()
    links: tuple[Ids, Ids] = (ids(), ids())  # the equivalences and the direct subsumptions, as rows

    @classmethod
    def of(cls, tasks: Tasks) -> Snapshot:
        if tasks.inconsistency.proved:
            return cls(tasks.store, tasks.inconsistency.provenance._replace(reasons=()))
        taxonomy = tasks.taxonomy
        unsatisfiable = taxonomy.hierarchy.entities[taxonomy.hierarchy.unsatisfiable]
        return cls(tasks.store, taxonomy.provenance, True, unsatisfiable, links(taxonomy))


class Consequences:
    def __init__(self, before: Snapshot, after: Snapshot) -> None:
        self._before, self._after, self._table = before, after, after.store.table
        self.provenance = after.provenance.qualified(before.provenance.reasons if after.consistent else ())
        entered = after.store.since(before.store).entered
        is_own = [not iri.startswith(RESERVED) for iri in self._table.strings(entered)]
        self._terms = dict.fromkeys(_TITLES, ids()) | {"new_entities": entered[np.array(is_own, bool)]}
        if after.consistent:
            self._terms["unsatisfiable"] = np.setdiff1d(after.unsatisfiable, before.unsatisfiable)
        if before.consistent and after.consistent:
            self._terms["satisfiable"] = np.setdiff1d(before.unsatisfiable, after.unsatisfiable)
            self._terms["gained"], self._terms["lost"] = self._only_in(after, before), self._only_in(before, after)

    @property
    def is_faulty(self) -> bool:
        return not self._after.consistent or bool(len(self._terms["unsatisfiable"]))

    def lines(self, names: Names, earlier_names: Names) -> Iterator[str]:
        if not self._after.consistent:
            yield f"the ontology is {'now' if self._before.consistent else 'still'} inconsistent"
        elif not self._before.consistent:
            yield "the ontology is consistent again"
        for key, terms in self._terms.items():
            if len(terms):
                name = namer(earlier_names if key in ("lost", "satisfiable") else names)
                yield f"{_TITLES[key]} ({len(terms):,})"
                examples = sorted(
                    (render(each, name) for each in self._table.terms(terms[:_EXAMPLES])), key=str.casefold
                )
                yield from (printable(f"  {each}") for each in examples)
                if len(terms) > _EXAMPLES:
                    yield f"  … and {len(terms) - _EXAMPLES:,} more (--json lists all)"

    def as_json(self) -> dict[str, Any]:
        """Entities by their IRIs, and axioms in functional syntax."""
        found = {key: self._table.terms(terms) for key, terms in self._terms.items()}
        lists = {key: sorted(getattr(each, "iri", None) or str(each) for each in found[key]) for key in found}
        return {"consistent": self._after.consistent, **lists}

    def _only_in(self, one: Snapshot, other: Snapshot) -> Ids:
        """The axioms of one hierarchy that the other lacks, but for those about unsatisfiable classes."""
        found, ignored = [], joined(one.unsatisfiable, other.unsatisfiable)
        for axiom, pairs, others in zip((m.EquivalentClasses, m.SubClassOf), one.links, other.links, strict=True):
            pairs = pairs[~np.isin(_keys(pairs), _keys(others), assume_unique=True)]
            found.append(self._table.make_all(axiom, *pairs[~np.isin(pairs[:, 0], ignored)].T))
        return np.unique(joined(*found))


def _keys(pairs: Ids) -> Any:
    return pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1]
