"""[Typedef] stanzas as property axioms: section 5.4 of the OBO 1.4 specification."""

from __future__ import annotations

from functools import partial

import numpy as np

from surnia import model as m
from surnia.formats.obo import common_tags
from surnia.formats.obo.clauses import Clauses
from surnia.formats.obo.common_tags import Rule
from surnia.formats.obo.tags import CHARACTERISTICS, REVERSIBLE_CHAIN, TERM, TYPEDEF_FLAGS
from surnia.formats.obo.translation import Notes, Translation
from surnia.model.arrays import Ids, ids, joined
from surnia.model.term import tag


def _identifier(kind: type[m.Entity], obo: Translation, clauses: Clauses) -> None:
    obo.declare(obo.subject(kind, clauses), clauses.lines)
    common_tags.text(obo, clauses)
    short = clauses[np.array([obo.identifiers.is_shorthand(name) for name in clauses.strings()])]
    common_tags.annotate(obo, short, "shorthand", obo.strings(short.value()))


def _others(kind: type[m.Entity], obo: Translation, clauses: Clauses) -> Ids:
    return obo.named(kind, clauses.expecting("one class" if kind is m.Class else "one relation").value())


def _binary(kind: type[m.Axiom], other: type[m.Entity], obo: Translation, clauses: Clauses) -> None:
    subject = m.AnnotationProperty if other is m.AnnotationProperty else m.ObjectProperty
    others = _others(other, obo, clauses)
    obo.state(clauses, kind, obo.subject(subject, clauses), others)


def _characteristic(kind: type[m.Axiom], obo: Translation, clauses: Clauses) -> None:
    true = clauses.truth()
    obo.state(clauses[true], kind, obo.subject(m.ObjectProperty, clauses[true]))
    common_tags.flag(obo, clauses[~true])


def _transitive_over(obo: Translation, clauses: Clauses) -> None:
    relations, others = obo.subject(m.ObjectProperty, clauses), _others(m.ObjectProperty, obo, clauses)
    obo.state(clauses, m.SubObjectPropertyOf, obo.table.make_all(m.ObjectPropertyChain, relations, others), relations)


def _chain(obo: Translation, clauses: Clauses, *notes: Notes) -> None:
    links, sole = obo.named(m.ObjectProperty, clauses.values()), clauses.counts == 1
    chains = obo.table.add_lists(tag(m.ObjectPropertyChain), clauses.counts, links)
    chains[sole] = obo.table.argument(chains[sole], 0)
    obo.warnings += obo.reasons_for(clauses[sole], "a chain of one relation is read as that relation")
    obo.state(clauses, m.SubObjectPropertyOf, chains, obo.subject(m.ObjectProperty, clauses), notes=notes)


def _reversible_chain(obo: Translation, clauses: Clauses) -> None:
    """OWL 2 can say only that the chain implies the relation. An annotation records the converse."""
    table = obo.table
    reversible = table.named(m.AnnotationProperty, REVERSIBLE_CHAIN)
    note = table.make(m.Annotation, reversible, table.literal("true", -1, ""))
    _chain(obo, clauses, (ids(range(len(clauses))), ids([note] * len(clauses))))
    obo.beyond_owl += obo.reasons_for(clauses, "OWL 2 cannot say that a relation implies a chain")


def _relationship(obo: Translation, clauses: Clauses) -> None:
    rest = common_tags.metadata_relationship(obo, clauses)
    common_tags.text(obo, rest)
    obo.warnings += obo.reasons_for(rest, "a relationship between relations is only kept as an annotation")


def _combination(obo: Translation, clauses: Clauses) -> None:
    """OWL 2 can say that an intersection is below its operands, and a union above them."""
    ends = obo.subject(m.ObjectProperty, clauses), _others(m.ObjectProperty, obo, clauses)
    obo.state(clauses, m.SubObjectPropertyOf, *(ends if clauses.tag == "intersection_of" else ends[::-1]))
    obo.reasons += obo.reasons_for(clauses, "OWL 2 has no intersection or union of relations")


def _in_use(obo: Translation, clauses: Clauses) -> Clauses:
    """Those whose relation a term has."""
    uses = (obo.scan.clauses(TERM, name) for name in ("relationship", "intersection_of", "property_value"))
    relations = joined(*(each[each.counts > 1].value() for each in uses))
    return clauses[np.isin(obo.subjects(clauses), obo.identifiers.iris(relations), kind="table")]


def _disjoint_over(obo: Translation, clauses: Clauses) -> None:
    common_tags.text(obo, clauses)
    obo.beyond_owl += obo.reasons_for(_in_use(obo, clauses), "disjoint_over has no mapping to OWL, and is not applied")


def _template(obo: Translation, clauses: Clauses) -> None:
    """Section 5.4 makes it an annotation, as it is in the ontology's OWL edition. To expand it is a tool's choice."""
    common_tags.definition(obo, clauses)
    obo.warnings += obo.reasons_for(_in_use(obo, clauses), "an OWL macro is an annotation, and is not expanded")


def _by_kind(for_object_property: Rule, for_metadata_tag: Rule, obo: Translation, clauses: Clauses) -> None:
    metadata = obo.is_metadata(obo.stanza_ids[clauses.stanzas])
    for rule, chosen in (for_object_property, clauses[~metadata]), (for_metadata_tag, clauses[metadata]):
        if len(chosen):
            rule(obo, chosen)


_OBJECT_PROPERTY: dict[str, Rule] = {
    "id": partial(_identifier, m.ObjectProperty),
    "alt_id": partial(common_tags.merged_entities, m.ObjectProperty),
    "is_a": partial(_binary, m.SubObjectPropertyOf, m.ObjectProperty),
    "inverse_of": partial(_binary, m.InverseObjectProperties, m.ObjectProperty),
    "equivalent_to": partial(_binary, m.EquivalentObjectProperties, m.ObjectProperty),
    "disjoint_from": partial(_binary, m.DisjointObjectProperties, m.ObjectProperty),
    "domain": partial(_binary, m.ObjectPropertyDomain, m.Class),
    "range": partial(_binary, m.ObjectPropertyRange, m.Class),
    **{name: partial(_characteristic, kind) for name, kind in CHARACTERISTICS.items()},
    "transitive_over": _transitive_over,
    "holds_over_chain": _chain,
    "equivalent_to_chain": _reversible_chain,
    "relationship": _relationship,
    "intersection_of": _combination,
    "union_of": _combination,
}

# A metadata tag is an annotation property, so what would be an axiom is a remark on it.
_METADATA_TAG: dict[str, Rule] = {
    **dict.fromkeys(_OBJECT_PROPERTY, common_tags.text),
    **dict.fromkeys(TYPEDEF_FLAGS, common_tags.flag),
    "id": partial(_identifier, m.AnnotationProperty),
    "is_a": partial(_binary, m.SubAnnotationPropertyOf, m.AnnotationProperty),
}

RULES: dict[str, Rule] = {
    **common_tags.RULES,
    **dict.fromkeys(TYPEDEF_FLAGS, common_tags.flag),
    **dict.fromkeys(("expand_assertion_to", "expand_expression_to"), _template),
    "disjoint_over": _disjoint_over,
    **{name: partial(_by_kind, rule, _METADATA_TAG[name]) for name, rule in _OBJECT_PROPERTY.items()},
}
