"""RDF lists: table 3 of the mapping."""

from __future__ import annotations

from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.triple_status import PART, Severity, TripleStatus, Unmapped
from surnia.formats.rdf.unknown_parts import UnknownParts
from surnia.model.arrays import where
from surnia.model.vocabulary import RDF


def members_of(status: TripleStatus, unknown: UnknownParts, row: int) -> list[int]:
    """The members of the list that is a row's object. A broken list is refused, since its end may be missing."""
    graph = status.graph
    members, rows, seen = list[int](), list[int](), set[int]()
    cell = graph.objects.item(row)
    while cell != vocab.NIL:
        about = graph.about(cell)
        first, rest = about.get(vocab.FIRST, []), about.get(vocab.REST, [])
        if not (members or first or rest):
            raise Unmapped("a list is expected, and something else is given")
        if not (first or rest) and graph.named[cell] and graph.string(cell).startswith(RDF):
            # The W3C's conformance tests have such lists, and count them as OWL 2 DL.
            status.note([row], "a list ends in a misspelt rdf:nil", Severity.NOTABLE)
            break
        unknown.check(cell, about, [each for _, each in first + rest])
        if cell in seen:
            raise graph.error(row, "an RDF list is cyclic", "end it with rdf:nil")
        if len(first) > 1 or len(rest) > 1:
            hint = "give it one rdf:first and one rdf:rest"
            raise graph.error(row, f"an RDF list forks at {graph.show([cell])}", hint)
        if not first or not rest:
            cause = f"an RDF list does not end, as {graph.show([cell])} has no rdf:{'rest' if first else 'first'}"
            raise graph.error(row, cause, "end it with rdf:nil; is the file truncated?")
        if graph.named[cell]:
            status.note([first[0][1]], "a cell of a list has an IRI")
        seen.add(cell)
        members.append(first[0][0])
        rows += [first[0][1], rest[0][1]]
        rows += [typing for kind, typing in about.get(vocab.TYPE, ()) if kind in (vocab.LIST, vocab.ATOM_LIST)]
        cell = rest[0][0]
    status.states[rows] = PART
    return members


def check_unused_lists(status: TripleStatus, unknown: UnknownParts) -> None:
    """Refuse a cyclic or unended list even if no axiom has it, unless it leads to a triple that is not understood."""
    graph = status.graph
    rows = status.open(graph.rows(vocab.FIRST, vocab.REST))
    rows = rows[graph.blank[graph.subjects[rows]] & (rows < graph.stated)]
    if not len(rows):
        return
    rests, ending = graph.sole(vocab.REST), {vocab.NIL, *where(unknown.nodes).tolist()}
    for row in rows.tolist():
        cell, path = graph.subjects.item(row), set()
        while cell not in ending:
            if cell in path:
                raise graph.error(row, "an RDF list is cyclic", "end it with rdf:nil")
            if cell < 0:
                raise graph.error(row, "an RDF list does not end", "end it with one rdf:nil; is the file truncated?")
            path.add(cell)
            cell = rests.item(cell)
        ending |= path
