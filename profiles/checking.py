"""Runs the checks of all profiles, and gathers what they find into a report."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from surnia import model as m
from surnia.model.arrays import joined, mask_of
from surnia.model.reason import Reason
from surnia.model.roles import RoleHierarchy
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import RESERVED, is_absolute
from surnia.profiles.anonymous import anonymous_findings
from surnia.profiles.entities import entity_findings
from surnia.profiles.findings import Finding, Usage, whole_axioms
from surnia.profiles.grammars import el_findings, ql_findings, rl_findings
from surnia.profiles.literals import literal_findings
from surnia.profiles.logic import box_sizes, logic_name
from surnia.profiles.report import ALL, PROFILES, ProfileReport
from surnia.profiles.restrictions import restriction_findings
from surnia.profiles.violations import ViolationGroup


def check_profiles(store: AxiomStore, engines: Mapping[str, tuple[str, str, tuple[str, ...]]]) -> ProfileReport:
    usage = Usage(store)
    found = {
        name: [finding for finding in check(usage) if len(finding.items)]
        for name, check in (("DL", _dl_findings), ("EL", el_findings), ("QL", ql_findings), ("RL", rl_findings))
    }
    groups = [
        ViolationGroup(store, finding, ALL if name == "DL" else frozenset([name]), formal=finding.formal)
        for name, findings in found.items()
        for finding in findings
    ]
    outside = {}
    for name in PROFILES:
        axioms = joined(*(finding.items for finding in found[name] + found["DL"] if not finding.formal))
        outside[name] = int(mask_of(axioms, len(store.table)).sum())
    departures, unmapped, unread = _notes_of_readers(store)
    groups += _grouped(store, departures, formal=True) + _grouped(store, unmapped, formal=False)
    sizes = box_sizes(store)
    logic = logic_name(usage, el=not found["EL"] and not sizes["rules"])
    return ProfileReport(store, groups, outside, logic, sizes, engines, unread)


def _dl_findings(usage: Usage) -> Iterator[Finding]:
    store, table = usage.store, usage.table
    yield from restriction_findings(store, RoleHierarchy(table, store.logical_axioms), for_tableau=False)
    yield from anonymous_findings(usage)
    yield from literal_findings(usage)
    yield from entity_findings(usage)
    yield whole_axioms("a SWRL rule", usage.in_logic(m.DLSafeRule))
    keys = usage.in_logic(m.HasKey)
    sizes = table.arity(table.argument(keys, 1)) + table.arity(table.argument(keys, 2))
    yield whole_axioms("a key without properties", keys[sizes == 0])


def _notes_of_readers(store: AxiomStore) -> tuple[list[Reason], list[Reason], list[Reason]]:
    """Harmless departures from OWL 2 DL's syntax; those by which something is lost; and what could not be read."""
    departures, unmapped, unread = list[Reason](), list[Reason](), list[Reason]()
    for document in store.documents:
        lost, forbidden = set(document.reasons), set(document.departures)
        for reason in document.departures:
            (unmapped if reason in lost else departures).append(reason)
        known = forbidden.union(document.beyond_owl)  # a profile is a matter of the OWL 2 axioms alone
        unread += (reason for reason in document.reasons if reason not in known)
        for iri in filter(None, (document.iri, document.version_iri)):
            if iri.startswith(RESERVED) or not is_absolute(iri):
                departures.append(Reason("a reserved or relative IRI for the ontology", file=document.name, detail=iri))
    return departures, unmapped, unread


def _grouped(store: AxiomStore, reasons: Iterable[Reason], *, formal: bool) -> list[ViolationGroup]:
    by_cause = defaultdict(list)
    for reason in reasons:
        by_cause[reason.cause].append(reason)
    return [ViolationGroup(store, alike, ALL, formal=formal) for alike in by_cause.values()]
