"""Random Horn ontologies, tables and queries, against the chase.

python -m tests.horn.worlds COUNT [--seed S]
"""

import io
import random
import sqlite3
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path

import duckdb

import surnia
from tests.differential import command
from tests.horn.chase import Chase, ClashError, TooLargeError
from tests.oracles.syntax import parse
from tests.support import EX, document

CLASSES = [f":{name}" for name in "ABCDEF"]
SIMPLE, ROLES = [":r", ":s", ":u"], [":r", ":s", ":t", ":u"]  # only r and s are mapped, and only t has chains
FEATURES = {"inverse": 0.4, "all": 0.4, "chain": 0.5, "functional": 0.25, "data": 0.4, "rule": 0.15, "value": 0.15}
FEATURES |= {"disjoint": 0.25, "hierarchy": 0.5}

# In layers, r leads from patients to diagnoses and s on to sites, so no rule can be recursive. In a graph, any can.
MAPPING = """[PrefixDeclaration]
: {ex}
[MappingDeclaration] @collection [[
mappingId first
target :{0}{{id}} a :A ; :v {{v}} .
source SELECT id, v FROM first
mappingId second
target :{0}{{owner}} :r :{1}{{id}} . :{1}{{id}} a :{{code}} .
source SELECT id, owner, code FROM second
mappingId third
target :{1}{{owner}} :s :{2}{{id}} . :{2}{{id}} a :{{code}} .
source SELECT id, owner, code FROM third
]]"""


class World:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.features = {name for name, share in FEATURES.items() if chance.random() < share}
        self.prefixes = chance.choice(["pdz", "pdz", "iii"])
        self.axioms = [self._axiom() for _ in range(chance.randint(3, 8))]

        def coded():
            """The ids are a key in half of the worlds, and in the others an individual may have several codes."""
            ids = chance.sample(range(4), 3) if chance.random() < 0.5 else chance.choices(range(3), k=4)
            return [(each, chance.randrange(3), chance.choice(CLASSES)[1:]) for each in ids]

        self.tables = {
            "first(id INTEGER, v INTEGER)": [(each, chance.choice([None, 1, 5, 9])) for each in range(3)],
            "second(id INTEGER, owner INTEGER, code TEXT)": coded(),
            "third(id INTEGER, owner INTEGER, code TEXT)": coded()[: chance.choice([0, 2, 4])],
        }

    def _pick(self, *options):
        """Each is a weight, the feature that it needs, and a function that makes it."""
        usable = [each for each in options if each[1] in self.features or not each[1]]
        return self.chance.choices(usable, [each[0] for each in usable])[0][2]()

    def _name(self):
        return self.chance.choice(CLASSES)

    def _role(self, roles=ROLES):
        role = self.chance.choice([*roles, ":r"])
        return f"ObjectInverseOf({role})" if "inverse" in self.features and self.chance.random() < 0.3 else role

    def _both_sides(self, part, depth):
        return (
            (4 + 100 * (depth > 1), "", self._name),
            (2, "", lambda: f"ObjectIntersectionOf({self._name()} {part(depth + 1)})"),
            (3, "", lambda: f"ObjectSomeValuesFrom({self._role()} {part(depth + 1)})"),
            (1, "value", lambda: f"ObjectHasValue({self.chance.choice(ROLES)} :{self.prefixes[0]}0)"),
        )

    def _either(self, depth=0):
        return self._pick(*self._both_sides(self._either, depth))

    def _left(self, depth=0):
        above = 'DataSomeValuesFrom(:v DatatypeRestriction(xsd:integer xsd:minExclusive "{}"^^xsd:integer))'
        return self._pick(
            *self._both_sides(self._left, depth),
            (2, "data", lambda: above.format(self.chance.choice([0, 4, 8]))),
            (0.5, "", lambda: f"ObjectUnionOf({self._name()} {self._left(depth + 1)})"),
        )

    def _right(self, depth=0):
        return self._pick(
            *self._both_sides(self._right, depth),
            (3, "all", lambda: f"ObjectAllValuesFrom({self._role()} {self._right(depth + 1)})"),
            (1, "functional", lambda: f"ObjectMaxCardinality(1 {self._role(SIMPLE)} {self._name()})"),
        )

    def _axiom(self):
        chance, x, k = self.chance, "Variable(:x)", "Variable(:k)"
        body = f'DataPropertyAtom(:v {x} {k}) BuiltInAtom(swrlb:greaterThan {k} "4"^^xsd:integer)'
        chains = [":r :s", ":r :u", ":t :u", ":t :s", ":s :t", ":t :t"]
        return self._pick(
            (8, "", lambda: f"SubClassOf({self._left()} {self._right()})"),
            (3, "", lambda: f"EquivalentClasses({self._name()} {self._either()})"),
            (1, "", lambda: f"ObjectProperty{chance.choice(['Domain', 'Range'])}({self._role()} {self._name()})"),
            (2, "hierarchy", lambda: f"SubObjectPropertyOf({self._role(SIMPLE)} {chance.choice(ROLES)})"),
            (3, "chain", lambda: f"SubObjectPropertyOf(ObjectPropertyChain({chance.choice(chains)}) :t)"),
            (1, "functional", lambda: f"FunctionalObjectProperty({self._role(SIMPLE)})"),
            (1, "disjoint", lambda: f"DisjointClasses({' '.join(chance.sample(CLASSES, 2))})"),
            (
                2,
                "rule",
                lambda: f"DLSafeRule(Body(ClassAtom({self._name()} {x}) {body}) Head(ClassAtom({self._name()} {x})))",
            ),
        )

    def query(self):
        """A tree of triples, and the variables that are selected. Any other may match an implied individual."""
        chance, variables, triples = self.chance, ["?a"], []
        for _ in range(chance.choice([1, 1, 2, 2, 3])):
            old = chance.choice(variables)
            if chance.random() < 0.5:
                triples.append((old, "a", self._name()))
                continue
            variables.append(new := f"?v{len(variables)}")
            role = chance.choice(ROLES)
            triples.append((old, role, new) if chance.random() < 0.8 else (new, role, old))
        return triples, ["?a", *(each for each in variables[1:] if chance.random() < 0.3)]

    def chase(self):
        (first, second, third), (p, d, z) = self.tables.values(), (f":{each}" for each in self.prefixes)
        types, edges = {(":A", f"{p}{each}") for each, _ in first}, set()
        for rows, role, owners, owned in ((second, ":r", p, d), (third, ":s", d, z)):
            types |= {(f":{code}", f"{owned}{each}") for each, _, code in rows}
            edges |= {(role, f"{owners}{owner}", f"{owned}{each}") for each, owner, _ in rows}
        values = {(":v", f"{p}{each}", value) for each, value in first if value is not None}
        return Chase(parse("\n".join(self.axioms)), types, edges, values)

    def reasoner(self, database, folder):
        """`database` is "duckdb" or "sqlite"."""
        path = Path(folder, f"tables.{database}")
        with closing(
            sqlite3.connect(path, isolation_level=None) if database == "sqlite" else duckdb.connect(path)
        ) as db:
            for table, rows in self.tables.items():
                db.execute(f"CREATE TABLE {table}")
                for row in rows:
                    db.execute(f"INSERT INTO {table.split('(')[0]} VALUES ({', '.join('?' * len(row))})", row)
        kinds = {"Class": CLASSES, "ObjectProperty": ROLES, "DataProperty": [":v"]}
        declared = [f"Declaration({kind}({name}))" for kind, names in kinds.items() for name in names]
        text = "Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)" + document("\n".join(self.axioms + declared))
        mapping = io.StringIO(MAPPING.format(*self.prefixes, ex=EX))
        return surnia.Reasoner(surnia.load(io.StringIO(text)), mapping=mapping, db=path, threads=1, timeout=30)


