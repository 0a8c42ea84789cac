"""The rules with one premise, closed once: subclasses, subproperties, inverses, domains, ranges and stated values.

A fact then gets all that they derive from it in a single join, however deep the hierarchies are.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable

from surnia.model.arrays import ids
from surnia.rl.datalog import Rule, X, Y
from surnia.rl.relations import Relations

_Template = tuple[int, int, int]  # a predicate and two ends: X for the premise's subject, Y for its object, or a node


def is_linear(rule: Rule) -> bool:
    """A rule about a constant is none, so that each fact follows from a stored or stated one about its subject.

    Rederiving needs that, and is not done for a relaxed program, which has many such rules.
    """
    atom = rule.body[0]
    if len(rule.body) > 1 or atom.subject == atom.object or not rule.head or rule.unique or rule.tests:
        return False
    return rule.head.subject < 0 or rule.name == "witness"


class Hierarchy:
    def __init__(
        self,
        tables: Relations,
        rules: Iterable[Rule],
        is_needed: Callable[[int], bool],
        earlier: dict[int, set[_Template]],
    ) -> None:
        """A predicate that is not needed is passed through, and gets no facts. `earlier` are another's steps."""
        self._tables, self._is_needed = tables, is_needed
        self._closed: set[int] = set()
        steps: defaultdict[int, set[_Template]] = defaultdict(set)
        for rule in rules:
            assert rule.head
            premise = rule.body[0]
            place = {premise.object: Y, premise.subject: X}
            first, second = (place.get(end, end) for end in rule.head.ends)
            steps[premise.predicate].add((rule.head.predicate, first, second))
        self.steps = earlier | steps | {each: earlier[each] | steps[each] for each in steps if each in earlier}
        tables.create("implied", ("premise", "p", "s", "o"))

    def consequences(self, source: str, predicates: Iterable[int]) -> str:
        """The query for the rows of a table and all that they imply. Only predicates that have facts are closed."""
        fresh = set(predicates) - self._closed
        self._closed |= fresh
        self._tables.insert("implied", ids([(each, *row) for each in fresh for row in self._reached(each)]))
        ends = (f"CASE i.{end} WHEN {X} THEN f.s WHEN {Y} THEN f.o ELSE i.{end} END AS {end}" for end in "so")
        return f"SELECT i.p, {', '.join(ends)} FROM {source} f JOIN implied i ON i.premise = f.p"

    def _reached(self, predicate: int) -> list[_Template]:
        stack = [(predicate, X, Y)]
        found, steps = set(stack), self.steps
        while stack:
            current, first, second = stack.pop()
            for implied, s, o in steps.get(current, ()):
                step = (
                    implied,
                    first if s == X else second if s == Y else s,
                    first if o == X else second if o == Y else o,
                )
                if step not in found:
                    found.add(step)
                    stack.append(step)
        return [template for template in found if self._is_needed(template[0])]
