"""Rules as SQL. Rules that differ only in their predicates and constants have one shape, and run as one join."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from collections.abc import Set as AbstractSet
from itertools import count
from typing import NamedTuple

from surnia.model.arrays import Ids, ids
from surnia.rl.datalog import Atom, Rule
from surnia.rl.relations import Relations

_NUMBERS = count()


class Match(NamedTuple):
    """The matches of a body: a FROM clause, in which `r` is the rule, and the column of each variable."""

    source: str
    columns: dict[int, str]


class Shape:
    """A rule runs only once all of its premises have facts, so that each waits for those that it depends on."""

    def __init__(self, tables: Relations, rules: Sequence[Rule]) -> None:
        self.rules, self.form, self._tables = rules, rules[0], tables
        self._name = ""
        self._premises = [frozenset(atom.predicate for atom in rule.body) for rule in rules]
        self._by_premise: defaultdict[int, list[int]] = defaultdict(list)
        for number, premises in enumerate(self._premises):
            for predicate in premises:
                self._by_premise[predicate].append(number)

    def active(self, present: AbstractSet[int], changed: AbstractSet[int]) -> list[Rule]:
        touched = {number for each in self._by_premise.keys() & changed for number in self._by_premise[each]}
        return [self.rules[number] for number in touched if self._premises[number] <= present]

    def whole(self, present: AbstractSet[int], changed: AbstractSet[int], recent: str | None) -> Match | None:
        """The matches of the rules that a change concerns. Given a table of its facts, only those near enough to it."""
        if not (rules := self.active(present, changed)):
            return None
        keys = self.form.unique[1:] if self.form.unique else self.form.variables
        if not recent or not keys:
            return self._match(rules, 0, "facts")
        key = keys[0]
        first = next(at for at, atom in enumerate(self.form.body) if key in atom.ends)
        touched = (
            f"SELECT {columns[key]} FROM {source}" for source, columns in self.new(present, changed, present, recent)
        )
        end = "s" if self.form.body[first].subject == key else "o"
        return self._match(rules, first, f"(SELECT * FROM facts WHERE {end} IN ({' UNION ALL '.join(touched)})) near")

    def new(
        self, present: AbstractSet[int], changed: AbstractSet[int], older: AbstractSet[int], delta: str = "delta"
    ) -> Iterator[Match]:
        """Semi-naive evaluation: the matches that use a fact of `delta`. Only `older` predicates have other facts."""
        rules = self.active(present, changed)
        for position in range(len(self.form.body)):
            if chosen := [rule for rule in rules if rule.body[position].predicate in changed]:
                yield self._match(chosen, position, delta)
            rules = [rule for rule in rules if rule.body[position].predicate in older]

    def derivations(
        self, present: AbstractSet[int], changed: AbstractSet[int], older: AbstractSet[int], *, ahead: bool = False
    ) -> Iterator[str]:
        """Queries for the conclusions. `ahead` says that `delta` has rows that `facts` lacks."""
        assert self.form.head
        for source, columns in self.new(present, changed, older):
            s, o = (columns.get(end, f"r.{name}") for name, end in zip("so", self.form.head.ends, strict=True))
            yield f"SELECT r.p, {s} AS s, {o} AS o FROM {source}"

    def _match(self, rules: Sequence[Rule], first: int, table: str) -> Match:
        body, columns = self.form.body, dict[int, str]()
        order = _join_order(body, first)
        # Many rules may share a premise, but an individual has few classes: look one up before pairing with the rules.
        early = (
            2 if len(order) > 1 and body[order[1]].object is None and body[order[1]].subject in body[first].ends else 1
        )
        source = ""
        for step, position in enumerate(order, 1):
            atom, alias = body[position], f"a{position}"
            wanted = self._tables.among("p", {rule.body[position].predicate for rule in rules})
            scan = f"(SELECT * FROM {table if step == 1 else 'facts'} WHERE {wanted}{_loop(atom)}) {alias}"
            own = {atom.ends[1]: f"{alias}.o", atom.subject: f"{alias}.s"}
            conditions = [f"{column} = {columns[end]}" for end, column in own.items() if end in columns]
            if step > early:
                conditions.append(f"{alias}.p = r.p{position}")
            columns = own | columns
            source += f" JOIN {scan} ON {' AND '.join(conditions)}" if source else scan
            if step == early:
                source += f" JOIN {self.stored()} r ON " + " AND ".join(f"r.p{at} = a{at}.p" for at in order[:early])
        return Match(source, columns)

    def stored(self) -> str:
        """The name of the table of its rules."""
        if not self._name:
            self._tables.create(name := f"rules_{next(_NUMBERS)}", *self._tabulated())
            self._name = name
        return self._name

    def _tabulated(self) -> tuple[Sequence[str], Ids]:
        rows = [
            (number, *((r.head.predicate, *r.head.ends) if r.head else (0, 0, 0)), *(a.predicate for a in r.body))
            for number, r in enumerate(self.rules)
        ]
        return ("rule", "p", "s", "o", *(f"p{position}" for position in range(len(self.form.body)))), ids(rows)


class Intersections(Shape):
    """cls-int1 for any number of operands: those of a rule are counted, for the instances of its rarest one."""

    def derivations(
        self, present: AbstractSet[int], changed: AbstractSet[int], older: AbstractSet[int], *, ahead: bool = False
    ) -> Iterator[str]:
        if not (rules := self.active(present, changed)):
            return
        operands, conjuncts = {atom.predicate for rule in rules for atom in rule.body}, self.stored()
        touched = f"FROM delta WHERE {self._tables.among('p', operands & changed)}"
        types = f"SELECT p, s FROM facts WHERE {self._tables.among('p', operands)} AND s IN (SELECT s {touched})"
        if ahead:
            types += f" UNION SELECT p, s {touched}"
        yield (
            f"(WITH types AS {self._tables.materialized}({types}) "
            f"SELECT r.p, a.s, a.s AS o FROM types a JOIN {conjuncts} r ON r.rarest = a.p "
            "JOIN types b ON b.s = a.s AND b.p = r.operand "
            "GROUP BY r.rule, r.p, r.others, a.s HAVING count(*) = r.others)"
        )

    def _tabulated(self) -> tuple[Sequence[str], Ids]:
        rows, uses = [], Counter(predicate for premises in self._premises for predicate in premises)
        for number, (rule, premises) in enumerate(zip(self.rules, self._premises, strict=True)):
            assert rule.head
            rarest, *others = sorted(premises, key=uses.__getitem__)
            rows += [(number, rule.head.predicate, len(others), rarest, operand) for operand in others]
        return ("rule", "p", "others", "rarest", "operand"), ids(rows)


def by_shape(tables: Relations, rules: Iterable[Rule]) -> list[Shape]:
    groups: defaultdict[object, list[Rule]] = defaultdict(list)
    for rule in rules:
        head = rule.head and tuple(min(end, 0) for end in rule.head.ends)
        form = (tuple(atom[1:] for atom in rule.body), head, rule.unique, rule.tests)
        groups[Intersections if rule.name == "cls-int1" and len(rule.body) > 1 else form].append(rule)
    return [(Intersections if key is Intersections else Shape)(tables, group) for key, group in groups.items()]


def _loop(atom: Atom) -> str:
    return " AND s = o" if atom.subject == atom.object else ""


def _join_order(body: Sequence[Atom], first: int) -> list[int]:
    """Filters as soon as their variables are bound, and a product only where nothing connects."""
    order, bound = [first], set(body[first].ends)
    waiting = [position for position in range(len(body)) if position != first]
    while waiting:
        best = max(waiting, key=lambda position: sum(end in bound for end in body[position].ends))
        waiting.remove(best)
        order.append(best)
        bound.update(body[best].ends)
    return order