def sparql(triples, selected):
    return f"SELECT DISTINCT {' '.join(selected)} {{ {' . '.join(map(' '.join, triples))} }}"


def faults(world, database, counts):
    """Each is a kind of fault, and what shows it."""
    try:
        chase = world.chase()
    except ClashError:
        chase = None
    with tempfile.TemporaryDirectory() as folder:
        reasoner = world.reasoner(database, folder)
        for triples, selected in [world.query() for _ in range(4)][: 4 if chase else 1]:
            text, expected = sparql(triples, selected), chase.answers(triples, selected) if chase else "inconsistent"
            try:
                result = reasoner.query(text)
                found, reasons = {tuple(each.replace(EX, ":") for each in row) for row in result}, result.reasons
                counts[f"by {result.engine}"] += 1
            except surnia.InconsistentOntologyError:
                found, reasons = "inconsistent", ()
            counts["queries with answers" if expected and chase else "other queries"] += 1
            if found != expected and not (reasons and chase and found < expected):
                yield "differences", f"{text}\n  found    {found}\n  expected {expected}"
            elif reasons:
                yield "incomplete", f"{text}\n  {reasons[0]}"


def compare(seeds, databases=("duckdb", "sqlite")):
    """Prints each fault. Returns counts, among them those of the "differences" and of the "incomplete" results."""
    counts = Counter(differences=0, incomplete=0)
    for seed in seeds:
        world, database = World(seed), databases[seed % len(databases)]
        try:
            found = list(faults(world, database, counts))
        except TooLargeError:
            counts["too large for the chase"] += 1
            continue
        if found:
            print(f"\nseed {seed}, {database}, templates {world.prefixes}:", *world.axioms, world.tables, sep="\n")
        for kind, shown in found:
            counts[kind] += 1
            print(f"{kind}: {shown}", flush=True)
    return counts


if __name__ == "__main__":
    command.run(__spec__.name, __doc__, compare)
