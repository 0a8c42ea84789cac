"""The class that a cell names: by its IRI, a CURIE, its bare code, or an identifier that it had before."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from urllib.parse import unquote

import numpy as np

from surnia.formats.rdf.spelling import ILLEGAL_IN_IRI
from surnia.model.codes import ClassCodes, code_in, obo_prefixes
from surnia.model.store import AxiomStore
from surnia.sql.forms import iri_safe

_ILLEGAL = re.compile(ILLEGAL_IN_IRI)
_NOT_IN_KEYS = bytes(set(range(256)) - set(b"abcdefghijklmnopqrstuvwxyz123456789/"))


class ClassNames:
    def __init__(self, store: AxiomStore, prefixes: Mapping[str, str]) -> None:
        """`prefixes` are a mapping's, which serve where the ontology has none."""
        self.classes, self._declared = ClassCodes(store), {**prefixes, **store.prefixes}

    @cached_property
    def iris(self) -> frozenset[str]:
        return frozenset(self.classes.iris)

    @cached_property
    def obsolete(self) -> frozenset[str]:
        return frozenset(self.classes.iris[position] for position in self.classes.obsolete.tolist())

    @cached_property
    def inactive(self) -> frozenset[str]:
        return frozenset(self.classes.store.inactive)

    @cached_property
    def obo(self) -> dict[str, str]:
        return obo_prefixes(self.classes.iris)

    def of_cell(self, cell: str, iri: str) -> str:
        """For a cell that stands for a whole IRI, and would give this one."""
        if iri not in self.iris and (iri := self.expanded(cell) or iri) not in self.iris:
            if old := self.classes.redirections.get(cell):
                return self.classes.iris[old.target]
            iri = self._by_code.get(cell) or self._inactive_by_code.get(cell, iri)
        return self.current(iri)

    def expanded(self, curie: str) -> str | None:
        """With a declared prefix, or one of OBO that the ontology's classes have."""
        prefix, colon, local = curie.partition(":")
        if not (prefix and colon) or local.startswith("//") or _ILLEGAL.search(local):
            return None
        found = [self._declared[prefix] + local] if prefix in self._declared else []
        found += [self.obo[prefix] + local, f"{self.obo[prefix]}#{local}"] if prefix in self.obo else []
        return next((each for each in found if each in self.iris), found[0] if found else None)

    def current(self, iri: str) -> str:
        """The class that has taken the place of an identifier; or else the same."""
        if not self.classes.redirections or (iri in self.iris and iri not in self.obsolete):
            return iri
        if not (old := self.classes.redirections.get(iri) or self.classes.redirections.get(code := code_in(iri))):
            return iri
        new = self.classes.iris[old.target]
        if iri in self.iris or iri in self.classes.redirections or self.expanded(code) == iri:
            return new
        # A bare code means something only in the namespace of its class.
        return new if iri == new[: -len(_last_segment(new))] + iri_safe(code) and code_in(new) in new else iri

    def is_in_use(self, iri: str) -> bool:
        """Whether it is an obsolete class that still has a logical axiom, so that its members must stay its members."""
        return iri in self.obsolete and iri in self._obsolete_in_use

    def near(self, iris: Iterable[str], mapped: Iterable[str] = ()) -> dict[str, str]:
        """For those that have one, a current class that differs only in namespace, case, punctuation or zeros.

        `mapped` are further classes, from a table.
        """
        wanted, own = [*iris], [*mapped, *self.classes.iris]
        rough = set(_rough_keys(wanted))
        alike = [own[at] for at, key in enumerate(_rough_keys(own) if wanted else ()) if key in rough]
        by_skeleton = {key: each for each in alike if each not in self.obsolete and (key := _skeleton(each))}
        return {iri: match for iri in wanted if by_skeleton and (match := by_skeleton.get(_skeleton(iri)))}

    @cached_property
    def _by_code(self) -> dict[str, str]:
        return dict(zip(self.classes.codes, self.classes.iris, strict=True))

    @cached_property
    def _inactive_by_code(self) -> dict[str, str]:
        return {_last_segment(iri): iri for iri in self.inactive}

    @cached_property
    def _obsolete_in_use(self) -> frozenset[str]:
        store, obsolete = self.classes.store, self.classes.classes[self.classes.obsolete]
        return frozenset(store.table.strings(obsolete[np.isin(obsolete, store.table.closed(store.logical_axioms))]))


def is_iri(text: str) -> bool:
    return not _ILLEGAL.search(text)


def _last_segment(iri: str) -> str:
    return iri[max(iri.rfind("/"), iri.rfind("#")) + 1 :]


def _skeleton(iri: str) -> str:
    """The letters and digits of the last segment, without leading zeros."""
    return re.sub(r"0(?<![0-9]0)0*(?=[0-9])", "", re.sub(r"[\W_]+", "", unquote(_last_segment(iri))).casefold())


def _rough_keys(iris: list[str]) -> list[bytes]:
    """Equal wherever the skeletons are, and much quicker to make, as one text."""
    text = "/".join([each.rpartition("/")[2].rpartition("#")[2] for each in iris])
    text = unquote(re.sub("%2[Ff]", "", text)) if "%" in text else text
    return text.casefold().encode(errors="ignore").translate(None, _NOT_IN_KEYS).split(b"/") if iris else []
