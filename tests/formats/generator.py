"""Seeded random ontologies over all constructors, and what must be the same after one has been written and read.

They are well typed and fully declared, but need not meet OWL 2 DL's global restrictions.
"""

import random
from itertools import permutations

from surnia import model as m
from surnia.model.arrays import ids
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.model.term import SORTS, constructors, fold, parts
from surnia.model.vocabulary import RDF, XSD
from tests.support import EX

PREFIXES = {"": EX, "other": "http://example.com/other#", "obo": "http://purl.obolibrary.org/obo/"}

# Among them are keywords of Manchester syntax, and names that no prefix can shorten.
_NAMES = {
    m.Class: ["A", "B", "C", "some", "Größe", "1st", "a(b)", "x.", "q?a=1&b='2'", "50%25"],
    m.ObjectProperty: ["r", "s", "t", "o", "inverse", "part-of"],
    m.DataProperty: ["p", "q", "value", "has.age"],
    m.AnnotationProperty: ["note", "Annotations", "see_also"],
    m.NamedIndividual: ["a", "b", "c", "true", "42", "A"],
    m.Datatype: ["T", "integer"],
}
_ELSEWHERE = ["http://example.com/other#K", "http://purl.obolibrary.org/obo/GO_0008150", "urn:example:k", EX + "k/"]
ENTITIES = {kind: [kind(EX + name) for name in names] for kind, names in _NAMES.items()}
ENTITIES[m.Class] += map(m.Class, _ELSEWHERE)

_TEXTS = [
    *("", " ", "plain", " padded ", "two\nlines", "tab\there", "cr\rcr\r\nlf", 'say "so"', "it's", "back\\slash\\"),
    *("\\n", "<b>&amp;</b>", "]]>", "# no comment", "é中🦉", "a@b", '"""', "Class: A", "_:x", "1"),
]
_TYPED = {
    "integer": ["0", "-5", "+7", "007", "123456789012345678901234567890", "many"],
    "decimal": ["1.50", "-0.5", "3", ".5"],
    "float": ["1.5", "1e3", "INF", "NaN"],
    "double": ["1.0E-2", "2"],
    "boolean": ["true", "false", "1"],
    "dateTime": ["2020-02-29T12:00:00Z"],
    "anyURI": ["http://example.org/a b"],
    "nonNegativeInteger": ["3"],
}
_FACETS = [XSD + name for name in ("minInclusive", "minExclusive", "maxInclusive", "maxExclusive", "length")]
_FACETS += [XSD + "minLength", XSD + "maxLength", XSD + "pattern", RDF + "langRange"]
_BUILT_IN = {
    m.Class: [m.THING, m.NOTHING],
    m.ObjectProperty: [m.TOP_OBJECT_PROPERTY],
    m.DataProperty: [m.BOTTOM_DATA_PROPERTY],
    m.AnnotationProperty: [m.AnnotationProperty("http://www.w3.org/2000/01/rdf-schema#label")],
    m.Datatype: [m.Datatype(XSD + "integer"), m.Datatype(XSD + "string")],
}


