"""Small ontologies in shorthand, and seeded random ones that are rich in cycles and redundancy."""

import random
import re

from surnia import model as m
from tests.support import parse

_SHORT = {"Sub": "SubClassOf", "Eq": "EquivalentClasses", "some": "ObjectSomeValuesFrom", "and": "ObjectIntersectionOf"}


def long(text):
    """`NOTE` is an annotation, and `INFERRED` the one that marks inferences."""
    text = re.sub(r"\b(Sub|Eq|some|and)\(", lambda found: _SHORT[found[1]] + "(", text)
    inferred = 'Annotation(<http://www.geneontology.org/formats/oboInOwl#is_inferred> "true")'
    return text.replace("NOTE", 'Annotation(rdfs:comment "n")').replace("INFERRED", inferred)


def without_declarations(axioms):
    return {each for each in axioms if not isinstance(each, m.Declaration)}


def axioms_of(text):
    return without_declarations(parse(long(text)))


def tangle(seed):
    """A coherent EL ontology. Most of its axioms point up an order of the classes, and a few close cycles."""
    source = random.Random(seed)
    count, backwards = source.randint(4, 8), source.choice([0, 0, 0.15, 0.3])

    def above(number):
        return f":C{source.randrange(count) if source.random() < backwards else source.randint(number + 1, count)}"

    def restriction():
        return f"some({source.choice([':r', ':s', ':t'])} :C{source.randint(0, count)})"

    def axiom():
        n = source.randrange(count)
        forms = [f"Sub(:C{n} {above(n)})"] * 8 + [f"Sub(:C{n} {restriction()})"] * 5
        forms += [f"Sub(NOTE :C{n} {above(n)})", f"Sub(and(:C{n} {restriction()}) {above(n)})"]
        forms += [f"Eq(:C{n} and({above(n)} {restriction()}))"] * 2 + [f"Sub({restriction()} {above(n)})"]
        return source.choice(forms)

    roles = ["TransitiveObjectProperty(:t)", "SubObjectPropertyOf(:r :s)", "ObjectPropertyDomain(:s :C2)"]
    roles.append("SubObjectPropertyOf(ObjectPropertyChain(:s :t) :s)")
    declared = [f"Declaration(Class(:C{number}))" for number in range(count + 1) if source.random() < 0.6]
    return long("\n".join([*declared, *source.sample(roles, 2), *(axiom() for _ in range(3 * count))]))


CHAINS = [
    "reason",
    "reason -e all -t structural relax reduce",
    "reason -X true -T true",
    "reason -x true -a true",
    "reason -A EquivalentClass",
    "reason -d true -s false reduce -s true",
    "relax -s true --exclude-named-classes false reduce -p true",
    "reduce",
    "reduce -c true",
]
