"""Regular expressions in RE2's syntax, which is DuckDB's, for the engines of other databases.

Classes, flags and anchors are all spelled out as code points, so that neither a locale nor a dialect has a say.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from surnia.errors import InputError
from surnia.sql import scalars as s
from surnia.sql.dialect import Dialect

Ranges = tuple[tuple[int, int], ...]  # of code points, with both ends

_LAST = 0x10FFFF
_KEPT = 128  # entries of a cache whose keys come from queries; a class such as \w has some 800 ranges
_WORD = "[0-9A-Za-z_]"
_PERL = {"d": "0-9", "s": r"\t\n\f\r ", "w": "0-9A-Za-z_"}
_CONTROLS = dict(zip("afnrtv", "\a\f\n\r\t\v", strict=True))
_ESCAPE = r"\\(?:[pP](?:\{[^}]*\}|.)|x\{[0-9A-Fa-f]+\}|x[0-9A-Fa-f]{2}|.)"
_TOKEN = re.compile(
    rf"{_ESCAPE}|\[\^?\]?(?:\[:\^?[a-z]+:\]|{_ESCAPE}|[^\]])*\]|\(\?[a-zA-Z-]*[:)]|\(\?P?<\w+>"
    r"|(?:[*+?]|\{[0-9]+(?:,[0-9]*)?\})\??|.",
    re.DOTALL,
)


class Flavour(NamedTuple):
    character: str  # formats a code point
    start: str
    end: str
    group: Callable[[int], str]  # in a replacement
    special: str  # the characters that a replacement must escape
    is_greedy_first: bool = True  # whether it finds the match that RE2 does; POSIX finds the longest


class _Piece(NamedTuple):
    """A set of characters, an anchor, or a group of alternatives; and how often it comes."""

    what: Ranges | str | list[list[_Piece]]
    times: str = ""
    captures: bool = False


class UnsupportedError(Exception):
    """Its argument names the construct."""


def lowered(call: s.Call, dialect: Dialect, flavour: Flavour) -> s.Scalar:
    """`matches`, `extract` or `replace` with constant patterns, as the operator of that name after `regex_`."""
    text, *given = call.arguments
    constants = [each.value for each in given if isinstance(each, s.Const) and isinstance(each.value, str)]
    if len(constants) < len(given):
        raise dialect.refusal("a regular expression or a replacement that is not a constant")
    pattern, *replacements = constants
    try:
        arguments = [translated(pattern, flavour), *(replacement(pattern, each, flavour) for each in replacements)]
        if call.operator != "matches" and not flavour.is_greedy_first:
            _require_one_match(pattern, any(re.search(r"\\[1-9]", each) for each in replacements))
    except UnsupportedError as error:
        raise dialect.refusal(str(error)) from None
    return s.call(f"regex_{call.operator}", call.type, text, *map(s.text, arguments))


def quote(text: str) -> str:
    return re.sub(r"[!-/:-@\[-^`{-~]", r"\\\g<0>", text)


def _ask(sql: str, *parameters: str) -> list[Any]:
    return _duckdb().cursor().execute(sql, parameters).fetchall()  # type: ignore[no-any-return]


@cache
def _duckdb() -> Any:
    import duckdb

    return duckdb.connect(config={"threads": 1})


@lru_cache(maxsize=_KEPT)
def is_valid(pattern: str) -> bool:
    return _ask("SELECT try(regexp_matches('', ?))", pattern)[0][0] is not None


@cache
def case_mapping(function: str) -> dict[int, int]:
    """Of `upper` or `lower`, one character to one. Libraries differ on the likes of ß, so it is DuckDB's."""
    characters = "SELECT CAST(range AS INTEGER) AS c FROM range(1, 125300) WHERE range NOT BETWEEN 55296 AND 57343"
    return dict(_ask(f"SELECT c, unicode({function}(chr(c))) AS d FROM ({characters}) WHERE c <> d ORDER BY c"))


def case_lowered(call: s.Call) -> s.Scalar:
    """`upper` or `lower` as the operator `translate_` and that name, which is given the characters to exchange."""
    mapping = case_mapping(call.operator)
    old, new = (s.text("".join(map(chr, side))) for side in (mapping, mapping.values()))
    return s.call(f"translate_{call.operator}", s.TEXT, call.arguments[0], old, new)