class Generator:
    """`term(sort)` is a random term of that sort, with no constructor of `without` in it.

    With `plain`, literals are ones that other tools leave as they are.
    """

    def __init__(self, seed, without=(), plain=False):
        self.random, self.without, self.plain = random.Random(seed), tuple(without), plain

    def term(self, sort, depth=3):
        choices = [each for each in constructors(sort) if not issubclass(each, self.without)]
        named = [each for each in choices if issubclass(each, m.Entity)]
        constructor = self.random.choice(named if named and (depth <= 0 or self.random.random() < 0.5) else choices)
        if issubclass(constructor, m.Entity):
            return self.random.choice(ENTITIES[constructor] + _BUILT_IN.get(constructor, []))
        if special := getattr(self, f"_{constructor.__name__}", None):
            return special(depth)
        values = [self._value(constructor, field, depth - 1) for field in constructor.FIELDS]
        if constructor.ANNOTATABLE:
            values.append(self.annotations(depth - 1))
        return constructor(*values)

    def annotations(self, depth=2):
        if depth <= 0 or m.Annotation in self.without or self.random.random() < 0.7:
            return []
        return [self.term(m.Annotation, depth) for _ in range(self.random.randint(1, 2))]

    def _value(self, constructor, field, depth):
        if field.sort == "int":
            return self.random.choice([0, 1, 2, 17])
        sort = SORTS[field.sort]
        if field.collection is None:
            return self.term(sort, depth)
        if sort is m.DataProperty and field.collection is tuple:
            return [self.term(sort)]
        members, size = [], max(constructor.LEAST, 1) + self.random.choice([0, 0, 1, 2])
        while len(members) < size:
            member = self.term(sort, depth)
            if field.collection is tuple or member not in members:
                members.append(member)
        return members

    def _IRI(self, _):
        return m.IRI(self.random.choice(ENTITIES[self.random.choice(list(ENTITIES))]).iri)

    def _AnonymousIndividual(self, _):
        return m.AnonymousIndividual(self.random.choice(["x", "y1"]))

    def _Variable(self, _):
        return m.Variable(self.random.choice([EX + "var#x", "urn:swrl:var#y", "urn:swrl#z"]))

    def _Literal(self, _):
        if self.random.random() < 0.5:
            texts = [text for text in _TEXTS if not (self.plain and "\r" in text)]
            return m.Literal(self.random.choice(texts), language=self.random.choice(["", "", "en", "de-ch"]))
        datatype = self.random.choice(list(_TYPED))
        return m.Literal(self.random.choice(_TYPED[datatype][: 1 if self.plain else None]), m.Datatype(XSD + datatype))

    def _FacetRestriction(self, depth):
        return m.FacetRestriction(m.IRI(self.random.choice(_FACETS)), self._Literal(depth))

    def _Declaration(self, depth):
        return m.Declaration(self.random.choice(ENTITIES[self.random.choice(list(ENTITIES))]), self.annotations(depth))

    def _DatatypeDefinition(self, depth):
        datatype = self.random.choice(ENTITIES[m.Datatype])
        return m.DatatypeDefinition(datatype, self.term(m.DataRange, depth - 1), self.annotations(depth - 1))

    def _BuiltInAtom(self, _):
        predicate = m.IRI("http://www.w3.org/2003/11/swrlb#" + self.random.choice(["add", "lessThan"]))
        return m.BuiltInAtom(predicate, [self.term(m.DataArgument) for _ in range(self.random.randint(1, 3))])


def axioms(seed, size=40, without=(), plain=False):
    """A list of random axioms and the declarations of ENTITIES. No axiom is there twice, annotations aside."""
    generator = Generator(seed, without, plain)
    declarations = [m.Declaration(entity) for entities in ENTITIES.values() for entity in entities]
    drawn = [generator.term(m.Axiom) for _ in range(size)]
    return list({bare(axiom): axiom for axiom in declarations + drawn}.values())


def store(axioms, annotations=(), **header):
    """A store of these axioms, interned in the order given. `header` is for the other fields of its Document."""
    table = TermTable()
    stated, remarks = (ids([table.intern(term) for term in terms]) for terms in (axioms, annotations))
    header = {"iri": EX + "ontology", "prefixes": PREFIXES} | header
    return AxiomStore(table, [Document("generated", axioms=stated, annotations=remarks, **header)])


def bare(axiom):
    return type(axiom)(*(getattr(axiom, field.name) for field in axiom.FIELDS))


def subterms(terms):
    found, waiting = set(), list(terms)
    while waiting:
        found.add(term := waiting.pop())
        waiting += parts(term)
    return found


def rewritten(term, change):
    """A term with `change` applied to each of its subterms, bottom-up."""
    return fold(term, lambda part, values: change(type(part)(*values)))


def renamed_like(found, expected):
    """`found`, with its few anonymous individuals renamed so that it has most in common with `expected`."""
    old, new = (
        sorted((term for term in subterms(terms) if isinstance(term, m.AnonymousIndividual)), key=str)
        for terms in (found, expected)
    )
    if not old or len(old) != len(new):
        return set(found)
    renamings = (dict(zip(old, order, strict=True)) for order in permutations(new))
    versions = ({rewritten(axiom, lambda term, to=to: to.get(term, term)) for axiom in found} for to in renamings)
    return max(versions, key=lambda version: len(version & set(expected)))
