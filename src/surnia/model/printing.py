"""Terms as text in functional syntax. `spell` is the grammar, shared by single objects and the file writer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from surnia.model.axioms import Declaration
from surnia.model.expressions import (
    STRING,
    AnonymousIndividual,
    FacetRestriction,
    Literal,
)
from surnia.model.rules import Variable
from surnia.model.term import Term, fold

if TYPE_CHECKING:
    from surnia.model.table import TermTable


def full_iri(iri: str) -> str:
    return f"<{iri}>"


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def functional(term: Term, name: Callable[[str], str] = full_iri) -> str:
    """A term in functional syntax, with each IRI written by `name`."""

    def combine(part: Term, values: list[Any]) -> str:
        if isinstance(part, Declaration):
            values[0] = f"{type(part.entity).__name__}({values[0]})"
        return spell(type(part), values, name)

    return fold(term, combine)


def speller(table: TermTable, name: Callable[[str], str] = full_iri) -> Callable[[type[Term], list[Any], int], str]:
    """A `combine` that gives the terms of a table in functional syntax."""

    def combine(constructor: type[Term], values: list[Any], term: int) -> str:
        if constructor is Declaration:
            values[0] = f"{table.constructor(table.arguments_of(term)[0]).__name__}({values[0]})"
        return spell(constructor, values, name)

    return combine


def spell(constructor: type[Term], values: Sequence[Any], name: Callable[[str], str]) -> str:
    """One constructor applied to its values, in which terms are already text and collections are lists.

    Sets are sorted, so that equal terms have equal text. The entity of a declaration comes with its keyword.
    """
    fields = constructor.FIELDS
    if fields[0].name == "iri":
        return f"Variable({name(values[0])})" if constructor is Variable else name(values[0])
    if constructor is Literal:
        text, datatype, language = values
        suffix = f"@{language}" if language else "" if datatype == name(STRING.iri) else f"^^{datatype}"
        return quoted(text) + suffix
    if constructor is AnonymousIndividual:
        return f"_:{values[0]}"
    if constructor is FacetRestriction:
        return " ".join(values)
    words = sorted(values[-1]) if constructor.ANNOTATABLE else []
    keywords = iter(constructor.GROUP_KEYWORDS)
    for field, value in zip(fields, values, strict=False):
        if field.collection is None:
            words.append(str(value))
            continue
        members = sorted(value) if field.collection is frozenset else value
        if constructor.GROUP_KEYWORDS:
            words.append(f"{next(keywords)}({' '.join(members)})")
        else:
            words += members * (2 if len(members) < constructor.LEAST else 1)
    if fields[0].name == "cardinality" and words[-1] == name(vars(constructor)["filler"].iri):
        words.pop()
    return f"{constructor.__name__}({' '.join(words)})"
