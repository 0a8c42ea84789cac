"""Writes a regular expression in the syntax of some engine.

Every set of characters is spelled out as code points, so that neither a locale nor the engine's tables have a say.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from surnia.datatypes.intervals import Intervals, complement, spans
from surnia.datatypes.regexes.characters import CODE_POINTS
from surnia.datatypes.regexes.syntax import Anchor, BackReference, Characters, Group, Piece, Regex
from surnia.datatypes.values import NotUnderstoodError
from surnia.monitoring.polling import poll


class Flavour(NamedTuple):
    character: str  # formats a code point
    anchors: Mapping[str, str]  # by the places of `Anchor`
    back_reference: Callable[[BackReference], str] | None = None


def written(regex: Regex, flavour: Flavour) -> str:
    """Raises NotUnderstoodError, with the name of the construct, for one that the flavour lacks."""
    parts: list[str] = []
    stack = _listed(regex.branches)
    while stack:
        poll()
        piece = stack.pop()
        if isinstance(piece, str):
            parts.append(piece)
            continue
        times = _quantifier(piece)
        match piece.atom:
            case Characters(members):
                parts.append(_class(members, flavour) + times)
            case Group(branches, number):
                stack += ")" + times, *_listed(branches), "(" if number else "(?:"
            case Anchor(place) if place in flavour.anchors:
                parts.append(f"(?:{flavour.anchors[place]}){times}" if times else flavour.anchors[place])
            case BackReference() as reference if flavour.back_reference:
                parts.append(flavour.back_reference(reference) + times)
            case lacking:
                raise NotUnderstoodError(f"a {lacking.place}" if isinstance(lacking, Anchor) else "a back-reference")
    return "".join(parts)


def _listed(branches: list[list[Piece]]) -> list[Piece | str]:
    """The pieces with bars between the branches, last first."""
    items: list[Piece | str] = []
    for branch in branches:
        items += "|", *branch
    return items[:0:-1]


def _quantifier(piece: Piece) -> str:
    _, least, most, lazy = piece
    if least == most:
        return "" if least == 1 else f"{{{least}}}"
    usual = {(0, 1): "?", (0, None): "*", (1, None): "+"}.get((least, most), f"{{{least},{most or ''}}}")
    return usual + "?" if lazy else usual


def _class(members: Intervals, flavour: Flavour) -> str:
    def character(point: int) -> str:
        if point < 128 and chr(point).isalnum():
            return chr(point)
        return "\\" + chr(point) if 32 <= point < 127 else flavour.character.format(point)

    if len(members) == 2 and members[1] - members[0] == 1:
        return character(members[0])
    others = complement(members, CODE_POINTS)
    negated = not members or (members[-1] == CODE_POINTS and bool(others))
    ranges = (
        character(low) if high - low == 1 else f"{character(low)}-{character(high - 1)}"
        for low, high in spans(others if negated else members)
    )
    return f"[{'^' if negated else ''}{''.join(ranges)}]"
