"""What a reader returns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from surnia.model.arrays import Ids, ids
from surnia.model.store import Document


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
