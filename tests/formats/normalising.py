"""What a syntax, or OWLAPI, cannot help changing. Each function maps a set of axioms to a normal form."""

from itertools import combinations

from surnia import model as m
from surnia.formats.obo.tags import PROPERTIES
from surnia.model.vocabulary import RDFS, XSD
from tests.formats.generator import bare, rewritten

RDF_SYNTAXES = ("rdfxml", "turtle", "ntriples")
_EQUIVALENCES = (m.EquivalentClasses, m.EquivalentObjectProperties, m.EquivalentDataProperties, m.SameIndividual)


def as_read(found, stated, syntax):
    return without_what_obo_adds(found, stated) if syntax == "obo" else set(found)


def for_syntax(axioms, syntax):
    if syntax in RDF_SYNTAXES:
        return through_rdf(axioms)
    if syntax == "manchester":  # every frame declares its entity
        return without_built_in_declarations({*axioms, *(bare(a) for a in axioms if isinstance(a, m.Declaration))})
    return set(axioms)


def without_what_obo_adds(found, stated):
    """Reading OBO declares entities, gives each stanza an id, and labels the properties of the tags."""
    return {each for each in found if each in stated or not _is_implied_by_obo(each)}


def _is_implied_by_obo(term):
    match term:
        case m.AnnotationAssertion(property, m.IRI(iri), m.Literal(text)) if property.iri == RDFS + "label":
            return (iri, text) in PROPERTIES.values()
        case m.AnnotationAssertion(property) | m.Annotation(property):
            return property.iri in (PROPERTIES["id"][0], PROPERTIES["format-version"][0]) and not term.annotations
    return isinstance(term, m.Declaration) and not term.annotations


def without_built_in_declarations(axioms):
    """They are implicit in every ontology, and a frame of Manchester syntax cannot but state one."""
    return {a for a in axioms if not (isinstance(a, m.Declaration) and a.entity.iri.startswith("http://www.w3.org/"))}


def through_rdf(axioms):
    """The mapping to RDF turns an assertion about an inverse round, and an n-ary equivalence into some of its pairs.

    So all pairs that follow stand for an equivalence. A triple that is stated with annotations and also without is
    read as the annotated axiom alone. A blank node cannot be the subject of two owl:inverseOf, so such an axiom may be
    turned round too.
    """
    normal, groups = set(), {}
    for axiom in axioms:
        match axiom:
            case m.ObjectPropertyAssertion(m.ObjectInverseOf(named), source, target, annotations):
                normal.add(m.ObjectPropertyAssertion(named, target, source, annotations))
            case m.InverseObjectProperties(m.ObjectInverseOf() as first, second, annotations):
                normal.add(m.InverseObjectProperties(*sorted((first, second), key=str), annotations))
            case _ if isinstance(axiom, _EQUIVALENCES):
                groups.setdefault((type(axiom), axiom.annotations), []).append(axiom.operands)
            case _:
                normal.add(axiom)
    for (constructor, annotations), sets in groups.items():
        for members in _merged(sets):
            normal |= {constructor(pair, annotations) for pair in combinations(members, 2)}
    return normal - {bare(axiom) for axiom in normal if axiom.annotations}


def _merged(sets):
    merged = []
    for members in sets:
        apart = [other for other in merged if not other & members]
        merged = [*apart, members.union(*(other for other in merged if other & members))]
    return merged


def as_owlapi_holds(axioms):
    """OWLAPI keeps the two properties of InverseObjectProperties as a set, and respells floats and variables."""

    def held(term):
        match term:
            case m.InverseObjectProperties(first, second, annotations):
                return m.InverseObjectProperties(*sorted((first, second), key=str), annotations)
            case m.Variable(iri):
                return m.Variable(iri.replace("urn:swrl#", "urn:swrl:var#"))
            case m.Literal(text, datatype) if datatype.iri in (XSD + "float", XSD + "double"):
                return m.Literal(repr(float(text)), datatype)
        return term

    return {rewritten(axiom, held) for axiom in without_built_in_declarations(axioms)}


def difference(found, expected):
    lines = [f"+ {axiom}" for axiom in found - expected] + [f"- {axiom}" for axiom in expected - found]
    return "\n".join(sorted(lines, key=lambda line: line[2:]))
