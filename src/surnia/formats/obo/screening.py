"""Sets aside the clauses that lack a value, or that would say more than was written if a qualifier were ignored."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from surnia.formats.obo.clauses import Clauses
from surnia.formats.obo.tags import BEARING, CONDITION, LOGICAL_QUALIFIERS, RESTRICTING, TERM, is_logical, letters
from surnia.formats.obo.translation import Translation
from surnia.model.arrays import distinct, ids, joined, mask_of, where

_CHAINS = ("holds_over_chain", "equivalent_to_chain")
_DEFINING = ("intersection_of", "union_of")
_NOT_NECESSARY = {("not_necessary", "true"), ("necessary", "false")}

_Qualifiers = list[tuple[str, str]]


def screened(obo: Translation, kind: str, clauses: Clauses) -> Clauses:
    """The clauses that can be translated. A definition goes whole, since the rest of it would say something else."""
    causes = dict.fromkeys(_lacking_values(obo, clauses), "a clause that lacks a value is left out")
    if clauses.tag in BEARING:
        qualified = _logical_qualifiers(obo, clauses)
        for at, qualifiers in qualified.items():
            if cause := _objection(kind, clause := clauses[ids([at])], qualifiers):
                causes.setdefault(at, cause)
            elif any(_is_only_an_annotation(*each) for each in qualifiers):
                obo.beyond_owl += obo.reasons_for(
                    clause, "a qualifier that would say more is only kept as an annotation"
                )
        if kind == TERM and clauses.tag in _DEFINING:
            causes = _broken_definitions(obo, clauses, qualified, list(causes)) | causes
    reported = obo.reasons if clauses.tag in BEARING else obo.warnings
    for at, cause in causes.items():
        reported += obo.reasons_for(clauses[ids([at])], cause)
    return clauses[~mask_of(list(causes), len(clauses))] if causes else clauses


def _broken_definitions(
    obo: Translation, clauses: Clauses, qualified: dict[int, _Qualifiers], lost: list[int]
) -> dict[int, str]:
    """`lost` has the positions of the clauses that are left out already."""
    alike = (each for each in obo.scan.batches(TERM) if letters(each.tag) == letters(clauses.tag))
    broken = joined(*map(obo.subjects, (clauses[ids(lost)], *(each for each in alike if each.tag != clauses.tag))))
    conditions = {at: frozenset(each for each in given if each[0] in CONDITION) for at, given in qualified.items()}
    subjects, rivals = obo.subjects(clauses), defaultdict(set)
    for at in where(np.isin(subjects, subjects[ids([at for at in conditions if conditions[at]])])).tolist():
        rivals[int(subjects[at])].add(conditions.get(at, frozenset()))
    mixed = [subject for subject, found in rivals.items() if len(found) > 1]
    return {
        at: cause
        for chosen, cause in (
            (ids(mixed), "a definition whose clauses differ in gci_relation or gci_filler is left out"),
            (broken, "a definition is left out with one of its clauses"),
        )
        for at in where(np.isin(subjects, chosen)).tolist()
    }


def _lacking_values(obo: Translation, clauses: Clauses) -> list[int]:
    """Such a clause on an unfinished last line is refused, as the file was probably cut there."""
    counts, least = clauses.counts, 2 if clauses.tag in ("relationship", "property_value") else 1
    short = counts < (2 if clauses.tag in _CHAINS else least)
    if short.any():
        clauses.refuse(short & (clauses.lines > obo.scan.source.data.count(b"\n")), f"{clauses.tag} lacks a value")
    found: list[int] = where(counts < least).tolist()
    return found


def _logical_qualifiers(obo: Translation, clauses: Clauses) -> dict[int, _Qualifiers]:
    """By the position of their clause."""
    table, (owners, names, values) = obo.table, clauses.qualifiers()
    if not len(owners):
        return {}
    chosen = np.isin(names, [table.text(name) for name in table.strings(distinct(names)) if is_logical(name)])
    found = defaultdict(list)
    columns = owners[chosen].tolist(), table.strings(names[chosen]), table.strings(values[chosen])
    for at, name, value in zip(*columns, strict=True):
        found[at].append((name, value))
    return dict(found)


def _objection(kind: str, clause: Clauses, qualifiers: _Qualifiers) -> str | None:
    given = {name: value.strip().lower() for name, value in qualifiers}
    is_restriction = kind == TERM and clause.tag in ("relationship", "intersection_of") and clause.counts[0] == 2
    fitting = (*(CONDITION if kind == TERM else ()), *(RESTRICTING if is_restriction else ()))
    if len(given) < len(set(qualifiers)):
        return "a clause that has a qualifier twice is left out"
    if sum(name in given for name in CONDITION) == 1:
        return "a clause with only one of gci_relation and gci_filler is left out"
    says_none = given.get("all_some") == "false" and given.get("all_only") != "true"
    if _NOT_NECESSARY & set(given.items()) or (says_none and given.keys().isdisjoint(RESTRICTING[:3])):
        return "a clause that need not hold of every instance is left out"
    for name, value in given.items():
        is_lower_bound = letters(name) in ("cardinality", "mincardinality") and value.isdigit() and value.strip("0")
        harmless = name.endswith("necessary") or (clause.tag == "relationship" and kind == TERM and is_lower_bound)
        if name not in fitting and not harmless:
            return "a clause with a qualifier that is misspelt or out of place is left out"
    return None


def _is_only_an_annotation(name: str, value: str) -> bool:
    if name.endswith("necessary"):
        return (name, value.strip().lower()) == ("inverse_necessary", "true")
    return name not in LOGICAL_QUALIFIERS
