"""What the names in a text stand for: by prefix in a file, and by the loaded ontology's names in a question."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Collection

from surnia import model as m
from surnia.datatypes.datatype_map import DATATYPE_FACETS
from surnia.errors import InputError, UnknownNameError
from surnia.formats.manchester.keywords import SHORT_DATATYPES, Kind
from surnia.formats.manchester.tokens import similar
from surnia.model.names import Names, kind_of
from surnia.model.vocabulary import OWL, RDFS, STANDARD_PREFIXES, SWRLB, XSD

_DATATYPES = {iri.rpartition("#")[2]: iri for iri in DATATYPE_FACETS}
_XSD_NAMES = [f"xsd:{name}" for name, iri in _DATATYPES.items() if iri.startswith(XSD)]
_BUILT_IN: dict[str, Kind] = dict.fromkeys(_DATATYPES.values(), m.Datatype)
_BUILT_IN |= {
    entity.iri: type(entity)
    for entity in (
        *(m.THING, m.NOTHING, m.TOP_OBJECT_PROPERTY, m.BOTTOM_OBJECT_PROPERTY),
        *(m.TOP_DATA_PROPERTY, m.BOTTOM_DATA_PROPERTY),
        *(m.AnnotationProperty(RDFS + name) for name in ("label", "comment", "seeAlso", "isDefinedBy")),
        *(m.AnnotationProperty(OWL + name) for name in ("deprecated", "versionInfo")),
    )
}
# OWLAPI writes these without declaring them.
_IMPLICIT_PREFIXES = {"swrlb": SWRLB, "dc": "http://purl.org/dc/elements/1.1/"}


def built_in_kind(iri: str) -> Kind | None:
    return m.Datatype if iri.startswith(XSD) else _BUILT_IN.get(iri)


def is_reserved_name(word: str) -> bool:
    """Whether a name without a prefix may be read as a built-in entity."""
    return word in _DATATYPES or word in ("Thing", "Nothing")


def _unescaped(text: str) -> str:
    return re.sub(r"\\(\W|_)", r"\1", text) if "\\" in text else text


class Naming(ABC):
    """The parser's view of names. Errors are raised without a place, which the parser adds."""

    @abstractmethod
    def iri(self, token: str, kind: Kind | None) -> str:
        """The IRI for a name that stands where an entity of this kind must, or (None) any IRI may."""

    @abstractmethod
    def declared(self, token: str, *kinds: Kind) -> Collection[Kind]:
        """Those of the kinds that a name is known to have."""

    def likely(self, token: str, *kinds: Kind) -> Collection[Kind]:
        """The same, or failing that the kinds which the name's uses suggest."""
        return self.declared(token, *kinds)

    def note(self, token: str, kind: Kind) -> None:  # noqa: B027
        """A use of the name shows its kind. In a question, that teaches nothing about the ontology."""


