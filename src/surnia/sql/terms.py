"""RDF terms as expressions over columns. The text of an IRI is built only where nothing else will do."""

from __future__ import annotations

import re
import string
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from typing import NamedTuple

from surnia.datatypes.datatype_map import INTEGER_BOUNDS
from surnia.model.vocabulary import XSD
from surnia.monitoring.polling import poll
from surnia.sql import forms
from surnia.sql import scalars as sql
from surnia.sql.constants import BLANK, IRI, Constant
from surnia.sql.forms import WHOLE, Form
from surnia.sql.scalars import Const, Scalar

STRING, BOOLEAN, INTEGER, DECIMAL = (XSD + name for name in ("string", "boolean", "integer", "decimal"))
FLOAT, DOUBLE, DATE, DATE_TIME, TIME = (XSD + name for name in ("float", "double", "date", "dateTime", "time"))
DURATION, DAY_TIME, YEAR_MONTH = (XSD + name for name in ("duration", "dayTimeDuration", "yearMonthDuration"))

# Section 10.2 of R2RML.
NATURAL_KINDS = {
    sql.TEXT: STRING,
    sql.INTEGER: INTEGER,
    sql.DECIMAL: DECIMAL,
    sql.DOUBLE: DOUBLE,
    sql.BOOLEAN: BOOLEAN,
    sql.DATE: DATE,
    sql.TIME: TIME,
    sql.TIMESTAMP: DATE_TIME,
    sql.INSTANT: DATE_TIME,
    sql.BINARY: XSD + "hexBinary",
    sql.DAY_TIME: DAY_TIME,
    sql.YEAR_MONTH: YEAR_MONTH,
}
# A constant of these is spelled here, and not in SQL.
_FOLDED = (sql.INTEGER, sql.DECIMAL, sql.DOUBLE, sql.BOOLEAN, sql.DATE)


class Term(NamedTuple):
    """A term of one form, in the rows where `when` holds. There its arguments are not NULL; `when` never is."""

    kind: str
    arguments: tuple[Scalar, ...]
    texts: tuple[str, ...] = WHOLE
    when: Scalar = sql.TRUE
    lead: str = ""

    @property
    def form(self) -> Form:
        poll()
        return Form(self.kind, self.texts, tuple([each.type for each in self.arguments]), self.lead)

    @property
    def is_literal(self) -> bool:
        return self.kind not in (IRI, BLANK)

    @property
    def text(self) -> Scalar:
        """The IRI, the blank node's label or the lexical form."""
        parts: list[Scalar] = [sql.text(self.texts[0])]
        escaped = self.form.escaped
        for argument, after in zip(self.arguments, self.texts[1:], strict=True):
            part = lexical(argument)
            if escaped and argument.type not in (sql.INTEGER, sql.DATE, sql.BOOLEAN):
                text = part.value if isinstance(part, Const) else None
                part = sql.call("iri_safe", sql.TEXT, part) if text is None else sql.text(forms.iri_safe(str(text)))
            parts += [part, sql.text(after)]
        return sql.concatenation(parts)

    def provided(self, condition: Scalar) -> Term:
        return self._replace(when=sql.all_of([self.when, condition]))


class Value(NamedTuple):
    """What a variable or an expression is. In a row, at most one of the terms holds; with none, it is unbound."""

    terms: tuple[Term, ...]
    certain: bool = False  # whether one always holds

    @property
    def bound(self) -> Scalar:
        return sql.TRUE if self.certain else sql.any_of(term.when for term in self.terms)

    @property
    def scalars(self) -> list[Scalar]:
        return [scalar for term in self.terms for scalar in (*term.arguments, term.when)]


UNBOUND = Value(())


def value_of(*terms: Term) -> Value:
    kept = tuple(term for term in terms if term.when != sql.FALSE)
    return Value(kept, any(term.when == sql.TRUE for term in kept))


def lexical(scalar: Scalar) -> Scalar:
    """The canonical lexical form of a value, in its natural datatype."""
    if scalar.type == sql.TEXT:
        return scalar
    if isinstance(scalar, Const) and scalar.type in _FOLDED and scalar.value is not None:
        return sql.text(spelling(str(scalar.value).lower(), scalar.type))
    return sql.call(f"{scalar.type}_text", sql.TEXT, spellable(scalar))


def spelling(text: str, sql_type: str) -> str:
    """A number as the templates `decimal_text` and `double_text` write it. Any other text stays as it is."""
    if sql_type not in (sql.DECIMAL, sql.DOUBLE):
        return text
    if not (exact := Decimal(text if sql_type == sql.DECIMAL else repr(float(text)))).is_finite():
        return str(exact).replace("Infinity", "INF")
    if sql_type == sql.DECIMAL:
        whole, _, fraction = f"{exact if exact else 0:f}".partition(".")
        return f"{whole}.{fraction.rstrip('0') or 0}"
    first, *rest = (exact := exact.normalize(Context(17))).as_tuple().digits
    return f"{'-' if exact.is_signed() else ''}{first}.{''.join(map(str, rest)) or 0}E{exact.adjusted()}"


