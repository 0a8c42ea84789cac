"""Reads OWL 2 functional syntax. The scanner is C++; this module tells it the grammar, from the model's classes."""

from __future__ import annotations

from functools import cache

from surnia import model as m
from surnia.errors import InputError, did_you_mean
from surnia.formats import _functional
from surnia.formats.limits import MAX_DEPTH
from surnia.formats.operands import MAY_BE_SHORT, wanted
from surnia.formats.pending import DocumentBuilder, PendingDocument
from surnia.formats.source import Source
from surnia.model.table import TermTable
from surnia.model.term import CONSTRUCTORS, SORTS, TEXT, constructors, tag
from surnia.model.vocabulary import STANDARD_PREFIXES
from surnia.monitoring.monitor import Monitor

_WITHOUT_KEYWORD = (m.IRI, m.AnonymousIndividual, m.Literal, m.FacetRestriction)


def read(source: Source, table: TermTable, monitor: Monitor) -> PendingDocument:
    builder, threads = DocumentBuilder(table, source.name, "functional"), monitor.limits.threads

    def short_list(tag: int, arguments: list[int], line: int) -> int:
        return builder.short_list(CONSTRUCTORS[tag], arguments, line)

    try:
        with source.scanning():
            scanned = _functional.scan(
                source.data, table, grammar(), STANDARD_PREFIXES, source.scope, threads, monitor, short_list
            )
    except InputError as error:
        if not error.hint and (keyword := error.cause.removeprefix("unknown keyword ")) != error.cause:
            error.hint = did_you_mean(keyword, [constructor.__name__ for constructor in CONSTRUCTORS.values()])
        raise
    axioms, lines, annotations, builder.iris, builder.imports, prefixes = scanned
    builder.annotations, builder.prefixes = annotations.tolist(), dict(prefixes)
    return PendingDocument(builder.build(axioms, lines))


@cache
def grammar() -> _functional.Grammar:
    keyworded = [constructor for constructor in CONSTRUCTORS.values() if constructor not in _WITHOUT_KEYWORD]
    sorts = ["Axiom", *sorted({field.sort for constructor in keyworded for field in constructor.FIELDS})]
    return [_sort(name) for name in sorts], [_shape(constructor, sorts) for constructor in keyworded], 0, MAX_DEPTH


def _sort(name: str) -> _functional.Sort:
    if name == "str":
        return "an IRI", [], TEXT
    if name == "int":
        return "a number", [TEXT], -1
    members = constructors(SORTS[name])
    if name == "Entity":
        return "an entity with its kind, such as Class(:A)", list(map(tag, members)), -1
    named = [member for member in members if issubclass(member, m.Entity | m.IRI)]
    return wanted(name), list(map(tag, members)), tag(named[0]) if named else -1


def _shape(constructor: type[m.Term], sorts: list[str]) -> _functional.Shape:
    fields = constructor.FIELDS
    omitted = vars(constructor).get("filler")
    return (
        tag(constructor),
        [sorts.index(field.sort) for field in fields],
        -1 if constructor.INLINE is None else constructor.INLINE,
        constructor.LEAST,
        omitted.iri if omitted else "",
        constructor.ANNOTATABLE,
        constructor.GROUP_KEYWORDS,
        constructor in MAY_BE_SHORT,
    )
