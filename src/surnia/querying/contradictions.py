"""Checks the data against the axioms, and names the rows of a contradiction."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from surnia import model as m
from surnia.errors import InconsistentOntologyError
from surnia.mappings.assertions import Assertion
from surnia.model.arrays import ids
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.ql.consistency import Violation, violations
from surnia.ql.rewriting import VirtualGraph
from surnia.ql.type_sets import rows_of
from surnia.ql.unfolding import GRAPH, Unfolding
from surnia.querying.chaining import Chaining
from surnia.querying.entailed_facts import EntailedFacts
from surnia.reasoning.planner.queries import QueryPlanner
from surnia.results.result import Provenance
from surnia.sql import terms as rdf

IN_SQL = Provenance("ql", "the constraints are checked by SQL", ())
_MISTYPED = "dt-not-type"
_MOST_GRAPHS = 100  # that are checked one by one
_UNCHECKED = f"the named graphs contradict the ontology when taken together, and only {_MOST_GRAPHS} were checked alone"


def require_consistency(
    planner: QueryPlanner, graph: VirtualGraph, *, strictly: bool = False, named: bool = False
) -> tuple[list[str], list[Reason]]:
    """Raise InconsistentOntologyError for a breach of an OWL 2 QL axiom, or give warnings and reasons.

    With a mapping, and unless `strictly`, a literal that only has the wrong datatype for a range is a warning.
    With `named`, the named graphs are checked too, and the reasons say if some were not.
    """
    mapped, names, unchecked = planner.mapped, planner.kb.names, list[Reason]()
    with planner.monitor.phase("checking"):
        found = mapped.derived((violations, graph), lambda: violations(graph.default.unfolding))
        if named:
            in_graphs, unchecked = mapped.derived((_in_named_graphs, graph), lambda: _in_named_graphs(graph))
            found = found + in_graphs
    if any(strictly or not mapped.data.mappings or not each.mistyped for each in found):
        lines = [line for each in found for line in _explained(each, names)]
        raise InconsistentOntologyError().in_rows(lines, found[0].individuals, minimal=False)
    return ["a contradiction: " + "\n".join(_explained(each, names)) for each in found], unchecked


def require_consistency_beyond_ql(planner: QueryPlanner, *, has_mistyped: bool = False) -> Provenance | None:
    """The same for all other axioms. None if the rows would have to move for that, and cannot.

    With `has_mistyped`, SQL has warned of a literal of the wrong datatype, which is then not held against the data.
    """
    if planner.suspects == ():
        return IN_SQL
    examine_suspects(planner)
    if not planner.may_chain:
        return None
    try:
        return planner.mapped.derived(EntailedFacts, lambda: EntailedFacts(Chaining(planner)).provenance)
    except InconsistentOntologyError as error:
        if has_mistyped and getattr(error, "rule", _MISTYPED) == _MISTYPED:
            return None
        raise


def examine_suspects(planner: QueryPlanner) -> None:
    """Raise InconsistentOntologyError, if the rows around an individual that unfolding suspects prove it right."""
    for suspect in planner.suspects or ():
        if lines := _blame(planner, (suspect,)):
            raise InconsistentOntologyError().in_rows(lines, [suspect])


@contextmanager
def naming_rows(planner: QueryPlanner) -> Iterator[None]:
    """An engine that finds the facts inconsistent does not know where they came from."""
    try:
        yield
    except InconsistentOntologyError as error:
        if error.names_rows or not planner.mapped.data.mappings:
            raise
        table = planner.table
        terms = table.subterms(table.intern_all(getattr(error, "facts", ())))
        error.individuals += tuple(table.strings(table.only(terms, m.NamedIndividual)))
        if lines := _blame(planner, error.individuals):
            error.in_rows(lines, error.individuals)
        raise


def _blame(planner: QueryPlanner, individuals: tuple[str, ...]) -> list[str]:
    from surnia.querying.blame import blame

    return planner.mapped.derived((blame, individuals), lambda: blame(planner, individuals))


def _in_named_graphs(graph: VirtualGraph) -> tuple[list[Violation], list[Reason]]:
    """Each has the axioms, and no other's triples. If all together contradict nothing, none does alone."""

    def of(assertions: Iterable[Assertion]) -> list[Violation]:
        plain = [each._replace(graph=None) for each in assertions if not each.rows.is_impossible]
        return violations(Unfolding(graph.tbox, plain, None, graph.database)) if plain else []

    named = [(each, each.graph) for each in graph.assertions if each.graph]
    together = of(each for each, _ in named)
    if all(each.mistyped for each in together):  # each rests on one row, and so on one graph
        return together, []
    names = [name for (name,) in rows_of(graph.database, graph.named.graphs(GRAPH), [GRAPH], _MOST_GRAPHS + 1) if name]
    for name in names[:_MOST_GRAPHS]:
        found = of(each._replace(rows=each.rows.where(rdf.same_term(own, rdf.constant(name)))) for each, own in named)
        if not all(each.mistyped for each in found):
            return [each._replace(cause=f"in the graph <{name.text}>, {each.cause}") for each in found], []
    return [each for each in together if each.mistyped], [Reason(_UNCHECKED)] if len(names) > _MOST_GRAPHS else []


def _explained(violation: Violation, names: Names) -> list[str]:
    lines = [violation.cause, *(f"  from {row}" for row in dict.fromkeys(violation.rows))]
    if violation.axiom is not None:
        from surnia.formats.manchester.rendering import namer, render

        (reason,) = names.store.reasons_for(ids([violation.axiom]), [""])
        assert reason.axiom is not None
        lines.append(f"  against {': '.join(filter(None, (reason.place, render(reason.axiom, namer(names)))))}")
    return lines
