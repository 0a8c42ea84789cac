"""Random datasets and queries, with Oxigraph's answers.

A piece of a query has two texts: ours, and one that means the same and avoids the faults of Oxigraph 0.5.
"""

import random
from typing import NamedTuple

import pyoxigraph as ox

from tests.sparql.triple_table import PREFIXES, constant

HEADER = "".join(f"PREFIX {name}: <{iri}> " for name, iri in PREFIXES.items())
NODES = (":n1", ":n2", ":n3", ":a")
GRAPHS = (":g", ":n1")
OBJECTS = {":p": NODES, ":q": NODES, ":v": ("1", "2", "3"), ":w": (":n1", ":a", ":g", "2", '"x"')}
VARIABLES = ("?a", "?b", "?c", "?d")


def dataset(seed):
    chance = random.Random(seed)

    def triples(count):
        chosen = chance.choices([*OBJECTS, ":p"], k=count)
        found = [f"{chance.choice(NODES)} {each} {chance.choice(OBJECTS[each])} ." for each in chosen]
        # Oxigraph has no path of length zero from a constant that is not in the graph, though section 18.4 has.
        return " ".join(found) + ":n1 :r :n2 . :n3 :r :a ."

    text = HEADER + triples(18) + "".join(f" {name} {{ {triples(chance.choice([2, 9]))} }}" for name in GRAPHS)
    return sorted(set(ox.parse(text, ox.RdfFormat.TRIG)), key=str)


class Piece(NamedTuple):
    ours: str
    theirs: str
    variables: frozenset = frozenset()  # in scope


def piece(template, *parts, variables=None):
    """The template with its %s filled, by text or by other pieces."""
    parts = [Piece(each, each) if isinstance(each, str) else each for each in parts]
    inherited = frozenset().union(*(each.variables for each in parts))
    texts = (template % tuple(each[side] for each in parts) for side in (0, 1))
    return Piece(*texts, inherited if variables is None else frozenset(variables))


