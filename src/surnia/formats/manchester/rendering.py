"""Axioms and expressions for people to read: one line each, in the form that `questions` parses."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache

from surnia import model as m
from surnia.formats.abbreviation import Abbreviator
from surnia.formats.manchester.spelling import FRAME_OF, Clause, Speller, is_plain_word, plain, with_short_built_ins
from surnia.formats.unfolding import unfold
from surnia.model.name_index import short_name
from surnia.model.names import Names
from surnia.model.table import TermTable
from surnia.model.vocabulary import STANDARD_PREFIXES


def render(term: m.Term, name: Callable[[m.Entity], str]) -> str:
    """A term on one line, with each entity written by `name`. An axiom's own annotations are left out."""
    table = TermTable()
    [spelt] = unfold(table, [table.intern(term)], Speller(table, lambda kind, iri: name(kind(iri))))
    line = _sentence(spelt) if isinstance(spelt, Clause) else spelt if isinstance(term, m.Atom) else plain(spelt)
    return one_line(term, line)


def one_line(term: m.Term, line: str) -> str:
    """The last touches to the text of a term, in any notation."""
    if isinstance(term, m.DLSafeRule | m.BuiltInAtom):
        line = with_short_built_ins(line)
    return line.replace("\n", "\\n").replace("\r", "\\r")


def _sentence(clause: Clause) -> str:
    kind, subject, section, item, _ = clause
    if kind is None:
        return f"{section} {item}"
    match section:
        case "":
            return f"{FRAME_OF[kind]} {subject}"
        case "Characteristics:":
            return f"{item}: {subject}"
        case "SubPropertyChain:":
            return f"{item} SubPropertyOf {subject}"
        case "Types:":
            return f"{subject} Type {item}"
        case "Facts:" if item.startswith("not "):
            return f"not ({subject} {item.removeprefix('not ')})"
        case "Facts:" | "Annotations:":
            return f"{subject} {item}"
    return f"{subject} {section[:-1]} {item}"


def namer(names: Names) -> Callable[[m.Entity], str]:
    """A `name` for `render`: the first of an entity's label, short name, CURIE and IRI that stands for it alone."""
    table, standard, prefixed = names.table, Abbreviator(STANDARD_PREFIXES), Abbreviator(names.store.prefixes)

    @cache
    def name(entity: m.Entity) -> str:
        iri = entity.iri
        found = names.candidates(f"<{iri}>", type(entity))
        if not found or standard.prefixed(iri):
            return standard(iri)

        def is_unique(text: str) -> bool:
            return {table.string(each) for each in names.candidates(text)} == {iri}

        for text in (names.label(found[0]), short_name(iri)):
            if text and text.isprintable():
                if is_plain_word(text) and is_unique(text):
                    return text
                if is_unique(f"'{text}'"):
                    return "'" + re.sub(r"\\|'(?!\w)", r"\\\g<0>", text) + "'"
        curie = prefixed.prefixed(iri)
        return curie if curie and is_unique(curie) else f"<{iri}>"

    return name
