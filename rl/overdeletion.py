"""The first half of delete and rederive: all facts with a derivation that uses one that is no longer stated.

It follows Gupta, Mumick and Subrahmanian, "Maintaining Views Incrementally" (1993). A group of equal individuals whose
equality is in doubt is split, and loses all its facts (Motik, Nenov, Piro and Horrocks, "Combining Rewriting and
Incremental Materialisation Maintenance for Datalog Programs with Equality", 2015).

`explicit` has the rows that are still stated, and `overdeleted` gets the result. `facts` is not changed.
"""

from __future__ import annotations

from surnia.model.arrays import Ids, distinct, ids, is_among, joined
from surnia.monitoring.monitor import Monitor
from surnia.rl import transitivity
from surnia.rl.equality import Equality
from surnia.rl.program import Program
from surnia.rl.strata import Strata
from surnia.rl.tables import Tables
from surnia.rl.value_rules import ValueRules

# Beyond these, a new closure takes less time.
_MOST_ROUNDS, _LARGEST_SHARE, _FEW_FACTS = 30, 0.2, 5_000


class Overdeletion:
    def __init__(
        self,
        program: Program,
        tables: Tables,
        strata: Strata,
        equality: Equality,
        values: ValueRules,
        present: set[int],
    ) -> None:
        self._program, self._tables, self._strata, self._equality = program, tables, strata, equality
        self._values, self._present = values, present
        self.split = ids()  # the representatives of groups
        self.subjects, self.predicates = ids(), set[int]()  # of `overdeleted`
        same = program.internal.same
        self._derives_equality = bool(equality) and any(
            rule.head and rule.head.predicate == same for rule in program.rules
        )

    def run(self, removed: Ids, monitor: Monitor) -> bool:
        """False if it gave up."""
        tables, most, count = self._tables, _FEW_FACTS + _LARGEST_SHARE * self._tables.count("facts"), 0
        tables.create("overdeleted", "pso")
        tables.create("found", "pso", removed)
        for _ in range(_MOST_ROUNDS):
            monitor()
            if not len(delta := self._overdelete()):
                return True
            if (count := count + len(delta)) > most:
                break
            monitor.statistics.counts["overdeleted facts"] += len(delta)
            changed = set(distinct(delta[:, 0]).tolist())
            self.subjects, self.predicates = distinct(joined(self.subjects, delta[:, 1])), self.predicates | changed
            if not self._derive(changed):
                return True
        return False

    def _overdelete(self) -> Ids:
        """Make `delta` of the rows of `found` and their consequences, but for those met before or sure to stay."""
        tables, equality, hierarchy = self._tables, self._equality, self._strata.hierarchy
        predicates = [predicate for (predicate,) in tables.run("SELECT DISTINCT p FROM found")]
        implied = equality.contracted(hierarchy.consequences("found", predicates))
        tables.replace("delta", f"SELECT DISTINCT * FROM ({implied}) f ANTI JOIN overdeleted USING (p, s, o)")
        if not len(subjects := tables.fetch("SELECT DISTINCT s FROM delta")[:, 0]):
            return subjects
        # What one stated row implies stays, which keeps most edits from spreading. But a path may have to become an
        # edge; and a fact of equal individuals may be what makes them equal, under a name for which it is not stated.
        stated = hierarchy.consequences(f"({tables.about('explicit', equality.with_equals(subjects))})", ())
        exceptions = [tables.among("p", {*self._program.transitive, self._program.internal.same})]
        exceptions += (
            f"{end} IN (SELECT member FROM merged)"
            if self._derives_equality
            else tables.among(end, self.split.tolist())
            for end in "so"
        )
        sure = f"SELECT * FROM ({equality.contracted(stated)}) f WHERE NOT ({' OR '.join(exceptions)})"
        tables.replace("delta", f"SELECT * FROM delta ANTI JOIN ({sure}) sure USING (p, s, o)")
        tables.append("overdeleted", "SELECT * FROM delta")
        return tables.fetch("SELECT * FROM delta")

    def _derive(self, changed: set[int]) -> bool:
        """Make `found` of what the rules draw from `delta`. False if there is nothing."""
        tables, state = self._tables, (self._present, changed, self._present)
        queries = [query for shape in self._strata.joining for query in shape.derivations(*state)]
        if transitive := changed & self._program.transitive:
            among = tables.among("p", transitive)
            queries.append(transitivity.between(f"FROM facts WHERE {among}", *transitivity.around("delta", among)))
        if (value := self._program.internal.value) in changed:  # a literal that goes must not stand for others
            firsts = f"SELECT s FROM delta WHERE p = {value} AND s = o"
            queries.append(f"SELECT * FROM facts WHERE p = {value} AND o IN ({firsts})")
        if len(groups := self._groups_to_split(changed)):
            self.split = joined(self.split, groups)
            queries.append(tables.about("facts", groups))
        computed = self._values.derive(*state)
        tables.create("found", "pso", computed)
        if queries:
            tables.append("found", f"SELECT DISTINCT * FROM ({' UNION ALL '.join(queries)}) f")
        return bool(queries or len(computed))

    def _groups_to_split(self, changed: set[int]) -> Ids:
        """The representatives, not yet split, of which a fact of `delta` helps to say that they equal another."""
        if not self._equality:
            return ids()
        queries = [f"SELECT s FROM delta WHERE p = {self._program.internal.same}"]
        for shape in self._strata.merging:
            matches = shape.new(self._present, changed, self._present)
            queries += [f"SELECT {columns[shape.form.unique[0]]} FROM {source}" for source, columns in matches]
        nodes = self._tables.fetch(f"SELECT member FROM merged WHERE member IN ({' UNION ALL '.join(queries)})")[:, 0]
        return nodes[~is_among(nodes, self.split)]
