"""Reads OBO 1.2 and 1.4 into the axioms that OWLAPI 4.5 gives, which is what OBO ontologies are written for.

The scanner is C++. Each rule here translates all clauses of one tag at once, as columns of integers.
"""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.formats.obo import common_tags, header, terms, typedefs
from surnia.formats.obo.clauses import ABSENT, Scan
from surnia.formats.obo.macros import XrefMacros
from surnia.formats.obo.screening import screened
from surnia.formats.obo.tags import HEADER, MACROS, TERM, TYPEDEF
from surnia.formats.obo.translation import Translation
from surnia.formats.pending import PendingDocument
from surnia.formats.source import Source
from surnia.model.arrays import ids, where
from surnia.model.reason import Reason
from surnia.model.roles import RoleHierarchy
from surnia.model.store import AxiomStore, store_of
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor


def read(source: Source, table: TermTable, monitor: Monitor) -> PendingDocument:
    obo = Translation(Scan(source, table, monitor))
    document = header.translate(obo, monitor)
    for kind, rules in (TYPEDEF, typedefs.RULES), (TERM, terms.RULES):
        for clauses in obo.scan.batches(kind):
            monitor()
            if clauses.tag not in rules:
                common_tags.unknown(obo, clauses)
            elif usable := screened(obo, kind, clauses):
                rules[clauses.tag](obo, usable)
    _other_stanzas(obo)
    _doubtful_end(obo)
    axioms, lines = obo.result()
    stated = store_of(table, axioms)
    _antisymmetry(obo, stated)
    if _expand_xrefs(obo, stated):
        axioms, lines = obo.result()
    found = (obo.reasons + obo.beyond_owl, obo.beyond_owl, obo.warnings)
    reasons, beyond, warnings = (tuple(sorted(each, key=lambda one: one.line or 0)) for each in found)
    document = document._replace(axioms=axioms, lines=lines, reasons=reasons, beyond_owl=beyond, warnings=warnings)
    return PendingDocument(document)


def _expand_xrefs(obo: Translation, stated: AxiomStore) -> bool:
    """Returns whether there are new axioms."""
    macros, count = XrefMacros(stated, obo.identifiers.iri), 0
    for clauses in (obo.scan.clauses(HEADER, tag) for tag in MACROS):
        for at, text in enumerate(clauses.strings()):
            if (axioms := macros.expansion(clauses.tag, text)) is None:
                cause = "a macro is expanded only if it is clear, and its xrefs lead to classes of its own file"
                obo.beyond_owl += obo.reasons_for(clauses[ids([at])], cause)
            else:
                obo.add(axioms, clauses.lines[at])
                count += len(axioms)
    return count > 0


def _antisymmetry(obo: Translation, stated: AxiomStore) -> None:
    """It makes two things equal that are related both ways, which takes individuals or a symmetric relation."""
    clauses = obo.scan.clauses(TYPEDEF, "is_anti_symmetric")
    clauses = clauses[clauses.counts > 0]
    if clauses := clauses[clauses.truth()]:
        hierarchy = RoleHierarchy(obo.table, stated.logical_axioms)
        symmetric = obo.table.argument(stated.of(m.SymmetricObjectProperty), 0).tolist()
        above = [each for role in symmetric for each in hierarchy.supers(role)]
        matters = np.isin(obo.subject(m.ObjectProperty, clauses), above) | bool(stated.entities(m.NamedIndividual).size)
        for reported, chosen in (obo.beyond_owl, matters), (obo.warnings, ~matters):
            reported += obo.reasons_for(
                clauses[chosen], "OWL 2 has no antisymmetry, so it is only kept as an annotation"
            )


def _other_stanzas(obo: Translation) -> None:
    scan, others = obo.scan, where(obo.stanza_ids == ABSENT)[1:]
    kinds = obo.table.strings(scan.columns.stanza_kinds[others])
    named: dict[int, str] = {}
    for kind in set(kinds):
        clauses = scan.clauses(kind, "id")
        named.update(zip(clauses.stanzas.tolist(), clauses.strings(), strict=True))
    for stanza, kind in zip(others.tolist(), kinds, strict=True):
        cause, line = "only [Term] and [Typedef] stanzas are translated", int(scan.columns.stanza_lines[stanza])
        obo.reasons.append(Reason(cause, None, scan.source.name, line, f"[{kind}] {named.get(stanza, '')}".strip()))


def _doubtful_end(obo: Translation) -> None:
    """OBO has no end mark, but a file that stops in an identifier that occurs nowhere else was probably cut there."""
    source, values = obo.scan.source, obo.scan.columns.values
    last = obo.table.string(values[-1]) if len(values) else ""
    is_identifier = ":" in last or source.data.endswith((f"\nid: {last}".encode(), f"\nis_a: {last}".encode()))
    if is_identifier and source.data.endswith(last.encode()) and np.count_nonzero(values == values[-1]) == 1:
        cause = "the file stops in an identifier that it has not defined, and may be truncated"
        obo.warnings.append(Reason(cause, None, source.name, int(obo.scan.columns.lines[-1]), last[:200]))
