"""Which of OWL 2 EL, QL, RL and DL an ontology is in, and what keeps it out of the others: as data, words and HTML."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from types import MappingProxyType

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.manchester.rendering import render
from surnia.formats.manchester.spelling import is_plain_word
from surnia.model.name_index import short_name
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import STANDARD_PREFIXES
from surnia.profiles.violations import Violation, ViolationGroup

PROFILES = ("EL", "QL", "RL", "DL")
ALL = frozenset(PROFILES)
PARTIAL = "These verdicts cover only what could be read."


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
        self.profiles = ALL.difference(*(group.profiles for group in self._groups))
        others = (group.profiles for group in self._groups if not group.is_undeclared)
        self.profiles_ignoring_undeclared = ALL.difference(*others)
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
        return as_html(self, Names(self._store), 3)


def _checked(profile: str) -> str:
    if (name := str(profile).upper()) not in ALL:
        raise InputError(f"there is no profile called {profile}", hint="choose EL, QL, RL or DL")
    return name


def speller(names: Names, width: int | None) -> Callable[[m.Term], str]:
    """Writes a term in Manchester syntax, cut to a width."""
    name = cache(partial(_name, names))

    def show(term: m.Term) -> str:
        text = render(term, name)
        return text if width is None or len(text) <= width else text[: width - 3] + "..."

    return show


def verdict(report: ProfileReport, profile: str) -> str:
    groups = report.violations(profile)
    if not groups:
        return f"in {profile}"
    if all(group.formal for group in groups):
        if profile in report.profiles_ignoring_undeclared:
            return f"not {profile}, only because {' and '.join(map(str, groups))}"
        return f"not {profile}, only for formal causes"
    if outside := report.axioms_outside(profile):
        total = sum(report.axiom_counts.values())
        return f"not {profile}: {outside:,} of {total:,} logical axioms {'is' if outside == 1 else 'are'} outside it"
    return f"not {profile}: some triples belong to no axiom"


def axiom_counts(report: ProfileReport) -> str:
    return ", ".join(f"{size:,} {box}" for box, size in report.axiom_counts.items() if size or box != "rules")


def sections(report: ProfileReport) -> Iterator[tuple[str, list[ViolationGroup]]]:
    common = report.violations("DL")
    yield "Outside DL, and so outside every profile", [group for group in common if not group.formal]
    yield "Formal causes, which also rule out every profile", [group for group in common if group.formal]
    for profile in PROFILES[:-1]:
        yield f"Outside {profile}", [group for group in report.violations(profile) if "DL" not in group.profiles]


def example(violation: Violation, show: Callable[[m.Term], str]) -> tuple[str, str, list[str]]:
    """Where it is, what it is, and lines that say more."""
    axiom, expression, file, line, because, detail = violation
    place = ":".join(str(part) for part in (file, line) if part)
    what = show(axiom) if axiom else detail or ("an annotation of the ontology" if expression else "")
    notes = [f"because: {show(other)}" for other in because]
    if expression:
        notes.insert(0, f"at: {f'<{expression.iri}>' if isinstance(expression, m.Entity) else show(expression)}")
    return place, what, notes


def as_html(report: ProfileReport, names: Names, examples: int) -> str:
    """The verdicts, and each cause folded up with its first examples."""
    from html import escape

    show = speller(names, 1000)
    parts = ['<div class="profiles"><ul class="verdicts">']
    for profile in PROFILES:
        state = "yes" if profile in report.profiles else "no"
        parts.append(f'<li class="{state}">{escape(verdict(report, profile))}</li>')
    parts.append("</ul>" if report.complete else f"</ul><p><b>{PARTIAL}</b></p>")
    parts.append(f"<p>Logic: {escape(report.logic)}. Logical axioms: {axiom_counts(report)}.</p>")
    for title, groups in sections(report):
        parts.append(f"<h3>{title}</h3>" if groups else "")
        for group in groups:
            parts.append(f"<details><summary>{escape(str(group))}</summary><ul>")
            for place, what, notes in (example(each, show) for each in group.occurrences(examples)):
                more = "".join(f"<br><small><code>{escape(note)}</code></small>" for note in notes)
                parts.append(f"<li><code>{escape(what)}</code> <small>{escape(place)}</small>{more}</li>")
            if group.count > examples:
                parts.append(f"<li>and {group.count - examples:,} more (<code>surnia profile --all</code>)</li>")
            parts.append("</ul></details>")
    return "".join([*parts, "</div>"])


def _name(names: Names, entity: m.Entity) -> str:
    """A label or short name. To make sure that it is unique would cost as much as the whole check, on a large file."""
    for prefix, namespace in STANDARD_PREFIXES.items():
        if entity.iri.startswith(namespace):
            return f"{prefix}:{entity.iri.removeprefix(namespace)}"
    found = names.candidates(f"<{entity.iri}>", type(entity))
    text = (names.label(found[0]) if found else None) or short_name(entity.iri)
    return text if is_plain_word(text) else f"'{text}'"
