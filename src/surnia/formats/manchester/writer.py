"""Writes Manchester syntax. The text depends on the axioms alone, not on the order they came in.

Every entity gets a frame, which declares it: the syntax cannot be parsed otherwise. Beyond the W3C grammar, general
class axioms, inverse subjects, annotated declarations and rules take the forms that OWLAPI reads.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from surnia import model as m
from surnia.errors import InputError, OutputError
from surnia.formats.abbreviation import Abbreviator
from surnia.formats.manchester.keywords import FRAMES, HEADINGS, SECTIONS, SHORT_DATATYPES, Constructor, Kind
from surnia.formats.manchester.naming import built_in_kind, is_reserved_name
from surnia.formats.manchester.reader import read
from surnia.formats.manchester.spelling import FRAME_OF, Clause, Speller, is_plain_word
from surnia.formats.manchester.tokens import FULL_IRI, WORD
from surnia.formats.source import Source
from surnia.formats.unfolding import unfold
from surnia.model.arrays import where
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import RDF, RDFS, SWRLB, XSD
from surnia.monitoring.monitor import Monitor

_ONE_PER_SECTION = ("SubPropertyChain:", "DisjointUnionOf:", "HasKey:")
_COMMON_DATATYPES = {RDFS + "Literal", RDF + "PlainLiteral", *(XSD + name for name in SHORT_DATATYPES)}
_KINDS = list(FRAMES.values())


class _InexpressibleError(Exception):
    pass


def write(store: AxiomStore) -> Iterator[bytes]:
    writer = _Writer(store)
    pieces = (piece.encode() for piece in writer.pieces())
    if writer.may_be_misread():
        data = b"".join(pieces)
        _check_reading(store, data)
        yield data
    else:
        yield from pieces


def _refusal(subject: object, cause: str) -> OutputError:
    hint = "write functional syntax (.ofn) or OWL/XML (.owx) instead"
    return OutputError(f"Manchester syntax cannot express {str(subject)[:500]}: {cause}\n  hint: {hint}")


def _bracketed(iri: str) -> str:
    if not re.fullmatch(FULL_IRI, f"<{iri}>"):
        raise OutputError(f"Manchester syntax cannot express the IRI {iri!r}\n  hint: write OWL/XML (.owx) instead")
    return f"<{iri}>"


class _Writer:
    def __init__(self, store: AxiomStore) -> None:
        self._store, self._table = store, store.table
        headings = {heading.lower() for heading in HEADINGS}
        prefixes = {name: iri for name, iri in store.prefixes.items() if f"{name.lower()}:" not in headings}
        self._abbreviator = Abbreviator(prefixes)
        self._spell = Speller(store.table, lambda _, iri: self._name(iri), in_frames=True)
        self._iris = {kind: set(store.table.strings(store.entities(kind))) for kind in _KINDS}

    def may_be_misread(self) -> bool:
        """Whether a name's kind does not follow from the frames: illegal punning, or an unknown built-in."""
        iris, table = self._iris, self._table
        atoms = table.only(where(table.inside(self._store.of(m.DLSafeRule))), m.BuiltInAtom)
        predicates = set(table.strings(atoms))
        return bool(
            iris[m.ObjectProperty] & iris[m.DataProperty]
            or iris[m.Class] & iris[m.Datatype]
            or not all(iri.startswith(SWRLB) for iri in predicates)
            or any(predicates & named for named in iris.values())
        )

    def pieces(self) -> Iterator[str]:
        frames: dict[tuple[Kind, str], list[Clause]] = defaultdict(list)
        for kind, iris in self._iris.items():
            frames |= {(kind, self._name(iri)): [] for iri in iris if not _is_known_everywhere(kind, iri)}
        named, others = set(frames), []
        for axiom in self._spelt(self._store.axioms.tolist()):
            if axiom.kind is None:
                others.append(f"\n{axiom.section}\n    {axiom.annotations}{axiom.item}\n")
            else:
                frames[axiom.kind, axiom.subject].append(axiom)
        yield self._header()
        for kind, subject in sorted(frames, key=lambda key: (_KINDS.index(key[0]), key not in named, key[1])):
            yield _frame(kind, subject, frames[kind, subject])
        yield from sorted(others)

    def _header(self) -> str:
        header = self._store.header
        lines = [f"Prefix: {name}: {_bracketed(iri)}" for name, iri in self._abbreviator.prefixes.items()]
        iris = [_bracketed(iri) for iri in (header.iri, header.iri and header.version_iri) if iri]
        lines += ["", " ".join(["Ontology:", *iris]), *(f"Import: {_bracketed(iri)}" for iri in header.imports)]
        if annotations := sorted(set(self._spelt(header.annotations.tolist()))):
            lines += ["", "Annotations:", "    " + ",\n    ".join(annotations)]
        return "\n".join([*lines, ""])

    def _name(self, iri: str) -> str:
        name = self._abbreviator.prefixed(iri)
        if name and name[0] == ":":
            name = name[1:] if is_plain_word(name[1:]) and not is_reserved_name(name[1:]) else None
        return name or _bracketed(iri)

    def _spelt(self, terms: list[int]) -> Iterator[Any]:
        texts = unfold(self._table, terms, self._combine)
        for term in terms:
            try:
                yield next(texts)
            except _InexpressibleError as error:
                raise _refusal(self._table.term(term), str(error)) from None

    def _combine(self, constructor: Constructor, values: list[Any], term: int) -> str | Clause:
        match constructor:
            case m.IRI | m.Variable:
                _bracketed(values[0])
            case m.AnonymousIndividual if not re.fullmatch(WORD, f"_:{values[0]}"):
                raise _InexpressibleError("the name of an anonymous individual has odd characters")
            case m.Literal if values[2] and not re.fullmatch(r"[\w-]+", values[2], re.ASCII):
                raise _InexpressibleError("the language tag has odd characters")
            case m.DataSomeValuesFrom | m.DataAllValuesFrom if len(values[0]) > 1:
                raise _InexpressibleError("a restriction has several properties")
            case m.HasKey if not values[1] and not values[2]:
                raise _InexpressibleError("the key has no properties")
        spelt = self._spell(constructor, values, term)
        if constructor is m.AnnotationAssertion and isinstance(spelt, Clause) and spelt.subject[0] == "<":
            iri = spelt.subject[1:-1]
            kind = next((kind for kind in _KINDS if iri in self._iris[kind]), built_in_kind(iri))
            if kind is None:
                raise _InexpressibleError("its subject is not an entity, so it has no frame to stand in")
            return spelt._replace(kind=kind, subject=self._name(iri))
        # OWLAPI takes a bracket for the name of a class if a frame begins with two.
        if constructor is m.SubClassOf and isinstance(spelt, Clause) and spelt.subject.startswith(("((", "({")):
            return spelt._replace(subject=spelt.item, section="SuperClassOf:", item=spelt.subject)
        return spelt


