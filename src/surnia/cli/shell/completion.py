"""What Tab offers: verbs, options, files, keywords, and names spelled so that they are read back as that entity."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document

from surnia.cli.shell.grammar import VERBS, options_of
from surnia.cli.shell.name_search import NameSearch
from surnia.cli.shell.session import Session
from surnia.formats.manchester.keywords import IN_QUESTIONS, RESTRICTIONS
from surnia.formats.manchester.rendering import namer
from surnia.formats.manchester.tokens import LABEL, STRING_LITERAL
from surnia.model.names import kind_of
from surnia.printable import printable

_MOST = 40  # names that are offered
_KEYWORDS = (
    *("and", "or", "not", "inverse", *RESTRICTIONS, "SubClassOf", "EquivalentTo", "DisjointWith", "Type", "SameAs"),
    *("DifferentFrom", "SubPropertyOf", "InverseOf", "Domain", "Range"),
)
_TOKEN = re.compile(rf"{STRING_LITERAL}|{LABEL}|['\"].*|(?P<word>[^\s()\[\]{{}},]+)|\S", re.DOTALL)
_FILE = re.compile(r"(?:^\s*save|\s(?:-o|--output|--file|--conclusion))\s+(\S*)$")


class LineCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session, self._search = session, NameSearch(session.kb.names)

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        text, word = document.text_before_cursor, document.get_word_before_cursor(WORD=True)
        verb, rest = (*text.split(maxsplit=1), "", "")[:2]
        if text.lstrip() == word or verb == "help":
            yield from _words(VERBS, word)
        elif file := _FILE.search(text):
            yield from PathCompleter(expanduser=True).get_completions(Document(file[1]), complete_event)
        elif verb in VERBS and word.startswith("-"):
            yield from _words((name for each in options_of(verb) for name in each.option_strings), word)
        elif verb in VERBS and (VERBS[verb].operand or verb == "classify"):
            yield from self._names(rest, as_iris=verb == "query")

    def _names(self, text: str, *, as_iris: bool) -> Iterator[Completion]:
        names = self._session.kb.names
        name, beginnings = namer(names), _beginnings(text)
        for typed in beginnings:
            is_last = typed is beginnings[-1]
            if is_last and typed and not as_iris:
                yield from _words(_KEYWORDS, typed)
            letters = re.sub(r"\\(.)", r"\1", typed.removeprefix("'"))
            found = self._search.find(names, letters, _MOST + 1, inside=is_last)
            if not found and ":" in letters:  # a CURIE, whose short name in OBO is GO_0008150
                found = self._search.find(names, letters.lstrip(":").replace(":", "_"), _MOST + 1, inside=False)
            for entity in names.table.terms(found[:_MOST]):
                shown = printable(name(entity))
                yield Completion(f"<{entity.iri}>" if as_iris else shown, -len(typed), shown, kind_of(type(entity)))
            if len(found) > _MOST:  # which also keeps Tab from inserting what only those above have in common
                yield Completion(typed, -len(typed), "…", "type more to see others")
            if found:
                return


def _words(words: Iterable[str], typed: str) -> Iterator[Completion]:
    return (Completion(word, -len(typed)) for word in words if word.lower().startswith(typed.lower()))


def _beginnings(text: str) -> list[str]:
    """The ends of a text that may begin a name, the longest first: a label's first quote may have been left out."""
    starts: list[int] = []
    for token in _TOKEN.finditer(text):
        is_last = token.end() == len(text)
        if is_last and token[0][0] in "'\"":  # a last quote may be an apostrophe
            return [token[0]] if token[0][0] == "'" else []
        if token["word"] and (is_last or token["word"].lower() not in IN_QUESTIONS):
            starts.append(token.start())
        elif is_last and token[0] in ")]}":
            return []
        else:
            starts = []
    return [text[start:] for start in starts] + ([] if starts and not text[-1].isspace() else [""])
