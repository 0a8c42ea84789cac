"""Random ontologies with all that crosses an edge, Horn or not: the bounds and the answers against the tableau.

python -m tests.horn.random_bounds COUNT [--seed S]
"""

import io
import random
from collections import Counter
from unittest import mock

import surnia
from surnia import model as m
from surnia.model.arrays import ids
from surnia.querying.chaining import Chaining
from surnia.querying.entailed_facts import EntailedFacts
from surnia.reasoning.horn import parts
from surnia.reasoning.planner import queries
from tests.differential import command
from tests.support import EX, document, parse

FEATURES = (
    "inverse",
    "all",
    "chain",
    "functional",
    "count",
    "data",
    "value",
    "union",
    "not",
    "disjoint",
    "rule",
    "self",
)
RANGE = 'DatatypeRestriction(xsd:integer xsd:{}Inclusive "{}"^^xsd:integer)'


class Generator:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.features = {"", *(each for each in FEATURES if self.chance.random() < 0.3)}
        self.features |= {"union"} if seed % 2 else set()

    def pick(self, *options):
        """Each is a weight, the feature that it needs, and a template."""
        usable = [each for each in options if each[1] in self.features]
        return self.chance.choices(usable, [each[0] for each in usable])[0][2]

    def filled(self, template, depth=0):
        choice, deeper = self.chance.choice, depth + 1
        makers = {
            "A": lambda: f":{choice('ABCDE')}",
            "i": lambda: f":{choice('abcdef')}",
            "n": lambda: str(choice([1, 2, 3])),
            "s": lambda: self.role("rrsu"),
            "r": lambda: self.role("rrstu"),
            "d": lambda: RANGE.format(choice(["min", "max"]), choice([1, 2, 3])),
            "L": lambda: self.filled(self.expression(deeper, is_premise=True), deeper),
            "R": lambda: self.filled(self.expression(deeper, is_premise=False), deeper),
        }
        first, *rest = template.split("$")
        return first + "".join(makers[each[0]]() + each[1:] for each in rest)

    def role(self, names):
        name = f":{self.chance.choice(names)}"
        return f"ObjectInverseOf({name})" if "inverse" in self.features and self.chance.random() < 0.35 else name

    def expression(self, depth, *, is_premise):
        own, other = ("$L", "$R") if is_premise else ("$R", "$L")
        rare = 0.3 if is_premise else 2
        return self.pick(
            (5 + 100 * (depth > 2), "", "$A"),
            (1, "", f"ObjectIntersectionOf($A {own})"),
            (4, "", f"ObjectSomeValuesFrom($r {own})"),
            (rare, "all", f"ObjectAllValuesFrom($r {own})"),
            (rare / 2, "functional", f"ObjectMaxCardinality(1 $s {other})"),
            (rare / 1.5, "count", f"Object{self.chance.choice(['Max', 'Exact'])}Cardinality(2 $s $A)"),
            (0.7, "count", f"ObjectMinCardinality(2 $s {own})"),
            (2, "data", "DataSomeValuesFrom(:v $d)"),
            (rare / 3, "data", "DataAllValuesFrom(:v $d)"),
            (0.7, "value", "ObjectHasValue($r $i)"),
            (0.2, "value", "ObjectOneOf($i $i)"),
            (rare * 1.5, "union", f"ObjectUnionOf($A {own})"),
            (0.7, "not", f"ObjectComplementOf({other})"),
            (0.5, "self", "ObjectHasSelf($s)"),
        )

    def axiom(self):
        x, y = "Variable(:x)", "Variable(:y)"
        chain = self.chance.choice([":r :s", ":r :u", ":t :u", ":s :t", ":t :t", "$s $s"])
        return self.pick(
            (8, "", "SubClassOf($L $R)"),
            (2, "", "EquivalentClasses($A $L)"),
            (1, "", f"ObjectProperty{self.chance.choice(['Domain', 'Range'])}($r $R)"),
            (1.5, "", f"SubObjectPropertyOf($s :{self.chance.choice('rstu')})"),
            (3, "chain", f"SubObjectPropertyOf(ObjectPropertyChain({chain}) :t)"),
            (3, "functional", "FunctionalObjectProperty($s)"),
            (0.7, "data", "FunctionalDataProperty(:v)"),
            (2, "union", "SubClassOf($A ObjectUnionOf($A $A))"),
            (1.5, "disjoint", "DisjointClasses({} {})".format(*self.chance.sample([":A", ":B", ":C", ":D", ":E"], 2))),
            (0.5, "self", "ReflexiveObjectProperty(:u)"),
            (2, "rule", f"DLSafeRule(Body(ClassAtom($A {x}) ObjectPropertyAtom($r {x} {y})) Head(ClassAtom($A {y})))"),
        )

    def fact(self):
        return self.pick(
            (5, "", "ClassAssertion($A $i)"),
            (0.3, "", "ClassAssertion($R $i)"),
            (5, "", f"ObjectPropertyAssertion(:{self.chance.choice('rrs')} $i $i)"),
            (1, "data", 'DataPropertyAssertion(:v $i "$n"^^xsd:integer)'),
        )


