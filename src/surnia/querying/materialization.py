"""The input and what follows from it, as RDF."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from surnia import model as m
from surnia.formats.rdf import triple_writer as writers
from surnia.formats.rdf.stated_triples import stated_triples
from surnia.formats.saving import choose_format, write_file
from surnia.model.arrays import NO_ROWS, Ids, distinct, ids, joined, rows, stacked
from surnia.model.probes import MARKED, MARKED_VALUE
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document, schema_of
from surnia.model.vocabulary import OWL, RDFS
from surnia.monitoring.interruption import interruptible
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.tasks import Tasks
from surnia.results.result import Provenance, Result
from surnia.rl.engine import RlEngine
from surnia.rl.equality import punned_equivalences
from surnia.rl.facts import assertions_of, individuals_of, members, nodes_of
from surnia.rl.graph import inferred_triples

if TYPE_CHECKING:
    import rdflib

_BOTTOMS = (m.NOTHING, m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY)


class Materialization(Result):
    """Triples, each once. Iterating gives them as rdflib terms. Facts that are added later do not change them."""

    def __init__(self, kb: KnowledgeBase, rl: RlEngine, inferred_only: bool, left_out: Sequence[Reason]) -> None:
        """`rl` has the knowledge base's axioms and all its facts. Raises ClashError."""
        rl = _as_rdf(rl)
        closure, store = rl.consistent_closure(), rl.store
        self._prefixes = store.prefixes
        hierarchies = kb.over(_terminology(rl), kb.planner.materialised_hierarchy(rl))
        hierarchy, of_hierarchy = hierarchy_triples(hierarchies.tasks)
        with rl.monitor.phase("collecting"), closure.tables.guarded():
            tables = closure.tables
            tables.fit_memory()
            closure.state("stated", stated_triples(store, rl.monitor, merging=True))
            tables.create("hierarchy", "spo", hierarchy)
            found = f"{inferred_triples(closure, store, 'stated')} UNION ALL SELECT * FROM hierarchy"
            if inferred_only:
                found = f"SELECT * FROM ({found}) f ANTI JOIN stated USING (s, p, o)"
            else:
                found = tables.with_rest(found, "stated")
            self._triples = closure.triples(found)
            tables.drop("stated")
        reasons = dict.fromkeys((*store.reasons, *left_out, *rl.closure_reasons()))
        known = {reason.axiom for reason in reasons} - {None}
        reasons |= dict.fromkeys(reason for reason in of_hierarchy if rl.is_complete and reason.axiom not in known)
        self.provenance = Provenance("rl", "forward chaining materialises", tuple(reasons), ("forward chaining",))

    def __len__(self) -> int:
        return len(self._triples)

    def __iter__(self) -> Iterator[tuple[Any, Any, Any]]:
        return writers.rdflib_triples(self._triples.pages())

    def __repr__(self) -> str:
        return self._described(f"of {len(self):,} triples")

    def _repr_html_(self) -> str:
        from surnia.results.notebook import table

        return table(self, f"{len(self):,} triples", ("subject", "predicate", "object"), iter(self))

    def to_spark(self) -> Any:
        """A DataFrame with the columns of the Parquet format, if the reasoner has `spark`. Its rows stay there."""
        return self._triples.to_spark()

    def to_rdflib(self) -> rdflib.Graph:
        """A new graph with these triples, and the ontology's prefixes."""
        return writers.to_rdflib(self._triples.pages(), self._prefixes)

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write N-Triples, Turtle or Parquet, as `format` or else the extension says; whole or not at all."""
        target = os.fsdecode(path)
        with interruptible():
            write_file(target, self.written(choose_format(target, format, writers.FORMATS, "ntriples")))

    def written(self, syntax: str) -> Iterator[bytes]:
        """For Surnia's own use: what `save` writes, in pieces."""
        return writers.write(self._triples.pages(), syntax, self._prefixes)


