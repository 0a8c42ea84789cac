"""An ontology between two steps of its release: its own axioms, which change, and its imports, which do not."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from surnia import model as m
from surnia.formats.loading import Rooted
from surnia.model.arrays import Ids, Mask, ids, joined, mask_of
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.model.vocabulary import RESERVED
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.tasks import Tasks


class Resources(NamedTuple):
    """What reasoning may use."""

    engine: str
    monitor: Monitor

    def tasks(self, store: AxiomStore) -> Tasks:
        return KnowledgeBase(store, self.monitor, self.engine).tasks


class Edition:
    def __init__(self, own: AxiomStore, imported: AxiomStore, imports: tuple[str, ...], resources: Resources) -> None:
        self.own, self.imported, self.imports, self.resources = own, imported, imports, resources
        self.table = own.table

    @classmethod
    def of(cls, loaded: Rooted, resources: Resources) -> Edition:
        def part(wanted: Callable[[int], bool]) -> AxiomStore:
            documents = [each for number, each in enumerate(loaded.store.documents) if wanted(number)]
            return AxiomStore(loaded.store.table, documents)

        return cls(part(loaded.roots.__contains__), part(lambda n: n not in loaded.roots), loaded.imports, resources)

    @cached_property
    def whole(self) -> AxiomStore:
        if not self.imported.documents:
            return self.own
        return AxiomStore(self.table, [*self.own.documents, *self.imported.documents])

    @cached_property
    def tasks(self) -> Tasks:
        return self.resources.tasks(self.whole)

    def adding(self, axioms: Ids) -> Edition:
        return self._with([*self.own.documents, Document(None, axioms=axioms)]) if len(axioms) else self

    def without(self, axioms: Ids) -> Edition:
        """An axiom with other annotations is another axiom. Those that are left still know their lines."""
        if not len(axioms):
            return self
        gone, documents = mask_of(axioms, len(self.table)), []
        for each in self.own.documents:
            kept = ~gone[each.axioms]
            lines = None if each.lines is None else each.lines[kept]
            documents.append(each._replace(axioms=each.axioms[kept], lines=lines))
        return self._with(documents)

    def alone(self) -> Edition:
        """Without its imports."""
        return Edition(self.own, AxiomStore(self.table, []), (), self.resources)

    def published(self, *, declaring: bool) -> AxiomStore:
        """What is written. `declaring` adds the declarations that neither it nor an import has."""
        axioms = joined(self.own.axioms, self._missing_declarations() if declaring else ())
        header = self.own.header._replace(imports=self.imports, prefixes=self.own.prefixes)
        return AxiomStore(self.table, [header._replace(axioms=axioms, lines=None)])

    def _missing_declarations(self) -> Ids:
        table, used = self.table, self.own.entities(m.Entity)
        undeclared = used[~among(table, used, table.argument(self.whole.of(m.Declaration), 0))]
        own = [position for position, iri in enumerate(table.strings(undeclared)) if not iri.startswith(RESERVED)]
        return table.make_all(m.Declaration, undeclared[ids(own)])

    def _with(self, documents: list[Document]) -> Edition:
        return Edition(AxiomStore(self.table, documents), self.imported, self.imports, self.resources)


def among(table: TermTable, terms: Ids, others: Ids) -> Mask:
    return mask_of(others, len(table))[terms]
