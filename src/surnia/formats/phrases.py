"""The one way from what a user types to a term: a name, Manchester syntax, DL notation or functional syntax."""

from __future__ import annotations

import re
from typing import Any, cast

from surnia import model as m
from surnia.errors import InputError
from surnia.formats import functional
from surnia.formats.dl_notation.reading import is_dl_notation, read
from surnia.formats.manchester import questions
from surnia.formats.source import Source
from surnia.model.arrays import where
from surnia.model.names import Names
from surnia.model.table import TermTable
from surnia.model.term import SORTS, values_of
from surnia.monitoring.monitor import Monitor

_WANTED = {
    m.Axiom: "an axiom",
    m.ClassExpression: "a class expression",
    m.ObjectPropertyExpression | m.DataProperty: "a property",
}
_WRAPPERS = {  # that make an axiom of it
    m.Axiom: ("", ""),
    m.ObjectInverseOf: ("SymmetricObjectProperty(", ")"),
    m.Term: ("SubClassOf(", " owl:Thing)"),
}
_PARSERS = (
    (m.Class, questions.parse_class_expression),
    (m.ObjectProperty, questions.parse_property_expression),
    (m.SubClassOf, questions.parse_axiom),
)


def term_of(given: object, names: Names, sort: Any) -> Any:
    """An object of some sort, given as such or as text."""
    term = _parsed(given, names, sort) if isinstance(given, str) else given
    if not isinstance(term, sort):
        wanted = _WANTED.get(sort, "a term" if sort is m.Term else "an expression")
        raise InputError(f"expected {wanted}, as text or as an object of surnia.model, not {given!r}")
    return term


def _parsed(text: str, names: Names, sort: Any) -> m.Term:
    questions.require_unicode(text)
    opening = re.match(r"\s*([A-Z]\w+)\s*\(", text)
    if opening and opening[1] in SORTS and not names.candidates(opening[1]):
        return _from_functional(text, names, SORTS[opening[1]])
    # A bare IRI, or a label with spaces, is a name although it is not Manchester syntax.
    if sort is not m.Axiom and len(found := names.candidates(text.strip())) == 1:
        entity: m.Term = names.table.term(found[0])
        if issubclass(type(entity), sort):
            return entity
    if is_dl_notation(text):
        return read(text, names)
    errors = []
    for example, parser in _PARSERS:
        if issubclass(example, sort) and (sort is not m.Term or example is not m.SubClassOf or len(text.split()) > 1):
            try:
                return cast("m.Term", parser(text, names))
            except InputError as error:
                errors.append(error)
    raise max(errors, key=lambda error: error.column or 0)  # that of the reading which got furthest


def _from_functional(text: str, names: Names, constructor: type[m.Term]) -> m.Term:
    """With the ontology's prefixes. An abbreviated name must be known, unless this declares it."""
    bare = re.sub(r'"(?:[^"\\]|\\.)*"|<[^<>]*>', "", text)
    if missing := bare.count("(") - bare.count(")"):
        raise InputError(f"the text has {'too few' if missing > 0 else 'too many'} closing parentheses")
    prefixes = "".join(f"Prefix({name}:=<{iri}>)" for name, iri in names.store.prefixes.items() if f"{name}:" in text)
    before, after = next(pair for sort, pair in _WRAPPERS.items() if issubclass(constructor, sort))
    source, table = Source("", f"{prefixes}Ontology({before}\n{text}{after})".encode()), TermTable()
    try:
        axioms = functional.read(source, table, Monitor()).alone().axioms
    except InputError as error:
        raise InputError(error.cause, column=error.column, hint=error.hint) from None
    if len(axioms) != 1:
        raise InputError("the text has several axioms", hint="give them one by one, or as a file")
    axiom = table.term(axioms.item())
    used = table.only(where(table.inside(axioms)), m.Class, m.ObjectProperty, m.DataProperty, m.NamedIndividual)
    for entity in () if isinstance(axiom, m.Declaration) else table.terms(used.tolist()):
        if f"<{entity.iri}>" not in text:
            names.resolve(entity)
    term: m.Term = values_of(axiom)[0] if before else axiom
    return term