def translated(pattern: str, flavour: Flavour) -> str:
    anchors = {
        "A": flavour.start,
        "z": flavour.end,
        "^": r"(?<![^\n])",
        "$": r"(?![^\n])",
        "b": f"(?:(?<={_WORD})(?!{_WORD})|(?<!{_WORD})(?={_WORD}))",
        "B": f"(?:(?<={_WORD})(?={_WORD})|(?<!{_WORD})(?!{_WORD}))",
    }

    def character(point: int) -> str:
        if point < 128 and chr(point).isalnum():
            return chr(point)
        return "\\" + chr(point) if 32 <= point < 127 else flavour.character.format(point)

    def spelled(piece: _Piece) -> str:
        what = piece.what
        if isinstance(what, str):
            return f"(?:{anchors[what]}){piece.times}" if piece.times else anchors[what]
        if isinstance(what, list):
            inner = "|".join("".join(map(spelled, each)) for each in what)
            return f"({'' if piece.captures else '?:'}{inner}){piece.times}"
        if len(what) == 1 and what[0][0] == what[0][1]:
            return character(what[0][0]) + piece.times
        negated = not what or (what[-1][1] == _LAST and bool(_complement(what)))
        parts = (character(a) + f"-{character(b)}" * (a < b) for a, b in (_complement(what) if negated else what))
        return f"[{'^' * negated}{''.join(parts)}]{piece.times}"

    return "|".join("".join(map(spelled, each)) for each in _parsed(pattern)[0])


def replacement(pattern: str, text: str, flavour: Flavour) -> str:
    def spelled(match: re.Match[str]) -> str:
        if match[1] and match[1] in "0123456789" and int(match[1]) <= _parsed(pattern)[1]:
            return flavour.group(int(match[1]))
        if match[1] not in (None, "\\"):
            raise InputError(f"a replacement has \\{match[1]}, which is no group of its regular expression", "query")
        return "\\" * (match[0][-1] in flavour.special) + match[0][-1]

    if _repeats_oddly(_parsed(pattern)[0], bool(re.search(r"\\[1-9]", text))):
        raise UnsupportedError(f"REPLACE with {pattern}, which repeats a group that may be empty or that has groups,")
    return re.sub(r"\\(.?)|.", spelled, text, flags=re.DOTALL)


@lru_cache(maxsize=_KEPT)
def _parsed(pattern: str) -> tuple[list[list[_Piece]], int]:
    """The alternatives of a valid pattern, and the number of its groups."""
    stack: list[tuple[list[list[_Piece]], set[str], bool]] = [([[]], set(), False)]
    groups = 0
    for token in _TOKEN.findall(pattern):
        alternatives, flags, captures = stack[-1]
        pieces = alternatives[-1]
        if token[0] == "(":
            on, _, off = token[2:-1].partition("-") if token[-1] in ":)" else ("", "", "")
            if "U" in on or len(stack) > 40:
                raise UnsupportedError(f"the regular expression {pattern}")
            changed = (flags | set(on)) - set(off)
            if token[-1] == ")":
                stack[-1] = (alternatives, changed, captures)
            else:
                groups += token[-1] != ":"
                stack.append(([[]], changed, token[-1] != ":"))
        elif token == ")":
            stack.pop()
            stack[-1][0][-1].append(_Piece(alternatives, "", captures))
        elif token == "|":
            alternatives.append([])
        elif token[0] in "*+?" or (token[0] == "{" and len(token) > 1):
            if not pieces or pieces[-1].times:
                raise UnsupportedError(f"the regular expression {pattern}")
            pieces[-1] = pieces[-1]._replace(times=token)
        elif token in ("^", "$"):
            pieces.append(_Piece(token if "m" in flags else "A" if token == "^" else "z"))
        elif token in (r"\A", r"\z", r"\b", r"\B"):
            pieces.append(_Piece(token[1]))
        elif token == ".":
            pieces.append(_Piece(_complement(() if "s" in flags else ((10, 10),))))
        else:
            pieces.append(_Piece(_characters(token, "i" in flags)))
    return stack[0][0], groups


def _characters(token: str, ignore_case: bool) -> Ranges:
    """Of a character, an escape or a class in brackets."""
    if token[0] == "[" and len(token) > 1:
        negated, found = token[1] == "^", list[tuple[int, int]]()
        items = re.findall(rf"\[:\^?[a-z]+:\]|{_ESCAPE}|.", token[1 + negated : -1], re.DOTALL)
        while items:
            first = items.pop(0)
            if first.startswith("[:"):
                raise UnsupportedError(f"{first} in a regular expression")
            if len(items) > 1 and items[0] == "-" and not re.match(r"\\[dswpDSWP]", first):
                span = (_characters(first, False)[0][0], _characters(items[1], False)[0][0])
                found += _folded((span,)) if ignore_case else (span,)
                del items[:2]
            else:
                found += _characters(first, ignore_case)
        return _complement(_merged(found)) if negated else _merged(found)
    letter, negated = token[1:2], False
    if letter and letter in "dswDSW":
        ranges, negated = _characters(f"[{_PERL[letter.lower()]}]", False), letter.isupper()
    elif letter in ("p", "P"):
        ranges, negated = _category(token[2:].strip("{^}")), (letter == "P") != ("^" in token)
    elif letter == "x":
        ranges = ((point := int(token[2:].strip("{}"), 16), point),)
    elif letter.isalnum() and letter not in _CONTROLS:
        raise UnsupportedError(f"{token} in a regular expression")
    else:
        ranges = ((point := ord(_CONTROLS.get(letter, token[-1])), point),)
    ranges = _folded(ranges) if ignore_case else ranges
    return _complement(ranges) if negated else ranges


