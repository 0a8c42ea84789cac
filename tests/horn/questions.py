"""Random queries for a world, each with the answers that the chase gives."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

CLASSES = [f":{name}" for name in "ABCDEF"]
SIMPLE, ROLES = [":r", ":s", ":u"], [":r", ":s", ":t", ":u"]  # only r and s are mapped, and only t has chains


class Question(NamedTuple):
    kind: str
    text: str
    answers: Callable  # of a chase: a set of tuples, with None where a variable is unbound
    is_tree: bool = True  # if not, an implied individual may be a reason


def spelled(triples):
    return " . ".join(map(" ".join, triples))


def select(triples, selected, kind="tree", is_tree=True):
    text = f"SELECT DISTINCT {' '.join(selected)} {{ {spelled(triples)} }}"
    return Question(kind, text, lambda chase: chase.answers(triples, selected), is_tree)


class Questions:
    def __init__(self, chance):
        self._chance = chance

    def any(self, chase):
        makers = [self.tree, self.tree, self.negation, self.optional, self.count, self.classes, self.categories]
        makers += [self.direct, self.occurring]
        return self._chance.choice([*makers, lambda: self.walk(chase), lambda: self.walk(chase)])()

    def _tree(self, letter="v", sizes=(1, 1, 2, 2, 3)):
        """Triples, and their variables, of which ?a is the first."""
        chance, variables, triples = self._chance, ["?a"], []
        for _ in range(chance.choice(sizes)):
            old = chance.choice(variables)
            if chance.random() < 0.5:
                triples.append((old, "a", chance.choice(CLASSES)))
                continue
            variables.append(new := f"?{letter}{len(variables)}")
            role = chance.choice(ROLES)
            triples.append((old, role, new) if chance.random() < 0.8 else (new, role, old))
        return triples, variables

    def _outer(self):
        """What most worlds have matches of."""
        return self._chance.choice([[("?a", "a", ":A")], [("?w", ":r", "?a")], self._tree("w", [1])[0]])

    def tree(self):
        """A variable that is not selected may match an implied individual."""
        triples, variables = self._tree()
        return select(triples, ["?a", *(each for each in variables[1:] if self._chance.random() < 0.3)])

    def negation(self):
        outer, (inner, _), word = self._outer(), self._tree(), self._chance.choice(["MINUS", "FILTER NOT EXISTS"])
        text = f"SELECT DISTINCT ?a {{ {spelled(outer)} {word} {{ {spelled(inner)} }} }}"
        return Question("negation", text, lambda chase: chase.answers(outer, ["?a"]) - chase.answers(inner, ["?a"]))

    def optional(self):
        outer = self._outer()
        inner = [("?a", self._chance.choice(ROLES), "?b"), ("?b", "a", self._chance.choice(CLASSES))]
        inner = inner[: self._chance.randint(1, 2)]

        def answers(chase):
            left, right = chase.answers(outer, ["?a"]), chase.answers(inner, ["?a", "?b"])
            return {row for (a,) in left for row in [each for each in right if each[0] == a] or [(a, None)]}

        text = f"SELECT DISTINCT ?a ?b {{ {spelled(outer)} OPTIONAL {{ {spelled(inner)} }} }}"
        return Question("optional", text, answers)

    def count(self):
        """Without a hidden variable, each match counts once however it follows."""
        triples, variables = self._tree()
        what, selected = self._chance.choice([("DISTINCT ?a", ["?a"]), ("?a", variables)])
        seen = f"FILTER({' && '.join(f'isIRI({each})' for each in selected)})"
        text = f"SELECT (COUNT({what}) AS ?n) {{ {spelled(triples)} {seen} }}"
        return Question("count", text, lambda chase: {(str(len(chase.answers(triples, selected))),)})

    def _typed(self):
        """Triples in which ?c is the class of ?a, or of a neighbour that may be implied."""
        if self._chance.random() < 0.6:
            return [*self._chance.choice([[], self._outer()]), ("?a", "a", "?c")]
        return [("?a", self._chance.choice(ROLES), "?v"), ("?v", "a", "?c")]

    def classes(self):
        text = f"SELECT DISTINCT ?a ?c {{ {spelled(triples := self._typed())} }}"
        return Question("classes", text, lambda chase: _with_classes(chase, triples, CLASSES))

    def categories(self):
        triples, chosen = self._typed(), self._chance.sample(CLASSES, 3)

        def answers(chase):
            return {(cls, str(n)) for cls, n in Counter(c for _, c in _with_classes(chase, triples, chosen)).items()}

        values = f"VALUES ?c {{ {' '.join(chosen)} }}"
        text = f"SELECT ?c (COUNT(DISTINCT ?a) AS ?n) {{ {values} {spelled(triples)} }} GROUP BY ?c"
        return Question("categories", text, answers)

    def occurring(self):
        """The classes that have a member, named or not."""
        triples = self._chance.choice(
            [[("?v", "a", "?c")], [("?w", self._chance.choice(ROLES), "?v"), ("?v", "a", "?c")]]
        )

        def answers(chase):
            return {(cls,) for cls in CLASSES if chase.answers([*triples[:-1], ("?v", "a", cls)], [])}

        return Question("occurring classes", f"SELECT DISTINCT ?c {{ {spelled(triples)} }}", answers)

    def direct(self):
        triples = [*self._chance.choice([[], self._outer()]), ("?a", "a", "?c")]

        def answers(chase):
            found = _with_classes(chase, triples, CLASSES)
            above = {name: chase.superclasses(name) for name in {cls for _, cls in found}}
            return found - {(a, c) for a, d in found for c in above[d] if d not in above[c]}

        text = f"SELECT DISTINCT ?a ?c {{ {spelled(triples).replace('a ?c', 'sesame:directType ?c')} }}"
        return Question("direct types", text, answers)

    def walk(self, chase):
        """A walk in the chase, so it has an answer. A node that it meets again may get a new variable."""
        chance, edges = self._chance, sorted(chase.edges, key=str)
        nodes, found = {"?a": chance.choice(sorted(chase.names))}, []
        for _ in range(4):
            old = chance.choice(list(nodes))
            if near := [edge for edge in edges if nodes[old] in edge[1:]]:
                weights = [1 if {*edge[1:]} <= chase.names.keys() else 5 for edge in near]
                role, start, end = chance.choices(near, weights)[0]
                other = end if start == nodes[old] else start
                new = chance.choice([*(name for name in nodes if nodes[name] == other), f"?v{len(nodes)}"])
                nodes[new] = other
                found.append((old, role, new) if start == nodes[old] else (new, role, old))
        named = [name for name in nodes if nodes[name] in chase.names]
        selected = ["?a", *(name for name in named[1:] if chance.random() < 0.6)]
        return select(found or [("?a", "a", ":A")], selected, "any shape", is_tree=False)


def _with_classes(chase, triples, classes):
    ground = {cls: [(s, p, cls if o == "?c" else o) for s, p, o in triples] for cls in classes}
    return {(a, cls) for cls in classes for (a,) in chase.answers(ground[cls], ["?a"])}
