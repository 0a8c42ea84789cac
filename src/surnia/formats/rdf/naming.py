"""What the writers call things: checked IRIs and literals, and labels for blank nodes."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Generic, TypeVar

from surnia import model as m
from surnia.errors import OutputError
from surnia.formats.rdf.spelling import label_for, unused_stem
from surnia.formats.rdf.to_rdf import Label, RdfMapping
from surnia.formats.templating import are_plain
from surnia.model.term import TEXT, tag
from surnia.model.vocabulary import XSD, is_absolute

_T = TypeVar("_T")

_LANGUAGE = re.compile(r"[a-z]+(-[a-z0-9]+)*")


def absolute(iri: str) -> str:
    if not is_absolute(iri):
        raise OutputError(f"the IRI <{iri}> is relative, which RDF cannot express")
    return iri


class Names(dict[int | Label, _T], Generic[_T]):
    """The spelling of each term and label in one syntax, made when it is first needed."""

    def __init__(
        self,
        mapping: RdfMapping,
        iri: Callable[[str], _T],
        blank: Callable[[str], _T],
        literal: Callable[[str, str | None, _T | None], _T],
    ) -> None:
        """`literal` takes a lexical form, a language and a spelled datatype, of which a plain string has neither."""
        self._table, self._iri, self._blank, self._literal = mapping.table, iri, blank, literal
        self._stem = unused_stem(self._table, mapping.terms)
        strings = mapping.terms[are_plain(self._table, mapping.terms)]  # most of what a large ontology has
        spelled = [literal(text, None, None) for text in self._table.strings(strings)]
        self.update(zip(strings.tolist(), spelled, strict=True))

    def __missing__(self, node: int | Label) -> _T:
        table = self._table
        if isinstance(node, Label):
            name = self._blank(f"{self._stem}{node.number}")
        elif table.tag_of(node) == TEXT:
            name = self._iri(absolute(table.string(node)))
        elif table.tag_of(node) == tag(m.AnonymousIndividual):
            name = self._blank(label_for(table.string(node)))
        else:
            text, datatype, language = map(table.string, table.arguments_of(node))
            if language and not _LANGUAGE.fullmatch(language):
                raise OutputError(f"{language!r} is not a language tag that RDF can express")
            is_plain = language or datatype == XSD + "string"
            name = self._literal(text, language or None, None if is_plain else self._iri(absolute(datatype)))
        self[node] = name
        return name
