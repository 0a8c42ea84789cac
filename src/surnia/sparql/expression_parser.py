"""Parses expressions, and takes the aggregates out of them."""

from __future__ import annotations

from collections.abc import Callable

from surnia.sparql.algebra import Aggregate, Apply, Exists, Expression, Pattern, Variable
from surnia.sparql.tokens import Tokens
from surnia.sql.constants import IRI, Constant

_AGGREGATES = ("COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT")
_MANY = 1 << 30
_ARITIES = {
    name: arity
    for arity, names in {
        (0, 0): "RAND NOW UUID STRUUID",
        (0, 1): "BNODE",
        (0, _MANY): "CONCAT COALESCE",
        (1, 1): "STR LANG DATATYPE BOUND IRI URI ABS CEIL FLOOR ROUND STRLEN UCASE LCASE ENCODE_FOR_URI YEAR MONTH DAY "
        "HOURS MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384 SHA512 ISIRI ISURI ISBLANK ISLITERAL ISNUMERIC",
        (2, 2): "LANGMATCHES CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER STRLANG STRDT SAMETERM ADJUST",
        (2, 3): "SUBSTR REGEX",
        (3, 3): "IF",
        (3, 4): "REPLACE",
    }.items()
    for name in names.split()
}


class Expressions:
    """`aggregates` collects those that are met, each under a new variable. Where it is None, they are not allowed."""

    def __init__(
        self, tokens: Tokens, group: Callable[[], Pattern], aggregates: dict[Aggregate, Variable] | None = None
    ) -> None:
        self._tokens, self._group, self._aggregates = tokens, group, aggregates

    @property
    def at_constraint(self) -> bool:
        word = self._tokens.word
        return word in _ARITIES or word in ("(", "NOT", "EXISTS", *_AGGREGATES) or self._at_iri

    def constraint(self) -> Expression:
        if not self.at_constraint:
            raise self._tokens.unexpected("an expression in brackets")
        return self._primary()

    def expression(self) -> Expression:
        return self._tokens.separated("||", lambda: self._tokens.separated("&&", self._relation, Apply), Apply)

    def sampled(self, expression: Expression, ungrouped: set[Variable]) -> Expression:
        """In HAVING and ORDER BY, a variable that is not grouped by stands for a SAMPLE of it (section 18.2.4.1)."""
        if isinstance(expression, Apply):
            return expression._replace(arguments=tuple(self.sampled(each, ungrouped) for each in expression.arguments))
        if isinstance(expression, Variable) and expression in ungrouped:
            return self._named(Aggregate("SAMPLE", False, expression, " "))
        return expression

    @property
    def _at_iri(self) -> bool:
        return self._tokens.next.sort in ("iri", "name")

    def _relation(self) -> Expression:
        tokens, left = self._tokens, self._sum()
        if operator := tokens.accept("=", "!=", "<", ">", "<=", ">="):
            return Apply(operator, (left, self._sum()))
        if tokens.accept("NOT"):
            tokens.expect("IN")
            return Apply("!", (Apply("IN", (left, *self._arguments())),))
        return Apply("IN", (left, *self._arguments())) if tokens.accept("IN") else left

    def _sum(self) -> Expression:
        left = self._product()
        while operator := self._tokens.accept("+", "-"):
            left = Apply(operator, (left, self._product()))
        return left

    def _product(self) -> Expression:
        left = self._unary()
        while operator := self._tokens.accept("*", "/"):
            left = Apply(operator, (left, self._unary()))
        return left

    def _unary(self) -> Expression:
        if not self._tokens.at_signed_number and (operator := self._tokens.accept("!", "+", "-")):
            return Apply({"+": "PLUS", "-": "MINUS"}.get(operator, operator), (self._unary(),))
        return self._primary()

    def _primary(self) -> Expression:
        tokens, start = self._tokens, self._tokens.next
        if tokens.accept("("):
            inner = self.expression()
            tokens.expect(")")
            return inner
        if start.sort == "variable":
            return tokens.variable()
        if self._at_iri:
            iri = tokens.iri()
            return Apply(iri, self._arguments()) if tokens.word == "(" else Constant(IRI, iri)
        if tokens.accept("NOT"):
            tokens.expect("EXISTS")
            return Apply("!", (Exists(self._group()),))
        if tokens.accept("EXISTS"):
            return Exists(self._group())
        if tokens.word in _AGGREGATES:
            return self._aggregate()
        if (name := tokens.word) in _ARITIES:
            tokens.take()
            arguments, (least, most) = self._arguments(), _ARITIES[name]
            if not least <= len(arguments) <= most:
                wanted = f"{least} or {most}" if most > least else least
                raise tokens.error(f"{name} takes {wanted} argument(s), not {len(arguments)}", start)
            return Apply(name, arguments)
        if start.sort == "word" and name not in ("TRUE", "FALSE"):
            raise tokens.error(f"SPARQL 1.1 has no function {start.text}")
        return tokens.constant()

    def _arguments(self) -> tuple[Expression, ...]:
        self._tokens.expect("(")
        found: list[Expression] = []
        while not self._tokens.accept(")"):
            if found and not self._tokens.accept(","):
                raise self._tokens.unexpected(", or )")
            found.append(self.expression())
        return tuple(found)

    def _aggregate(self) -> Variable:
        tokens, name, separator = self._tokens, self._tokens.word, " "
        if self._aggregates is None:
            raise tokens.error(f"{name} is allowed only in SELECT, HAVING and ORDER BY, and not in another aggregate")
        tokens.take()
        tokens.expect("(")
        distinct = bool(tokens.accept("DISTINCT"))
        argument = None if name == "COUNT" and tokens.accept("*") else Expressions(tokens, self._group).expression()
        if name == "GROUP_CONCAT" and tokens.accept(";"):
            tokens.expect("SEPARATOR")
            tokens.expect("=")
            separator = tokens.string()
        tokens.expect(")")
        return self._named(Aggregate(name, distinct, argument, separator))

    def _named(self, aggregate: Aggregate) -> Variable:
        assert self._aggregates is not None
        return self._aggregates.setdefault(aggregate, Variable(f" {aggregate.function.lower()}{len(self._aggregates)}"))
