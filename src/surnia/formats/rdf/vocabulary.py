"""The IRIs that the mapping gives a meaning. Each has the same node number in every graph."""

from surnia.model.vocabulary import OWL, RDF, RDFS

SWRL = "http://www.w3.org/2003/11/swrl#"

IRIS: list[str] = []


def _node(iri: str) -> int:
    IRIS.append(iri)
    return len(IRIS) - 1


# Predicates that tie the parts of an expression, a list, a rule or a reified axiom to its node.
FIRST = _node(RDF + "first")
REST = _node(RDF + "rest")
INTERSECTION_OF = _node(OWL + "intersectionOf")
UNION_OF = _node(OWL + "unionOf")
COMPLEMENT_OF = _node(OWL + "complementOf")
ONE_OF = _node(OWL + "oneOf")
DATATYPE_COMPLEMENT_OF = _node(OWL + "datatypeComplementOf")
ON_DATATYPE = _node(OWL + "onDatatype")
WITH_RESTRICTIONS = _node(OWL + "withRestrictions")
ON_PROPERTY = _node(OWL + "onProperty")
ON_PROPERTIES = _node(OWL + "onProperties")
SOME_VALUES_FROM = _node(OWL + "someValuesFrom")
ALL_VALUES_FROM = _node(OWL + "allValuesFrom")
HAS_VALUE = _node(OWL + "hasValue")
HAS_SELF = _node(OWL + "hasSelf")
MIN_CARDINALITY = _node(OWL + "minCardinality")
MAX_CARDINALITY = _node(OWL + "maxCardinality")
CARDINALITY = _node(OWL + "cardinality")
MIN_QUALIFIED_CARDINALITY = _node(OWL + "minQualifiedCardinality")
MAX_QUALIFIED_CARDINALITY = _node(OWL + "maxQualifiedCardinality")
QUALIFIED_CARDINALITY = _node(OWL + "qualifiedCardinality")
ON_CLASS = _node(OWL + "onClass")
ON_DATA_RANGE = _node(OWL + "onDataRange")
MEMBERS = _node(OWL + "members")
DISTINCT_MEMBERS = _node(OWL + "distinctMembers")
SOURCE_INDIVIDUAL = _node(OWL + "sourceIndividual")
ASSERTION_PROPERTY = _node(OWL + "assertionProperty")
TARGET_INDIVIDUAL = _node(OWL + "targetIndividual")
TARGET_VALUE = _node(OWL + "targetValue")
ANNOTATED_SOURCE = _node(OWL + "annotatedSource")
ANNOTATED_PROPERTY = _node(OWL + "annotatedProperty")
ANNOTATED_TARGET = _node(OWL + "annotatedTarget")
REIFYING = (ANNOTATED_SOURCE, ANNOTATED_PROPERTY, ANNOTATED_TARGET)
BODY = _node(SWRL + "body")
HEAD = _node(SWRL + "head")
CLASS_PREDICATE = _node(SWRL + "classPredicate")
PROPERTY_PREDICATE = _node(SWRL + "propertyPredicate")
DATA_RANGE_PREDICATE = _node(SWRL + "dataRange")
BUILTIN = _node(SWRL + "builtin")
ARGUMENT_1 = _node(SWRL + "argument1")
ARGUMENT_2 = _node(SWRL + "argument2")
ARGUMENTS = _node(SWRL + "arguments")
PARTS = range(len(IRIS))

# Predicates that state an axiom, or the header.
TYPE = _node(RDF + "type")
SUB_CLASS_OF = _node(RDFS + "subClassOf")
SUB_PROPERTY_OF = _node(RDFS + "subPropertyOf")
DOMAIN = _node(RDFS + "domain")
RANGE = _node(RDFS + "range")
EQUIVALENT_CLASS = _node(OWL + "equivalentClass")
DISJOINT_WITH = _node(OWL + "disjointWith")
DISJOINT_UNION_OF = _node(OWL + "disjointUnionOf")
HAS_KEY = _node(OWL + "hasKey")
EQUIVALENT_PROPERTY = _node(OWL + "equivalentProperty")
PROPERTY_DISJOINT_WITH = _node(OWL + "propertyDisjointWith")
PROPERTY_CHAIN_AXIOM = _node(OWL + "propertyChainAxiom")
INVERSE_OF = _node(OWL + "inverseOf")
SAME_AS = _node(OWL + "sameAs")
DIFFERENT_FROM = _node(OWL + "differentFrom")
IMPORTS = _node(OWL + "imports")
VERSION_IRI = _node(OWL + "versionIRI")
PREDICATES = range(len(IRIS))

