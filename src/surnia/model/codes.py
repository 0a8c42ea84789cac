"""Classes as a column of a table names them: by their codes, and by the identifiers that they had before."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, ids
from surnia.model.name_index import short_name
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import OBO, OBO_IN_OWL, OWL

# As in the OBO format, a # comes before a local name that has an underscore.
_OBO_TERM = re.compile(re.escape(OBO) + r"(?:([A-Za-z]\w*?)_#([^/#]+)|([A-Za-z]\w*)_([^/#_]+))")


def code_in(iri: str) -> str:
    """The CURIE of an OBO class, or else the last segment; as a cell has it, without percent escapes."""
    term = _OBO_TERM.fullmatch(iri) if iri.startswith(OBO) else None
    code = ":".join(filter(None, term.groups())) if term else short_name(iri)
    return unquote(code) if "%" in code else code


def obo_prefixes(iris: Iterable[str]) -> dict[str, str]:
    """The prefixes of the CURIEs that OBO gives to some IRIs, each with its namespace."""
    found = re.findall(re.escape(OBO) + r"([A-Za-z][A-Za-z0-9]*(?:_[A-Za-z]+(?=_))*)_", "\n".join(iris))
    return {prefix: f"{OBO}{prefix}_" for prefix in dict.fromkeys(found)}


class Redirection(NamedTuple):
    target: int  # a position in `classes`
    is_alternative: bool  # whether it is listed as an alternative identifier, and not only said to be replaced


class ClassCodes:
    """Of a store's classes other than owl:Thing and owl:Nothing. A class is known by its position in `classes`."""

    def __init__(self, store: AxiomStore) -> None:
        self.store, self.classes = store, store.with_extremes(m.Class)[2:]

    @cached_property
    def iris(self) -> list[str]:
        return self.store.table.strings(self.classes)

    @cached_property
    def codes(self) -> list[str]:
        """No two are the same: classes that would share one have their IRIs instead."""
        codes = list(map(code_in, self.iris))
        while len(set(codes)) < len(codes):  # again only if a segment spells out another class's IRI
            counts = Counter(codes)
            codes = [code if counts[code] == 1 else iri for code, iri in zip(codes, self.iris, strict=True)]
        return codes

    def annotations(self, *properties: str) -> tuple[Ids, Ids]:
        """The classes that have one of some annotation properties, and the literal or IRI that each has."""
        table, assertions = self.store.table, self.store.of(m.AnnotationAssertion)
        wanted = [table.find_text(each) for each in properties]
        assertions = assertions[np.isin(table.argument(table.argument(assertions, 0), 0), wanted)]
        subjects, values = table.argument(assertions, 1), table.argument(assertions, 2)
        owners = self._by_iri.take(table.argument(subjects, 0), mode="clip")
        kept = (owners >= 0) & table.are(subjects, m.IRI) & table.are(values, m.Literal, m.IRI)
        return owners[kept], values[kept]

    @cached_property
    def obsolete(self) -> Ids:
        """The classes that are owl:deprecated, and the inactive concepts that some axiom still names."""
        found = [owner for owner, value in self._stated(OWL + "deprecated") if value.lower() in ("true", "1")]
        inactive = set(self.store.inactive)
        return ids(found + [at for at, iri in enumerate(self.iris if inactive else ()) if iri in inactive])

    @cached_property
    def redirections(self) -> dict[str, Redirection]:
        """Each alternative identifier, and each replaced code of an obsolete class or inactive concept, with its class.

        Replacements are followed to their end. What leads to several classes, or out of the ontology, is left out,
        and so is the code of a class that is not obsolete.
        """
        alternatives, replaced = self._stated(OBO_IN_OWL + "hasAlternativeId"), self._stated(OBO + "IAO_0100001")
        inactive = [(old, new) for old, following in self.store.inactive.items() for new in following]
        if not (alternatives or replaced or inactive):
            return {}
        codes, successors = self.codes, defaultdict[str, set[str]](set)
        positions = {code: position for position, code in enumerate(codes)}
        by_iri = dict(zip(self.iris, codes, strict=True))
        obsolete = {codes[position] for position in self.obsolete.tolist()}
        listed = [(by_iri.get(name) or _as_code(name), codes[owner]) for owner, name in alternatives]
        pairs = [(codes[owner], by_iri.get(name, name)) for owner, name in replaced]
        pairs += [(by_iri.get(old) or short_name(old), by_iri.get(new) or short_name(new)) for old, new in inactive]
        for old, new in (*listed, *pairs):
            if old and old != new and (old in obsolete or old not in positions):
                successors[old].add(new)
        alternative, found = {old for old, _ in listed}, {}
        for old, end in _ends(successors):
            if end in positions:
                found[old] = Redirection(positions[end], old in alternative)
        return found

    def _stated(self, iri: str) -> list[tuple[int, str]]:
        owners, values = self.annotations(iri)
        return list(zip(owners.tolist(), map(str.strip, self.store.table.strings(values)), strict=True))

    @cached_property
    def _by_iri(self) -> Ids:
        """By the IRI's text. The last is -1, for all greater ones."""
        iris = self.store.table.argument(self.classes, 0)
        positions = np.full(iris.max(initial=0) + 2, -1, dtype=np.int32)
        positions[iris] = np.arange(len(iris))
        return positions


def _as_code(name: str) -> str:
    return code_in(name) if "://" in name else name


def _ends(successors: dict[str, set[str]]) -> Iterable[tuple[str, str]]:
    """Each code from which every path ends at the same one, with that. A circle has no end."""
    predecessors, waiting = defaultdict[str, list[str]](list), {old: len(new) for old, new in successors.items()}
    for old, following in successors.items():
        for new in following:
            predecessors[new].append(old)
    ends = {code: code for code in predecessors if code not in successors}
    for code in (settled := list(ends)):
        for old in predecessors.get(code, ()):
            waiting[old] -= 1
            if not waiting[old] and len(reached := {ends[new] for new in successors[old]}) == 1:
                ends[old] = reached.pop()
                settled.append(old)
                yield old, ends[old]
