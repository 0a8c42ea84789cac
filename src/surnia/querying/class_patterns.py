"""Class expressions that a basic graph pattern writes with blank nodes, as the Direct entailment regime allows."""

from __future__ import annotations

import io
from collections import defaultdict
from collections.abc import Sequence

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.loading import load_store
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.spelling import spell_iri, spell_literal, suffix_for
from surnia.model.store import AxiomStore
from surnia.sparql.algebra import Slot, Triple, Variable
from surnia.sparql.schema import STRUCTURAL, short
from surnia.sql.constants import IRI, Constant

_DEFINING = {vocab.IRIS[word] for word in vocab.PARTS} - STRUCTURAL
_PARTS = _DEFINING | {vocab.IRIS[word] for word in (vocab.FIRST, vocab.REST, vocab.TYPE, vocab.INVERSE_OF)}
_HOLDER = "urn:surnia:expression"


def split_off(triples: Sequence[Triple], store: AxiomStore) -> tuple[list[Triple], dict[Variable, int]]:
    """The other triples, and the expression for each blank node that they use as a class."""
    about = defaultdict[Slot, list[Triple]](list)
    for triple in triples:
        about[triple.subject].append(triple)
    stack = [node for node, own in about.items() if _is_blank(node) and any(_word(each) in _DEFINING for each in own)]
    built = set(stack)
    while stack:
        for triple in about[stack.pop()]:
            if _word(triple) in _PARTS and _is_blank(triple.object) and triple.object not in built:
                built.add(triple.object)
                stack.append(triple.object)
    parts = [triple for triple in triples if triple.subject in built and _word(triple) in _PARTS]
    others = [triple for triple in triples if triple not in parts]
    for triple in parts:
        if isinstance(triple.object, Variable) and not _is_blank(triple.object):
            cause = (
                f"a variable inside a class expression is not supported: {short(_word(triple))} ?{triple.object.name}"
            )
            raise InputError(cause, "query")
    roots = {end for triple in others for end in triple if end in built and isinstance(end, Variable)}
    used = roots | {triple.object for triple in parts}
    if unused := [each for each in parts if each.subject not in used and _word(each) in _DEFINING]:
        cause = f"a pattern with {short(_word(unused[0]))} is supported only in a class expression that is used"
        raise InputError(cause, "query", hint="as in ?x a [ owl:onProperty :p ; owl:someValuesFrom :C ]")
    return others, {root: _expression(root, parts, store) for root in roots}


def _is_blank(slot: Slot) -> bool:
    return isinstance(slot, Variable) and slot.name.startswith(" ")


def _word(triple: Triple) -> str:
    return triple.predicate.text if isinstance(triple.predicate, Constant) else ""


def _expression(root: Variable, parts: Sequence[Triple], store: AxiomStore) -> int:
    """The RDF reader does the work, with the ontology's entities in scope."""
    labels: dict[Slot, int] = {}

    def spelled(slot: Slot) -> str:
        if isinstance(slot, Variable):
            return f"_:b{labels.setdefault(slot, len(labels))}"
        return (
            spell_iri(slot.text) if slot.kind == IRI else spell_literal(slot.text, None, None) + suffix_for(slot.kind)
        )

    holder = Triple(Constant(IRI, _HOLDER), Constant(IRI, vocab.IRIS[vocab.SUB_CLASS_OF]), root)
    text = io.StringIO("".join(" ".join(map(spelled, triple)) + " .\n" for triple in (holder, *parts)))
    try:
        read = load_store([text], context=store)
    except InputError as error:
        raise InputError(f"a class expression is malformed: {error.cause}", "query") from None
    axioms = read.table.terms(read.of(m.SubClassOf))
    if len(axioms) != 1 or len(read.table.only(read.bare_axioms, m.LogicalAxiom)) > 1 or read.reasons:
        raise InputError(f"a class expression is malformed{''.join(f': {r.cause}' for r in read.reasons[:1])}", "query")
    return store.table.intern(axioms[0].super_class)
