"""An outline of headings and lists, and its spellings as text, Markdown and HTML."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.manchester import rendering
from surnia.model.names import Names
from surnia.printable import printable

_NOTATIONS = ("manchester", "dl")
_ALIGNED = 100  # columns, within which the notes of a list stand under one another

Spell = Callable[[m.Term], str]


class Row(NamedTuple):
    mark: str
    formula: str
    note: str = ""


class Block(NamedTuple):
    """A line of words, and a list under it. One of level 0 is a heading."""

    level: int
    words: str
    rows: Sequence[Row] = ()


def speller(names: Names, notation: str) -> Spell:
    if notation not in _NOTATIONS:
        raise InputError(f"there is no notation {notation!r}", hint=f"use {' or '.join(_NOTATIONS)}")
    name, render = rendering.namer(names), rendering.render
    if notation == "dl":
        from surnia.formats.dl_notation.writing import render
    return cache(lambda term: render(term, name))


def fresh_names(names: Names) -> Iterator[str]:
    """For the elements of a model: x1, x2, ..., passing over names that the ontology has."""
    return (name for number in count(1) if not names.candidates(name := f"x{number}"))


def some_of(examples: Iterable[str], total: int) -> str:
    """A list that tells how many it leaves out."""
    listed = list(examples)
    return ", ".join(listed) + (f", and {total - len(listed):,} more" if total > len(listed) else "")


def text(blocks: Iterable[Block]) -> str:
    lines = list[str]()
    for level, words, rows in blocks:
        if lines and not level:
            lines.append("")
        lines.append("  " * level + words + (":" if rows else ""))
        marks = max((len(row.mark) for row in rows), default=0)
        width = max((len(row.formula) for row in rows if len(row.formula) <= _ALIGNED), default=0)
        for mark, formula, note in rows:
            rest = f"{formula:<{width}}  [{note}]" if formula and note else formula or note
            lines.append(f"{'  ' * level}  {mark:>{marks}} {rest}")
    return "\n".join(map(printable, lines))


def markdown(blocks: Iterable[Block]) -> str:
    def plain(words: str) -> str:
        return re.sub(r"[\\`*_\[\]<>&|~#$!]", r"\\\g<0>", printable(words))

    def code(formula: str) -> str:
        fence = "`" * (max(map(len, re.findall("`+", formula)), default=0) + 1)
        space = " " if len(fence) > 1 else ""
        return f"{fence}{space}{printable(formula)}{space}{fence}"

    def item(mark: str, formula: str, note: str) -> str:
        if formula and note:
            return f"{mark} {code(formula)} ({plain(note)})"
        return f"{mark} {code(formula) if formula else plain(note)}"

    parts = []
    for level, words, rows in blocks:
        parts.append(plain(words) + (":" if rows else "") if level else f"## {plain(words)}")
        parts.append("\n".join(item(*row) for row in rows))
    return "\n\n".join(filter(None, parts))


def html(blocks: Iterable[Block]) -> str:
    from html import escape

    parts = []
    for level, words, rows in blocks:
        parts.append(f"<p>{escape(words)}</p>" if level else f"<h4>{escape(words)}</h4>")
        if rows:
            tag, start = ("ul", "") if rows[0].mark == "-" else ("ol", f' start="{rows[0].mark[:-1]}"')
            items = (f"<li><code>{escape(row.formula)}</code> <small>{escape(row.note)}</small></li>" for row in rows)
            parts += [f"<{tag}{start}>", *items, f"</{tag}>"]
    return f"<div>{''.join(parts)}</div>"
