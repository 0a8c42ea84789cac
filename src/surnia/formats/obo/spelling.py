"""Texts and IRIs as OBO spells them. Each identifier is checked by expanding it as the reader would."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping

from surnia.formats.obo.identifiers import SCHEMES, Expansion, xref_rank
from surnia.formats.obo.tags import OBO, OBO_IN_OWL, PROPERTIES, is_logical
from surnia.model.vocabulary import STANDARD_PREFIXES

_WORD = re.compile(r'[^\s\x00-\x1f!{}\[\]"\\]+')
_PREFIX = re.compile(r"[A-Za-z][\w-]*")
_QUALIFIER = re.compile(r'[^\s\x00-\x1f!{}\[\]"\\=,]+')
_UNQUOTED, _QUOTED = re.compile(r"[\\\n\r!{}]"), re.compile(r'[\\\n"]')
_XREF = re.compile(r'[\\\n!{}",\]]')
_TAG_OF = {PROPERTIES[tag][0]: tag for tag in ("name", "comment", "def", "xref", "created_by", "creation_date")}


def _escape(found: re.Match[str]) -> str:
    return {"\n": "\\n", "\r": "\\r"}.get(found[0]) or "\\" + found[0]


def is_word(text: str) -> bool:
    return bool(_WORD.fullmatch(text))


def is_trimmed(text: str) -> bool:
    """Whether it can stand without quotes."""
    return bool(text) and text == text.strip()


def unquoted(text: str) -> str:
    return _UNQUOTED.sub(_escape, text)


def quoted(text: str) -> str:
    return f'"{_QUOTED.sub(_escape, text)}"'


def xref(text: str) -> str:
    return _XREF.sub(_escape, text)


class Naming:
    """The identifiers of one file. The relations must be named first, since they can take over any identifier."""

    def __init__(self, ontology: str | None, prefixes: Mapping[str, str]) -> None:
        self._idspaces = {
            name: namespace
            for name, namespace in sorted(prefixes.items())
            if re.fullmatch("[A-Za-z][A-Za-z0-9]*", name)
            and name not in (*STANDARD_PREFIXES, *SCHEMES)
            and is_word(namespace)
            and not namespace.startswith(OBO)
        }
        self._expansion = Expansion(ontology, self._idspaces, {})
        self._namespaces = sorted((STANDARD_PREFIXES | self._idspaces).items(), key=lambda each: -len(each[1]))
        self._known: dict[str, str | None] = {}
        self._relation_ids: set[str] = set()
        self._identities: dict[str, str] = {}  # the xrefs from which relations take their IRIs
        self.used_idspaces: dict[str, str] = {}

    def name_relations(self, wishes: Mapping[str, list[str]], xrefs: Mapping[str, list[str]]) -> None:
        """For the IRI of each [Typedef], the identifiers that it would like, and its xrefs."""
        shorthands = {}
        for iri, wished in sorted(wishes.items()):
            own = [each for each in xrefs.get(iri, ()) if is_word(each) and self.expanded(each) == iri]
            identity = min(own, key=lambda each: (xref_rank(each), each), default=None)
            name = next((each for each in wished if is_word(each) and ":" not in each and each not in shorthands), None)
            if identity and name:
                shorthands[name], self._known[iri], self._identities[iri] = identity, name, identity
        self._expansion.shorthands = shorthands
        self._relation_ids = {own_id for iri, wished in wishes.items() if (own_id := self.identifier(iri, wished))}

    def keeps_identity(self, relation: str, text: str) -> bool:
        """Whether a [Typedef] can have this xref without being read as another relation."""
        if identity := self._identities.get(relation):
            return text == identity or xref_rank(text) > xref_rank(identity)
        prefixed = ":" in (self.identifier(relation) or "")
        return (prefixed and xref_rank(text) > 0) or (":" in text and self.expanded(text) == relation)

    def is_shorthand(self, identifier: str) -> bool:
        return self._expansion.is_shorthand(identifier)

    def expanded(self, identifier: str) -> str:
        if (prefix := identifier.partition(":")[0]) in self._idspaces and ":" in identifier:
            self.used_idspaces[prefix] = self._idspaces[prefix]
        return self._expansion.iri(identifier)

    def identifier(self, iri: str, wishes: Iterable[str] = ()) -> str | None:
        """None if no identifier stands for it. Wishes count only the first time."""
        if iri not in self._known:
            fitting = (each for each in self._candidates(iri, wishes) if self._expansion.iri(each) == iri)
            found = self._known[iri] = next(filter(is_word, fitting), None)
            if found:
                self.expanded(found)
        return self._known[iri]

    def qualifier(self, iri: str, *, has_stanza: bool) -> str | None:
        """The name of an annotation property inside braces."""
        name = iri.removeprefix(OBO_IN_OWL)
        if iri in _TAG_OF:
            return _TAG_OF[iri]
        is_taken = name in PROPERTIES or name in self._relation_ids or is_logical(name)
        if re.fullmatch("[A-Za-z0-9_.-]+", name) and not is_taken:
            return name
        for each in filter(None, (self.identifier(iri), iri)):
            named = (":" in each or (has_stanza and each not in PROPERTIES)) and not is_logical(each)
            if named and _QUALIFIER.fullmatch(each) and self._expansion.iri(each) == iri:
                return each
        return None

    def _candidates(self, iri: str, wishes: Iterable[str]) -> Iterator[str]:
        yield from wishes
        if iri.startswith(self._expansion.unprefixed):
            yield iri.removeprefix(self._expansion.unprefixed)
        if iri.startswith(OBO):
            name = iri.removeprefix(OBO)
            prefix, _, local = name.partition("_#") if "_#" in name else name.rpartition("_")
            if _PREFIX.fullmatch(prefix) and local:
                yield f"{prefix}:{local}"
        for prefix, namespace in self._namespaces:
            if iri.startswith(namespace) and iri != namespace:
                yield f"{prefix}:{iri.removeprefix(namespace)}"
        yield iri
