"""Translates expressions. An error is an unbound value, and in a condition NULL, whose logic in SQL is SPARQL's."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice

from surnia.errors import InputError
from surnia.formats.iris import resolve
from surnia.formats.rdf.spelling import ILLEGAL_IN_IRI
from surnia.sparql import algebra, arithmetic, mismatches, times
from surnia.sparql.functions import FALLBACKS, FUNCTIONS, OFN, TESTS
from surnia.sparql.literals import computed, each_case, each_test
from surnia.sparql.order import COMPARISONS, compare, truth
from surnia.sparql.solutions import Bindings
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql import tree
from surnia.sql.constants import BLANK, IRI, Constant
from surnia.sql.scalars import Scalar
from surnia.sql.terms import Term, Value

ROW = algebra.Variable(" row")  # where BNODE with an argument is used: a text that is unique to the solution
ABSOLUTE = "^[A-Za-z][A-Za-z0-9+.-]*:"

_MOST_LEAVES = 32  # times that an operand may read a column
_CONDITIONS = frozenset({"&&", "||", "!", "!=", "IN", "BOUND", *COMPARISONS, *TESTS})


class Evaluator:
    def __init__(
        self, bindings: Bindings, exists: Callable[[algebra.Pattern], Scalar], base: str | None, warnings: list[str]
    ) -> None:
        self._bindings, self._exists, self._base, self._warnings = bindings, exists, base, warnings
        self._steps: list[tuple[list[sql.Column], list[Scalar]]] = []  # columns for large operands, and their values
        self._most_leaves = _MOST_LEAVES

    def source(self, node: tree.Node, condition: Scalar = sql.TRUE) -> tree.Node:
        """The node's rows that meet the condition, with the columns that all that was translated so far reads."""
        early, late = self._parted(condition)
        if tree.is_empty(node := tree.join([node], early)):
            return tree.EMPTY
        for columns, values in self._steps:
            kept = tree.columns_of(node)
            node = tree.Project(node, (*kept, *columns), (*kept, *values), once=True)
        return tree.join([node], late)

    def join_condition(self, expression: algebra.Expression) -> Scalar:
        """There are no rows to add columns to. A subquery has them, which is slow, and so only for the very large."""
        self._most_leaves *= 8
        early, late = self._parted(self.condition(expression))
        return early if late == sql.TRUE else sql.all_of([early, tree.exists(self.source(tree.UNIT, late))])

    def _parted(self, condition: Scalar) -> tuple[Scalar, Scalar]:
        """The part that needs no columns of operands, and the rest."""
        own = {column for columns, _ in self._steps for column in columns}
        late = [each for each in sql.conjuncts(condition) if own and not own.isdisjoint(tree.used(each))]
        return sql.all_of(each for each in sql.conjuncts(condition) if each not in late), sql.all_of(late)

    def expect_number(self, expression: algebra.Expression, value: Value) -> None:
        self._warnings += mismatches.in_total(expression, value)

    def condition(self, expression: algebra.Expression) -> Scalar:
        """That of a FILTER, where an error is as good as false."""
        return sql.all_of(part for each in sql.conjuncts(self._test(expression)) for part in _joinable(each))

    def _test(self, expression: algebra.Expression) -> Scalar:
        if isinstance(expression, algebra.Exists):
            return self._exists(expression.pattern)
        if not isinstance(expression, algebra.Apply) or expression.function not in _CONDITIONS:
            return each_test(truth, self.value(expression))
        name, arguments = expression
        if name in ("&&", "||"):
            tests: list[Scalar] = []
            for each in arguments:
                with self._unless_skipped((sql.FALSE if name == "&&" else sql.TRUE) in tests):
                    tests.append(self._test(each))
            return (sql.all_of if name == "&&" else sql.any_of)(tests)
        if name == "!":
            return sql.negation(self._test(arguments[0]))
        values = [self.operand(each) for each in arguments]
        if name == "BOUND":
            return values[0].bound
        if name in TESTS:
            if (found := each_test(TESTS[name], *values)) == sql.UNKNOWN:
                self._warnings += mismatches.in_call(name, arguments, values)
            return found
        tests = []
        for other, value in zip(arguments[1:], values[1:], strict=True):
            self._warnings += mismatches.in_comparison(name, (arguments[0], other), (values[0], value))
            tests.append(each_test(partial(compare, name if name in COMPARISONS else "="), values[0], value))
        return _as_list(tests) if name == "IN" else sql.negation(tests[0]) if name == "!=" else tests[0]

    def value(self, expression: algebra.Expression) -> Value:
        if isinstance(expression, algebra.Variable):
            return self._bindings.get(expression, rdf.UNBOUND)
        if isinstance(expression, Constant):
            return rdf.value_of(rdf.constant(expression))
        if isinstance(expression, algebra.Exists) or expression.function in _CONDITIONS:
            return rdf.value_of(computed(rdf.BOOLEAN, self._test(expression)))
        name, arguments = expression
        if name == "IF":
            condition, sides = self._test(arguments[0]), []
            for side, other_way in zip(arguments[1:], (sql.FALSE, sql.TRUE), strict=True):
                with self._unless_skipped(condition == other_way):
                    sides.append(self.operand(side))
            return _choice(condition, *sides)
        values = [self.operand(each) for each in arguments]
        if name == "COALESCE":
            return rdf.first_bound(values)
        if not (found := self._applied(name, values)).terms:
            self._warnings += mismatches.in_call(name, arguments, values)
        return found

    def operand(self, expression: algebra.Expression) -> Value:
        """An operator may repeat its operands, so a large one is computed once, or nesting would multiply the size."""
        value = self.value(expression)
        excess = islice(sql.leaves(*value.scalars), self._most_leaves, None)
        if not isinstance(expression, algebra.Apply) or not any(excess):
            return value
        layout = rdf.Layout(value.terms)
        self._steps.append((columns := layout.columns("operand"), layout.encode(value)))
        return layout.decode(columns, value.certain)

    @contextmanager
    def _unless_skipped(self, is_skipped: bool) -> Iterator[None]:
        """A part that a test such as isNumeric guards gets no warning."""
        count = len(self._warnings)
        yield
        if is_skipped:
            del self._warnings[count:]

    def _applied(self, name: str, values: list[Value]) -> Value:
        if name in arithmetic.OPERATORS:
            numbers, others = arithmetic.calculated(name, *values), each_case(partial(times.calculated, name), *values)
            return rdf.compact(rdf.value_of(*numbers.terms, *others.terms))
        if name in ("IRI", "URI"):
            return each_case(self._iri, *values)
        if name == "BNODE":
            return each_case(self._blank_node, *values)
        if name in FALLBACKS:
            return rdf.first_bound(each_case(function, *values) for function in FALLBACKS[name])
        if name not in FUNCTIONS:
            raise InputError(f"the function {name if name.isupper() else f'<{name}>'} is not supported", "query")
        if name == "CONCAT" and len(values) > 2:  # pairwise, or the alternatives of the arguments would multiply
            while len(values) > 1:
                values = [each_case(FUNCTIONS[name], *values[at : at + 2]) for at in range(0, len(values), 2)]
            return values[0]
        if name.startswith("http") and len(values) != (wanted := 2 if name.startswith(OFN) else 1):
            raise InputError(f"<{name}> takes {wanted} argument(s), not {len(values)}", "query")
        return each_case(FUNCTIONS[name], *values)

    def _iri(self, term: Term) -> Term | None:
        if term.kind != rdf.STRING:
            return term._replace(when=sql.TRUE) if term.kind == IRI else None
        text = _resolved(self._base, term.text) if self._base else term.text
        return computed(IRI, sql.only_if(sql.negation(sql.matches(text, ILLEGAL_IN_IRI)), text))

    def _blank_node(self, label: Term | None = None) -> Term | None:
        if label is None:
            return Term(BLANK, (sql.call("uuid", sql.TEXT),))
        if ROW not in self._bindings:
            raise InputError("BNODE with an argument is supported only in BIND and SELECT", "query")
        row = self._bindings[ROW].terms[0].text
        return Term(BLANK, (sql.concatenation([row, label.text]),)) if label.kind == rdf.STRING else None


