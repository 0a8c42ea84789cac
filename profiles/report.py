"""Which of OWL 2 EL, QL, RL and DL an ontology is in, and what keeps it out of the others."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType

from surnia import model as m
from surnia.errors import InputError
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
from surnia.profiles.restrictions import restriction_findings
from surnia.profiles.violations import ViolationGroup

PROFILES = ("EL", "QL", "RL", "DL")

_ALL = frozenset(PROFILES)


class ProfileReport:
    """The verdicts on an ontology and its imports. A profile is named "EL", "QL", "RL" or "DL"."""

    profiles: frozenset[str]
    profiles_ignoring_undeclared: frozenset[str]
    """Those that it would be in if every entity were declared."""
    logic: str
    """The description logic that it uses, such as ALC, SHIF(D) or EL++."""
    reasons: tuple[Reason, ...]
    """What could not be read, such as a missing import, and so might overturn a verdict."""

    def __init__(
        self,
        store: AxiomStore,
        groups: Iterable[ViolationGroup],
        outside: Mapping[str, int],
        logic: str,
        axiom_counts: Mapping[str, int],
        engines: Mapping[str, tuple[str, str, tuple[str, ...]]],
        reasons: Iterable[Reason],
    ) -> None:
        self._groups = sorted(groups, key=lambda group: (group.formal, -group.count, group.cause))
        self._store, self._outside = store, outside
        self.profiles = _ALL.difference(*(group.profiles for group in self._groups))
        self.profiles_ignoring_undeclared = _ALL.difference(
            *(group.profiles for group in self._groups if not group._undeclared)
        )
        self.logic, self.reasons = logic, tuple(reasons)
        self._axiom_counts, self._engines = dict(axiom_counts), dict(engines)

    @property
    def axiom_counts(self) -> Mapping[str, int]:
        """How many logical axioms there are under "TBox", "RBox", "ABox" and "rules"."""
        return MappingProxyType(self._axiom_counts)

    @property
    def engines(self) -> Mapping[str, tuple[str, str]]:
        """For each kind of question, the engine that would answer it and why."""
        return MappingProxyType({question: plan[:2] for question, plan in self._engines.items()})

    @property
    def steps(self) -> Mapping[str, tuple[str, ...]]:
        """For each kind of question, the methods that would be applied, in order."""
        return MappingProxyType({question: plan[2] for question, plan in self._engines.items()})

    @property
    def complete(self) -> bool:
        """Whether all of the ontology was loaded and judged."""
        return not self.reasons

    def violations(self, profile: str) -> list[ViolationGroup]:
        """What keeps the ontology out of a profile: logical causes before formal ones, the commonest first."""
        name = _checked(profile)
        return [group for group in self._groups if name in group.profiles]

    def axioms_outside(self, profile: str) -> int:
        """How many logical axioms break a profile for a cause that is not merely formal."""
        return self._outside[_checked(profile)]

    def __repr__(self) -> str:
        verdicts = ", ".join(name if name in self.profiles else f"not {name}" for name in PROFILES)
        return f"<ProfileReport: {verdicts}; {self.logic}{'' if self.complete else '; incomplete'}>"

    def _repr_html_(self) -> str:
        from surnia.model.names import Names
        from surnia.profiles.presentation import as_html

        return as_html(self, Names(self._store), 3)


def check_profiles(store: AxiomStore, engines: Mapping[str, tuple[str, str, tuple[str, ...]]]) -> ProfileReport:
    usage = Usage(store)
    found = {
        name: [finding for finding in check(usage) if len(finding.items)]
        for name, check in (("DL", _dl_findings), ("EL", el_findings), ("QL", ql_findings), ("RL", rl_findings))
    }
    groups = [
        ViolationGroup(store, finding, _ALL if name == "DL" else frozenset([name]), formal=finding.formal)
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


def _checked(profile: str) -> str:
    if (name := str(profile).upper()) not in _ALL:
        raise InputError(f"there is no profile called {profile}", hint="choose EL, QL, RL or DL")
    return name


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
    return [ViolationGroup(store, alike, _ALL, formal=formal) for alike in by_cause.values()]
