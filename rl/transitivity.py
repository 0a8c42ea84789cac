"""prp-trp, without joining the closure with itself, which takes cubic time.

Only the edges that something else derived are followed. Their strongly connected components are cliques, which is all
there is to a symmetric property; paths are searched between components, one edge at a time.
"""

from __future__ import annotations

import numpy as np

from surnia.model.arrays import Ids, Lists, ids, rows
from surnia.monitoring.monitor import Monitor
from surnia.profiles.cycles import strong_components
from surnia.rl.tables import Tables

_CLOSURE = """
WITH RECURSIVE reached(a, b) AS (
    SELECT a, b FROM bridges UNION SELECT r.a, e.b FROM reached r JOIN bridges e ON e.a = r.b AND e.a <> e.b
)
SELECT x.p, x.node AS s, y.node AS o
FROM reached JOIN components x ON x.component = a JOIN components y ON y.component = b
"""


def paths(tables: Tables, edges: Ids, monitor: Monitor) -> str:
    """The query for the transitive closure of some rows, property by property."""
    ends = edges[:, :1].astype(np.int64) << 32 | edges[:, 1:]
    vertices, numbered = np.unique(ends.ravel(), return_inverse=True)
    sources, targets = ids(numbered[::2]), ids(numbered[1::2])
    component = strong_components(Lists.grouped(sources, targets, len(vertices)), monitor.limits.check)
    bridges = np.unique(component[sources].astype(np.int64) << 32 | component[targets])  # a loop marks a clique
    tables.create("components", ("p", "node", "component"), rows(vertices >> 32, vertices & 0xFFFFFFFF, component))
    tables.create("bridges", "ab", rows(bridges >> 32, bridges & 0xFFFFFFFF))
    return _CLOSURE


def around(edges: str, properties: str) -> tuple[str, str]:
    """Queries for the rows (p, node) at which the paths through some edges begin, and for those at which they end.

    `properties` is a condition on p. The edges are a table, and the rest of each path is among `facts`.
    """
    first, last = (
        f"SELECT p, {end} AS node FROM {edges} WHERE {properties} UNION ALL SELECT p, {end} "
        f"FROM (SELECT * FROM facts WHERE {properties}) f SEMI JOIN {edges} e ON e.p = f.p AND e.{end} = f.{other}"
        for end, other in ("so", "os")
    )
    return first, last


def between(query: str, sources: str, targets: str) -> str:
    """The rows (p, s, o) of a query that lead from and to the rows (p, node) of two others."""
    return (
        f"SELECT f.* FROM ({query}) f SEMI JOIN ({sources}) a ON a.p = f.p AND a.node = f.s "
        f"SEMI JOIN ({targets}) b ON b.p = f.p AND b.node = f.o"
    )
