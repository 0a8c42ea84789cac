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
