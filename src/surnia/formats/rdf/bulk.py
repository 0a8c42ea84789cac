"""Large N-Triples files, scanned a piece at a time, so that neither their text nor their axioms are ever held.

The ordinary reader gets every line that is not a plain fact about named individuals, and one line for each property
and class. How it reads that one settles what the others mean. Whatever is odd about a file sends all of it there.
"""

from __future__ import annotations

import io
import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.formats._triples import Scanner
from surnia.formats.files import is_gzip, open_unpacked
from surnia.formats.loading import load_store
from surnia.formats.rdf import vocabulary as v
from surnia.formats.rdf.drafts import draft_names
from surnia.model.arrays import NO_ROWS, Ids, Mask, first_positions, ids, joined, mask_of, rows, stacked, where
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable
from surnia.model.term import TEXT
from surnia.model.vocabulary import RDF
from surnia.monitoring.monitor import Monitor

if TYPE_CHECKING:
    from surnia.formats.loading import Input

LARGE = 1 << 22  # bytes, or a tenth as many if they are compressed
_PIECE = 1 << 22
_LONGEST_LINE = 1 << 26


class Loaded(NamedTuple):
    """The store lacks the axioms behind `rows`, but its documents have all their triples."""

    store: AxiomStore
    rows: Ids = NO_ROWS
    individuals: Ids = ids()


def load(
    inputs: Sequence[Input],
    monitor: Monitor,
    *,
    catalog: str | None = None,
    fetch_imports: bool = False,
    encoding: str | None = None,
    context: AxiomStore | None = None,
) -> Loaded:
    table, plain, others = context.table if context else TermTable(), dict[str, Ids](), list["Input"]()
    with monitor.phase("reading"):
        for given in inputs:
            if isinstance(given, str) and not encoding and (parts := _split(given, table, monitor)):
                rest, plain[given] = parts
                others.append(_Rest(given, rest))
            else:
                others.append(given)
    store = load_store(
        others, monitor, catalog=catalog, fetch_imports=fetch_imports, encoding=encoding, context=context, table=table
    )
    found = [_facts(store, triples) for triples in plain.values()]
    documents = [
        each._replace(triples=stacked(each.triples, plain.pop(each.name)))
        if each.name in plain and each.triples is not None
        else each
        for each in store.documents
    ]
    facts = found[0][0] if len(found) == 1 else stacked(*(each for each, _ in found))
    return Loaded(AxiomStore(table, documents), facts, joined(*(each for _, each in found)))


class _Rest(io.BytesIO):
    def __init__(self, name: str, data: bytes) -> None:
        super().__init__(data)
        self.name = name


def _split(path: str, table: TermTable, monitor: Monitor) -> tuple[bytes, Ids] | None:
    """The file with its plain lines left empty, and their triples."""
    try:
        if not os.path.isfile(path) or os.path.getsize(path) < (LARGE // 10 if is_gzip(path) else LARGE):
            return None
        scanner, ends = Scanner(table, v.IRIS, False), [0]
        for piece in _pieces(path):
            if not piece.isascii():
                piece.decode()
            scanner.scan(piece, monitor)
            ends.append(ends[-1] + int(np.count_nonzero(np.frombuffer(piece, dtype=np.uint8) == ord("\n"))))
            monitor()
        subjects, predicates, objects, lines, terms = scanner.take()
        # A name of the drafts means something else on each kind of node. RDF's own are too common to count.
        is_draft = any(
            not table.string(terms.item(node)).startswith(RDF) for node in draft_names(scanner, table, terms)
        )
        del scanner
        if is_draft or not len(lines):
            return None
        plain = _are_plain(table, subjects, predicates, objects, terms)
        rest = b"".join(_only(path, mask_of(lines[~plain] - 1, ends[-1]), ends))
    except (InputError, OSError, ValueError, SyntaxError):
        return None
    triples = np.empty((int(plain.sum()), 3), dtype=np.int32)
    for at, column in enumerate((subjects, predicates, objects)):
        triples[:, at] = terms[column[plain]]
    return rest, triples


def _are_plain(table: TermTable, subjects: Ids, predicates: Ids, objects: Ids, terms: Ids) -> Mask:
    typing = predicates == v.TYPE
    stating = typing & ((objects >= len(v.IRIS)) | (objects == v.NAMED_INDIVIDUAL) | (objects == v.THING))
    stating |= predicates >= len(v.PREDICATES)
    structural = ~stating & (predicates != v.SAME_AS) & (predicates != v.DIFFERENT_FROM)
    special = terms < 0
    for column in (subjects[structural], objects[structural], objects[typing], predicates):
        special[column] = True
    literal = (terms >= 0) & (table.tags[np.maximum(terms, 0)] != TEXT)
    plain: Mask = stating & ~special[subjects] & (terms >= 0)[objects] & ~(typing & literal[objects])
    for chosen, key in ((typing, objects), (literal[objects], predicates), (~literal[objects], predicates)):
        among = where(plain & chosen)
        plain[among[first_positions(key[among])]] = False
    return plain


def _facts(store: AxiomStore, triples: Ids) -> tuple[Ids, Ids]:
    """The rows for plain triples, and the individuals in them."""
    table, (subjects, predicates, objects) = store.table, triples.T
    typing, declaring = predicates == table.text(v.IRIS[v.TYPE]), table.text(v.IRIS[v.NAMED_INDIVIDUAL])
    literal = table.tags[objects] != TEXT
    meaning = np.full(len(triples), -1, dtype=np.int32)
    for kind, chosen, names in (
        (m.Class, typing, objects),
        (m.ObjectProperty, ~typing & ~literal, predicates),
        (m.DataProperty, literal, predicates),
    ):
        entities = store.entities(kind)
        by_name = np.full(len(table), -1, dtype=np.int32)
        by_name[table.argument(entities, 0)] = entities
        meaning[chosen] = by_name[names[chosen]]
    logical = meaning >= 0
    individuals = mask_of(subjects[logical | (typing & (objects == declaring))], len(table))
    individuals[objects[logical & ~typing & ~literal]] = True
    return rows(meaning[logical], subjects[logical], np.where(typing, subjects, objects)[logical]), where(individuals)


def _pieces(path: str) -> Iterator[bytes]:
    """Whole lines, each with its end."""
    with open_unpacked(path) as file:
        while piece := file.read(_PIECE):
            tail = b"" if piece.endswith(b"\n") else file.readline(_LONGEST_LINE)
            if len(tail) == _LONGEST_LINE:
                raise ValueError
            piece += tail
            yield piece if piece.endswith(b"\n") else piece + b"\n"


def _only(path: str, kept: Mask, ends: list[int]) -> Iterator[bytes]:
    """The text up to the last line that is kept, with the others empty, so that messages name the right lines."""
    last = int(where(kept).max())
    for start, end, piece in zip(ends, ends[1:], _pieces(path), strict=False):
        if start > last:
            return
        if not kept[start:end].any():
            yield b"\n" * (end - start)
            continue
        text = np.frombuffer(piece, dtype=np.uint8)
        breaks = text == ord("\n")
        lengths = np.diff(ids(np.flatnonzero(breaks)), prepend=-1)
        yield text[np.repeat(kept[start:end], lengths) | breaks].tobytes()
