"""Terms as N-Triples, Turtle and SPARQL spell them: one at a time, or a column at a time.

A literal's *kind* is its datatype's IRI, or "@" and its language. `sparql.cells` spells in SQL, from these tables.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from surnia import model as m
from surnia.formats.templating import by_kind
from surnia.model.arrays import Ids, mask_of, where
from surnia.model.expressions import STRING
from surnia.model.table import TermTable
from surnia.model.term import TEXT
from surnia.printable import code_of

ILLEGAL_IN_IRI = r'[\x00-\x20<>"{}|^`\\]'
# The characters that would end a term, a cell or a line. The backslash comes first, for those who replace in turn.
IRI_ESCAPES = {each: f"\\u{ord(each):04X}" for each in '\\\t\n\r <>"{}|^`'}
STRING_ESCAPES = {"\\": r"\\", '"': r"\"", "\n": r"\n", "\r": r"\r", "\t": r"\t"}

_NOT_IN_IRI, _NOT_IN_STRING = re.compile(ILLEGAL_IN_IRI), re.compile(r'[\x00-\x1f"\\\x7f]')
_LABEL = re.compile(r"[A-Za-z]([\w.-]*[\w-])?", re.ASCII)
_LINES = 1 << 14  # that are spelled at a time


def spell_iri(iri: str) -> str:
    return f"<{_NOT_IN_IRI.sub(code_of, iri)}>"


def spell_literal(text: str, language: str | None, datatype: str | None) -> str:
    """`datatype` is spelled already."""
    suffix = f"@{language}" if language else f"^^{datatype}" if datatype else ""
    return f'"{_NOT_IN_STRING.sub(_escaped, text)}"{suffix}'


def suffix_for(kind: str) -> str:
    """What follows a literal's closing quote."""
    return "" if kind == STRING.iri else kind if kind[0] == "@" else f"^^{spell_iri(kind)}"


def label_for(name: str) -> str:
    """A blank node label that every syntax allows: the name itself, if that will do. No two names share one."""
    return name if _LABEL.fullmatch(name) else "_" + re.sub("[^A-Za-z0-9-]", lambda odd: f"_{ord(odd[0]):x}_", name)


def unused_stem(table: TermTable, terms: Ids) -> str:
    """For the labels of further blank nodes: no anonymous individual among the terms begins with it."""
    stem, taken = "node", table.strings(table.only(terms, m.AnonymousIndividual))
    while any(name.startswith(stem) for name in taken):
        stem += "x"
    return stem


def spell_rdflib(node: Any) -> str:
    """An IRI or a literal of rdflib's, whose own `n3` refuses odd IRIs and rewrites numerals."""
    if not hasattr(type(node), "datatype"):  # a Namespace has every attribute
        return spell_iri(str(node))
    return spell_literal(str(node), node.language, node.datatype and spell_iri(str(node.datatype)))


def _escaped(match: re.Match[str]) -> str:
    return STRING_ESCAPES.get(match[0]) or code_of(match)


def ntriples(pages: Iterable[tuple[TermTable, Ids]]) -> Iterator[bytes]:
    """From rows of three terms. Each is spelled by three texts of its table, and no Python string is made."""
    last = None
    for table, page in pages:
        if table is not last:
            spellings, end, last = np.full((len(table), 3), -1, dtype=np.int32), table.text(".\n"), table
        fresh = where(mask_of(page.ravel(), len(spellings)) & (spellings[:, 0] < 0))
        for start in range(0, len(fresh), _LINES):
            _spell(table, fresh[start : start + _LINES], spellings)
        for start in range(0, len(page), _LINES):
            triples = page[start : start + _LINES]
            texts = np.full((len(triples), 10), end, dtype=np.int32)
            texts[:, :9] = spellings.take(triples.ravel(), axis=0).reshape(-1, 9)
            yield table.concatenate(texts.ravel())


def _spell(table: TermTable, nodes: Ids, spellings: Ids) -> None:
    iris, literals = nodes[table.tags[nodes] == TEXT], table.only(nodes, m.Literal)
    blanks = table.only(nodes, m.AnonymousIndividual)
    spellings[iris, 0], spellings[iris, 1], spellings[iris, 2] = table.text("<"), iris, table.text("> ")
    if _has_any(table, iris, _NOT_IN_IRI):
        spellings[iris, 1] = table.texts(spell_iri(each)[1:-1] for each in table.strings(iris))
    spellings[blanks, 0], spellings[blanks, 2] = table.text("_:"), table.text(" ")
    spellings[blanks, 1] = table.texts(map(label_for, table.strings(blanks)))
    spellings[literals, 0], spellings[literals, 1] = table.text('"'), table.argument(literals, 0)
    if _has_any(table, literals, _NOT_IN_STRING):
        spellings[literals, 1] = table.texts(spell_literal(each, None, None)[1:-1] for each in table.strings(literals))
    for kind, chosen in by_kind(table, literals):
        spellings[literals[chosen], 2] = table.text(f'"{suffix_for(kind)} ')


def _has_any(table: TermTable, terms: Ids, special: re.Pattern[str]) -> bool:
    """Deleting bytes is many times faster than a search."""
    text, characters = table.concatenate(terms), "".join(special.findall(bytes(range(128)).decode())).encode()
    return len(text.translate(None, characters)) < len(text)
