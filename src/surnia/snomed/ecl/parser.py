"""Parses ECL by recursive descent, following the ABNF of its long syntax, which includes the brief one.

It is written by hand because importing a parser library and compiling the grammar takes longer than most answers do.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from surnia.snomed import identifiers as sct
from surnia.snomed.ecl import values
from surnia.snomed.ecl.filter_parser import FilterParser
from surnia.snomed.ecl.scanner import Scanner
from surnia.snomed.ecl.syntax import (
    Attribute,
    Cardinality,
    Compound,
    Containing,
    Dotted,
    Expression,
    Filter,
    FilterConstraint,
    Filtered,
    Group,
    Hierarchy,
    History,
    MemberOf,
    Reference,
    Refined,
    Refinement,
    Wildcard,
)

_HIERARCHY = {
    "childorselfof": "<<!",
    "descendantorselfof": "<<",
    "childof": "<!",
    "descendantof": "<",
    "parentorselfof": ">>!",
    "ancestororselfof": ">>",
    "parentof": ">!",
    "ancestorof": ">",
    "top": "!!>",
    "bottom": "!!<",
}
_MODERATE = (sct.SAME_AS, sct.REPLACED_BY, sct.WAS_A, sct.PARTIALLY_EQUIVALENT_TO)
# These count even in a subset of a release that lacks the hierarchy of reference sets.
_MAXIMAL = (*_MODERATE, sct.POSSIBLY_EQUIVALENT_TO, sct.POSSIBLY_REPLACED_BY, sct.SIMILAR_TO, sct.ALTERNATIVE)
_ASSOCIATIONS = Hierarchy("<", Reference((sct.HISTORICAL_ASSOCIATION,), is_written=False))
_HISTORY_PROFILES: dict[str, Expression] = {
    "min": Reference((sct.SAME_AS,), is_written=False),
    "mod": Reference(_MODERATE, is_written=False),
    "max": Compound("OR", (Reference(_MAXIMAL, is_written=False), _ASSOCIATIONS)),
}

_T = TypeVar("_T")


def parse(text: str, file: str = "expression") -> Expression:
    """InputError shows where the text is not ECL. `file` is what it calls the text."""
    scanner = Scanner(text, file)
    expression = _Parser(scanner).expression()
    if scanner.at < len(text):
        is_operator = scanner.sees(":", ".", ",") or scanner.word.lower() in ("and", "or", "minus")
        raise scanner.expected("the end", "put brackets around the part that goes together" if is_operator else None)
    return expression


class _Parser:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner, self._filters = scanner, FilterParser(scanner, self._sub_expression)

    def expression(self) -> Expression:
        focus = self._sub_expression()
        if self._scanner.symbol(":"):
            return Refined(focus, self._refinement(is_grouped=False))
        attributes = []
        while self._scanner.symbol("."):
            attributes.append(self._sub_expression())
        if attributes:
            return Dotted(focus, tuple(attributes))
        return self._compound(focus, self._sub_expression, ("and", "or", "minus"))

    def _compound(self, first: _T, operand: Callable[[], _T], keywords: tuple[str, ...]) -> _T | Compound[_T]:
        scanner, operands, chosen = self._scanner, [first], None
        while True:
            start = scanner.at
            operator = "AND" if scanner.symbol(",") else (scanner.keyword(keywords) or "").upper()
            if not operator:
                return Compound(chosen, tuple(operands)) if chosen else first
            if chosen and (operator != chosen or chosen == "MINUS"):
                raise scanner.error(f"{operator} after {chosen} needs brackets, to say which comes first", start)
            chosen = operator
            operands.append(operand())

    def _sub_expression(self) -> Expression:
        """Membership binds first, then the hierarchy, then filters, then history."""
        scanner = self._scanner
        operator = scanner.symbol(*_HIERARCHY.values()) or _HIERARCHY.get(scanner.keyword(_HIERARCHY) or "")
        expression = self._membership()
        if operator:
            expression = Hierarchy(operator, expression)
        constraints = []
        while (kind := self._filters.next_kind()) in ("c", "d"):
            constraints.append(FilterConstraint("concept" if kind == "c" else "description", self._filters.filters()))
        if constraints:
            expression = Filtered(expression, tuple(constraints))
        if kind == "+":
            expression = History(expression, self._history())
        if scanner.sees("{{"):
            hint = "member filters come first, then the other filters, then one history supplement"
            raise scanner.error("these braces are out of order", hint=hint)
        return expression

    def _membership(self) -> Expression:
        scanner = self._scanner
        expression: Expression
        if scanner.take(r"\^[Rr](?![A-Za-z0-9-]*#)") or scanner.keyword({"refsetcontainingany"}):
            expression = Containing(self._focus())
        elif scanner.symbol("^") or scanner.keyword({"memberof"}):
            fields = self._fields()
            expression = MemberOf(self._focus(), fields)
        else:
            expression = self._focus()
        filters = list[Filter]()
        while self._filters.next_kind() == "m":
            if not isinstance(expression, MemberOf | Containing):
                raise scanner.error("a member filter needs '^' before its reference sets")
            filters += self._filters.filters()
        if filters and isinstance(expression, MemberOf | Containing):
            return expression._replace(filters=(*expression.filters, *filters))
        return expression

    def _fields(self) -> tuple[str, ...]:
        scanner, fields = self._scanner, list[str]()
        if not scanner.symbol("["):
            return ()
        if self._wildcard():
            scanner.require("]")
            return ("*",)
        while not fields or scanner.symbol(","):
            if not (name := scanner.take("[A-Za-z]+")):
                raise scanner.expected("the name of a field")
            fields.append(name[0])
        scanner.require("]", "','")
        return tuple(fields)

    def _focus(self) -> Expression:
        scanner = self._scanner
        if scanner.sees("("):
            return self._bracketed(self.expression)
        if self._wildcard():
            return Wildcard()
        if alternate := not scanner.peek("[0-9]") and values.alternate_identifier(scanner):
            return alternate
        return Reference((values.identifier(scanner, "a concept's id, '*' or '('"),))

    def _wildcard(self) -> bool:
        return bool(self._scanner.symbol("*") or self._scanner.keyword({"any"}))

    def _bracketed(self, content: Callable[[], _T], brackets: str = "()") -> _T:
        with self._scanner.nested():
            self._scanner.require(brackets[0])
            found = content()
        self._scanner.require(brackets[1])
        return found

    def _history(self) -> Expression:
        scanner = self._scanner
        scanner.require("{{")
        scanner.require("+")
        if not (found := scanner.take(r"(?i)history(?:[-_](min|mod|max))?(?![\w-])")):
            raise scanner.expected("HISTORY, HISTORY-MIN, HISTORY-MOD or HISTORY-MAX")
        subset = self._bracketed(self.expression) if scanner.sees("(") and not found[1] else Wildcard()
        scanner.require("}}")
        return _HISTORY_PROFILES[(found[1] or "max").lower()] if isinstance(subset, Wildcard) else subset

    def _refinement(self, *, is_grouped: bool) -> Refinement:
        return self._compound(self._sub_refinement(is_grouped), lambda: self._sub_refinement(is_grouped), ("and", "or"))

    def _sub_refinement(self, is_grouped: bool) -> Refinement:
        scanner = self._scanner
        if scanner.sees("(") and not self._sees_attribute_name():
            return self._bracketed(lambda: self._refinement(is_grouped=is_grouped))
        cardinality = self._cardinality()
        if scanner.sees("{"):
            if is_grouped:
                raise scanner.error("a group cannot be inside a group")
            return Group(cardinality, self._bracketed(lambda: self._refinement(is_grouped=True), "{}"))
        is_reversed = bool(scanner.keyword({"r", "reverseof"}))
        name, operator = self._sub_expression(), values.comparison(scanner, may_order=True)
        value = values.concrete_value(scanner, operator, is_exact=True) or self._sub_expression()
        return Attribute(cardinality, is_reversed, name, operator, value)

    def _sees_attribute_name(self) -> bool:
        """Whether the brackets that are next hold an expression, and not attributes: a comparison or filter follows."""
        with self._scanner.looking_ahead():
            self._scanner.skip_brackets()
            return self._scanner.sees("=", "!=", "<", ">", "{{") or self._scanner.word.lower() == "not"

    def _cardinality(self) -> Cardinality:
        scanner, start = self._scanner, self._scanner.at
        if not scanner.symbol("["):
            return Cardinality()
        least = self._count("a number")
        if not (scanner.symbol("..") or scanner.keyword({"to"})):
            raise scanner.expected("'..'")
        most = None if scanner.symbol("*") or scanner.keyword({"many"}) else self._count("a number or '*'")
        scanner.require("]")
        if most is not None and most < least:
            raise scanner.error("the minimum is above the maximum", start)
        return Cardinality(least, most)

    def _count(self, what: str) -> int:
        if not (digits := self._scanner.take("[0-9]{1,18}")):
            raise self._scanner.expected(what)
        return int(digits[0])
