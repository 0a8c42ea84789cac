"""The input and what follows from it, as RDF."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.rdf import triple_writer as writers
from surnia.formats.rdf.stated_triples import stated_triples
from surnia.formats.saving import choose_format, write_file
from surnia.model.arrays import Ids, ids, joined, rows, stacked
from surnia.model.probes import MARKED, MARKED_VALUE
from surnia.model.reason import Reason
from surnia.model.vocabulary import OWL, RDFS
from surnia.monitoring.interruption import interruptible
from surnia.querying.chaining import Chaining
from surnia.results.result import Provenance, Result
from surnia.rl.graph import inferred_triples

if TYPE_CHECKING:
    import rdflib

_BOTTOMS = (m.NOTHING, m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY)


class Materialization(Result):
    """Triples, each once. Iterating gives them as rdflib terms. Facts that are added later do not change them."""

    def __init__(self, chaining: Chaining, inferred_only: bool) -> None:
        if chaining.forced not in ("auto", "rl"):
            raise InputError(f"the {chaining.forced} engine does not materialise", hint="use auto or rl")
        chaining = chaining.as_rdf()
        closure, store = chaining.closure, chaining.store
        self._prefixes = store.prefixes
        hierarchy, doubts = hierarchy_triples(chaining)
        with chaining.monitor.phase("collecting"), closure.tables.guarded():
            tables = closure.tables
            tables.fit_memory()
            closure.state("stated", stated_triples(store, chaining.monitor, merging=True))
            tables.create("hierarchy", "spo", hierarchy)
            found = f"{inferred_triples(closure, store, 'stated')} UNION ALL SELECT * FROM hierarchy"
            if inferred_only:
                found = f"SELECT * FROM ({found}) f ANTI JOIN stated USING (s, p, o)"
            else:
                found = tables.with_rest(found, "stated")
            self._triples = closure.triples(found)
            tables.drop("stated")
        reasons = dict.fromkeys((*store.reasons, *chaining.rl.closure_reasons()))
        known = {reason.axiom for reason in reasons} - {None}
        reasons |= dict.fromkeys(reason for reason in doubts if reason.axiom not in known)
        self.provenance = Provenance("rl", "forward chaining materialises", tuple(reasons))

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
            write_file(target, self._written(choose_format(target, format, writers.FORMATS, "ntriples")))

    def _written(self, syntax: str) -> Iterator[bytes]:
        return writers.write(self._triples.pages(), syntax, self._prefixes)


def hierarchy_triples(chaining: Chaining) -> tuple[Ids, tuple[Reason, ...]]:
    """The subclasses, subproperties and equivalences among names, but for those that hold in every ontology.

    An empty class or property is below the bottom alone. It is one question, so that the engine prepares once.
    """
    tasks, table = chaining.hierarchies(), chaining.table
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
    return stacked(below, same[equal]), provenance.reasons if chaining.rl.is_complete else ()