# Types that say what a node is in the mapping, and so make no class assertion.
CLASS = _node(OWL + "Class")
OBJECT_PROPERTY = _node(OWL + "ObjectProperty")
DATATYPE_PROPERTY = _node(OWL + "DatatypeProperty")
ANNOTATION_PROPERTY = _node(OWL + "AnnotationProperty")
NAMED_INDIVIDUAL = _node(OWL + "NamedIndividual")
ONTOLOGY = _node(OWL + "Ontology")
ONTOLOGY_PROPERTY = _node(OWL + "OntologyProperty")
RESTRICTION = _node(OWL + "Restriction")
DATA_RANGE = _node(OWL + "DataRange")
DEPRECATED_CLASS = _node(OWL + "DeprecatedClass")
DEPRECATED_PROPERTY = _node(OWL + "DeprecatedProperty")
FUNCTIONAL_PROPERTY = _node(OWL + "FunctionalProperty")
INVERSE_FUNCTIONAL_PROPERTY = _node(OWL + "InverseFunctionalProperty")
REFLEXIVE_PROPERTY = _node(OWL + "ReflexiveProperty")
IRREFLEXIVE_PROPERTY = _node(OWL + "IrreflexiveProperty")
SYMMETRIC_PROPERTY = _node(OWL + "SymmetricProperty")
ASYMMETRIC_PROPERTY = _node(OWL + "AsymmetricProperty")
TRANSITIVE_PROPERTY = _node(OWL + "TransitiveProperty")
ALL_DISJOINT_CLASSES = _node(OWL + "AllDisjointClasses")
ALL_DISJOINT_PROPERTIES = _node(OWL + "AllDisjointProperties")
ALL_DIFFERENT = _node(OWL + "AllDifferent")
NEGATIVE_PROPERTY_ASSERTION = _node(OWL + "NegativePropertyAssertion")
AXIOM = _node(OWL + "Axiom")
ANNOTATION = _node(OWL + "Annotation")
DATATYPE = _node(RDFS + "Datatype")
RDFS_CLASS = _node(RDFS + "Class")
PROPERTY = _node(RDF + "Property")
LIST = _node(RDF + "List")
IMP = _node(SWRL + "Imp")
VARIABLE = _node(SWRL + "Variable")
BUILTIN_TYPE = _node(SWRL + "Builtin")
ATOM_LIST = _node(SWRL + "AtomList")
CLASS_ATOM = _node(SWRL + "ClassAtom")
DATA_RANGE_ATOM = _node(SWRL + "DataRangeAtom")
INDIVIDUAL_PROPERTY_ATOM = _node(SWRL + "IndividualPropertyAtom")
DATAVALUED_PROPERTY_ATOM = _node(SWRL + "DatavaluedPropertyAtom")
BUILTIN_ATOM = _node(SWRL + "BuiltinAtom")
SAME_INDIVIDUAL_ATOM = _node(SWRL + "SameIndividualAtom")
DIFFERENT_INDIVIDUALS_ATOM = _node(SWRL + "DifferentIndividualsAtom")
TYPES = range(len(PREDICATES), len(IRIS))

NIL = _node(RDF + "nil")
RESOURCE = _node(RDFS + "Resource")

# Built-in entities, which need no declaration; so are the datatypes of XML Schema.
THING = _node(OWL + "Thing")
NOTHING = _node(OWL + "Nothing")
DEPRECATED = _node(OWL + "deprecated")
CLASSES = (THING, NOTHING)
OBJECT_PROPERTIES = (_node(OWL + "topObjectProperty"), _node(OWL + "bottomObjectProperty"))
DATA_PROPERTIES = (_node(OWL + "topDataProperty"), _node(OWL + "bottomDataProperty"))
ONTOLOGY_PROPERTIES = tuple(
    _node(OWL + name) for name in ("priorVersion", "backwardCompatibleWith", "incompatibleWith")
)
ANNOTATION_PROPERTIES = (
    *(_node(RDFS + name) for name in ("label", "comment", "seeAlso", "isDefinedBy")),
    _node(OWL + "versionInfo"),
    DEPRECATED,
    *ONTOLOGY_PROPERTIES,
)
DATATYPES = (
    _node(RDFS + "Literal"),
    *(_node(RDF + name) for name in ("PlainLiteral", "XMLLiteral", "langString", "HTML", "JSON")),
    *(_node(OWL + name) for name in ("real", "rational")),
)
