"""XPath's regular expressions for the engine of a database. `datatypes.regexes` parses and writes them.

The operators `xpath_matches` and `xpath_replace` take a text, a pattern, flags, and the latter a replacement. They
become `matches` and `replace`, whose arguments go to the database as they are.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from surnia.datatypes.intervals import Intervals, intersection, union
from surnia.datatypes.regexes.characters import CODE_POINTS
from surnia.datatypes.regexes.syntax import Anchor, Characters, Group, Piece, parse, parse_replacement
from surnia.datatypes.regexes.writing import Flavour, written
from surnia.datatypes.values import NotUnderstoodError
from surnia.monitoring.polling import poll
from surnia.sql import scalars as sql
from surnia.sql.dialect import Dialect

Branches = list[list[Piece]]

_DEEPEST = 40  # of groups, where the checks below recurse
_WORD = "[0-9A-Za-z_]"
# For an engine that can look around.
ANCHORS = {
    "line start": r"(?<![^\n])",
    "line end": r"(?![^\n])",
    "word boundary": f"(?:(?<={_WORD})(?!{_WORD})|(?<!{_WORD})(?={_WORD}))",
    "non-boundary": f"(?:(?<={_WORD})(?={_WORD})|(?<!{_WORD})(?!{_WORD}))",
}


class Engine(NamedTuple):
    flavour: Flavour
    group: Callable[[int], str]  # in a replacement
    special: str  # the characters that a replacement must escape
    most_repeats: int
    last_group: int = 9  # that a replacement can name
    is_re2: bool = False  # whose choice among the matches is the standard
    takes_longest: bool = False  # as POSIX has it, and not the first that backtracking finds


def constants(call: sql.Call) -> list[str] | None:
    """The pattern, the flags and any replacement; None if one comes from a column."""
    given = [each.value for each in call.arguments[1:] if isinstance(each, sql.Const) and isinstance(each.value, str)]
    return given if len(given) == len(call.arguments) - 1 else None


def lowered(call: sql.Call, dialect: Dialect, engine: Engine) -> sql.Scalar:
    if (given := constants(call)) is None:
        raise dialect.refusal("a regular expression or a replacement that is not a constant")
    pattern, flags, *replacement = given
    regex = parse(pattern, flags)
    if any(max(piece.least, piece.most or 0) > engine.most_repeats for piece, _ in _pieces(regex.branches)):
        raise dialect.refusal(f"a count above {engine.most_repeats} in a regular expression")
    try:
        arguments = [written(regex, engine.flavour)]
    except NotUnderstoodError as error:
        raise dialect.refusal(f"{error} in a regular expression") from None
    if replacement:
        parts = _parts(pattern, flags, *replacement)
        if (last := max((each for each in parts if isinstance(each, int)), default=0)) > engine.last_group:
            raise dialect.refusal(f"${last} in a replacement")
        if not engine.is_re2:
            require_one_result(dialect, *given, takes_longest=engine.takes_longest)
        escapes = str.maketrans({each: "\\" + each for each in engine.special})
        arguments.append("".join(engine.group(p) if isinstance(p, int) else p.translate(escapes) for p in parts))
    return sql.call(call.operator.removeprefix("xpath_"), call.type, call.arguments[0], *map(sql.text, arguments))


def require_one_result(dialect: Dialect, pattern: str, flags: str, new: str, *, takes_longest: bool = False) -> None:
    """Refuse a REPLACE that this engine might do otherwise than RE2."""
    branches = parse(pattern, flags).branches
    with_groups = any(isinstance(each, int) and each for each in _parts(pattern, flags, new))
    if any(depth > _DEEPEST for _, depth in _pieces(branches)):
        raise dialect.refusal(f"REPLACE with groups nested more than {_DEEPEST} deep")
    if _repeats_oddly(branches, with_groups):
        raise dialect.refusal(f"REPLACE with {pattern}, which repeats a group that may be empty or that has groups,")
    if takes_longest and not _has_one_match(branches, with_groups):
        raise dialect.refusal(f"REPLACE with {pattern}, which can match in several ways,")


def _parts(pattern: str, flags: str, replacement: str) -> list[str | int]:
    return [replacement] if "q" in flags else parse_replacement(replacement, parse(pattern, flags).groups)


def _pieces(branches: Branches) -> Iterator[tuple[Piece, int]]:
    """Each with its depth."""
    stack = [(branches, 0)]
    while stack:
        branches, depth = stack.pop()
        for piece in (each for pieces in branches for each in pieces):
            yield piece, depth
            if isinstance(piece.atom, Group):
                stack.append((piece.atom.branches, depth + 1))


def _has_one_match(branches: Branches, with_groups: bool) -> bool:
    """Whether the longest match, which POSIX takes, is also the first that backtracking finds.

    So it is if the end is fixed and no group is asked for; if greedy sets follow each other, as the later of any two
    ways to end each set is a way too; and if the next character settles every choice.
    """
    if not with_groups and all(each and each[-1] == Piece(Anchor("end")) for each in branches):
        return True
    return _is_flat(branches) or _first_characters(branches, ()) is not None


def _repeats_oddly(branches: Branches, with_groups: bool, is_repeated: bool = False) -> bool:
    """Engines differ on whether a last round may be empty, and on what inner groups keep of earlier rounds."""
    for piece in (each for pieces in branches for each in pieces):
        if isinstance(piece.atom, Group):
            repeats = piece.most != 1
            if (repeats and _may_be_empty(piece.atom.branches)) or (is_repeated and with_groups):
                return True
            if _repeats_oddly(piece.atom.branches, with_groups, is_repeated or repeats):
                return True
    return False


def _is_flat(branches: Branches) -> bool:
    return len(branches) == 1 and all(
        each.least == each.most == 1 and _is_flat(each.atom.branches) if isinstance(each.atom, Group) else not each.lazy
        for each in branches[0]
    )


def _first_characters(branches: Branches, after: Intervals) -> Intervals | None:
    """What can come first, given what can follow; None if the next character leaves a choice open."""
    found: Intervals = ()
    for pieces in branches:
        first = after
        if len(branches) > 1 and _may_be_empty([pieces]):
            return None
        for piece in reversed(pieces):
            poll()
            atom, own = piece.atom, None
            if isinstance(atom, Characters):
                own = atom.members
            elif not isinstance(atom, Group):
                continue
            elif piece.least == piece.most == 1:
                own = _first_characters(atom.branches, first)
            elif not _may_be_empty(atom.branches) and (own := _first_characters(atom.branches, first)) is not None:
                own = _first_characters(atom.branches, union([first, own]))
            if own is None or piece.lazy or (piece.least != piece.most and intersection([own, first], CODE_POINTS)):
                return None
            first = union([own, first]) if _is_nullable(piece) else own
        if intersection([found, first], CODE_POINTS):
            return None
        found = union([found, first])
    return found


def _may_be_empty(branches: Branches) -> bool:
    return any(all(map(_is_nullable, pieces)) for pieces in branches)


def _is_nullable(piece: Piece) -> bool:
    if piece.least and isinstance(piece.atom, Group):
        return _may_be_empty(piece.atom.branches)
    return not (piece.least and isinstance(piece.atom, Characters))
