"""Which constructor goes with which piece of vocabulary. Both directions of the mapping read these tables."""

from __future__ import annotations

from typing import NamedTuple

from surnia import model as m
from surnia.formats.rdf import vocabulary as vocab


class Pair(NamedTuple):
    """The constructors that share a pattern: one for individuals, one for data values."""

    object: type[m.Term]
    data: type[m.Term] | None = None


DECLARATIONS: dict[int, type[m.Entity]] = {
    vocab.ANNOTATION_PROPERTY: m.AnnotationProperty,
    vocab.DATATYPE: m.Datatype,
    vocab.OBJECT_PROPERTY: m.ObjectProperty,
    vocab.DATATYPE_PROPERTY: m.DataProperty,
    vocab.CLASS: m.Class,
    vocab.NAMED_INDIVIDUAL: m.NamedIndividual,
}
CONNECTIVES = {
    vocab.INTERSECTION_OF: Pair(m.ObjectIntersectionOf, m.DataIntersectionOf),
    vocab.UNION_OF: Pair(m.ObjectUnionOf, m.DataUnionOf),
    vocab.ONE_OF: Pair(m.ObjectOneOf, m.DataOneOf),
}
QUANTIFIERS = {
    vocab.SOME_VALUES_FROM: Pair(m.ObjectSomeValuesFrom, m.DataSomeValuesFrom),
    vocab.ALL_VALUES_FROM: Pair(m.ObjectAllValuesFrom, m.DataAllValuesFrom),
    vocab.HAS_VALUE: Pair(m.ObjectHasValue, m.DataHasValue),
}
CARDINALITIES = {
    vocab.MIN_CARDINALITY: Pair(m.ObjectMinCardinality, m.DataMinCardinality),
    vocab.MAX_CARDINALITY: Pair(m.ObjectMaxCardinality, m.DataMaxCardinality),
    vocab.CARDINALITY: Pair(m.ObjectExactCardinality, m.DataExactCardinality),
}
QUALIFIED = {
    vocab.MIN_CARDINALITY: vocab.MIN_QUALIFIED_CARDINALITY,
    vocab.MAX_CARDINALITY: vocab.MAX_QUALIFIED_CARDINALITY,
    vocab.CARDINALITY: vocab.QUALIFIED_CARDINALITY,
}
CHARACTERISTICS = {
    vocab.FUNCTIONAL_PROPERTY: Pair(m.FunctionalObjectProperty, m.FunctionalDataProperty),
    vocab.INVERSE_FUNCTIONAL_PROPERTY: Pair(m.InverseFunctionalObjectProperty),
    vocab.REFLEXIVE_PROPERTY: Pair(m.ReflexiveObjectProperty),
    vocab.IRREFLEXIVE_PROPERTY: Pair(m.IrreflexiveObjectProperty),
    vocab.SYMMETRIC_PROPERTY: Pair(m.SymmetricObjectProperty),
    vocab.ASYMMETRIC_PROPERTY: Pair(m.AsymmetricObjectProperty),
    vocab.TRANSITIVE_PROPERTY: Pair(m.TransitiveObjectProperty),
}
CLASS_RELATIONS: dict[int, type[m.Term]] = {
    vocab.SUB_CLASS_OF: m.SubClassOf,
    vocab.EQUIVALENT_CLASS: m.EquivalentClasses,
    vocab.DISJOINT_WITH: m.DisjointClasses,
}
INDIVIDUAL_RELATIONS: dict[int, type[m.Term]] = {
    vocab.SAME_AS: m.SameIndividual,
    vocab.DIFFERENT_FROM: m.DifferentIndividuals,
}
PROPERTY_RELATIONS = {
    vocab.SUB_PROPERTY_OF: Pair(m.SubObjectPropertyOf, m.SubDataPropertyOf),
    vocab.EQUIVALENT_PROPERTY: Pair(m.EquivalentObjectProperties, m.EquivalentDataProperties),
    vocab.PROPERTY_DISJOINT_WITH: Pair(m.DisjointObjectProperties, m.DisjointDataProperties),
    vocab.INVERSE_OF: Pair(m.InverseObjectProperties),
}
BOUNDS = {
    vocab.DOMAIN: Pair(m.ObjectPropertyDomain, m.DataPropertyDomain),
    vocab.RANGE: Pair(m.ObjectPropertyRange, m.DataPropertyRange),
}
ANNOTATION_RELATIONS: dict[int, type[m.Term]] = {
    vocab.SUB_PROPERTY_OF: m.SubAnnotationPropertyOf,
    vocab.DOMAIN: m.AnnotationPropertyDomain,
    vocab.RANGE: m.AnnotationPropertyRange,
}
# The pairwise axioms that have more than two operands.
GROUPS = {
    vocab.ALL_DISJOINT_CLASSES: Pair(m.DisjointClasses),
    vocab.ALL_DISJOINT_PROPERTIES: Pair(m.DisjointObjectProperties, m.DisjointDataProperties),
    vocab.ALL_DIFFERENT: Pair(m.DifferentIndividuals),
}
# The types of the nodes that stand for axioms.
NODE_TYPES = (*GROUPS, vocab.NEGATIVE_PROPERTY_ASSERTION, vocab.IMP)
_BOTH = (vocab.ARGUMENT_1, vocab.ARGUMENT_2)
# For the type of each atom of a rule, its constructor and the predicates of its arguments.
ATOMS: dict[int, tuple[type[m.Term], tuple[int, ...]]] = {
    vocab.CLASS_ATOM: (m.ClassAtom, (vocab.CLASS_PREDICATE, vocab.ARGUMENT_1)),
    vocab.DATA_RANGE_ATOM: (m.DataRangeAtom, (vocab.DATA_RANGE_PREDICATE, vocab.ARGUMENT_1)),
    vocab.INDIVIDUAL_PROPERTY_ATOM: (m.ObjectPropertyAtom, (vocab.PROPERTY_PREDICATE, *_BOTH)),
    vocab.DATAVALUED_PROPERTY_ATOM: (m.DataPropertyAtom, (vocab.PROPERTY_PREDICATE, *_BOTH)),
    vocab.BUILTIN_ATOM: (m.BuiltInAtom, (vocab.BUILTIN, vocab.ARGUMENTS)),
    vocab.SAME_INDIVIDUAL_ATOM: (m.SameIndividualAtom, _BOTH),
    vocab.DIFFERENT_INDIVIDUALS_ATOM: (m.DifferentIndividualsAtom, _BOTH),
}
