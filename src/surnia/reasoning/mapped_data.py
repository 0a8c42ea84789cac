"""A knowledge base's data beside its own assertions: the tables in one state, and the facts that come in bulk."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Self

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.rdf.bulk import Loaded, read_beside, with_triples
from surnia.mappings.assertions import Assertion, Mappings
from surnia.mappings.data import Data
from surnia.mappings.distinct_codes import has_more_rows, inclusions_below
from surnia.mappings.loading import load_mappings
from surnia.mappings.triples import NAME, mapped_triples
from surnia.model.arrays import Ids, joined
from surnia.model.store import AxiomStore, Change
from surnia.model.vocabulary import OWL
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.revisions import Revisions
from surnia.rl.engine import RlEngine
from surnia.rl.tables import Tables
from surnia.sql.database import Database

_MOST_INCLUSIONS = 200_000  # rows of a hierarchy that are read whole, once for all queries


class MappedData(Revisions):
    """Holds all that is derived from rows, and follows the edits of the axioms. A changed table ends it."""

    def __init__(self, store: AxiomStore, monitor: Monitor, data: Data, database: Database, mappings: Mappings) -> None:
        super().__init__(store, monitor)
        self.data, self.database, self.mappings = data, database, mappings

    @classmethod
    def opened(cls, store: AxiomStore, monitor: Monitor, data: Data) -> Self:
        """The mappings are checked against the tables at once."""
        if data.is_given and not data.mappings:
            raise InputError("tables are given, but no mapping", hint="`surnia bootstrap` writes one to start from")
        with monitor.phase("mapping"):
            database = data.connect(monitor)
            mappings = load_mappings(data.mappings, database, data.allowed, data.encoding)
            database.keep()
        return cls(store, monitor, data.anchored(database), database, mappings)

    def revise(self, change: Change) -> None:
        self.move_to(change.store)

    def retyped(self, key: Hashable, mappings: Callable[[], Mappings]) -> MappedData:
        """The same tables, with other datatypes for some columns, or without some."""
        return self.living(key, lambda: MappedData(self.store, self.monitor, self.data, self.database, mappings()))

    @property
    def has_facts(self) -> bool:
        return bool(self.mappings.assertions or len(self.data.individuals))

    @property
    def has_named_graphs(self) -> bool:
        return any(each.graph for each in self.mappings.assertions)

    @cached_property
    def class_axioms(self) -> list[Assertion]:
        return [each for each in self.mappings.assertions if each.is_class_axiom]

    @cached_property
    def is_read_in_parts(self) -> bool:
        """Whether the class axioms are many, and are plain inclusions on which no other mapped axiom can depend."""
        predicates = (each.predicate for each in self.mappings.assertions)
        if any(each.arguments or each.texts[0].startswith(OWL) for each in predicates):
            return False
        return any(has_more_rows(self.database, each.rows, _MOST_INCLUSIONS) for each in self.class_axioms)

    def axioms_read(self, about: frozenset[str] | None) -> MappedData:
        """The same tables, with the rows of `class_axioms` in the store instead, where every engine can use them.

        With `about`, only those that bear on the members of these classes and of the ontology's.
        """
        axioms = self.class_axioms
        if about is not None:
            with self.monitor.phase("mapping"):
                own = self.table.strings(self.store.entities(m.Class))
                axioms = inclusions_below(self.database, axioms, {*about, *own, m.NOTHING.iri})
        documents, prefixes = [*self.store.documents], self.mappings.prefixes | self.store.prefixes
        for name in dict.fromkeys(each.name for each in axioms):
            triples = mapped_triples([each for each in axioms if each.name == name], self.database, self.table)
            document = read_beside(self.store, triples, name, self.monitor)
            documents.append(document._replace(warnings=(), prefixes=prefixes))
        others = self.mappings._replace(assertions=[e for e in self.mappings.assertions if not e.is_class_axiom])
        return MappedData(AxiomStore(self.table, documents), self.monitor, self.data, self.database, others)

    @cached_property
    def workspace(self) -> Tables:
        """For the tables of all queries over the closure, since opening a database takes longer than most of them."""
        return Tables(self.monitor)

    @property
    def rl(self) -> RlEngine:
        """Forward chaining over the axioms and all these facts."""
        return self.living(_Chained, lambda: _Chained(self.store, self.monitor, self.data, self._triples)).engine

    @cached_property
    def _triples(self) -> Ids:
        with self.monitor.phase("mapping"):
            return mapped_triples(self.mappings.assertions, self.database, self.table)


class _Chained:
    """An engine whose store has further documents, for what the mapped triples say beyond plain facts."""

    def __init__(self, store: AxiomStore, monitor: Monitor, data: Data, triples: Ids) -> None:
        self._monitor, self._data, self._triples = monitor, data, triples
        self.engine = self._new_engine(self._read(store))

    def revise(self, change: Change) -> None:
        store, old = change.store, self.engine
        if store.table.are(joined(change.entered, change.left), m.Class, m.NamedIndividual).all():
            now = Loaded(AxiomStore(store.table, [*store.documents, *self._documents]), old.rows, old.individuals)
        else:  # what a triple means depends on which kind of property the ontology makes its predicate
            now = self._read(store)
        has_same_facts = np.array_equal(now.rows, old.rows) and np.array_equal(now.individuals, old.individuals)
        if not has_same_facts or old.revise(now.store.since(old.store)) is None:
            self.engine = self._new_engine(now)

    def _read(self, store: AxiomStore) -> Loaded:
        loaded = with_triples(
            Loaded(store, self._data.rows, self._data.individuals), self._triples, NAME, self._monitor
        )
        self._documents = loaded.store.documents[len(store.documents) :]
        return loaded

    def _new_engine(self, loaded: Loaded) -> RlEngine:
        return RlEngine(loaded.store, self._monitor, loaded.rows, loaded.individuals)
