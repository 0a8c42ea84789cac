"""Random ontologies, most of them Horn, with their data as tables and as RDF."""

import io
import random
import re

import duckdb

import surnia
from surnia.model.vocabulary import OWL, RDFS
from tests.horn.chase import Chase
from tests.horn.questions import CLASSES, ROLES, SIMPLE
from tests.oracles.syntax import parse
from tests.support import EX, document

FEATURES = {"inverse": 0.4, "all": 0.4, "chain": 0.5, "functional": 0.25, "data": 0.4, "rule": 0.15, "value": 0.15}
FEATURES |= {"disjoint": 0.25, "hierarchy": 0.5, "transitive": 0.25, "recursion": 0.25, "existential": 0.4}
FEATURES |= {"same": 0.15, "isa": 0.15, "disjunction": 0.15}
ABOVE = 'DataSomeValuesFrom(:v DatatypeRestriction(xsd:integer xsd:minExclusive "{}"^^xsd:integer))'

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
"""
OPTIONAL_MAPPINGS = {
    "same": "mappingId same\ntarget :{1}{{a}} owl:sameAs :{1}{{b}} .\nsource SELECT a, b FROM same\n",
    "isa": "mappingId isa\ntarget :{{child}} rdfs:subClassOf :{{parent}} .\nsource SELECT child, parent FROM isa\n",
}


class World:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.features = {name for name, share in FEATURES.items() if chance.random() < share}
        self.prefixes = chance.choice(["pdz", "pdz", "iii"])
        self.axioms = [self._axiom() for _ in range(chance.randint(3, 8))]
        if "existential" in self.features:
            self.axioms += [f"SubClassOf({self._name()} {self._some()})" for _ in range(2)]
        if "transitive" in self.features:
            self.axioms += ["TransitiveObjectProperty(:t)", f"SubObjectPropertyOf({self._role(SIMPLE)} :t)"]
        if "recursion" in self.features:
            self.axioms.append(f"SubClassOf(ObjectSomeValuesFrom({self._role()} {(name := self._name())}) {name})")
        if "disjunction" in self.features:
            first, second, either = (self._name() for _ in range(3))
            self.axioms.append(
                f"SubClassOf({self._left()} ObjectUnionOf({first} {chance.choice([second, self._right()])}))"
            )
            self.axioms += [f"SubClassOf({each} {either})" for each in (first, second)]

        def pairs(feature, of):
            return [tuple(chance.sample(of, 2)) for _ in range(chance.randint(1, 2)) if feature in self.features]

        def coded():
            """The ids are a key in half of the worlds, and in the others an individual may have several codes."""
            ids = chance.sample(range(4), 3) if chance.random() < 0.5 else chance.choices(range(3), k=4)
            return [(each, chance.randrange(3), chance.choice(CLASSES)[1:]) for each in ids]

        self.tables = {
            "first(id INTEGER, v INTEGER)": [(each, chance.choice([None, 1, 5, 9])) for each in range(3)],
            "second(id INTEGER, owner INTEGER, code TEXT)": coded(),
            "third(id INTEGER, owner INTEGER, code TEXT)": coded()[: chance.choice([0, 2, 4])],
            "same(a INTEGER, b INTEGER)": pairs("same", range(4)),
            "isa(child TEXT, parent TEXT)": pairs("isa", [name[1:] for name in CLASSES]),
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

    def _some(self):
        return f"ObjectSomeValuesFrom({self._role()} {self._name()})"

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
        return self._pick(
            *self._both_sides(self._left, depth),
            (2, "data", lambda: ABOVE.format(self.chance.choice([0, 4, 8]))),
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

    @property
    def is_horn(self):
        return "disjunction" not in self.features

    def __str__(self):
        tables = (f"{name}: {rows}" for name, rows in self.tables.items() if rows)
        return "\n".join([*self.axioms, f"templates {self.prefixes}", *tables])

    def _facts(self):
        """What the mapping makes: types, edges, values, equal individuals, and pairs of a class and its superclass."""
        (first, second, third, same, isa), (p, d, z) = self.tables.values(), (f":{each}" for each in self.prefixes)
        types, edges = {(":A", f"{p}{each}") for each, _ in first}, set()
        for rows, role, owners, owned in ((second, ":r", p, d), (third, ":s", d, z)):
            types |= {(f":{code}", f"{owned}{each}") for each, _, code in rows}
            edges |= {(role, f"{owners}{owner}", f"{owned}{each}") for each, owner, _ in rows}
        values = {(":v", f"{p}{each}", value) for each, value in first if value is not None}
        equal, below = {(f"{d}{a}", f"{d}{b}") for a, b in same}, {(f":{a}", f":{b}") for a, b in isa}
        return map(sorted, (types, edges, values, equal, below))

    def chase(self):
        *facts, below = self._facts()
        return Chase(parse("\n".join([*self.axioms, *(f"SubClassOf({a} {b})" for a, b in below)])), *facts)

    def tableau(self):
        """It has no built-ins. As only named individuals have values, a class axiom says what a rule does."""
        rule = re.compile(r"DLSafeRule\(Body\(ClassAtom\((:\w) .* Head\(ClassAtom\((:\w) .*")
        axioms = [rule.sub(rf"SubClassOf(ObjectIntersectionOf(\1 {ABOVE.format(4)}) \2)", each) for each in self.axioms]
        return surnia.Reasoner(self._ontology(axioms, with_facts=True), engine="dl", threads=1, timeout=60)

    def _ontology(self, axioms, *, with_facts):
        kinds = {"Class": CLASSES, "ObjectProperty": ROLES, "DataProperty": [":v"]}
        declared = [f"Declaration({kind}({name}))" for kind, names in kinds.items() for name in names]
        text = "Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)" + document("\n".join(axioms + declared))
        types, edges, values, equal, below = self._facts()
        triples = [f"{each} a {name}" for name, each in types] + [f"{s} {p} {o}" for p, s, o in edges + values]
        triples += [f"{a} owl:sameAs {b}" for a, b in equal] + [f"{a} rdfs:subClassOf {b}" for a, b in below]
        prefixes = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in {"": EX, "owl": OWL, "rdfs": RDFS}.items())
        data = prefixes + "".join(f"{each} .\n" for each in triples)
        return surnia.load(*map(io.StringIO, [text, data] if with_facts else [text]))

    def reasoner(self, copy):
        """`copy` makes a Reasoner's options of a DuckDB connection with the tables. Without it the data is RDF."""
        if not copy:
            return surnia.Reasoner(self._ontology(self.axioms, with_facts=True), threads=1, timeout=60)
        connection = duckdb.connect(config={"threads": 1})
        for table, rows in self.tables.items():
            values = ", ".join(map(str, rows)).replace("None", "NULL")
            connection.execute(f"CREATE TABLE {table}")
            if rows:
                connection.execute(f"INSERT INTO {table.split('(')[0]} VALUES {values}")
        more = "".join(text for feature, text in OPTIONAL_MAPPINGS.items() if feature in self.features)
        mapping = io.StringIO(f"{MAPPING}{more}]]".format(*self.prefixes, ex=EX))
        return surnia.Reasoner(
            self._ontology(self.axioms, with_facts=False), mapping=mapping, threads=1, timeout=60, **copy(connection)
        )
