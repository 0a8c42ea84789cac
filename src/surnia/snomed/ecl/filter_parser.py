"""Parses the filters between double braces."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from surnia.errors import did_you_mean
from surnia.snomed import identifiers as sct
from surnia.snomed.ecl import values
from surnia.snomed.ecl.scanner import Scanner
from surnia.snomed.ecl.syntax import Boolean, Dialects, Expression, Filter, Languages, Reference, Times

_COMMON = ("moduleId", "effectiveTime", "active")
_KEYWORDS = {
    "d": ("term", "language", "type", "typeId", "dialect", "dialectId", "id", *_COMMON),
    "c": ("definitionStatus", "definitionStatusId", *_COMMON),
    "m": _COMMON,
}
_TYPES = {
    **dict.fromkeys(("syn", "synonym"), sct.SYNONYM),
    **dict.fromkeys(("fsn", "fullyspecifiedname"), sct.FULLY_SPECIFIED_NAME),
    **dict.fromkeys(("def", "definition"), sct.DEFINITION),
}
_STATUSES = {"primitive": sct.PRIMITIVE, "defined": sct.DEFINED}
_ACCEPTABILITIES = {
    **dict.fromkeys(("prefer", "preferred"), sct.PREFERRED),
    **dict.fromkeys(("accept", "acceptable"), sct.ACCEPTABLE),
}


class FilterParser:
    def __init__(self, scanner: Scanner, sub_expression: Callable[[], Expression]) -> None:
        self._scanner, self._sub_expression = scanner, sub_expression

    def next_kind(self) -> str | None:
        """Of the braces that are next, if any: "d", "c" or "m"; or "+" for a history supplement."""
        if not self._scanner.sees("{{"):
            return None
        with self._scanner.looking_ahead():
            return self._opening()

    def filters(self) -> tuple[Filter, ...]:
        kind = self._opening()
        with self._scanner.nested():
            filters = [self._filter(kind)]
            while self._scanner.symbol(","):
                filters.append(self._filter(kind))
        self._scanner.require("}}", "','")
        return tuple(filters)

    def _opening(self) -> str:
        """The letter needs no space after it, but a keyword comes first: `{{ moduleId` is about descriptions."""
        scanner = self._scanner
        scanner.require("{{")
        if scanner.sees("+"):
            return "+"
        word = scanner.word.lower()
        is_prefixed = word[1:] in map(str.lower, _KEYWORDS.get(word[:1], ())) or word[:1] == "m"
        if word in _KEYWORDS or (is_prefixed and word not in map(str.lower, _KEYWORDS["d"])):
            scanner.move_to(scanner.at + 1)
            return word[0]
        return "d"

    def _filter(self, kind: str) -> Filter:
        scanner, keywords = self._scanner, {each.lower(): each for each in _KEYWORDS[kind]}
        if not (field := keywords.get(scanner.keyword(keywords) or "")):
            if kind == "m":
                return self._member_field()
            is_of_concepts = scanner.word.lower() in map(str.lower, _KEYWORDS["c"])
            hint = "a concept filter starts with {{ C" if is_of_concepts else f"use {', '.join(keywords.values())}"
            raise scanner.expected(f"a {'concept' if kind == 'c' else 'description'} filter", hint)
        compared = partial(Filter, operator=values.comparison(scanner, may_order=field == "effectiveTime"))
        match field:
            case "term":
                return compared(field, value=values.strings(scanner))
            case "language":
                return compared("languageCode", value=Languages(scanner.one_or_set(self._language)))
            case "type":
                return compared("typeId", value=self._tokens(_TYPES, "syn, fsn or def"))
            case "definitionStatus":
                return compared("definitionStatusId", value=self._tokens(_STATUSES, "primitive or defined"))
            case "dialect" | "dialectId":
                return compared("dialect", value=self._dialects(by_alias=field == "dialect"))
            case "id":
                ids = scanner.one_or_set(partial(values.identifier, scanner, "the id of a description"))
                return compared(field, value=Reference(ids, is_written=False))
            case "effectiveTime":
                return compared(field, value=self._times())
            case "active":
                return compared(field, value=self._status())
        return compared(field, value=self._references() if self._sees_references() else self._sub_expression())

    def _member_field(self) -> Filter:
        scanner = self._scanner
        if not (field := scanner.take(r"[A-Za-z]+?(?=NOT\s*=)|[A-Za-z]+")):
            raise scanner.expected("the name of a field")
        operator = values.comparison(scanner, may_order=True)
        with scanner.looking_ahead():
            scanner.symbol("(")
            are_times = scanner.peek('"' if operator in values.ORDERINGS else r'(?:"[0-9]{8}"\s*)*+""')
            is_identified = field[0].lower().endswith("id") and scanner.peek(f'"{values.SCHEME}#')
        if is_identified and not are_times:
            return Filter(field[0], operator, self._sub_expression())
        value = self._times() if are_times else values.concrete_value(scanner, operator, is_exact=False)
        return Filter(field[0], operator, value or self._sub_expression())

    def _times(self) -> Times:
        return Times(self._scanner.one_or_set(partial(values.time, self._scanner)))

    def _status(self) -> Boolean:
        scanner = self._scanner
        quoted = scanner.take(r'(?i)"(true|false|1|0|\*)"')  # as the specification's prose writes them
        if (
            given := quoted[1].lower()
            if quoted
            else scanner.keyword({"true", "false", "any"}) or scanner.symbol(*"10*")
        ):
            return Boolean({"true": True, "1": True, "false": False, "0": False}.get(given))
        raise scanner.expected("true, false, 1, 0 or *")

    def _language(self) -> str:
        if not (code := self._scanner.take("[A-Za-z]{2}(?![A-Za-z-])")):
            raise self._scanner.expected("a language code of two letters")
        return code[0].lower()

    def _tokens(self, meanings: Mapping[str, int], described: str) -> Reference:
        def token() -> int:
            if not (word := self._scanner.keyword(meanings)):
                raise self._scanner.expected(described)
            return meanings[word]

        return Reference(self._scanner.one_or_set(token), is_written=False)

    def _references(self) -> Reference:
        return Reference(self._scanner.one_or_set(partial(values.identifier, self._scanner)))

    def _sees_references(self) -> bool:
        """Whether the brackets that are next hold a list of concepts, and not an expression."""
        scanner = self._scanner
        with scanner.looking_ahead():
            if not (scanner.symbol("(") and scanner.peek("[0-9]")):
                return False
            values.identifier(scanner)
            return bool(scanner.peek("[0-9(]"))

    def _dialects(self, *, by_alias: bool) -> Dialects:
        """An acceptability after the brackets is for the dialects that have none of their own."""
        scanner, listed = self._scanner, list[tuple[Expression, Reference | None]]()
        if by_alias or self._sees_references():
            dialect = self._alias if by_alias else lambda: Reference((values.identifier(scanner),))
            listed += scanner.one_or_set(lambda: (dialect(), self._acceptability()))
        else:
            listed.append((self._sub_expression(), None))
        common = self._acceptability()
        return Dialects(tuple((each, own or common) for each, own in listed))

    def _alias(self) -> Reference:
        if not (alias := self._scanner.take(values.SCHEME)):
            raise self._scanner.expected("a dialect, such as en-us")
        if (known := sct.DIALECTS.get(alias[0].lower())) is None:
            hint = did_you_mean(alias[0].lower()[:30], list(sct.DIALECTS)) or "give its reference set with dialectId"
            raise self._scanner.error("no dialect has this alias", alias.start(), hint)
        return Reference((known,), is_written=False)

    def _acceptability(self) -> Reference | None:
        scanner = self._scanner
        with scanner.looking_ahead():
            if not scanner.symbol("("):
                return None
            are_ids = scanner.peek("[0-9]")
        return self._references() if are_ids else self._tokens(_ACCEPTABILITIES, "prefer or accept")