def world(seed):
    """The text of an ontology, and of some questions about it."""
    generator = Generator(seed)
    lines = [generator.axiom() for _ in range(generator.chance.randint(3, 8))] + [generator.fact() for _ in range(8)]
    goals = [f":{each}" for each in generator.chance.sample("ABCDE", 3)] + [generator.filled("$L") for _ in range(2)]
    return "\n".join(map(generator.filled, lines)), goals


def faults(seed, counts):
    text, goals = world(seed)
    ontology = surnia.load(io.StringIO(document(text)))
    tableau, subject = (surnia.Reasoner(ontology, engine=each, threads=1, timeout=10) for each in ("dl", "auto"))
    consistency = tableau._kb.tasks.inconsistency
    chaining = Chaining(queries.QueryPlanner(subject._kb))
    try:
        facts = EntailedFacts(chaining)
    except surnia.InconsistentOntologyError:
        facts = None
    if consistency.proved or not facts:
        counts["inconsistent"] += 1
        if consistency.proved == bool(facts):
            yield f"the tableau finds it {'in' * consistency.proved}consistent"
        return
    table, known = chaining.table, set(ontology.individuals)

    def named(rows):
        return {tuple(table.strings(ids(row[1:]))) for row in rows if m.NamedIndividual(table.string(row[1])) in known}

    for goal in [*goals, ":t", ":r"]:
        if is_role := goal in (":t", ":r"):
            term = m.ObjectProperty(EX + goal[1:])
            expected = {(a.iri, b.iri) for a in known for b in tableau.values(a, term)}
        else:
            (axiom,) = parse(f"SubClassOf({goal} :Z)")
            term = axiom.sub_class
            if not set(table.terms(table.only(table.subterms(table.intern_all([term])), m.Individual))) <= known:
                continue
            expected = {(each.iri, each.iri) for each in tableau.instances(term)}
        asked = table.intern_all([term])
        certain, possible, suspects, _ = chaining.bounds.of(asked, chaining.individuals)
        is_bounded = possible is not None and not len(suspects)
        counts["unbounded" if not is_bounded else "with a gap" if len(possible) else "exact"] += 1
        found = named(facts.of(asked) if is_role or isinstance(term, m.Class) else facts.instances(asked))
        if found != expected or facts.provenance.reasons:
            yield f"{goal}: too many {found - expected}, too few {expected - found}, {facts.provenance.reasons}"
            yield f"bounds {named(certain)} + {possible if possible is None else named(possible)}"


def compare(seeds):
    """Every ontology is answered by kinds, and each part of its facts goes to the tableau alone."""
    counts = Counter(differences=0)
    with mock.patch.object(parts, "BATCH", 1), mock.patch.object(queries, "_MOST_RULES", -1):
        for seed in seeds:
            try:
                found = list(faults(seed, counts))
            except surnia.UnknownAnswerError:
                counts["beyond the tableau"] += 1
                continue
            if found:
                counts["differences"] += 1
                print(f"\nseed {seed}", world(seed)[0], *found, sep="\n", flush=True)
    return counts


if __name__ == "__main__":
    command.run(__spec__.name, __doc__, compare)