class Generator:
    """`tested` says that a piece is within EXISTS."""

    def __init__(self, seed, quads):
        self._chance, self._store, self._names = random.Random(seed), ox.Store(), 0
        self._store.extend(quads)

    def query(self):
        """Its text, and Oxigraph's solutions."""
        found = self._select(3, False)
        rows = self._store.query(HEADER + found.theirs)
        return HEADER + found.ours, [tuple(map(constant, row)) for row in rows]

    def _rows(self, query, names, graph):
        solutions = self._store.query(HEADER + query, default_graph=graph)
        return [[row[name[1:]] for name in names] for row in solutions]

    def _one(self, *options):
        return self._chance.choice(options)

    def _some(self, options, least, most):
        return self._chance.sample(sorted(options), min(len(options), self._chance.randint(least, most)))

    def _new(self):
        self._names += 1
        return f"?x{self._names}"

    def _variable(self, scope):
        return self._one(*sorted(scope) * 4, *VARIABLES[:2])

    def _select(self, depth, tested):
        inner = self._group(depth, tested)
        if self._chance.random() < 0.45:
            keys = list(dict.fromkeys(self._variable(inner.variables) for _ in range(self._one(0, 0, 1, 1, 2))))
            new = [self._new() for _ in range(self._one(1, 1, 2))]
            names = keys + new
            shown = " ".join(keys + [f"({self._aggregate(inner.variables)} AS {name})" for name in new])
            ending = f"GROUP BY {' '.join(keys)} " if keys else ""
            if self._chance.random() < 0.25:
                ending += f"HAVING ({self._aggregate(inner.variables)} {self._one('= 0', '> 1', '< 3')})"
        else:
            names = self._some(inner.variables, 1, 4) or ["?a"]
            shown, ending = self._one("", "", "DISTINCT ") + " ".join(names), ""
        if self._chance.random() < 0.15:
            order = " ".join(f"{self._one('ASC', 'DESC')}(STR({name}))" for name in names)
            ending += f" ORDER BY {order} {self._one('LIMIT 2', 'LIMIT 1 OFFSET 1', 'OFFSET 1', 'LIMIT 0')}"
        return piece("SELECT %s { %s } %s", shown, inner, ending, variables=names)

    def _aggregate(self, scope):
        name, distinct = self._variable(scope), self._one("", "", "DISTINCT ")
        number = self._one(name, f"COALESCE({name} + 0, 0)")
        return self._one(
            f"COUNT({distinct}*)",
            f"COUNT({distinct}{name})",
            f"COUNT({distinct}{name})",
            f"SUM({distinct}{number})",
            f"FLOOR(AVG({distinct}{number}))",
            # The order of strings among numbers, and what an unbound value does to these, are left open.
            f"{self._one('MIN', 'MAX')}(IF(BOUND({name}) && isIRI({name}), {name}, COALESCE({name} + 0, :z)))",
            f"STRLEN(GROUP_CONCAT({distinct}STR({name})))",
        )

    def _group(self, depth, tested):
        found = piece("")
        for at in range(self._one(1, 1, 2, 2, 3)):
            kinds = ["triples"] * (8 if not at else 3) + ["path", "values", "bind", "empty"]
            kinds += ["optional", "optional", "minus", "union", "graph", "graph", "select", "select"] if depth else []
            found = self._element(self._one(*kinds), found, depth - 1, tested)
        if self._chance.random() < 0.3:
            found = piece("%s FILTER(%s)", found, self._condition(found.variables, depth), variables=found.variables)
        return found

    def _element(self, kind, before, depth, tested):
        match kind:
            case "optional":
                return piece("%s OPTIONAL { %s }", before, self._group(depth, tested))
            case "minus" if tested:
                # Oxigraph takes the tested solution's variables for shared ones, which section 18.6 has substituted.
                own, first, second = self._new(), self._one(*VARIABLES), self._one(*VARIABLES)
                text = f"{own} :p {first} MINUS {{ {own} :q {second} }}"
                return piece("%s %s", before, text, variables=before.variables | {own, first})
            case "minus":
                return piece("%s MINUS { %s }", before, self._group(depth, tested), variables=before.variables)
            case "union":
                return piece("%s { %s } UNION { %s }", before, self._group(depth, tested), self._group(depth, tested))
            case "select":
                return piece("%s { %s }", before, self._select(depth, tested))
            case "graph":
                return piece("%s %s", before, self._graph(depth, tested))
            case "bind":
                value, name = self._value(before.variables, depth + 1), self._new()
                return piece("%s BIND(%s AS %s)", before, value, name, variables=before.variables | {name})
            case "values":
                names = self._some(VARIABLES, 1, 2)
                cells = (*NODES, ":g", "2", "UNDEF")
                rows = (f"({' '.join(self._one(*cells) for _ in names)})" for _ in range(self._one(0, 1, 2, 3, 10)))
                text = f"VALUES ({' '.join(names)}) {{ {' '.join(rows)} }}"
                return piece("%s %s", before, text, variables=before.variables | set(names))
            case "empty":
                return piece("%s %s", before, self._empty())
            case "path":
                return piece("%s %s", before, self._path_pattern())
        for _ in range(self._one(1, 1, 2)):
            predicate = self._one(*OBJECTS, *OBJECTS, ":p", "?e")
            before = piece("%s %s", before, self._triple(predicate, OBJECTS.get(predicate, NODES)))
        return before

    def _triple(self, predicate, objects):
        subject = self._one(*VARIABLES[:3] * 2, "?a", "?a", self._one(*NODES))
        target = self._one(*VARIABLES[1:] * 2, "?b", "?a", self._one(*objects))
        slots = (subject, predicate, target)
        return piece("%s %s %s .", *slots, variables=[each for each in slots if each[0] == "?"])

    def _empty(self):
        """Patterns that translation can tell have no solution, or just the empty one."""
        return self._one(
            self._triple(":none", NODES),
            piece("?a a :None .", variables=["?a"]),
            piece("?a :v ?b . ?b :p ?c .", variables=["?a", "?b", "?c"]),
            piece("?a :v :n1 .", variables=["?a"]),
            piece("{}"),
        )

    def _path_pattern(self):
        if self._chance.random() < 0.8:
            return self._triple(self._path(2), NODES)
        # Oxigraph drops the repeats of an alternative, which section 18.4 defines as a union.
        first, second, (template, _, variables) = self._path(1), self._path(1), self._triple("%s", NODES)
        theirs = f"{{ {template % first} }} UNION {{ {template % second} }}"
        return Piece(template % f"{first}|{second}", theirs, variables)

    def _path(self, depth):
        if not depth:
            return self._one(":p", ":p", ":q", ":w", ":none")
        first, second = self._path(depth - 1), self._path(self._one(0, depth - 1))
        ways = (f"({first})", f"({first})", f"({first}|{second})", f"({first}/{second})")
        repeated = (each + self._one("*", "+", "?") for each in ways)
        # A negated set gives each pair once (section 18.4), and Oxigraph once for each property. These share no pair.
        return self._one(*repeated, f"^({first})", f"({first}/{second})", first, "!(:q|:r|:w)")

    def _graph(self, depth, tested):
        name = self._one("?g", "?g", "?a", "?b", *GRAPHS, ":nowhere")
        scope = {name} if name[0] == "?" else set()
        if tested:
            inner = self._triple(":p", NODES)
            return piece("GRAPH %s { %s }", name, inner, variables=inner.variables | scope)
        # Oxigraph lets the inside see the graph's variable. So it is asked of each graph, as section 18.6 has it.
        inner = self._group(depth, tested)
        names, rows = sorted(inner.variables | scope | {"?g"}), []
        for graph in self._store.named_graphs():
            if scope or graph.value == PREFIXES[""] + name[1:]:
                for row in self._rows(f"SELECT {' '.join(names)} {{ {inner.theirs} }}", names, graph):
                    solution = dict(zip(names, row, strict=True))
                    if solution.get(name) in (None, graph):
                        rows.append(f"({' '.join(str(graph if n == name else solution[n] or 'UNDEF') for n in names)})")
        theirs = f"VALUES ({' '.join(names)}) {{ {' '.join(rows)} }}"
        return Piece(f"GRAPH {name} {{ {inner.ours} }}", theirs, inner.variables | scope)

    def _condition(self, scope, depth):
        first, second = self._variable(scope), self._variable(scope)
        kind = self._one("plain", "plain", "exists", "exists", "both") if depth else "plain"
        if kind == "exists":
            return piece("%s { %s }", self._one("EXISTS", "NOT EXISTS"), self._group(depth - 1, True))
        if kind == "both":
            parts = (self._condition(scope, depth - 1), self._one("&&", "||"), self._condition(scope, depth))
            return piece("(%s %s %s)", *parts)
        tests = (f"BOUND({first})", f"!BOUND({first})", f"{first} != :n1", f"{first} + 0 > 1", f"isIRI({first})")
        return piece(self._one(*tests, f"sameTerm({first}, {second})", f"!sameTerm({first}, {second})", "1 > 2"))

    def _value(self, scope, depth):
        first, second = self._variable(scope), self._variable(scope)
        if self._chance.random() < 0.3:
            return piece("IF(%s, 1, :a)", self._condition(scope, depth))
        return self._one(first, "2", ":n2", f"{first} + 1", f"COALESCE({first}, {second}, 0)")