def _resolved(base: str, text: Scalar) -> Scalar:
    """A reference takes as much of the base as it lacks itself (RFC 3986, section 5.2)."""
    if isinstance(text, sql.Const):
        return sql.text(resolve(base, str(text.value)))
    refusal = sql.failure("IRI() with . or .. in a path is not supported unless it is a constant: ", text)
    ways = {ABSOLUTE: text, r"^([^?#]*/)?\.\.?([/?#]|$)": refusal}
    for start, sample in (("^(#|$)", "#x"), (r"^\?", "?x"), ("^//", "//x"), ("^/", "/x"), ("^", "x")):
        ways[start] = sql.concatenation([sql.text(resolve(base, sample).removesuffix(sample)), text])
    return sql.cases([(sql.matches(text, start), whole) for start, whole in ways.items()], sql.TEXT)


def _joinable(condition: Scalar) -> list[Scalar]:
    """A database cannot join on `coalesce(a = b, ...)`, which lets an ill-typed term equal itself; but on this."""
    if not sql.is_call(condition, "coalesce") or condition.arguments[1] == sql.FALSE:
        return [condition]
    equalities = (each for each in sql.conjuncts(condition.arguments[0]) if sql.is_call(each, "="))
    return [*(each._replace(operator="same") for each in equalities), condition]


def _choice(condition: Scalar, first: Value, second: Value) -> Value:
    holds, fails = sql.coalesce(condition, sql.FALSE), sql.coalesce(sql.negation(condition), sql.FALSE)
    terms = [*(term.provided(holds) for term in first.terms), *(term.provided(fails) for term in second.terms)]
    return rdf.compact(rdf.value_of(*terms))


def _as_list(tests: list[Scalar]) -> Scalar:
    """A disjunction, with the comparisons of one expression to constants as IN."""
    listed: dict[Scalar, list[sql.Const]] = {}
    others = []
    for each in tests:
        if sql.is_call(each, "=") and isinstance(each.arguments[1], sql.Const):
            listed.setdefault(each.arguments[0], []).append(each.arguments[1])
        else:
            others.append(each)
    return sql.any_of([*(sql.among(scalar, constants) for scalar, constants in listed.items()), *others])
