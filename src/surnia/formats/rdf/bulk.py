"""Triples in bulk, as rows for which no axioms are made: those of large N-Triples files, and of mapped tables.

The ordinary reader gets every triple that is not a plain fact about individuals, and one for each property and class.
How it reads that one settles what the others mean. A file is scanned a piece at a time, so that its text is never
held; whatever is odd about it sends all of it to the reader.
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
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.legacy_vocabulary import NAMESPACES, draft_names
from surnia.formats.rdf.reader import read_rows
from surnia.model.arrays import (
    NO_ROWS,
    Ids,
    Mask,
    first_positions,
    ids,
    joined,
    mask_of,
    rows,
    stacked,
    where,
)
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.model.vocabulary import OWL, RDF
from surnia.monitoring.monitor import Monitor

if TYPE_CHECKING:
    from surnia.formats.loading import Input

LARGE = 1 << 22  # bytes, or a tenth as many if they are compressed
_PIECE = 1 << 22
_LONGEST_LINE = 1 << 26
_MOST_DOUBTFUL = 30_000  # triples, each of which may become a reason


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
                others.append(rest)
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


def with_triples(given: Loaded, triples: Ids, name: str, monitor: Monitor) -> Loaded:
    """With one more document, of rows (s, p, o) of the table's texts, anonymous individuals and literals."""
    if not len(triples):
        return given
    store, table = given.store, given.store.table
    words = table.texts(vocab.IRIS)
    terms, nodes = joined(words, np.arange(len(table))), ids(np.arange(len(table)) + len(words))  # as a scanner's
    used = where(mask_of(joined(triples[:, 1], triples[triples[:, 1] == words[vocab.TYPE], 2]), len(table)))
    maybe_drafts = used[[iri.startswith((OWL, *NAMESPACES)) for iri in table.strings(used)]]
    nodes[maybe_drafts] = vocab.MEMBERS
    nodes[words] = np.arange(len(words))
    subjects, predicates, objects = (nodes[column] for column in triples.T)
    plain = _are_plain(table, subjects, predicates, objects, terms)
    document, facts = read_beside(store, triples[~plain], name, monitor), triples.compress(plain, axis=0)
    whole = AxiomStore(table, [*store.documents, document])
    if len(doubtful := where(plain)[_are_doubtful(whole, facts, bool(document.reasons))]):
        plain[doubtful[:_MOST_DOUBTFUL]] = False
        document, facts = read_beside(store, triples[~plain], name, monitor), triples[plain]
        whole = AxiomStore(table, [*store.documents, document])
    found, individuals = _facts(whole, facts)
    assert document.triples is not None
    whole = AxiomStore(table, [*store.documents, document._replace(triples=stacked(document.triples, facts))])
    return Loaded(whole, stacked(given.rows, found), joined(given.individuals, individuals))


def read_beside(store: AxiomStore, triples: Ids, name: str, monitor: Monitor) -> Document:
    """The store's entities count as declared."""
    document = read_rows(store.table, triples, name, store.entities(m.Entity), monitor)
    reasons = [each._replace(line=None) for each in document.reasons]
    reasons += (Reason("an import is not followed from here", file=name, detail=iri) for iri in document.imports)
    return document._replace(lines=None, reasons=tuple(reasons))


def meanings(store: AxiomStore, triples: Ids) -> Ids:
    """For each triple, the store's class or property of which it is a fact; or -1."""
    table, (_, predicates, objects) = store.table, triples.T
    typing, literal = predicates == table.text(vocab.IRIS[vocab.TYPE]), table.are(objects, m.Literal)
    found = np.full(len(triples), -1, dtype=np.int32)
    for kind, chosen, names in (
        (m.Class, typing, objects),
        (m.ObjectProperty, ~typing & ~literal, predicates),
        (m.DataProperty, literal, predicates),
    ):
        entities = store.entities(kind)
        by_name = np.full(len(table), -1, dtype=np.int32)
        by_name[table.argument(entities, 0)] = entities
        found[chosen] = by_name[names[chosen]]
    return found


