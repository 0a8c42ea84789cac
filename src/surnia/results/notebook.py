"""Results as fragments of HTML for a notebook. They need no script or style sheet, and are always short."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from heapq import nsmallest
from html import escape
from itertools import islice

from surnia import model as m
from surnia.model.arrays import ids
from surnia.model.hierarchy import TOP
from surnia.model.name_index import short_name
from surnia.model.names import Names
from surnia.printable import printable
from surnia.results.outline import Ordered, Outline
from surnia.results.result import Result

ROWS = 20

_NODES, _DEPTH = 300, 30
_REASONS = 5
_WIDTH = 200  # of a cell
_LEFT = 'style="text-align:left"'


def table(result: Result, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A result with its first rows. It reads at most `ROWS + 1`, shows each cell by `str`, and None as empty."""
    cells = [["" if cell is None else _text(cell) for cell in row] for row in islice(rows, ROWS + 1)]
    return _framed(result, title, _table(header, cells[:ROWS], more=len(cells) > ROWS))


def of_hierarchy(result: Ordered, title: str, unsatisfiable: Collection[m.Entity]) -> str:
    content = "".join(_tree(Outline(result)))
    if unsatisfiable:
        content += f"<p><b>Unsatisfiable:</b> {_listed(unsatisfiable, result.names)}</p>"
    return _framed(result, title, content)


def of_types(result: Result, title: str, types: Iterable[tuple[m.Entity, Collection[m.Entity]]], names: Names) -> str:
    rows = [[_named(each, names), _listed(classes, names)] for each, classes in islice(types, ROWS + 1)]
    return _framed(result, title, _table(("individual", "direct types"), rows[:ROWS], more=len(rows) > ROWS))


def of_sets(result: Result, title: str, sets: Mapping[str, Collection[m.Entity]], names: Names) -> str:
    rows = [[name, f"{len(members):,}", _listed(members, names)] for name, members in sets.items() if members]
    return _framed(result, title, _table((), rows, more=False))


def of_set(result: Result, members: Collection[m.Term], names: Names | None) -> str:
    rows = [[_named(each, names), _text(getattr(each, "iri", ""))] for each in islice(members, ROWS)]
    return _framed(result, f"Set of {len(members):,}", _table((), rows, more=len(members) > ROWS))


def _framed(result: Result, title: str, content: str) -> str:
    state = "complete" if result.complete else "<b>may be incomplete</b>"
    reasons = [f"<li>{_text(reason)}</li>" for reason in result.reasons[:_REASONS]]
    reasons += [f"<li>and {len(result.reasons) - _REASONS:,} more</li>"] * (len(result.reasons) > _REASONS)
    heading = f"<p><b>{escape(title)}</b> · {escape(result.engine)} engine · {state}</p>"
    return f"<div>{heading}{content}" + f"<ul>{''.join(reasons)}</ul>" * bool(reasons) + "</div>"


def _table(header: Sequence[str], rows: Sequence[Sequence[str]], *, more: bool) -> str:
    """The cells are HTML already."""
    head = "".join(f"<th {_LEFT}>{escape(name)}</th>" for name in header)
    body = "".join("<tr>" + "".join(f"<td {_LEFT}>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    note = f"<p>These are the first {len(rows)} rows.</p>" * more
    return "<table>" + f"<thead><tr>{head}</tr></thead>" * bool(head) + f"<tbody>{body}</tbody></table>{note}"


def _text(value: object) -> str:
    """Notebooks typeset what stands between two dollar signs, unless an element parts them."""
    text = printable(str(value))
    return escape(text if len(text) <= _WIDTH else text[: _WIDTH - 1] + "…").replace("$", "<span>$</span>")


def _label(term: m.Term, names: Names | None) -> str:
    if not isinstance(term, m.Entity):
        return str(term)
    return names.display(ids([names.table.intern(term)]))[0] if names else short_name(term.iri)


def _named(term: m.Term, names: Names | None) -> str:
    return f'<span title="{escape(printable(getattr(term, "iri", "")))}">{_text(_label(term, names))}</span>'


def _listed(entities: Collection[m.Entity], names: Names | None) -> str:
    first = sorted(nsmallest(ROWS, entities, key=lambda each: each.iri), key=lambda each: _label(each, names).lower())
    more = f", and {len(entities) - ROWS:,} more" * (len(entities) > ROWS)
    return ", ".join(_named(each, names) for each in first) + more


def _tree(outline: Outline) -> Iterator[str]:
    """Nested `details` elements. A node with several parents is opened under the first only."""
    part = outline.top_part(TOP, _DEPTH, _NODES)
    labels = {node: outline.label(node) for node in part.tolist()}
    lower, upper, inferred = outline.links(ids(sorted(labels, key=lambda node: labels[node].casefold())))
    children = defaultdict[int, list[tuple[int, bool]]](list)
    for child, parent, marked in zip(lower.tolist(), upper.tolist(), inferred.tolist(), strict=True):
        children[parent].append((child, marked))
    widths, room = outline.order.children.lengths, 3 * _NODES
    stack: list[str | tuple[int, bool]] = [(TOP, False)]
    while stack:
        if isinstance(top := stack.pop(), str):
            yield top
            continue
        node, marked = top
        notes = ["inferred"] * marked + [f"{outline.below[node]:,} below"] * bool(outline.below[node])
        line = _text(labels[node]) + f' <small style="opacity:.65">{", ".join(notes)}</small>' * bool(notes)
        if below := children.pop(node, [])[:room]:
            room -= len(below)
            yield f'<details{" open" * (node == TOP)}><summary>{line}</summary><div style="margin-left:1.3em">'
            more = f"<div>… and {widths[node] - len(below):,} more</div>" * bool(widths[node] > len(below))
            stack += [f"{more}</div></details>", *reversed(below)]
        else:
            yield f'<div style="margin-left:1.05em">{line}</div>'
