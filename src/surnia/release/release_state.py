"""An ontology between two steps of its release: its own axioms, which change, and its imports, which do not."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from surnia import model as m
from surnia.formats.loading import Rooted
from surnia.model.arrays import Ids, Mask, ids, joined, mask_of
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.model.vocabulary import RESERVED
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.tasks import Tasks


@dataclass(frozen=True)
class ReleaseState:
    own: AxiomStore
    imported: tuple[Document, ...] = ()
    imports: tuple[str, ...] = ()  # as its own documents state them

    @classmethod
    def of(cls, loaded: Rooted) -> ReleaseState:
        store, roots = loaded.store, loaded.roots
        imported = tuple(each for number, each in enumerate(store.documents) if number not in roots)
        own = AxiomStore(store.table, [store.documents[number] for number in sorted(roots)]) if imported else store
        return cls(own, imported, loaded.imports)

    @cached_property
    def whole(self) -> AxiomStore:
        return AxiomStore(self.own.table, [*self.own.documents, *self.imported]) if self.imported else self.own

    def tasks(self, kb: KnowledgeBase) -> Tasks:
        """Bring the knowledge base to this state. Its engines get what was added and removed since, as one change."""
        if kb.store is not self.whole:
            kb.move_to(self.whole)
        return kb.tasks

    def adding(self, axioms: Ids) -> ReleaseState:
        return replace(self, own=self.own.extended(axioms)) if len(axioms) else self

    def without(self, axioms: Ids) -> ReleaseState:
        """An axiom with other annotations is another axiom, and an import keeps its own."""
        if not len(axioms):
            return self
        return replace(self, own=AxiomStore(self.own.table, [each.without(axioms) for each in self.own.documents]))

    def published(self, syntax: str, prefixes: dict[str, str]) -> AxiomStore:
        """With the declarations that neither it nor an import has; but in OBO each would be a stanza of its own."""
        axioms = joined(self.own.axioms, self._missing_declarations() if syntax != "obo" else ())
        header = self.own.header._replace(imports=self.imports, prefixes=self.own.prefixes | prefixes)
        return AxiomStore(self.own.table, [header._replace(axioms=axioms, lines=None)])

    def _missing_declarations(self) -> Ids:
        table, used = self.own.table, self.own.entities(m.Entity)
        undeclared = used[~among(table, used, table.argument(self.whole.of(m.Declaration), 0))]
        own = [position for position, iri in enumerate(table.strings(undeclared)) if not iri.startswith(RESERVED)]
        return table.make_all(m.Declaration, undeclared[ids(own)])


def among(table: TermTable, terms: Ids, others: Ids) -> Mask:
    return mask_of(others, len(table))[terms]
