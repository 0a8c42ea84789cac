"""A naive restricted chase for Horn axioms in the form of `tests.oracles.syntax`, and conjunctive queries over it."""

from collections import defaultdict
from itertools import count, pairwise

DEPTH, MOST_NODES = 5, 80


class ClashError(Exception):
    pass


class TooLargeError(Exception):
    pass


class Chase:
    """Named individuals are strings, and implied ones numbers. No implied one is more than DEPTH from a named one."""

    def __init__(self, axioms, types, edges, values, same):
        """Rows of (class, individual), (property, individual, individual or integer), and pairs of equal names."""
        self._given = axioms, types, edges, values, same
        self.types, self.values = set(types), set(values)
        self._relink(edges)
        named = {each for fact in (*types, *edges) for each in fact[1:]} | {each for _, each, _ in values}
        named.update(*same)
        self.depth = dict.fromkeys(sorted(named), 0)
        self.names = {each: {each} for each in named}  # of the node that stands for them
        self._numbers, self._wanted, self._merges = count(), [], []
        for pair in same:
            self._merges = list(pairwise(sorted(set(map(self.node, pair)))))
            self._merge()
        self._merges = []
        while self._round(axioms) or self._merge() or self._grow():
            pass

    def successors(self, role, node):
        return set(self._ends[role, node])

    def holds(self, expression, node):
        match expression:
            case "owl:Thing":
                return True
            case ("ObjectIntersectionOf", *operands):
                return all(self.holds(each, node) for each in operands)
            case ("ObjectUnionOf", *operands):
                return any(self.holds(each, node) for each in operands)
            case ("ObjectSomeValuesFrom", role, filler):
                return any(self.holds(filler, each) for each in self.successors(role, node))
            case ("ObjectHasValue", role, individual):
                return self.node(individual) in self.successors(role, node)
            case ("DataSomeValuesFrom", role, (_, _, _, bound)):
                return any(
                    (name, owner) == (role, node) and value > _number(bound) for name, owner, value in self.values
                )
        return (expression, node) in self.types

    def superclasses(self, name):
        axioms, types, *others = self._given
        larger = Chase(axioms, [*types, (name, ":anyone")], *others)
        return {each for each, node in larger.types if node == larger.node(":anyone")}

    def node(self, individual):
        return next(node for node, names in self.names.items() if individual in names)

    def answers(self, triples, selected):
        """A term that begins with ? is a variable, and `a` is rdf:type. Those that are selected are named."""
        matches = [{}]
        for start, name, end in triples:
            if name == "a":
                slots, rows = (start,), [(node,) for node in self.depth if self.holds(end, node)]
            else:
                slots, rows = (start, end), [edge[1:] for edge in self.edges if edge[0] == name]
            matches = [
                more for match in matches for row in rows if (more := self._extended(match, slots, row)) is not None
            ]
        found = set()
        for match in matches:
            rows = [()]
            for variable in selected:
                rows = [(*row, name) for row in rows for name in self.names.get(match[variable], ())]
            found.update(rows)
        return found

    def _extended(self, match, slots, row):
        match = dict(match)
        for slot, node in zip(slots, row, strict=True):
            if (match.setdefault(slot, node) if slot[0] == "?" else self.node(slot)) != node:
                return None
        return match

    def _round(self, axioms):
        before, self._wanted, self._merges = len(self.types) + len(self.edges), [], []
        for axiom in axioms:
            for node in list(self.depth):
                self._apply(axiom, node)
        return len(self.types) + len(self.edges) > before

    def _apply(self, axiom, node):
        match axiom:
            case ("SubClassOf", sub, sup) if self.holds(sub, node):
                self._enforce(sup, node)
            case ("EquivalentClasses", *operands):
                for sub, sup in pairwise([*operands, operands[0]]):
                    self._apply(("SubClassOf", sub, sup), node)
            case ("DisjointClasses", first, second) if self.holds(first, node) and self.holds(second, node):
                raise ClashError
            case ("ObjectPropertyDomain", role, domain) if self.successors(role, node):
                self._enforce(domain, node)
            case ("ObjectPropertyRange", role, filler):
                self._enforce(("ObjectAllValuesFrom", role, filler), node)
            case ("FunctionalObjectProperty", role):
                self._enforce(("ObjectMaxCardinality", "1", role, "owl:Thing"), node)
            case ("TransitiveObjectProperty", role):
                self._apply(("SubObjectPropertyOf", ("ObjectPropertyChain", role, role), role), node)
            case ("SubObjectPropertyOf", lower, upper):
                ends = {node}
                for role in lower[1:] if lower[0] == "ObjectPropertyChain" else [lower]:
                    ends = {end for each in ends for end in self.successors(role, each)}
                for end in ends:
                    self._link(upper, node, end)
            case ("DLSafeRule", (_, *body), (_, (_, head, _))) if node in self.names:
                (_, cls, _), (_, role, _, _), (_, _, _, bound) = body
                if self.holds(cls, node) and self.holds(("DataSomeValuesFrom", role, (0, 0, 0, bound)), node):
                    self._enforce(head, node)

    def _enforce(self, expression, node):
        match expression:
            case "owl:Thing":
                pass
            case "owl:Nothing":
                raise ClashError
            case ("ObjectIntersectionOf", *operands):
                for each in operands:
                    self._enforce(each, node)
            case ("ObjectSomeValuesFrom", _, _):
                self._wanted.append((expression, node))
            case ("ObjectHasValue", role, individual):
                self._link(role, node, self.node(individual))
            case ("ObjectAllValuesFrom", role, filler):
                for each in self.successors(role, node):
                    self._enforce(filler, each)
            case ("ObjectMaxCardinality", _, role, filler):
                alike = [each for each in self.successors(role, node) if self.holds(filler, each)]
                self._merges += pairwise(sorted(alike, key=lambda each: (self.depth[each], str(each))))
            case str():
                self.types.add((expression, node))

    def _link(self, role, start, end):
        name, start, end = (role[1], end, start) if isinstance(role, tuple) else (role, start, end)
        self.edges.add((name, start, end))
        self._ends[name, start].add(end)
        self._ends[("ObjectInverseOf", name), end].add(start)

    def _relink(self, edges):
        self.edges, self._ends = set(), defaultdict(set)
        for edge in edges:
            self._link(*edge)

    def _merge(self):
        for kept, gone in self._merges[:1]:
            new = {gone: kept}.get
            self.types = {(name, new(node, node)) for name, node in self.types}
            self._relink({(name, new(start, start), new(end, end)) for name, start, end in self.edges})
            self.values = {(name, new(node, node), value) for name, node, value in self.values}
            if gone in self.names:
                self.names[kept] |= self.names.pop(gone)
            del self.depth[gone]
        return bool(self._merges)

    def _grow(self):
        waiting, size = self._wanted, len(self.depth)
        for expression, node in waiting:  # a filler may want more, and then the list grows
            if self.depth[node] < DEPTH and not self.holds(expression, node):
                self.depth[child := next(self._numbers)] = self.depth[node] + 1
                if child > MOST_NODES:
                    raise TooLargeError
                self._link(expression[1], node, child)
                self._enforce(expression[2], child)
        return len(self.depth) > size


def _number(literal):
    return int(str(literal).split('"')[1])
