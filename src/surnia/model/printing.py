"""Terms as text in functional syntax. `spell` is the grammar, shared by single objects and the file writer.

Terms print themselves with it, so it knows their classes only by name and shape.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from surnia.model.vocabulary import XSD


def full_iri(iri: str) -> str:
    return f"<{iri}>"


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def speller(table: Any, name: Callable[[str], str] = full_iri) -> Callable[[Any, list[Any], int], str]:
    """A `combine` that gives the terms of a table in functional syntax."""

    def combine(constructor: Any, values: list[Any], term: int) -> str:
        if constructor.__name__ == "Declaration":
            values[0] = f"{table.constructor(table.arguments_of(term)[0]).__name__}({values[0]})"
        return spell(constructor, values, name)

    return combine


def spell(constructor: Any, values: Sequence[Any], name: Callable[[str], str]) -> str:
    """One constructor applied to its values, in which terms are already text and collections are lists.

    Sets are sorted, so that equal terms have equal text. The entity of a declaration comes with its keyword.
    """
    fields, kind = constructor.FIELDS, constructor.__name__
    if fields[0].name == "iri":
        return f"Variable({name(values[0])})" if kind == "Variable" else name(values[0])
    if kind == "Literal":
        text, datatype, language = values
        suffix = f"@{language}" if language else "" if datatype == name(XSD + "string") else f"^^{datatype}"
        return quoted(text) + suffix
    if kind == "AnonymousIndividual":
        return f"_:{values[0]}"
    if kind == "FacetRestriction":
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
    return f"{kind}({' '.join(words)})"
