"""Writes OWL 2 functional syntax. The text depends on the axioms alone, not on the order they came in."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache, partial

from surnia import model as m
from surnia.errors import OutputError
from surnia.formats.abbreviation import Abbreviator
from surnia.formats.merging import merged_header
from surnia.formats.templating import spelled
from surnia.model.arrays import Ids
from surnia.model.printing import quoted, speller
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable
from surnia.model.term import constructors

_NOT_IN_IRI = re.compile(r"[<>\x00-\x1f]")


def write(store: AxiomStore) -> Iterator[bytes]:
    name, header, table = Abbreviator(store.prefixes), merged_header(store), store.table
    iris = " ".join(f"<{iri}>" for iri in (header.iri, header.iri and header.version_iri) if iri)
    lines = [f"Prefix({prefix}:=<{namespace}>)" for prefix, namespace in name.prefixes.items()]
    lines += ["", f"Ontology({iris}", *(f"Import(<{iri}>)" for iri in header.imports)]
    checked = cache(partial(_checked, name))
    yield _block(lines + _sorted_lines(table, header.annotations, checked))
    bare = table.bare(store.axioms)
    for constructor in constructors(m.Axiom):
        if len(axioms := store.axioms[table.are(bare, constructor)]):
            yield b"\n" + _block(_sorted_lines(table, axioms, checked))
    yield b")\n"


def _block(lines: list[str]) -> bytes:
    return "\n".join([*lines, ""]).encode()


def _checked(name: Abbreviator, iri: str) -> str:
    if _NOT_IN_IRI.search(iri):
        raise OutputError(f"the IRI {iri!r} has a character that functional syntax cannot express")
    return name(iri)


def _sorted_lines(table: TermTable, terms: Ids, name: Callable[[str], str]) -> list[str]:
    return sorted(spelled(table, terms, speller(table, name), partial(map, quoted)))