def materialized(kb: KnowledgeBase, inferred_only: bool, warn: Callable[[Sequence[str]], object]) -> Materialization:
    """Raises ClashError. Without tables, no database is opened for them and no query is planned."""
    kb.planner.require_materialising()
    if not (data := kb.data).is_given and data.spark is None:
        rl = RlEngine(kb.store, kb.monitor, data.rows, data.individuals) if len(data.individuals) else kb.planner.rl
        return Materialization(kb, rl, inferred_only, ())
    from surnia.querying.queries import Queries

    warn((queries := Queries(kb)).warnings)
    return Materialization(kb, queries.forward_chaining(), inferred_only, queries.left_out_of_closure)


def _as_rdf(rl: RlEngine) -> RlEngine:
    """With eq-rep-p and eq-rep-o: the classes and properties that equal individuals name are equivalent.

    The Direct Semantics keeps them apart, so where there are any, that takes a closure of its own.
    """
    groups = members(rl.table, rl.store.of(m.SameIndividual))  # which spares a first closure
    while True:
        if not len(axioms := punned_equivalences(rl.store, *groups)):
            equality = rl.consistent_closure().equality
            if not len(axioms := punned_equivalences(rl.store, equality.representatives, equality.members)):
                return rl
        rl = rl.over(AxiomStore(rl.table, [*rl.store.documents, Document(None, axioms=axioms, triples=NO_ROWS)]))


def _terminology(rl: RlEngine) -> AxiomStore:
    """The same at any size of data, for it has only the closure's facts about the nominals themselves."""
    table, closure, nominals = rl.table, rl.closure, nodes_of(rl.table, rl.store.nominals)
    representatives = closure.equality.canonical(nominals)
    facts = closure.facts_among(distinct(representatives))
    equal = rows(nominals, representatives)[nominals != representatives]
    same = table.make_all(m.SameIndividual, *(individuals_of(table, each) for each in equal.T))
    return schema_of(rl.store).extended(joined(assertions_of(table, facts), same))


def hierarchy_triples(tasks: Tasks) -> tuple[Ids, tuple[Reason, ...]]:
    """The subclasses, subproperties and equivalences among names, but for those that hold in every ontology.

    An empty class or property is below the bottom alone. It is one question, so that the engine prepares once.
    """
    table = tasks.table
    trivial = [table.intern(each) for each in (*_BOTTOMS, m.THING, m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY)]
    classes, roles, data = (np.setdiff1d(tasks.store.entities(type(each)), trivial) for each in _BOTTOMS)
    entities, sort = joined(classes, roles, data), np.repeat(range(3), [len(classes), len(roles), len(data)])
    probes = joined(
        classes,
        table.make_all(m.ObjectSomeValuesFrom, roles, table.intern(MARKED)),
        table.make_all(m.DataSomeValuesFrom, data, table.intern(MARKED_VALUE)),
    )
    above, provenance = tasks.subsumers(probes, joined(trivial[:1], probes))
    lower, upper = above.pairs(ids(range(len(probes))))
    empty, upper = upper == 0, upper - 1
    kept = empty | ((lower != upper) & (sort[lower] == sort[upper]))
    lower, upper, empty = lower[kept], upper[kept], empty[kept]
    forth, back = (a.astype(np.int64) << 32 | np.where(empty, 0, b) for a, b in ((lower, upper), (upper, lower)))
    equal = empty | np.isin(back, forth[~empty])
    starts, ends = entities[lower], np.where(empty, ids(trivial)[sort[lower]], entities[upper])
    below, same = (
        rows(table.argument(starts, 0), table.texts(words)[np.minimum(sort[lower], 1)], table.argument(ends, 0))
        for words in (
            (RDFS + "subClassOf", RDFS + "subPropertyOf"),
            (OWL + "equivalentClass", OWL + "equivalentProperty"),
        )
    )
    return stacked(below, same[equal]), provenance.reasons