@lru_cache(maxsize=_KEPT)
def _category(name: str) -> Ranges:
    """A general category or a script, by the tables of RE2 itself."""
    characters = "SELECT CAST(range AS INTEGER) AS c FROM range(1114112) WHERE range NOT BETWEEN 55296 AND 57343"
    numbered = (
        f"SELECT c, c - row_number() OVER (ORDER BY c) AS run FROM ({characters}) WHERE regexp_matches(chr(c), ?)"
    )
    return tuple(_ask(f"SELECT min(c), max(c) FROM ({numbered}) GROUP BY run ORDER BY 1", f"\\p{{{name}}}"))


@cache
def _case_groups() -> list[set[int]]:
    """The characters that are one if case is ignored. The Turkish İ and ı are not i."""
    upper, lower = case_mapping("upper"), case_mapping("lower")
    groups: dict[int, set[int]] = {}
    for point in {*upper, *lower, *upper.values(), *lower.values()} - {0x130, 0x131}:
        groups.setdefault(lower.get(capital := upper.get(point, point), capital), set()).add(point)
    return list(groups.values())


@lru_cache(maxsize=_KEPT)
def _folded(ranges: Ranges) -> Ranges:
    points = {point for group in _case_groups() for point in group}
    inside = {point for a, b in ranges for point in (range(a, b + 1) if b - a < 256 else points) if a <= point <= b}
    return _merged([*ranges, *((each, each) for group in _case_groups() if group & inside for each in group)])


def _merged(ranges: Iterable[tuple[int, int]]) -> Ranges:
    found: list[tuple[int, int]] = []
    for first, last in sorted(ranges):
        if found and first <= found[-1][1] + 1:
            found[-1] = (found[-1][0], max(last, found[-1][1]))
        else:
            found.append((first, last))
    return tuple(found)


def _complement(ranges: Ranges) -> Ranges:
    starts, ends = [0, *(last + 1 for _, last in ranges)], [*(first - 1 for first, _ in ranges), _LAST]
    return tuple((first, last) for first, last in zip(starts, ends, strict=True) if first <= last)


def _require_one_match(pattern: str, with_groups: bool) -> None:
    """That the longest match, which POSIX takes, is also the first that backtracking finds.

    So it is if the end is fixed and no group is asked for; if greedy sets follow each other, as the later of any two
    ways to end each set is a way too; and if the next character settles every choice.
    """
    alternatives = _parsed(pattern)[0]
    if not with_groups and all(each and each[-1] == _Piece("z") for each in alternatives):
        return
    if not (_is_flat(alternatives) or _first_characters(alternatives, ()) is not None):
        raise UnsupportedError(f"REPLACE with {pattern}, which can match in several ways,")


def _repeats_oddly(alternatives: list[list[_Piece]], with_groups: bool, is_repeated: bool = False) -> bool:
    """Engines differ on whether a last round may be empty, and on what inner groups keep of earlier rounds."""
    for piece in (each for pieces in alternatives for each in pieces):
        if isinstance(piece.what, list):
            repeats = piece.times not in ("", "?", "??")
            if (repeats and _may_be_empty(piece.what)) or (is_repeated and with_groups):
                return True
            if _repeats_oddly(piece.what, with_groups, is_repeated or repeats):
                return True
    return False


def _is_lazy(piece: _Piece) -> bool:
    return len(piece.times) > 1 and piece.times[-1] == "?"


def _is_flat(alternatives: Sequence[Sequence[_Piece]]) -> bool:
    return len(alternatives) == 1 and all(
        not each.times and _is_flat(each.what) if isinstance(each.what, list) else not _is_lazy(each)
        for each in alternatives[0]
    )


def _first_characters(alternatives: list[list[_Piece]], after: Ranges) -> Ranges | None:
    """What can come first, given what can follow; None if the next character leaves a choice open."""

    def meet(left: Ranges, right: Ranges) -> bool:
        return any(a <= d and c <= b for a, b in left for c, d in right)

    found: Ranges = ()
    for pieces in alternatives:
        first = after
        if len(alternatives) > 1 and _may_be_empty([pieces]):
            return None
        for piece in reversed(pieces):
            what, own = piece.what, None
            if isinstance(what, str):
                continue
            if not isinstance(what, list):
                own = what
            elif not piece.times:
                own = _first_characters(what, first)
            elif not _may_be_empty(what) and (own := _first_characters(what, first)) is not None:
                own = _first_characters(what, _merged([*first, *own]))
            if own is None or _is_lazy(piece) or (not re.fullmatch(r"(\{\d+\})?", piece.times) and meet(own, first)):
                return None
            first = _merged([*own, *first]) if _may_be_empty([[piece]]) else own
        if meet(found, first):
            return None
        found = _merged([*found, *first])
    return found


def _may_be_empty(alternatives: list[list[_Piece]]) -> bool:
    return any(
        all(
            isinstance(each.what, str)
            or each.times.startswith(("*", "?", "{0"))
            or (isinstance(each.what, list) and _may_be_empty(each.what))
            for each in pieces
        )
        for pieces in alternatives
    )
