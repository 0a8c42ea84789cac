"""Reads a document in Manchester syntax.

A frame that uses a name of unknown kind is read again once the entities of the other documents are known.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.manchester import keywords
from surnia.formats.manchester.axioms import AxiomParser
from surnia.formats.manchester.keywords import FRAMES, HEADINGS, SECTIONS, Constructor
from surnia.formats.manchester.naming import PrefixNaming
from surnia.formats.manchester.rules import rule
from surnia.formats.manchester.tokens import END, NAME, Cursor, similar
from surnia.formats.operands import AS_KEY, DROPPED
from surnia.formats.pending import DocumentBuilder, PendingDocument
from surnia.formats.source import Source
from surnia.model.arrays import Ids, ids, where
from surnia.model.names import kind_of
from surnia.model.reason import Reason
from surnia.model.store import Document
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor

# Each round settles the kinds that follow from the last one's. Real files need one.
_ROUNDS = 20


def read(source: Source, table: TermTable, monitor: Monitor) -> PendingDocument:
    reader = _Reader(source, table, monitor)
    reader.read()
    return PendingDocument(reader.document(), (lambda known, _: reader.finish(known)) if reader.undecided else None)


class _Reader(AxiomParser):
    naming: PrefixNaming

    def __init__(self, source: Source, table: TermTable, monitor: Monitor) -> None:
        text = source.data.decode()
        cursor = Cursor(text, source.name, keywords.IN_FILES, set(re.findall(r"Prefix:\s*+(\w++):", text)))
        super().__init__(cursor, PrefixNaming(), table, source.scope)
        self.undecided: list[int] = []  # where the frames with guesses in them begin
        self._source, self._monitor = source, monitor
        self._stated: dict[int, int] = {}  # each axiom, and the token where it begins
        self._guessed: dict[str, tuple[int, type[m.Entity]]] | None = None  # by name, once guesses are accepted
        self._read_as_keys: dict[int, int] = {}
        self._builder = DocumentBuilder(table, source.name, "manchester")

    def read(self) -> None:
        cursor, next_report = self.cursor, 0
        self._header()
        self._gather_declarations()
        while self.keys[cursor.at] != END:
            if cursor.at >= next_report:
                self._monitor(cursor.at, len(self.keys))
                next_report = cursor.at + 50_000
            if cursor.take("Import:"):
                self._builder.imports.append(self.iri())
            elif self.keys[cursor.at] == "Annotations:":
                self._builder.annotations += self.annotations()
            else:
                self._statement()

    def finish(self, known: Ids) -> Document:
        for _ in range(_ROUNDS):
            self._learn(known)
            waiting, stated = len(self.undecided), len(self._stated)
            self._read_again()
            known = where(self.table.inside(list(self._stated)[stated:]))
            if not self.undecided or (len(self.undecided), len(self._stated)) == (waiting, stated):
                break
        self._guessed = {}
        self._read_again()
        return self.document()

    def _learn(self, terms: Ids) -> None:
        for kind in (m.Class, m.Datatype, m.ObjectProperty, m.DataProperty):
            for iri in self.table.strings(self.table.only(terms, kind)):
                self.naming.uses.setdefault(iri, set()).add(kind)

    def _read_again(self) -> None:
        self._monitor()
        starts, self.undecided = self.undecided, []
        for start in starts:
            self.cursor.at = start
            self._statement()

    def document(self) -> Document:
        name = self._source.name

        def remark(cause: str, at: int, detail: str) -> Reason:
            return Reason(cause, None, name, self._lines([at]).item(), detail)

        warnings = [
            remark(f"a name is not declared, so it was read as OWL's {token}", at, token)
            if token in ("Thing", "Nothing") and kind is m.Class
            else remark(f"nothing shows the kind of an entity, so it was taken to be: {kind_of(kind)}", at, token)
            for token, (at, kind) in (self._guessed or {}).items()
        ]
        if "" not in self._builder.prefixes and self.naming.used_default_prefix:
            cause = "the prefix : is not declared, so it was taken to be"
            warnings.append(Reason(cause, None, name, None, self.naming.prefixes[""]))
        keys = tuple(remark(AS_KEY, at, self.table.string(subject)) for subject, at in self._read_as_keys.items())
        return self._builder.build(ids(list(self._stated)), self._lines(list(self._stated.values())), keys, warnings)

    def _lines(self, positions: list[int]) -> Ids:
        return ids(np.searchsorted(self._newlines, [self.cursor.offsets[at] for at in positions]) + 1)

    @cached_property
    def _newlines(self) -> Ids:
        return ids([found.start() for found in re.finditer("\n", self.cursor.text)])

    def _header(self) -> None:
        cursor, prefixes, iris = self.cursor, self._builder.prefixes, list[str]()
        while cursor.take("Prefix:"):
            prefix = self.tokens[cursor.at]
            if not prefix or prefix.find(":") != len(prefix) - 1:
                raise cursor.unexpected("a prefix name that ends in a colon")
            cursor.at += 1
            if self.keys[cursor.at] != NAME or self.tokens[cursor.at][0] != "<":
                raise cursor.unexpected("an IRI in angle brackets")
            prefixes[prefix[:-1]] = self.naming.prefixes[prefix[:-1]] = self.iri()
        if self.keys[cursor.at] == END:
            raise cursor.unexpected("Ontology:")
        if cursor.take("Ontology:"):
            while self.keys[cursor.at] == NAME and not self.tokens[cursor.at].endswith(":") and len(iris) < 2:
                iris.append(self.iri())
        self._builder.iris = iris
        if "" not in prefixes:
            base = iris[0] if iris else self._source.base
            self.naming.prefixes[""] = base if base.endswith(("#", "/")) else base + "#"

    def _gather_declarations(self) -> None:
        """A name may be used before its frame."""
        keys, start = self.keys, self.cursor.at
        for at in [at for at, key in enumerate(keys) if key in FRAMES]:
            kind, name = FRAMES[keys[at]], at + 1
            if keys[name] == "Annotations:":
                self.cursor.at = name
                self.annotations()
                name = self.cursor.at
            token = self.tokens[name]
            if (keys[name] == NAME or token.isalpha()) and (keys[name + 1] in HEADINGS or keys[name + 1] == END):
                try:
                    if not token.startswith("_:"):
                        self.naming.declarations.setdefault(self.naming.expand(token), set()).add(kind)
                except InputError as error:
                    raise self.cursor.placed(error, name) from None
        self.cursor.at = start

    def _statement(self) -> None:
        cursor, start = self.cursor, self.cursor.at
        key = self.keys[start]
        if key not in FRAMES and key not in keywords.LISTS and key != "Rule:":
            raise self._unexpected()
        cursor.at += 1
        self.guesses.clear()
        annotations = self.annotations()
        if key in FRAMES:
            self._frame(start, annotations)
            return
        first, *rest = [rule(self)] if key == "Rule:" else self.list_axioms(key)
        self._state(first, annotations, start, start)
        for axiom in rest:
            self._state(axiom, (), start, start)

    def _frame(self, start: int, annotations: list[int]) -> None:
        cursor, table, kind = self.cursor, self.table, FRAMES[self.keys[start]]
        subject = self.subject(kind)
        if table.constructor(subject) is kind:
            self._state(table.make(m.Declaration, subject), annotations, start, start)
        elif annotations:
            raise cursor.error("only the declaration of a named entity can be annotated here", start + 1)
        in_subject = len(self.guesses)
        while (section := self.keys[cursor.at]) in keywords.ALL_SECTIONS:
            if section not in SECTIONS[kind]:
                hint = "it can have " + " ".join(SECTIONS[kind])
                raise cursor.error(f"a frame that begins {self.keys[start]} has no section {section}", hint=hint)
            cursor.at += 1
            while True:
                del self.guesses[in_subject:]
                at, annotations = cursor.at, self.annotations()
                self._state(self.item(kind, subject, section), annotations, at, start)
                if not cursor.take(","):
                    break

    def _state(self, axiom: int, annotations: Sequence[int], at: int, statement: int) -> None:
        if axiom == DROPPED:
            return
        if self.guesses:
            if self._guessed is None:
                if self.undecided[-1:] != [statement]:
                    self.undecided.append(statement)
                return
            for position, kind in self.guesses:
                self._guessed.setdefault(self.tokens[position], (position, kind))
        self._stated.setdefault(self.table.annotated(axiom, annotations), at)

    def short_list(self, constructor: Constructor, arguments: Sequence[int]) -> int:
        return self._builder.short_list(constructor, arguments, self._lines([self.cursor.at - 1]).item())

    def misplaced_characteristic(self, at: int, subject: int) -> int:
        """FOAF has inverse-functional data properties. A key says the same of named individuals."""
        if self.tokens[at].lower() != "inversefunctional":
            return super().misplaced_characteristic(at, subject)
        self._read_as_keys[subject] = at
        return self.table.intern(m.HasKey(m.THING, frozenset(), frozenset({self.table.term(subject)})))

    def _unexpected(self) -> InputError:
        cursor = self.cursor
        token = self.tokens[cursor.at]
        if self.keys[cursor.at] in ("Prefix:", "Ontology:"):
            return cursor.error(f"{token} belongs at the top of the file", hint="a file holds one ontology")
        hint = similar(token, HEADINGS | set(keywords.RESTRICTIONS)) if self.keys[cursor.at] == NAME else None
        return cursor.unexpected("a comma or a keyword such as Class: or SubClassOf:", hint)
