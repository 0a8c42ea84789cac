"""The triples of a mapping that are axioms. Rewriting takes them only as data, so their consequences are missing."""

from __future__ import annotations

from surnia.model.vocabulary import OWL
from surnia.ql.type_sets import rows_of
from surnia.ql.unfolding import CLASS, Unfolding, branch
from surnia.sparql import schema, solutions
from surnia.sparql.algebra import TYPE
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import IRI, Constant

_DEFINING = "propertyChainAxiom hasKey disjointUnionOf onProperty intersectionOf unionOf oneOf"
_CHARACTERISTICS = "Functional InverseFunctional Reflexive Symmetric Transitive"
_PROPERTIES = (*schema.CLASS_HIERARCHY, *schema.FROM_PROPERTIES, schema.SAME_AS, *(OWL + e for e in _DEFINING.split()))
_CLASSES = tuple(f"{OWL}{each}Property" for each in _CHARACTERISTICS.split())


def mapped_axioms(unfolding: Unfolding) -> dict[str, str]:
    """Each property or class of OWL's from which triples follow, with a mapping that makes it.

    Where a column could make such a word, as in a table of triples, the data is asked.
    """
    places = [(each, each.predicate, _PROPERTIES) for each in unfolding.assertions]
    places += [(each, each.object, _CLASSES) for each in unfolding.asserted(TYPE.text)]
    found: dict[str, str] = {}
    for each, term, words in places:
        if term.arguments:
            same = sql.any_of(rdf.same_term(term, rdf.constant(Constant(IRI, word))) for word in words)
            made = solutions.distinct(branch(each, {CLASS: term}).where(same).solutions().only([CLASS]))
            found |= {word.text: each.name for (word,) in rows_of(unfolding.database, made, [CLASS]) if word}
        elif term.texts[0] in words:
            found[term.texts[0]] = each.name
    return found
