"""What a reader returns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from surnia import model as m
from surnia.formats.operands import DROPPED, PAIRWISE, WITHOUT_OPERANDS, plain_meaning
from surnia.model.arrays import Ids, ids
from surnia.model.reason import Reason
from surnia.model.store import Document
from surnia.model.table import TermTable


class PendingDocument(NamedTuple):
    """A document that may have to wait for the declarations of the others before it can be interpreted.

    Each reader is a module with a function `read(source, table, monitor) -> PendingDocument`.
    """

    document: Document
    """The whole document; or, if there is a `finish`, its header and whichever axioms already show entities' kinds."""
    finish: Callable[[Ids, Sequence[PendingDocument]], Document] | None = None
    """Makes the whole document, given the entities of all that are loaded together, and those themselves."""
    evidence: object = None
    """What the document shows about undeclared names, for the `finish` of others in its family of syntaxes."""

    def alone(self, known: Ids | None = None) -> Document:
        """The whole document, if no other is loaded with it. The entities `known` count as declared."""
        return self.finish(ids() if known is None else known, [self]) if self.finish else self.document


class DocumentBuilder:
    """What a reader has found besides the axioms: the header, and the lists that are too short."""

    def __init__(self, table: TermTable, file: str, syntax: str) -> None:
        self._table, self._file, self._syntax = table, file, syntax
        self.iris: Sequence[str | None] = ()  # of the ontology, and of its version
        self.imports: list[str] = []
        self.annotations: list[int] = []
        self.prefixes: dict[str, str] = {}
        # Sets, as a reader may come to a place twice.
        self._warnings: dict[Reason, None] = {}
        self._reasons: dict[Reason, None] = {}

    def short_list(self, constructor: type[m.Term], arguments: Sequence[int], line: int) -> int:
        """The `plain_meaning`. If it is DROPPED, the caller drops the whole axiom."""
        term, notes = plain_meaning(self._table, constructor, arguments), self._warnings
        if arguments and constructor in WITHOUT_OPERANDS:  # OWL 1 allowed an intersection or union of one
            return term
        if term != DROPPED:
            cause = "a list has too few members, and is given its plain meaning"
        elif constructor in PAIRWISE:
            cause = "an axiom with one operand or none says nothing, and was dropped"
        else:
            cause, notes = "an empty list has no meaning here, so its axiom is set aside", self._reasons
        notes[Reason(cause, None, self._file, line, constructor.__name__)] = None
        return term

    def build(self, axioms: Ids, lines: Ids, lost: Sequence[Reason] = (), warnings: Sequence[Reason] = ()) -> Document:
        iri, version, *_ = (*self.iris, None, None)
        header = iri, version, tuple(self.imports), ids(self.annotations), self.prefixes
        return Document(self._file, self._syntax, axioms, lines, *header)._replace(
            reasons=(*lost, *self._reasons),
            warnings=(*warnings, *self._warnings),
            departures=(*lost, *self._reasons, *self._warnings),
        )
