"""Whether a query is rewritten, or answered from the closure. Mapped data is moved only where that gains answers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from surnia.formats.rdf import vocabulary as v
from surnia.querying.entailed_schema import CHARACTERISTICS, RELATIONS
from surnia.sql.sparql.algebra import TYPE, Constant, Graph, Query, parts

if TYPE_CHECKING:
    from surnia.querying.queries import Queries

_ONLY_IN_CLOSURE = frozenset(v.IRIS[node] for node in (*v.PARTS, v.DIFFERENT_FROM, v.PROPERTY_DISJOINT_WITH))


def needs_closure(queries: Queries, query: Query, named_only: bool) -> bool:
    if queries.engine in ("ql", "rl"):
        return queries.engine == "rl"
    if queries.data.is_given:
        return False
    if queries.engine != "auto" or queries.chaining.rl.is_complete or not queries.is_ql:
        return True
    # The entailment regime has owl:Thing and owl:Nothing among its answers, which rewriting leaves out.
    predicates = _ONLY_IN_CLOSURE | RELATIONS if named_only else _ONLY_IN_CLOSURE
    return any(
        isinstance(word := value if predicate == TYPE else predicate, Constant)
        and word.text in (CHARACTERISTICS if predicate == TYPE else predicates)
        for _, predicate, value in query.triples
    )


def closure_completes(queries: Queries, query: Query) -> bool:
    """Where rewriting would be incomplete. The closure has no named graphs."""
    return closure_checks(queries) and not any(isinstance(part, Graph) for part in parts(query))


def closure_checks(queries: Queries) -> bool:
    """Whether forward chaining, and not rewriting, finds every contradiction in the data; and may read it."""
    if queries.engine != "auto":
        return queries.engine == "rl"
    return queries.database.is_local and closure_would_help(queries)


def closure_would_help(queries: Queries) -> bool:
    """Whether the rules capture axioms that rewriting does not, and all the others."""
    return queries.engine == "auto" and not queries.is_ql and queries.is_rl
