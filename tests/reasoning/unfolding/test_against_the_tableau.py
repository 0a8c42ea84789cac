"""Random worlds with all the constructs that unfolding has to judge. Wherever it answers, the tableau must agree.

python -m tests.reasoning.unfolding.test_against_the_tableau COUNT [--seed S]
"""

import warnings
from collections import Counter
from unittest import mock

import surnia
from surnia.querying import queries
from surnia.reasoning.planner import queries as planner
from tests.differential import command
from tests.horn.questions import CLASSES, SIMPLE
from tests.horn.worlds import World
from tests.querying import databases

X, Y, Z = (f"Variable(:{name})" for name in "xyz")


class LeftToAnotherPlanError(Exception):
    pass


class WiderWorld(World):
    """Its last classes have no rows, so that they can be defined."""

    def __init__(self, seed):
        super().__init__(seed)
        self.features -= {"same", "isa", "rule"}
        self.prefixes = self.chance.choice(["pdz", "pdz", "pdz", "iii"])
        for name, rows in self.tables.items():
            kept = (tuple("B" if cell in ("D", "E", "F") else cell for cell in row) for row in rows)
            self.tables[name] = [] if name.startswith(("same", "isa")) else list(kept)
        self.axioms = [self._axiom() for _ in range(self.chance.randint(0, 3))]
        self.axioms += [self._wider() for _ in range(self.chance.randint(2, 4))]

    def _individual(self):
        return self.chance.choice([":one", ":two", f":{self.prefixes[0]}0", f":{self.prefixes[1]}1"])

    def _range(self):
        facet, bound = self.chance.choice(["minExclusive", "maxInclusive"]), self.chance.choice([0, 4, 8])
        restricted = f'DatatypeRestriction(xsd:integer xsd:{facet} "{bound}"^^xsd:integer)'
        return self.chance.choice([restricted, restricted, "xsd:integer", 'DataOneOf("5"^^xsd:integer)'])

    def _expression(self):
        chance, name, role = self.chance, self._name(), self._role(SIMPLE)
        kind, number = chance.choice(["Min", "Max", "Exact"]), chance.choice([0, 1, 1, 1, 2])
        return chance.choice(
            [
                *(name, name, self._some(), f"ObjectIntersectionOf({name} {self._left(1)})"),
                *(f"ObjectUnionOf({name} {self._name()})", f"ObjectComplementOf({name})", f"ObjectHasSelf({role})"),
                *(f"ObjectOneOf({self._individual()})", f"ObjectHasValue({role} {self._individual()})"),
                *(f"Object{kind}Cardinality({number} {role} {name})", f"ObjectAllValuesFrom({self._role()} {name})"),
                *(f"DataSomeValuesFrom(:v {self._range()})" for _ in range(3)),
                *(f"Data{kind}Cardinality({number} :v {self._range()})", f"DataAllValuesFrom(:v {self._range()})"),
            ]
        )

    def _wider(self):
        chance, name, defined, role = self.chance, self._name(), self.chance.choice(CLASSES[3:]), self._role(SIMPLE)
        first, second = (f"ObjectPropertyAtom({chance.choice(SIMPLE)} {a} {b})" for a, b in ((X, Y), (Z, Y)))
        head = chance.choice([f"ObjectPropertyAtom(:u {X} {Z})", f"ClassAtom({defined} {Z})"])
        return chance.choice(
            [
                *(f"EquivalentClasses({defined} {self._expression()})" for _ in range(4)),
                *(f"SubClassOf({name} {self._expression()})" for _ in range(4)),
                *(f"SubClassOf({self._expression()} {defined})" for _ in range(2)),
                f"DisjointUnion({name} {' '.join(chance.sample([each for each in CLASSES if each != name], 2))})",
                f"ClassAssertion({self._expression()} {self._individual()})",
                f"NegativeObjectPropertyAssertion({role} {self._individual()} {self._individual()})",
                f"HasKey({name} {chance.choice(['() (:v)', f'({role}) ()'])})",
                f"DLSafeRule(Body({first} {second} ClassAtom({name} {X})) Head({head}))",
                *("FunctionalDataProperty(:v)", f"DataPropertyRange(:v {self._range()})"),
                *(f"DataPropertyDomain(:v {name})", f"ObjectPropertyRange({self._role()} {self._expression()})"),
                *(f"InverseObjectProperties({chance.choice([':r', ':s'])} :u)", f"FunctionalObjectProperty({role})"),
            ]
        )


def differences(world, copy, counts):
    subject = world.reasoner(copy)
    tableau = world.tableau()
    for name in CLASSES:
        try:
            found = {str(each) for (each,) in subject.query(f"SELECT ?x {{ ?x a {name} }}")}
        except LeftToAnotherPlanError:
            counts["left to another plan"] += 1
            continue
        except surnia.InconsistentOntologyError:
            found = None
        counts["unfolded"] += 1
        expected = {each.iri for each in tableau.instances(name)} if tableau.is_consistent() else None
        if found != expected:
            yield f"{name}: found {found}, expected {expected}"


def compare(seeds):
    counts = Counter(differences=0)
    with (
        mock.patch.object(planner, "_MOST_NORMALISED", -1),
        mock.patch.object(queries, "examine_suspects"),
        mock.patch.object(planner.QueryPlanner, "closure", mock.PropertyMock(side_effect=LeftToAnotherPlanError)),
        mock.patch.object(queries, "_run", side_effect=LeftToAnotherPlanError),
        databases.places() as places,
        warnings.catch_warnings(action="ignore", category=surnia.SurniaWarning),
    ):
        for seed in seeds:
            if shown := next(differences(world := WiderWorld(seed), places.copier("sqlite"), counts), None):
                counts["differences"] += 1
                print(f"\nseed {seed}:\n{world}\n{shown}", flush=True)
    return counts


def test_random_worlds():
    counts = compare(range(30))
    assert (counts["differences"], counts["unfolded"] > 40) == (0, True)


if __name__ == "__main__":
    command.run(__spec__.name, __doc__, compare)
