"""The IRIs that OBO identifiers stand for."""

from __future__ import annotations

import re

import numpy as np

from surnia.formats.obo.clauses import ABSENT, Scan
from surnia.formats.obo.tags import HEADER, OBO, TYPEDEF
from surnia.model.arrays import Ids, distinct
from surnia.model.vocabulary import STANDARD_PREFIXES

SCHEMES = frozenset(("http", "https", "ftp", "urn"))


class Expansion:
    """What identifiers mean under one header. `shorthands` gives the xref that a relation's identifier stands for."""

    def __init__(self, ontology: str | None, idspaces: dict[str, str], shorthands: dict[str, str]) -> None:
        self.ontology, self.idspaces, self.shorthands = ontology, idspaces, shorthands
        self.unprefixed = f"{OBO}{ontology or 'TEMP'}#"
        self._namespaces = STANDARD_PREFIXES | idspaces

    def is_shorthand(self, identifier: str) -> bool:
        """Whether it has no prefix, and an xref gives it another IRI than it would have had."""
        return ":" not in identifier and self.iri(identifier) != self.unprefixed + escaped(identifier)

    def iri(self, identifier: str) -> str:
        identifier = self.shorthands.get(identifier, identifier)
        prefix, colon, local = identifier.partition(":")
        if not colon:
            return self.unprefixed + escaped(identifier)
        if prefix in SCHEMES:
            return identifier
        if prefix in self._namespaces:
            return self._namespaces[prefix] + escaped(local)
        # Without the #, A:b_c and A_b:c would be one IRI.
        return f"{OBO}{prefix}_{'#' if '_' in local else ''}{escaped(local)}"


class Identifiers(Expansion):
    """Expands each identifier of one file once."""

    def __init__(self, scan: Scan, stanza_ids: Ids) -> None:
        ontology = next(filter(None, scan.clauses(HEADER, "ontology").strings()), None)
        spaces = scan.clauses(HEADER, "idspace").expecting("a prefix, an IRI and perhaps a description", 2, 3)
        idspaces = dict(zip(spaces.strings(0), spaces.strings(1), strict=True))
        super().__init__(ontology, idspaces, _shorthands(scan, stanza_ids))
        self._table = scan.table
        self._iris = np.full(len(scan.table), ABSENT, dtype=np.int32)

    def iris(self, identifiers: Ids) -> Ids:
        """For texts of the file, the texts of their IRIs."""
        new = distinct(identifiers[self._iris[identifiers] == ABSENT])
        self._iris[new] = self._table.texts(map(self.iri, self._table.strings(new)))
        return self._iris[identifiers]


def xref_rank(xref: str) -> int:
    """A relation takes its identity from an xref of the lowest rank."""
    return 0 if xref.startswith("RO") else 1 if xref.startswith("BFO") else 2


def escaped(name: str) -> str:
    """A name with percent escapes for all but ASCII letters, digits and `_.*-`."""
    if name.isascii() and name.isalnum():
        return name
    return re.sub(r"[^A-Za-z0-9_.*-]", lambda found: "".join(f"%{byte:02X}" for byte in found[0].encode()), name)


def _shorthands(scan: Scan, stanza_ids: Ids) -> dict[str, str]:
    """The relations that take their identity from an xref, as `part_of` does from BFO:0000050."""
    clauses = scan.clauses(TYPEDEF, "xref")
    xrefs: dict[str, list[str]] = {}
    for relation, xref in zip(scan.table.strings(stanza_ids[clauses.stanzas]), clauses.strings(), strict=True):
        if xref:
            xrefs.setdefault(relation, []).append(xref)
    chosen = {}
    for relation, candidates in xrefs.items():
        in_ro = [xref for xref in candidates if xref_rank(xref) == 0]
        in_bfo = [xref for xref in reversed(candidates) if xref_rank(xref) == 1]
        if in_ro or ":" not in relation:
            chosen[relation] = (in_ro or in_bfo or candidates)[0]
    return chosen
