"""Warnings for the classes and properties of a query that occur nowhere: most are misspelt, and just match nothing."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from surnia import model as m
from surnia.errors import UnknownNameError
from surnia.formats.rdf import vocabulary as vocab
from surnia.mappings.assertions import Assertion
from surnia.model.name_index import short_name
from surnia.model.names import Names
from surnia.model.vocabulary import XSD
from surnia.monitoring.polling import poll
from surnia.ql.type_sets import rows_of
from surnia.sparql import schema
from surnia.sparql.algebra import TYPE, Path, PathPattern, Query, parts
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import IRI, Constant
from surnia.sql.database import Database, near

_PROPERTIES = (m.ObjectProperty, m.DataProperty, m.AnnotationProperty)
_BUILT_IN = frozenset({*vocab.IRIS, schema.DIRECT_SUBCLASS, schema.DIRECT_TYPE})
_MOST_HINTS = 20  # each is a search of all names


def unknown_names(query: Query, names: Names, assertions: list[Assertion], database: Database) -> Iterator[str]:
    store = names.store
    known = store.table.argument(store.entities(m.Entity), 0)
    hints = count()
    for iri, is_class in dict.fromkeys(_names(query)):
        poll()
        if iri in _BUILT_IN or iri.startswith(XSD) or (known == store.table.find_text(iri)).any():
            continue
        if not any(_is_mapped(iri, is_class, each, database) for each in assertions):
            hint = _hint(iri, is_class, names, assertions) if next(hints) < _MOST_HINTS else None
            where = "the ontology, the mapping or the data" if assertions else "the ontology or the data"
            yield f"the {'class' if is_class else 'property'} <{iri}> is not in {where}" + (f"; {hint}" if hint else "")


def _names(query: Query) -> Iterator[tuple[str, bool]]:
    """Each with whether it stands as a class."""
    typings = (TYPE.text, schema.DIRECT_TYPE)
    for subject, predicate, target in query.triples:
        if isinstance(predicate, Constant):
            yield predicate.text, False
            is_class = predicate.text in (*typings, *schema.BETWEEN_CLASSES, schema.DIRECT_SUBCLASS)
            is_schema = is_class or predicate.text == schema.SUBPROPERTY
            ends = [target] if predicate.text in typings else [subject, target] if is_schema else []
            yield from ((each.text, is_class) for each in ends if isinstance(each, Constant) and each.kind == IRI)
    for part in parts(query.select):
        if isinstance(part, PathPattern) and isinstance(part.object, Constant) and part.object.kind == IRI:
            steps = {each.text for each in parts(part.path) if isinstance(each, Constant)}
            if steps <= {TYPE.text, schema.SUBCLASS} and _is_forward(part.path):
                yield part.object.text, True


def _is_forward(path: Path) -> bool:
    return all(each.operator not in "^!" for each in parts(path) if isinstance(each, Path))


def _is_mapped(iri: str, is_class: bool, each: Assertion, database: Database) -> bool:
    """Where a template could make it, as with codes in a column, the data is asked."""
    wanted = rdf.constant(Constant(IRI, iri))
    is_axiom = each.predicate.texts[0] in (*schema.BETWEEN_CLASSES, schema.SUBPROPERTY)
    places = [each.subject, each.object, each.predicate] if is_axiom else [each.predicate]
    if is_class and not is_axiom:
        places = [each.object] if rdf.same_term(each.predicate, rdf.constant(TYPE)) != sql.FALSE else []
    same = sql.any_of(rdf.same_term(term, wanted) for term in places)
    return same == sql.TRUE or (
        same != sql.FALSE and bool([*rows_of(database, each.rows.where(same).solutions(), [], 1)])
    )


def _hint(iri: str, is_class: bool, names: Names, assertions: list[Assertion]) -> str | None:
    short, sorts = short_name(iri), (m.Class,) if is_class else _PROPERTIES
    terms = (
        each.object if is_class else each.predicate
        for each in assertions
        if not is_class or each.predicate == rdf.constant(TYPE)
    )
    others = [term.texts[0] for term in terms if not term.arguments]
    others += [each for each in vocab.IRIS if each.startswith(iri[: -len(short)])]
    alike = [*map(names.store.table.string, names.candidates(short, *sorts)), *others]
    if namesakes := [f"<{each}>" for each in alike if short_name(each).lower() == short.lower()]:
        return f"did you mean {' or '.join(dict.fromkeys(namesakes[:3]))}?"
    try:
        names.resolve(f"<{iri}>", *sorts)
    except UnknownNameError as error:
        return error.hint or near(short, map(short_name, others))
    return None
