"""SPARQL's functions on terms (sections 17.4 and 17.5). Each gives None, or a NULL value, for an error."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from surnia.datatypes.datatype_map import DURATION_DATATYPES, INTEGER_BOUNDS, LANG_STRING
from surnia.datatypes.regexes.syntax import INVALID, parse, parse_replacement
from surnia.datatypes.values import NotUnderstoodError
from surnia.errors import InputError
from surnia.sparql import arithmetic, times
from surnia.sparql.casts import cast, within_bounds
from surnia.sparql.literals import SQL_TYPES, computed, is_number, is_string, is_well_typed, native
from surnia.sparql.tokens import datatype_fault
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, IRI, Constant
from surnia.sql.scalars import Const, Scalar
from surnia.sql.terms import Term

OFN = "http://www.ontotext.com/sparql/functions/"

_FOREIGN = re.compile(r"\(\?[^:]{1,2}|\[:\^?[a-z]+:\]|\\[AzZQ0]|\\x\{")  # what other engines have, and XPath has not


def _string(scalar: Scalar, kind: str = rdf.STRING) -> Term:
    return Term(kind, (scalar,))


def _truth(holds: bool) -> Scalar:
    return Const(holds, sql.BOOLEAN)


def _written(term: Term, what: str) -> str:
    if not isinstance(text := term.text, Const):
        raise InputError(f"{what} is not supported unless it is a constant", "query")
    return str(text.value)


def _is_numeric(term: Term) -> Scalar:
    return sql.all_of([is_well_typed(term), within_bounds(term.kind, term)]) if is_number(term) else sql.FALSE


def _on_string(operator: str, kind: str | None, term: Term) -> Term | None:
    if not is_string(term) or (operator[:2] in ("md", "sh") and term.kind != rdf.STRING):
        return None
    return Term(kind or term.kind, (sql.call(operator, sql.INTEGER if kind == rdf.INTEGER else sql.TEXT, term.text),))


def _are_compatible(left: Term, right: Term) -> bool:
    return is_string(left) and right.kind in (rdf.STRING, left.kind)


def _search(operator: str, left: Term, right: Term) -> Scalar:
    return sql.test(operator, left.text, right.text) if _are_compatible(left, right) else sql.UNKNOWN


def _beside(operator: str, found: bool, left: Term, right: Term) -> Term | None:
    """STRBEFORE and STRAFTER keep the language only where there is a match, so each is two functions."""
    if not _are_compatible(left, right):
        return None
    if not found:
        return _string(sql.text(""))
    part = sql.call(operator, sql.TEXT, left.text, right.text)
    return computed(left.kind, sql.only_if(sql.test("contains", left.text, right.text), part))


def _substring(source: Term, *bounds: Term) -> Term | None:
    if not is_string(source) or not all(map(is_number, bounds)):
        return None
    whole = [times.whole(native(each)) for each in bounds]
    part = sql.call("substring" if len(whole) == 2 else "rest", sql.TEXT, source.text, *whole)
    return computed(source.kind, sql.only_if(sql.all_of(map(sql.not_null, whole)), part))


def _concat(*parts: Term) -> Term | None:
    if not all(map(is_string, parts)):
        return None
    kinds = {part.kind for part in parts}
    return _string(sql.concatenation(part.text for part in parts), kinds.pop() if len(kinds) == 1 else rdf.STRING)


def _regular_expression(pattern: Term, flags: Term | None) -> tuple[Scalar, Const] | None:
    """The pattern and the flags, unless they are invalid. That of a pattern from a column shows only later."""
    if pattern.kind != rdf.STRING or (flags and flags.kind != rdf.STRING):
        return None
    letters, text = _written(flags, "an argument with regular expression flags") if flags else "", pattern.text
    given = str(text.value) if isinstance(text, Const) else ""
    try:
        parse(given, letters)
    except NotUnderstoodError as error:
        if str(error) != INVALID:
            raise InputError(f"a regular expression is {error}", "query") from None
        if foreign := _FOREIGN.search(given):  # to call it invalid would drop every row
            raise InputError(f"{foreign[0]} is not supported in a regular expression", "query") from None
        return None
    return text, sql.text(letters)


def _regex(text: Term, pattern: Term, flags: Term | None = None) -> Scalar:
    expression = _regular_expression(pattern, flags)
    return sql.test("xpath_matches", text.text, *expression) if expression and is_string(text) else sql.UNKNOWN


def _replace(text: Term, pattern: Term, replacement: Term, flags: Term | None = None) -> Term | None:
    expression = _regular_expression(pattern, flags)
    if expression is None or not is_string(text) or replacement.kind != rdf.STRING:
        return None
    if isinstance(new := replacement.text, Const) and "q" not in str(expression[1].value):
        try:
            parse_replacement(str(new.value), 0)
        except NotUnderstoodError:
            return None
    consumes = sql.negation(sql.test("xpath_matches", sql.text(""), *expression))
    return computed(text.kind, sql.only_if(consumes, sql.call("xpath_replace", sql.TEXT, text.text, *expression, new)))


def _language_matches(tag: Term, wanted: Term) -> Scalar:
    if tag.kind != rdf.STRING or wanted.kind != rdf.STRING:
        return sql.UNKNOWN
    first, second = (sql.concatenation([sql.call("lower", sql.TEXT, each.text), "-"]) for each in (tag, wanted))
    anything = (sql.equal(wanted.text, sql.text("*")), sql.test("<>", tag.text, sql.text("")))
    return sql.cases([anything, (sql.TRUE, sql.test("starts_with", first, second))], sql.BOOLEAN)


def _datatype(term: Term) -> Term | None:
    kind = LANG_STRING if term.kind.startswith("@") else term.kind
    return rdf.constant(Constant(IRI, kind)) if term.is_literal else None


def _with_datatype(text: Term, datatype: Term) -> Term | None:
    if text.kind != rdf.STRING or datatype.kind != IRI:
        return None
    if fault := datatype_fault(kind := _written(datatype, "the datatype of STRDT")):
        raise InputError(fault, "query")
    return _string(text.text, kind)


def _with_language(text: Term, language: Term) -> Term | None:
    if text.kind != rdf.STRING or language.kind != rdf.STRING:
        return None
    tag = _written(language, "the language of STRLANG").lower()
    return _string(text.text, f"@{tag}") if re.fullmatch("[a-z]+(-[a-z0-9]+)*", tag) else None


TESTS: dict[str, Callable[..., Scalar]] = {
    "SAMETERM": rdf.same_term,
    "ISIRI": lambda term: _truth(term.kind == IRI),
    "ISURI": lambda term: _truth(term.kind == IRI),
    "ISBLANK": lambda term: _truth(term.kind == BLANK),
    "ISLITERAL": lambda term: _truth(term.is_literal),
    "ISNUMERIC": _is_numeric,
    "CONTAINS": partial(_search, "contains"),
    "STRSTARTS": partial(_search, "starts_with"),
    "STRENDS": partial(_search, "ends_with"),
    "REGEX": _regex,
    "LANGMATCHES": _language_matches,
}

# The first that is no error counts.
FALLBACKS: dict[str, list[Callable[..., Term | None]]] = {
    f"STR{side.upper()}": [partial(_beside, side, True), partial(_beside, side, False)] for side in ("before", "after")
}

FUNCTIONS: dict[str, Callable[..., Term | None]] = {
    **{name.upper(): partial(arithmetic.on_number, name) for name in ("abs", "ceil", "floor", "round", "minus")},
    **{name.upper(): partial(_on_string, name, rdf.STRING) for name in ("md5", "sha1", "sha256", "encode_for_uri")},
    **{name.upper(): partial(times.field, name) for name in times.FIELDS[rdf.DATE_TIME]},
    **{kind: partial(cast, kind) for kind in (*SQL_TYPES, *INTEGER_BOUNDS, *times.FIELDS, *DURATION_DATATYPES)},
    **{f"{OFN}{name}Between": partial(times.units_between, unit) for name, unit in times.UNITS.items()},
    "PLUS": partial(arithmetic.on_number, None),
    "STR": lambda term: None if term.kind == BLANK else _string(term.text),
    "LANG": lambda term: _string(sql.text(term.kind[1:] if term.kind[0] == "@" else "")) if term.is_literal else None,
    "DATATYPE": _datatype,
    "STRDT": _with_datatype,
    "STRLANG": _with_language,
    "STRLEN": partial(_on_string, "length", rdf.INTEGER),
    "UCASE": partial(_on_string, "upper", None),
    "LCASE": partial(_on_string, "lower", None),
    "SUBSTR": _substring,
    "CONCAT": _concat,
    "REPLACE": _replace,
    "TZ": times.zone_text,
    "TIMEZONE": times.zone_duration,
    "ADJUST": times.adjusted,
    "NOW": lambda: Term(rdf.DATE_TIME, (sql.call("now", sql.INSTANT),)),
    "RAND": lambda: Term(rdf.DOUBLE, (sql.call("random", sql.DOUBLE),)),
    "UUID": lambda: Term(IRI, (sql.call("uuid", sql.TEXT),), ("urn:uuid:", "")),
    "STRUUID": lambda: _string(sql.call("uuid", sql.TEXT)),
}
