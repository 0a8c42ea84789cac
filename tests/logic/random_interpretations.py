"""Random interpretations, both as the product's and as the oracle's, and the way from the one to the other."""

import random
from functools import cache
from itertools import product

from surnia import model as m
from surnia.logic import Interpretation
from tests.differential import subject
from tests.oracles import data
from tests.oracles.semantics import Model
from tests.support import EX

_LITERALS = (
    *('"1"^^xsd:integer', '"1.0"^^xsd:decimal', '"2"^^xsd:integer', '"-1"^^xsd:integer', '"0.5"^^xsd:decimal'),
    *('"a"', '"a"@en', '"true"^^xsd:boolean'),
)
NAMED = (":a", ":b", ":c", ":d")


@cache
def _literal(text):
    return subject.expression(("DataHasValue", ":p", text)).value


def pair(seed, definitions=None):
    """One interpretation of the generator's vocabulary, twice."""
    chance = random.Random(seed)
    domain, density = range(chance.randint(1, 4)), chance.choice((0.15, 0.4, 0.7))

    def some(members):
        return [each for each in members if chance.random() < density]

    classes = {name: some(domain) for name in "ABCDE"}
    roles = {name: some(product(domain, domain)) for name in "rstu"}
    values = {name: some(some(product(domain, _LITERALS))) for name in "opq"}
    places = {name: chance.choice(domain) for name in (*NAMED, "_:x", "_:y")}
    atoms = {(f":{name}", x) for name, members in classes.items() for x in members} | set(places.items())
    atoms |= {(f":{name}", *each) for name, pairs in roles.items() for each in pairs}
    atoms |= {(f":{name}", x, data.value(v)) for name, pairs in values.items() for x, v in pairs}
    ours = Interpretation(
        domain,
        classes={m.Class(EX + name): members for name, members in classes.items()},
        object_properties={m.ObjectProperty(EX + name): pairs for name, pairs in roles.items()},
        data_properties={m.DataProperty(EX + n): [(x, _literal(v)) for x, v in pairs] for n, pairs in values.items()},
        individuals={subject.axiom(("ClassAssertion", ":A", name)).individual: x for name, x in places.items()},
    )
    return ours, Model(len(domain), NAMED, definitions or {}, atoms)
