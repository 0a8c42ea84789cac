"""Parses what holds no further constraint: identifiers, comparison operators, numbers, strings and dates."""

from __future__ import annotations

import re
from itertools import pairwise

from surnia.snomed.ecl.scanner import INVISIBLE, MAX_STRING, STRING, Scanner
from surnia.snomed.ecl.syntax import AlternateIdentifier, Boolean, Number, SearchTerm, Strings

ORDERINGS = ("<=", ">=", "<", ">")
SCHEME = "[A-Za-z][A-Za-z0-9-]*+"
_TECHNIQUES = ("match", "wild")


def comparison(scanner: Scanner, *, may_order: bool = False) -> str:
    """In the brief syntax."""
    if scanner.keyword({"not"}):
        scanner.require("=")
        return "!="
    if operator := scanner.symbol("=", "!=", "<>", *(ORDERINGS if may_order else ())):
        return "!=" if operator == "<>" else operator
    raise scanner.expected("a comparison, such as '=' or '!='" if may_order else "'=' or '!='")


def identifier(scanner: Scanner, what: str = "a concept") -> int:
    """An SCTID, and the term beside it, which is only a comment."""
    if not (digits := scanner.take("[0-9]+")):
        is_name = scanner.word or scanner.sees("|")
        raise scanner.expected(what, 'to find an id by its term, ask for * {{ term = "words" }}' if is_name else None)
    if not 6 <= len(digits[0]) <= 18 or digits[0][0] == "0":
        raise scanner.error("an identifier has 6 to 18 digits, and the first is not 0", digits.start())
    _skip_term(scanner)
    return int(digits[0])


def alternate_identifier(scanner: Scanner) -> AlternateIdentifier | None:
    found = scanner.take(rf'({SCHEME})#(?:([A-Za-z0-9._-]+)|"([^"\\]+)")|"({SCHEME})#([^"\\]+)"')
    if not found:
        return None
    _skip_term(scanner)
    return AlternateIdentifier(*filter(None, found.groups()))


def concrete_value(scanner: Scanner, operator: str, *, is_exact: bool) -> Number | Boolean | Strings | None:
    """None if an expression is next. `is_exact` says how a plain string is matched."""
    if scanner.symbol("#"):
        from decimal import Decimal

        if not (number := scanner.take(r"[+-]?[0-9]+(\.[0-9]+)?")):
            raise scanner.expected("a number")
        return Number(Decimal(number[0]))
    if operator in ORDERINGS:
        raise scanner.expected("a number, such as #5", "'=' goes before a concept, as in attribute = < concept")
    if truth := scanner.keyword({"true", "false"}):
        return Boolean(truth == "true")
    return strings(scanner, is_exact=is_exact) if _sees_strings(scanner) else None


def strings(scanner: Scanner, *, is_exact: bool = False) -> Strings:
    return Strings(scanner.one_or_set(lambda: _search_term(scanner, is_exact)))


def time(scanner: Scanner) -> int | None:
    if not (found := scanner.take('"([1-9][0-9]{3}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01]))?"')):
        raise scanner.expected('a date, such as "20260131", or "" for none')
    return int(found[1]) if found[1] else None


def _unescaped(text: str) -> str:
    return re.sub(r'\\(["\\*])', r"\1", text) if "\\" in text else text


def _skip_term(scanner: Scanner) -> None:
    if scanner.sees("|") and not scanner.take(r"\|\s*+[^|]++\|"):
        raise scanner.error("this term is empty" if scanner.peek(r"\|\s*\|") else "this term has no closing '|'")


def _sees_strings(scanner: Scanner) -> bool:
    """An alternate identifier in quotes looks like one, and is taken for one unless what follows tells them apart."""
    with scanner.looking_ahead():
        is_bracketed = scanner.symbol("(")
        if scanner.take(rf'"{SCHEME}#[^"\\]+"'):
            is_in_compound = is_bracketed and not scanner.sees('"', ")") and scanner.word.lower() not in _TECHNIQUES
            return not (scanner.sees("|", "{{") or is_in_compound)
        return scanner.sees('"') or scanner.word.lower() in _TECHNIQUES


def _search_term(scanner: Scanner, is_exact: bool) -> SearchTerm:
    if technique := scanner.keyword(_TECHNIQUES):
        scanner.require(":")
    if not scanner.sees('"'):
        raise scanner.expected('text in "straight quotes"')
    if not (found := scanner.take(STRING)):
        hint = "a curly quote does not close it" if scanner.peek('"[^”]*+”') else None
        raise scanner.error("this text has no closing quote", hint=hint)
    if len(found[1]) > MAX_STRING:
        raise scanner.error(f"this text has more than {MAX_STRING:,} characters", found.start())
    for piece in re.finditer(r"\\.", found[1], re.DOTALL):
        if piece[0] not in ('\\"', "\\\\") and (piece[0], technique) != ("\\*", "wild"):
            raise scanner.error(
                'a backslash goes before " or \\, and with wild: before *', found.start(1) + piece.start()
            )
    is_exact = is_exact and not technique
    text = found[1] if is_exact else found[1].translate(dict.fromkeys(map(ord, INVISIBLE)))
    if technique == "wild":
        pieces = re.finditer(r"\\.|\*", text, re.DOTALL)
        stars = [-1, *(piece.start() for piece in pieces if piece[0] == "*"), len(text)]
        term = SearchTerm("wild", tuple(_unescaped(text[a + 1 : b]) for a, b in pairwise(stars)))
    elif is_exact:
        term = SearchTerm("exact", (_unescaped(text),))
    else:
        term = SearchTerm("match", tuple(_unescaped(text).split()))
    if not text or not term.parts:
        raise scanner.error("this text is empty", found.start())
    return term
