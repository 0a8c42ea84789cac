"""Whether a query is rewritten, or answered from the closure. Mapped data is moved only where that gains answers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from surnia.formats.rdf import vocabulary as v
from surnia.sparql import schema
from surnia.sparql.algebra import Graph, Query, parts
from surnia.sparql.schema import RELATIONS, STRUCTURAL, word_of

if TYPE_CHECKING:
    from surnia.querying.queries import Queries

_ONLY_IN_CLOSURE = frozenset(v.IRIS[word] for word in range(v.TYPES.stop) if word not in STRUCTURAL) - schema.INFERRED


def needs_closure(queries: Queries, query: Query, named_only: bool) -> bool:
    if queries.engine in ("ql", "rl"):
        return queries.engine == "rl"
    if queries.data.is_given:
        return queries.database.is_local and not has_graph(query) and bool(beyond_rewriting(queries, query))
    if queries.engine != "auto" or queries.chaining.rl.is_complete or not queries.is_ql:
        return True
    # The entailment regime has owl:Thing and owl:Nothing among its answers, which rewriting leaves out.
    about_schema = any(word_of(each) in RELATIONS for each in query.triples)
    return (named_only and about_schema) or bool(beyond_rewriting(queries, query))


def beyond_rewriting(queries: Queries, query: Query) -> list[str]:
    """The words of OWL's vocabulary in a query that rewriting does not infer, and that are not just mapped data."""
    mapped = {term.texts[0] for each in queries.mappings.assertions for term in (each.predicate, each.object)}
    return sorted(_ONLY_IN_CLOSURE.intersection(map(word_of, query.triples)) - mapped)


def has_graph(query: Query) -> bool:
    return any(isinstance(part, Graph) for part in parts(query))


def closure_completes(queries: Queries, query: Query) -> bool:
    """Where rewriting would be incomplete. The closure has no named graphs."""
    return closure_checks(queries) and not has_graph(query)


def closure_checks(queries: Queries) -> bool:
    """Whether forward chaining, and not rewriting, finds every contradiction in the data; and may read it."""
    if queries.engine != "auto":
        return queries.engine == "rl"
    return queries.database.is_local and closure_would_help(queries)


def closure_would_help(queries: Queries) -> bool:
    """Whether the rules capture axioms that rewriting does not, and all the others."""
    return queries.engine == "auto" and not queries.is_ql and queries.is_rl