class PrefixNaming(Naming):
    """The names of a file. Any name is valid, declared or not."""

    def __init__(self) -> None:
        self.prefixes = STANDARD_PREFIXES | _IMPLICIT_PREFIXES
        self.declarations: dict[str, set[Kind]] = {}
        self.uses: dict[str, set[Kind]] = {}  # here, and in the other documents
        self.used_default_prefix = False
        self._expanded: dict[str, str] = {}

    def expand(self, token: str) -> str:
        if (iri := self._expanded.get(token)) is None:
            iri = self._expanded[token] = self._expand(token)
        return iri

    def _expand(self, token: str) -> str:
        if token[0] == "<":
            return token[1:-1]
        if token[0] == "'":
            raise InputError("a file cannot name an entity by its label", hint="use its IRI or a prefixed name")
        prefix, _, local = token.partition(":") if ":" in token else ("", "", token)
        if prefix not in self.prefixes:
            hint = f"add Prefix: {prefix[:60]}: <...> at the top, or write a full IRI in angle brackets"
            raise InputError(f"the prefix {prefix[:60]}: is not declared", hint=hint)
        return self.prefixes[prefix] + _unescaped(local)

    def iri(self, token: str, kind: Kind | None) -> str:
        iri = self.expand(token)
        if kind is m.Datatype and token in _DATATYPES and not self._has(iri, kind):
            return _DATATYPES[token]
        if kind is m.Class and token in ("Thing", "Nothing") and not self._has(iri, kind):
            return OWL + token
        self.used_default_prefix |= token[0] == ":" or (token[0] != "<" and ":" not in token)
        return iri

    def _has(self, iri: str, kind: Kind) -> bool:
        return kind in self.declarations.get(iri, ()) or kind in self.uses.get(iri, ())

    def declared(self, token: str, *kinds: Kind) -> Collection[Kind]:
        if token.startswith("_:"):
            return ()
        iri = self.expand(token)
        known, built_in = self.declarations.get(iri, ()), built_in_kind(iri)
        return [kind for kind in kinds if kind in known or kind is built_in]

    def likely(self, token: str, *kinds: Kind) -> Collection[Kind]:
        if (found := self.declared(token, *kinds)) or token.startswith("_:"):
            return found
        known = self.uses.get(self.expand(token)) or ([m.Datatype] if token in SHORT_DATATYPES else [])
        return [kind for kind in kinds if kind in known]

    def note(self, token: str, kind: Kind) -> None:
        self.uses.setdefault(self.expand(token), set()).add(kind)


class OntologyNaming(Naming):
    """The names of a question. Only a full IRI in angle brackets may be new to the ontology."""

    def __init__(self, names: Names) -> None:
        self._names, self._table = names, names.table
        self.prefixes = _IMPLICIT_PREFIXES | names.store.prefixes

    def iri(self, token: str, kind: Kind | None) -> str:
        if token[0] == "<":
            self._check_kind(token, kind)
            return token[1:-1]
        found = self._candidates(token, kind or m.Entity)
        if len(iris := {self._table.string(entity) for entity in found}) == 1:
            return iris.pop()
        expanded = self._expanded(token)
        if not found and expanded and kind in (None, _BUILT_IN.get(expanded)):
            return expanded
        if not found and kind is m.Datatype and (hint := similar(token, _XSD_NAMES)):
            raise UnknownNameError(f"there is no datatype called {token}", hint=hint)
        return self._table.string(self._names.resolve(_spelling(token), kind or m.Entity))

    def _check_kind(self, token: str, kind: Kind | None) -> None:
        """OWL 2 DL lets no IRI name both a class and a datatype, or properties of two kinds."""
        rivals: tuple[Kind, ...]
        for rivals in ((m.Class, m.Datatype), (m.ObjectProperty, m.DataProperty, m.AnnotationProperty)):
            if kind and kind in rivals and (known := self.declared(token, *rivals)) and kind not in known:
                hint = f"it is the name of an entity of another kind: {kind_of(*known)}"
                raise UnknownNameError(f"the ontology has no {kind_of(kind)} called {token}", hint=hint)

    def declared(self, token: str, *kinds: Kind) -> Collection[Kind]:
        known = {self._table.constructor(entity) for entity in self._candidates(token, *kinds)}
        built_in = None if known else built_in_kind(self._expanded(token) or "")
        return [kind for kind in kinds if kind in known or kind is built_in]

    def _candidates(self, token: str, *kinds: Kind) -> list[int]:
        return self._names.candidates(_spelling(token), *kinds)

    def _expanded(self, token: str) -> str | None:
        """The IRI that a name has if it is not in the ontology."""
        if token[0] == "<":
            return token[1:-1]
        prefix, colon, local = token.partition(":")
        return self.prefixes[prefix] + local if colon and prefix in self.prefixes else _DATATYPES.get(token)


def _spelling(token: str) -> str:
    return token if token[0] == "<" else _unescaped(token)
