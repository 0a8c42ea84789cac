"""Warnings for the queries over codes that have an answer, but most likely not the one that is meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from surnia.mappings.assertions import Assertion
from surnia.mappings.code_columns import denials
from surnia.mappings.column_codes import ColumnCodes
from surnia.model.name_index import short_name
from surnia.reasoning.mapped_data import MappedData
from surnia.sparql.algebra import TYPE, Apply, Data, Query, Slot, Triple, Variable, parts
from surnia.sql import terms as rdf
from surnia.sql import tree
from surnia.sql.columns import AS_WRITTEN, UserTable
from surnia.sql.constants import BLANK, IRI, Constant


def code_warnings(query: Query, codes: ColumnCodes, mapped: MappedData) -> Iterator[str]:
    if not codes.typings:
        return
    triples, values = query.triples, [each for each in mapped.mappings.assertions if each.object.is_literal]
    fixed = {each.object for each in mapped.mappings.assertions}
    classes = [t.object for t in triples if t.predicate == TYPE]
    classes = [each for each in classes if isinstance(each, Variable) or rdf.constant(each) not in fixed]
    if not codes.has_classes:
        named = [each.text for each in classes if isinstance(each, Constant) and each.kind == IRI]
        for iri in named[:1]:
            yield f"no ontology is given, so the class <{iri}> has only the rows with its own code, and none below it"
        return
    columns = {name for each in codes.typings for name in _names(each.object)}
    properties = {each.predicate for each in values if _names(each.object) & columns}
    for _, predicate, target in triples:
        if isinstance(predicate, Constant) and rdf.constant(predicate) in properties and _is_picked(target, query):
            yield (
                f"a value of {short_name(predicate.text)} matches only that very code; "
                "`a CLASS` also finds the rows with a code below it"
            )
    asked = {rdf.constant(each.predicate) for each in triples if isinstance(each.predicate, Constant)}
    seen = {name for each in values if each.predicate in asked for name in _names(each.object)}
    for each in codes.typings if classes and mapped.data.check else ():
        for column, cells in mapped.derived((denials, each.name), partial(_denials_ignored, each, mapped)):
            if column not in seen:
                yield (
                    f"{each.name} gives a class also to the rows whose {column} is {' or '.join(cells)}; "
                    "if they deny their code, leave them out with a WHERE in its source"
                )


def unmatched_classes(patterns: Sequence[Sequence[Triple]], codes: ColumnCodes) -> Iterator[str]:
    """Of the basic graph patterns that were found to have no match before any was looked for."""
    is_misread = any(each.is_misread for each in codes.unknown)
    for triples in patterns if codes.mappings.assertions and not is_misread else ():
        ends = [end for each in triples for end in (each.subject, each.object)[: 1 if each.predicate == TYPE else 2]]
        if any(isinstance(end, Constant) and end.kind == IRI for end in ends):  # it asks whether that one fits
            continue
        classes = [t.object for t in triples if t.predicate == TYPE and isinstance(t.object, Constant)]
        if shown := [f"<{each.text}>" if each.kind == IRI else f'"{each.text}"' for each in classes]:
            hint = "" if codes.typings else "; `surnia bootstrap`, given the ontology, maps the columns that hold codes"
            yield f"nothing that the mapping makes fits the whole pattern with the class {' and '.join(shown)}{hint}"


def _names(term: rdf.Term) -> set[str]:
    """Of the columns that it reads. Two sources that read one column of a table need not share more than its name."""
    return {column.name.removesuffix(AS_WRITTEN) for column in tree.used(*term.arguments)}


def _is_picked(slot: Slot, query: Query) -> bool:
    """Whether it is a literal, or the query equates it with some."""
    if isinstance(slot, Constant):
        return slot.kind not in (IRI, BLANK)
    for part in parts(query.select):
        if isinstance(part, Data) and slot in part.variables:
            return True
        is_test = isinstance(part, Apply) and part.function in ("=", "IN")
        if is_test and slot in (within := [*parts(part)]) and any(isinstance(each, Constant) for each in within):
            return True
    return False


def _denials_ignored(each: Assertion, mapped: MappedData) -> list[tuple[str, list[str]]]:
    tested = {column.name for column in tree.used(*each.rows.conditions)}
    tables = [table for table in each.rows.tables if isinstance(table, UserTable) and not table.query]
    return [e for t in tables for e in denials(mapped.database, t, [c for c in t.visible if c not in tested])]