def _is_known_everywhere(kind: Kind, iri: str) -> bool:
    """Whether OWLAPI, too, reads a name that has no frame."""
    if kind is m.Datatype:
        return iri in _COMMON_DATATYPES
    return kind is built_in_kind(iri) and kind in (m.Class, m.AnnotationProperty)


def _frame(kind: Kind, subject: str, clauses: list[Clause]) -> str:
    sections: dict[str, list[str]] = defaultdict(list)
    for clause in clauses:
        sections[clause.section].append(clause.annotations + clause.item)
    # An annotated declaration opens the frame again. OWLAPI learns names from plain openings only.
    lines = [f"\n{FRAME_OF[kind]} {annotations}{subject}" for annotations in sorted({"", *sections[""]})]
    for section in SECTIONS[kind]:
        items = sorted(sections.get(section, ()))
        if section in _ONE_PER_SECTION or len(items) == 1:
            lines += [f"    {section} {item}" for item in items]
        elif items:
            lines += [f"    {section}", "        " + ",\n        ".join(items)]
    return "\n".join([*lines, ""])


def _check_reading(store: AxiomStore, data: bytes) -> None:
    """Refuse a text that would not give back all axioms."""
    cause = "it would be read back with a name in it as another kind of entity"
    try:
        pending = read(Source("output", data), store.table, Monitor())
        document = pending.alone()
    except InputError as error:
        raise _refusal(data.split(b"\n")[(error.line or 1) - 1].decode().strip(), cause) from None
    if lost := set(store.axioms.tolist()) - set(document.axioms.tolist()):
        raise _refusal(min(map(str, store.table.terms(lost))), cause)
