"""The words of Manchester syntax, and the constructors that they stand for when read and when written."""

from __future__ import annotations

from typing import TypeAlias

from surnia import model as m
from surnia.model.vocabulary import RDF, XSD

Constructor: TypeAlias = type[m.Term]
Kind: TypeAlias = type[m.Entity]

VARIABLES = "urn:swrl:var#"  # the namespace of ?x, as in OWLAPI

# For an object property, and for a data property.
RESTRICTIONS: dict[str, tuple[Constructor, ...]] = {
    "some": (m.ObjectSomeValuesFrom, m.DataSomeValuesFrom),
    "only": (m.ObjectAllValuesFrom, m.DataAllValuesFrom),
    "value": (m.ObjectHasValue, m.DataHasValue),
    "min": (m.ObjectMinCardinality, m.DataMinCardinality),
    "max": (m.ObjectMaxCardinality, m.DataMaxCardinality),
    "exactly": (m.ObjectExactCardinality, m.DataExactCardinality),
    "Self": (m.ObjectHasSelf,),
}
FACTS: dict[bool, tuple[Constructor, Constructor]] = {  # by whether they are negative
    False: (m.ObjectPropertyAssertion, m.DataPropertyAssertion),
    True: (m.NegativeObjectPropertyAssertion, m.NegativeDataPropertyAssertion),
}
FACETS = {
    ">=": XSD + "minInclusive",
    ">": XSD + "minExclusive",
    "<=": XSD + "maxInclusive",
    "<": XSD + "maxExclusive",
    "langRange": RDF + "langRange",
} | {name: XSD + name for name in ("length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits")}
CHARACTERISTICS: dict[str, Constructor] = {
    "Functional": m.FunctionalObjectProperty,
    "InverseFunctional": m.InverseFunctionalObjectProperty,
    "Reflexive": m.ReflexiveObjectProperty,
    "Irreflexive": m.IrreflexiveObjectProperty,
    "Symmetric": m.SymmetricObjectProperty,
    "Asymmetric": m.AsymmetricObjectProperty,
    "Transitive": m.TransitiveObjectProperty,
}
FRAMES: dict[str, Kind] = {
    "AnnotationProperty:": m.AnnotationProperty,
    "Datatype:": m.Datatype,
    "ObjectProperty:": m.ObjectProperty,
    "DataProperty:": m.DataProperty,
    "Class:": m.Class,
    "Individual:": m.NamedIndividual,
}
# Axioms that stand outside frames. Those about properties are for object properties, and for data properties.
LISTS: dict[str, tuple[Constructor, ...]] = {
    "EquivalentClasses:": (m.EquivalentClasses,),
    "DisjointClasses:": (m.DisjointClasses,),
    "EquivalentProperties:": (m.EquivalentObjectProperties, m.EquivalentDataProperties),
    "DisjointProperties:": (m.DisjointObjectProperties, m.DisjointDataProperties),
    "SameIndividual:": (m.SameIndividual,),
    "DifferentIndividuals:": (m.DifferentIndividuals,),
}
# The sections in which each item makes an axiom of two arguments with the frame's subject.
PAIRS: dict[Kind, dict[str, Constructor]] = {
    m.Class: {
        "EquivalentTo:": m.EquivalentClasses,
        "SubClassOf:": m.SubClassOf,
        "DisjointWith:": m.DisjointClasses,
        "SuperClassOf:": m.SubClassOf,
        "Individuals:": m.ClassAssertion,
    },
    m.ObjectProperty: {
        "EquivalentTo:": m.EquivalentObjectProperties,
        "SubPropertyOf:": m.SubObjectPropertyOf,
        "DisjointWith:": m.DisjointObjectProperties,
        "InverseOf:": m.InverseObjectProperties,
        "Domain:": m.ObjectPropertyDomain,
        "Range:": m.ObjectPropertyRange,
        "SubPropertyChain:": m.SubObjectPropertyOf,
        "SuperPropertyOf:": m.SubObjectPropertyOf,
    },
    m.DataProperty: {
        "EquivalentTo:": m.EquivalentDataProperties,
        "SubPropertyOf:": m.SubDataPropertyOf,
        "DisjointWith:": m.DisjointDataProperties,
        "Domain:": m.DataPropertyDomain,
        "Range:": m.DataPropertyRange,
        "SuperPropertyOf:": m.SubDataPropertyOf,
    },
    m.AnnotationProperty: {
        "SubPropertyOf:": m.SubAnnotationPropertyOf,
        "Domain:": m.AnnotationPropertyDomain,
        "Range:": m.AnnotationPropertyRange,
    },
    m.NamedIndividual: {
        "Types:": m.ClassAssertion,
        "SameAs:": m.SameIndividual,
        "DifferentFrom:": m.DifferentIndividuals,
    },
    m.Datatype: {"EquivalentTo:": m.DatatypeDefinition},
}
SUBJECT_LAST = frozenset({"Types:", "SubPropertyChain:", "SuperClassOf:", "SuperPropertyOf:"})
_OTHER_SECTIONS: dict[Kind, tuple[str, ...]] = {
    m.Class: ("DisjointUnionOf:", "HasKey:"),
    m.ObjectProperty: ("Characteristics:",),
    m.DataProperty: ("Characteristics:",),
    m.NamedIndividual: ("Facts:",),
}
# In the order of writing. OWLAPI reads DisjointUnionOf: only before the other logical sections.
SECTIONS = {kind: ("Annotations:", *_OTHER_SECTIONS.get(kind, ()), *pairs) for kind, pairs in PAIRS.items()}
ALL_SECTIONS = frozenset(section for sections in SECTIONS.values() for section in sections)
HEADINGS = ALL_SECTIONS | {*FRAMES, *LISTS, "Rule:", "Prefix:", "Ontology:", "Import:"}

# Each spelling, in lower case, with its usual form. As in Protégé, case does not matter.
IN_FILES = {word.lower(): word for word in (*HEADINGS, *RESTRICTIONS, "and", "or", "not", "inverse", "o")}
IN_FILES |= {"that": "and"}
IN_QUESTIONS = IN_FILES | {
    spelling.lower() + colon: word
    for spelling, word in [
        *((heading[:-1], heading) for heading in HEADINGS),
        *((name, name + ":") for name in CHARACTERISTICS),
        ("Type", "Types:"),
        ("InstanceOf", "Types:"),
    ]
    for colon in ("", ":")
}

# The datatypes that need no prefix in a file: the grammar's four, and the commonest of those that OWLAPI adds.
SHORT_DATATYPES = frozenset({"integer", "decimal", "float", "string", "int", "double", "boolean", "dateTime"})