def spellable(scalar: Scalar) -> Scalar:
    """The same value; but the query ends at one that a database has and XSD lacks, such as the date `infinity`."""
    is_doubtful = scalar.type in (sql.DATE, sql.TIMESTAMP, sql.INSTANT, sql.DECIMAL) and not isinstance(scalar, Const)
    return sql.call("spellable", scalar.type, scalar) if is_doubtful else scalar


def constant(given: Constant) -> Term:
    kind, text = given
    if kind == IRI:
        return Term(IRI, (), (text,))
    sql_type = sql.INTEGER if kind in INTEGER_BOUNDS else {BOOLEAN: sql.BOOLEAN, DATE: sql.DATE}.get(kind, sql.TEXT)
    values = forms.split(Form(kind, WHOLE, (sql_type,)), text)
    return Term(kind, (Const(values[0], sql_type) if values else sql.text(text),))


def template(kind: str, texts: Sequence[str], arguments: Sequence[Scalar]) -> Term:
    """Where different values could give one text, the text itself must be compared."""
    if not arguments:
        return constant(Constant(kind, texts[0]))
    term = Term(kind, tuple(arguments), tuple(texts))
    return term if forms.is_injective(term.form) else Term(kind, (term.text,), lead=texts[0])


def listed_iris(name: str, iris: Sequence[str]) -> tuple[Term, Sequence[str | int]]:
    """A term with one fresh column, and the cell for each IRI. Short cells are quicker to send, join and group."""
    lead = forms.shared_prefix(iris)
    prefix = lead.rstrip(string.ascii_letters + string.digits)
    ends = [iri[len(prefix) :] for iri in iris]
    if not (prefix and all(end.isalnum() and end.isascii() for end in ends)):
        return Term(IRI, (sql.column(name, sql.TEXT),), lead=lead), list(iris)
    if all(end.isdigit() and end[0] != "0" and len(end) < 19 for end in ends):
        return Term(IRI, (sql.column(name, sql.INTEGER),), (prefix, "")), list(map(int, ends))
    return Term(IRI, (sql.column(name, sql.TEXT),), (prefix, "")), ends


def literal(kind: str, scalar: Scalar) -> Term:
    """A column's value as a literal of some datatype, spelled as that datatype asks."""
    if scalar.type in (sql.INTEGER, sql.DECIMAL, sql.DOUBLE):
        if kind in INTEGER_BOUNDS and scalar.type != sql.INTEGER:
            scalar = sql.call("plain_number", sql.TEXT, scalar)
        elif (kind, scalar.type) == (DECIMAL, sql.DOUBLE):
            scalar = _without_exponent(scalar)
        elif kind in (DECIMAL, DOUBLE, FLOAT):
            scalar = cast(scalar, sql.DECIMAL if kind == DECIMAL else sql.DOUBLE)
    elif (scalar.type, kind) in ((sql.TIMESTAMP, DATE), (sql.DATE, DATE_TIME)):
        scalar = cast(scalar, sql.DATE if kind == DATE else sql.TIMESTAMP)
    return Term(kind, (scalar,))


def _without_exponent(double: Scalar) -> Scalar:
    """As a decimal. Data that has none is an error, where a cast in a query would only be unbound."""
    refusal = sql.failure("the double ", lexical(double), " does not fit a column of xsd:decimal")
    decimal = cast(double, sql.DECIMAL)
    fits = sql.equal(sql.equal(decimal, sql.integer(0)), sql.equal(double, sql.integer(0)))
    return sql.cases([(fits, decimal), (sql.not_null(double), cast(refusal, sql.DECIMAL))], sql.DECIMAL)


def cast(scalar: Scalar, sql_type: str) -> Scalar:
    """NULL where the value does not fit."""
    if scalar.type == sql_type:
        return scalar
    if isinstance(scalar, Const):
        if scalar.value is None:
            return Const(None, sql_type)
        if scalar.type in (sql.INTEGER, sql.DECIMAL) and sql_type in (sql.DECIMAL, sql.DOUBLE):
            return Const(str(scalar.value), sql_type)
        if (scalar.type, sql_type) == (sql.DATE, sql.TIMESTAMP):
            return Const(f"{scalar.value}T00:00:00", sql_type)
    if (scalar.type, sql_type) == (sql.DOUBLE, sql.DECIMAL):
        return sql.call("double_to_decimal", sql_type, scalar)
    return sql.call(f"to_{sql_type}", sql_type, scalar)


def arguments_in(term: Term, form: Form) -> tuple[Scalar, ...]:
    """A term's arguments in a form that holds it."""
    if term.texts == form.texts:
        return tuple(a if a.type == t else lexical(a) for a, t in zip(term.arguments, form.types, strict=True))
    if form.texts == WHOLE:
        return (term.text,)
    return tuple(map(Const, forms.split(form, term.texts[0]) or (), form.types))


