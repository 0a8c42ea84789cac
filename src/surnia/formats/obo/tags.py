"""The tags of OBO: how each is written, and the annotation property that stands for it."""

from __future__ import annotations

from surnia import model as m
from surnia.model.table import TermTable
from surnia.model.vocabulary import OWL, RDFS

OBO = "http://purl.obolibrary.org/obo/"
OBO_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"

HEADER, TERM, TYPEDEF = "", "Term", "Typedef"

# OboForm of kernel/obo_scanner.hpp. A tag that is not listed in FORMS is PLAIN.
PLAIN, WORDS, QUOTED, XREF, RAW = range(5)

SCOPES = ("EXACT", "NARROW", "BROAD", "RELATED")
SCOPED_SYNONYMS = {f"{scope.lower()}_synonym": scope for scope in SCOPES}  # the tags of OBO 1.0
XREFS = ("xref", "xref_analog", "xref_unknown")
FLAGS = ("is_anonymous", "builtin", "is_obsolete")
CHARACTERISTICS: dict[str, type[m.Axiom]] = {
    "is_transitive": m.TransitiveObjectProperty,
    "is_reflexive": m.ReflexiveObjectProperty,
    "is_symmetric": m.SymmetricObjectProperty,
    "is_asymmetric": m.AsymmetricObjectProperty,
    "is_functional": m.FunctionalObjectProperty,
    "is_inverse_functional": m.InverseFunctionalObjectProperty,
}
TYPEDEF_FLAGS = ("is_anti_symmetric", "is_cyclic", "is_metadata_tag", "is_class_level", *CHARACTERISTICS)
REVERSIBLE_CHAIN = OBO + "IAO_isReversiblePropertyChain"
VIEW = "logical-definition-view-relation"
MACROS = {  # each with its number of words
    **{f"treat-xrefs-as-{name}": 1 for name in ("equivalent", "is_a", "has-subclass")},
    "treat-xrefs-as-relationship": 2,
    **{f"treat-xrefs-as-{name}": 3 for name in ("genus-differentia", "reverse-genus-differentia")},
}

_LOGICAL = ("is_a", "relationship", "intersection_of", "union_of", "equivalent_to", "disjoint_from")
_OF_RELATIONS = ("domain", "range", "inverse_of", "transitive_over", "holds_over_chain", "equivalent_to_chain")
_STANZA_FORMS = {
    **dict.fromkeys(("id", "alt_id", "property_value", *FLAGS, *_LOGICAL), WORDS),
    **dict.fromkeys(("def", "synonym", *SCOPED_SYNONYMS), QUOTED),
    **dict.fromkeys(XREFS, XREF),
}
FORMS = {
    HEADER: {**dict.fromkeys(("subsetdef", "synonymtypedef", "idspace", "property_value"), WORDS), "owl-axioms": RAW},
    TERM: _STANZA_FORMS,
    TYPEDEF: {
        **_STANZA_FORMS,
        **dict.fromkeys((*TYPEDEF_FLAGS, *_OF_RELATIONS), WORDS),
        **dict.fromkeys(("expand_assertion_to", "expand_expression_to"), QUOTED),
    },
}

# Of OBO 1.2 and the drafts of 1.3. They say something logical, and the mapping to OWL does not have them.
UNMAPPED = (
    *("id-mapping", "default-relationship-id-prefix", "instance_of", "complement_of", "formula"),
    *("transitive_under", "always_implies_inverse", "is_irreflexive"),
)
# Without these, answers may be missing. One that is misspelt, or stands where it means nothing, is a reason.
BEARING = (
    *("id", "import", "idspace", "owl-axioms", "is_metadata_tag", "is_class_level", VIEW, *MACROS),
    *(*_LOGICAL, *_OF_RELATIONS, *CHARACTERISTICS),
)

# These shape an axiom. All other qualifiers annotate it.
RESTRICTING = ("cardinality", "minCardinality", "maxCardinality", "all_some", "all_only")
CONDITION = ("gci_relation", "gci_filler")
LOGICAL_QUALIFIERS = (*RESTRICTING, *CONDITION)


def letters(name: str) -> str:
    """What a tag or qualifier has in common with its usual misspellings."""
    return "".join(filter(str.isalpha, name.lower()))


_QUALIFIER_LETTERS = frozenset(map(letters, LOGICAL_QUALIFIERS))


def is_logical(qualifier: str) -> bool:
    """Whether it is meant to shape an axiom: also if it is misspelt, or one of OBO 1.2 that OWL has no mapping for."""
    older = qualifier in ("necessary", "not_necessary", "inverse_necessary")
    return older or letters(qualifier) in _QUALIFIER_LETTERS


# For each tag, its property's IRI and label. Any other tag is a name in OBO_IN_OWL, and has no label.
PROPERTIES: dict[str, tuple[str, str | None]] = {
    "name": (RDFS + "label", None),
    "comment": (RDFS + "comment", None),
    "is_obsolete": (OWL + "deprecated", None),
    "def": (OBO + "IAO_0000115", "definition"),
    "replaced_by": (OBO + "IAO_0100001", "term replaced by"),
    "expand_expression_to": (OBO + "IAO_0000424", "expand expression to"),
    "expand_assertion_to": (OBO + "IAO_0000425", "expand assertion to"),
    "is_anti_symmetric": (OBO + "IAO_0000427", "antisymmetric property"),
    "alt_id": (OBO_IN_OWL + "hasAlternativeId", "has_alternative_id"),
    "xref": (OBO_IN_OWL + "hasDbXref", "database_cross_reference"),
    "subset": (OBO_IN_OWL + "inSubset", "in_subset"),
    "namespace": (OBO_IN_OWL + "hasOBONamespace", "has_obo_namespace"),
    "scope": (OBO_IN_OWL + "hasScope", "has_scope"),
    "has_synonym_type": (OBO_IN_OWL + "hasSynonymType", "has_synonym_type"),
    "created_by": (OBO_IN_OWL + "created_by", "created by"),
    "creation_date": (OBO_IN_OWL + "creation_date", "creation date"),
    "format-version": (OBO_IN_OWL + "hasOBOFormatVersion", "has_obo_format_version"),
    "subsetdef": (OBO_IN_OWL + "SubsetProperty", "subset_property"),
    "synonymtypedef": (OBO_IN_OWL + "SynonymTypeProperty", "synonym_type_property"),
    "namespace-id-rule": (OBO_IN_OWL + "NamespaceIdRule", "namespace-id-rule"),
    **{scope: (f"{OBO_IN_OWL}has{scope.title()}Synonym", f"has_{scope.lower()}_synonym") for scope in SCOPES},
    **{tag: (OBO_IN_OWL + tag, tag) for tag in ("id", "consider", "shorthand", VIEW, *MACROS)},
}


def property_of(tag: str) -> str:
    return PROPERTIES[tag][0] if tag in PROPERTIES else OBO_IN_OWL + tag


def property_term(table: TermTable, tag: str) -> int:
    return table.named(m.AnnotationProperty, property_of(tag))