def _are_doubtful(store: AxiomStore, triples: Ids, has_reasons: bool) -> Mask:
    """Which may be lost, and so are reasons; or may be annotations rather than facts, by what their subjects are."""
    table = store.table
    annotating = table.argument(store.entities(m.AnnotationProperty), 0)
    logical = table.argument(store.entities(m.ObjectProperty, m.DataProperty), 0)
    found: Mask = mask_of(np.intersect1d(annotating, logical), len(table))[triples[:, 1]]
    if has_reasons:  # a blank node of a lost triple keeps its name only if the reader sees it in an axiom too
        found |= (meanings(store, triples) < 0) | table.are(triples, m.AnonymousIndividual).any(axis=1)
    return found


def _split(path: str, table: TermTable, monitor: Monitor) -> tuple[io.BytesIO, Ids] | None:
    """The file with its plain lines left empty, and their triples."""
    try:
        if not os.path.isfile(path) or os.path.getsize(path) < (LARGE // 10 if is_gzip(path) else LARGE):
            return None
        scanner, ends = Scanner(table, vocab.IRIS, False), [0]
        for piece in _pieces(path):
            if not piece.isascii():
                piece.decode()
            scanner.scan(piece, monitor)
            ends.append(ends[-1] + int(np.count_nonzero(np.frombuffer(piece, dtype=np.uint8) == ord("\n"))))
            monitor()
        subjects, predicates, objects, lines, terms = scanner.take()
        # A name of the drafts means something else on each kind of node. RDF's own are too common to count.
        is_draft = any(not table.string(terms[node]).startswith(RDF) for node in draft_names(scanner, table, terms))
        del scanner
        if is_draft or not len(lines):
            return None
        plain = _are_plain(table, subjects, predicates, objects, terms)
        rest = io.BytesIO(b"".join(_only(path, mask_of(lines[~plain] - 1, ends[-1]), ends)))
        rest.name = path
    except (InputError, OSError, ValueError, SyntaxError):
        return None
    triples = np.empty((int(plain.sum()), 3), dtype=np.int32)
    for at, column in enumerate((subjects, predicates, objects)):
        triples[:, at] = terms[column[plain]]
    return rest, triples


def _are_plain(table: TermTable, subjects: Ids, predicates: Ids, objects: Ids, terms: Ids) -> Mask:
    typing = predicates == vocab.TYPE
    stating = typing & ((objects >= len(vocab.IRIS)) | (objects == vocab.NAMED_INDIVIDUAL) | (objects == vocab.THING))
    stating |= predicates >= len(vocab.PREDICATES)
    structural = ~stating & (predicates != vocab.SAME_AS) & (predicates != vocab.DIFFERENT_FROM)
    special = terms < 0
    for column in (subjects[structural], objects[structural], objects[typing], predicates):
        special[column] = True
    literal = (terms >= 0) & table.are(np.maximum(terms, 0), m.Literal)
    blank = (terms < 0) | table.are(np.maximum(terms, 0), m.AnonymousIndividual)
    plain: Mask = stating & ~special[subjects] & ~(special & blank)[objects] & ~(typing & literal[objects])
    for chosen, key in ((typing, objects), (literal[objects], predicates), (~literal[objects], predicates)):
        among = where(plain & chosen)
        plain[among[first_positions(key[among])]] = False
    return plain


def _facts(store: AxiomStore, triples: Ids) -> tuple[Ids, Ids]:
    """The rows for plain triples, and the individuals in them."""
    table, (subjects, predicates, objects) = store.table, triples.T
    typing, declaring = predicates == table.text(vocab.IRIS[vocab.TYPE]), table.text(vocab.IRIS[vocab.NAMED_INDIVIDUAL])
    meaning, literal = meanings(store, triples), table.are(objects, m.Literal)
    logical = meaning >= 0
    individuals = mask_of(subjects[logical | (typing & (objects == declaring))], len(table))
    individuals[objects[logical & ~typing & ~literal]] = True
    return rows(meaning, subjects, np.where(typing, subjects, objects)).compress(logical, axis=0), where(individuals)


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