def same_term(left: Term, right: Term) -> Scalar:
    """Whether they are equal, where both hold."""
    if not forms.overlap(left.form, right.form):
        return sql.FALSE
    form = forms.common(left.form, right.form)
    return sql.all_of(map(sql.equal, arguments_in(left, form), arguments_in(right, form)))


class Layout:
    """Columns that can hold any of some terms, such that equal terms have equal columns.

    A tag tells the form, unless there is only one, and it has holes. The forms share the columns for their holes.
    """

    def __init__(self, terms: Iterable[Term]) -> None:
        self._target = forms.disjoint_forms(term.form for term in terms)
        self.forms = list(dict.fromkeys(self._target.values()))
        self.tagged = len(self.forms) > 1 or any(not form.types for form in self.forms)
        slots = {(sql.INTEGER, -1): 0} if self.tagged else {}
        self._places: dict[Form, list[int]] = {}
        for form in self.forms:
            holes = [(each, form.types[:at].count(each)) for at, each in enumerate(form.types)]
            self._places[form] = [slots.setdefault(hole, len(slots)) for hole in holes]
        self.types = [sql_type for sql_type, _ in slots]

    def columns(self, name: str) -> list[sql.Column]:
        stem = re.sub(r"\W", "", name, flags=re.ASCII) or "v"
        first = f"{stem}_form" if self.tagged else stem
        return [sql.column(stem if at else first, each) for at, each in enumerate(self.types)]

    def filled(self, place: int) -> bool:
        """Whether the column has a value whenever there is a term."""
        return (self.tagged and not place) or all(place in places for places in self._places.values())

    def encode(self, value: Value) -> list[Scalar]:
        branches: list[list[tuple[Scalar, Scalar]]] = [[] for _ in self.types]
        for term in value.terms:
            form = self._target[term.form]
            if self.tagged:
                branches[0].append((term.when, sql.integer(self.forms.index(form))))
            for place, argument in zip(self._places[form], arguments_in(term, form), strict=True):
                branches[place].append((term.when, argument))
        return [
            found[0][1]
            if value.certain and len(found) == len(value.terms) and len({each for _, each in found}) == 1
            else sql.cases(found, sql_type)
            for found, sql_type in zip(branches, self.types, strict=True)
        ]

    def decode(self, columns: Sequence[Scalar], certain: bool) -> Value:
        terms = []
        for tag, form in enumerate(self.forms):
            if len(self.forms) == 1:
                when = sql.TRUE if certain else sql.not_null(columns[0])
            else:
                when = sql.test("=" if certain else "same", columns[0], sql.integer(tag))
            terms.append(Term(form.kind, tuple(columns[p] for p in self._places[form]), form.texts, when, form.lead))
        return Value(tuple(terms), certain and bool(terms))


def same_value(left: Value, right: Value) -> Scalar:
    """True where both are bound to one term. It is a conjunction of equalities, so that a join on it can hash."""
    pairs = [(a, b) for a in left.terms for b in right.terms if forms.overlap(a.form, b.form)]
    if len(pairs) <= 1:
        return sql.any_of(sql.all_of([a.when, b.when, same_term(a, b)]) for a, b in pairs)
    sides = [tuple(dict.fromkeys(side)) for side in zip(*pairs, strict=True)]
    layout = Layout([*sides[0], *sides[1]])
    first, second = (
        layout.encode(Value(terms, whole.certain and len(terms) == len(whole.terms)))
        for terms, whole in zip(sides, (left, right), strict=True)
    )
    return sql.all_of(
        sql.equal(a, b) if layout.filled(place) else sql.test("same", a, b)
        for place, (a, b) in enumerate(zip(first, second, strict=True))
    )


def first_bound(values: Iterable[Value]) -> Value:
    terms: list[Term] = []
    before: Scalar = sql.FALSE
    for value in values:
        terms += [term.provided(sql.negation(before)) for term in value.terms]
        if (before := sql.any_of([before, value.bound])) == sql.TRUE:
            break
    return compact(Value(value_of(*terms).terms, before == sql.TRUE))


def compact(value: Value) -> Value:
    """The same value with one term for each form, so that alternatives do not multiply."""
    if len({term.form for term in value.terms}) == len(value.terms):
        return value
    groups: dict[Form, list[Term]] = {}
    for term in value.terms:
        groups.setdefault(term.form, []).append(term)
    merged = []
    for form, alike in groups.items():
        arguments = [sql.cases([(t.when, t.arguments[at]) for t in alike], each) for at, each in enumerate(form.types)]
        when = sql.TRUE if value.certain and len(groups) == 1 else sql.any_of(term.when for term in alike)
        merged.append(alike[0] if len(alike) == 1 else alike[0]._replace(arguments=tuple(arguments), when=when))
    return Value(tuple(merged), value.certain)
