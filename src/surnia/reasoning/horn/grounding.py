"""Rules with built-ins, for an engine that has none: an instance of the rule for each choice of values that passes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from math import prod

from surnia import model as m
from surnia.model.arrays import Ids, ids, joined
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable
from surnia.model.term import GROUP
from surnia.monitoring.polling import poll
from surnia.reasoning.horn.groups import Groups
from surnia.rl.built_ins import in_order, passing
from surnia.rl.datalog import Test
from surnia.rl.literals import Literals

_MOST_CHOICES = 100_000  # of values for one rule
_MOST_ROUNDS = 6  # in which rules make values for other rules


def without_built_ins(store: AxiomStore) -> AxiomStore:
    """A rule stays as it is, and so is a reason, if its instances are too many or cannot all be worked out."""
    table = store.table
    rules = store.of(m.DLSafeRule).tolist()
    rules = [each for each in rules if len(table.only(table.subterms([each]), m.BuiltInAtom))]
    if not rules:
        return store
    grounder = _Grounder(store)
    for _ in range(_MOST_ROUNDS):
        known = grounder.size
        instances = {rule: grounder.instances(rule) for rule in rules}
        if is_done := grounder.size == known:
            break
    replaced = ids([rule for rule, found in instances.items() if found is not None and is_done])
    axioms = store.axioms[store.table.are(store.table.bare(store.axioms), m.DLSafeRule)]
    gone = axioms[[each in replaced for each in table.bare(axioms).tolist()]]
    kept = AxiomStore(table, [each.without(gone) for each in store.documents])
    return kept.extended(joined(*(found for found in instances.values() if found))).declaring(
        table.only(table.subterms(replaced), m.Entity)
    )


class _Grounder:
    def __init__(self, store: AxiomStore) -> None:
        table = self._table = store.table
        definitions = store.of(m.DatatypeDefinition)
        defined = dict(zip(*(table.argument(definitions, at).tolist() for at in (0, 1)), strict=True))
        self._literals, self._groups = Literals(table, defined), Groups(table, store.logical_axioms)
        self._values = defaultdict[int, set[int]](set)  # by group, the literals that can be values
        facts = store.of(m.DataPropertyAssertion)
        groups = self._groups.of_all(table.argument(facts, 0))
        for group, literal in zip(groups.tolist(), table.argument(facts, 2).tolist(), strict=True):
            self._values[group].add(literal)
        others = store.logical_axioms[~table.are(store.logical_axioms, m.DataPropertyAssertion)]
        self._anywhere = {*table.only(table.subterms(others), m.Literal).tolist()}

    @property
    def size(self) -> int:
        return sum(map(len, self._values.values()))

    def instances(self, rule: int) -> list[int] | None:
        table = self._table
        body, head = (ids(table.arguments_of(each)) for each in table.arguments_of(rule))
        if len(table.only(head, m.BuiltInAtom)):
            return None
        built_ins = [table.arguments_of(each) for each in table.only(body, m.BuiltInAtom).tolist()]
        tests = [Test(table.string(name), tuple(map(self._number, rest))) for name, *rest in built_ins]
        read = {each for test in tests for each in test.arguments if each < 0}
        choices: dict[int, list[int]] = {}
        for role, _, value in map(table.arguments_of, table.only(body, m.DataPropertyAtom).tolist()):
            if self._number(value) in read:
                choices[self._number(value)] = sorted(self._values[self._groups.of(role)] | self._anywhere)
        ordered = in_order(tests, set(choices))
        if isinstance(ordered, str) or prod(map(len, choices.values())) > _MOST_CHOICES:
            return None
        self._literals.forget_reasons()
        found = list(self._instances(body[~table.are(body, m.BuiltInAtom)], head, ordered, choices))
        return None if self._literals.reasons() else found

    def _instances(self, body: Ids, head: Ids, tests: list[Test], choices: dict[int, list[int]]) -> Iterator[int]:
        table = self._table
        for values in product(*choices.values()):
            poll()
            for binding in passing(self._literals, tests, dict(zip(choices, values, strict=True))):
                premises, conclusions = (
                    [_bound(table, each, binding) for each in side.tolist()] for side in (body, head)
                )
                for role, _, value in map(
                    table.arguments_of, table.only(ids(conclusions), m.DataPropertyAtom).tolist()
                ):
                    if table.constructor(value) is m.Literal:
                        self._values[self._groups.of(role)].add(value)
                yield table.make(m.DLSafeRule, table.add(GROUP, premises), table.add(GROUP, conclusions))

    def _number(self, argument: int) -> int:
        """A test's variables are negative."""
        return -argument if self._table.constructor(argument) is m.Variable else argument


def _bound(table: TermTable, atom: int, binding: dict[int, int]) -> int:
    return table.make(table.constructor(atom), *(binding.get(-each, each) for each in table.arguments_of(atom)))
