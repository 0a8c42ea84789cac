"""Random literals in typed and in text columns, and what `datatypes` makes of operators on them."""

import io
import operator
import random
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import product

import duckdb

import surnia
from surnia.datatypes import arithmetic, times
from surnia.datatypes.order import xpath_compare
from surnia.datatypes.values import IllTypedError, number, value_of
from tests.sql.awkward import XSD, each
from tests.support import EX

COMPARISONS = {"=": operator.eq, "<": operator.lt, ">=": operator.ge}
ARITHMETIC = {"+": arithmetic.add, "-": arithmetic.subtract, "*": arithmetic.multiply, "/": arithmetic.divide}
ROWS = 24


def decimal(chance, whole, places):
    digits = "".join(chance.choices("0123456789", k=chance.choice([0, 1, places])))
    return chance.choice(["", "-"]) + f"{chance.randrange(10 ** chance.choice([0, 1, whole]))}.{digits or 0}"


def double(chance):
    odd = ["0.0", "0.1", "1.1", "0.49999999999999994", "-0.5", "2.5", "4503599627370497.0"]
    return chance.choice([*odd, *[repr(chance.uniform(-9, 9) * 10.0 ** chance.randint(-7, 9))] * 8])


def timestamp(chance):
    start = chance.choice([datetime(2020, 1, 31), datetime(1969, 12, 31), datetime(2024, 2, 29), datetime(1500, 3, 1)])
    steps = [timedelta(0), timedelta(days=chance.randint(-800, 800)), timedelta(hours=chance.randint(-30, 30))]
    return (start + chance.choice([*steps, timedelta(microseconds=chance.randrange(10**12))])).isoformat()


def zone(chance):
    return chance.choice(["", "", "Z", "+00:00", "+05:30", "-00:30", "-10:00", "+14:00"])


def day_time(chance):
    days, seconds = chance.randrange(400), f"{chance.randrange(99)}.{chance.randrange(10**6):06}"
    return chance.choice(["PT0S", "P30D", "PT720H", "P31D", f"P{days}D", f"PT{days}M", f"P1DT{days}H3M{seconds}S"])


def year_month(chance):
    return chance.choice(["P0M", "P1M", "P1Y", "P12M", f"P{chance.randrange(30)}Y{chance.randrange(30)}M"])


def signed(make):
    return lambda chance: chance.choice(["", "", "-"]) + make(chance)


# The SQL type, the datatype and the lexical forms of each column.
NUMBERS = {
    "int": ("BIGINT", "integer", lambda c: str(c.randint(-9, 9) * c.choice([1, 1, 98765431]))),
    "cents": ("DECIMAL(10, 2)", "decimal", lambda c: decimal(c, 8, 2)),
    "fine": ("DECIMAL(15, 14)", "decimal", lambda c: decimal(c, 1, 14)),
    "real": ("DOUBLE", "double", double),
    "intText": ("VARCHAR", "int", lambda c: c.choice(["+07", "0", "-3", str(c.randrange(10**8)), "1.0"])),
    "decText": ("VARCHAR", "decimal", lambda c: c.choice([decimal(c, 3, 12), decimal(c, 3, 12), "2.50", "x"])),
    "floatText": ("VARCHAR", "float", lambda c: c.choice([double(c), double(c), "NaN", "-INF", "-0"])),
}
MOMENTS = {
    "day": ("DATE", "date", lambda c: timestamp(c)[:10]),
    "stamp": ("TIMESTAMP", "dateTime", timestamp),
    "instant": ("TIMESTAMPTZ", "dateTime", lambda c: timestamp(c) + "Z"),
    "dayText": ("VARCHAR", "date", lambda c: c.choice([*[timestamp(c)[:10] + zone(c)] * 9, "2021-02-29"])),
    "stampText": ("VARCHAR", "dateTime", lambda c: c.choice([*[timestamp(c)] * 9, "2020-01-30T24:00:00"]) + zone(c)),
}
CLOCKS = {
    "clock": ("TIME", "time", lambda c: timestamp(c)[11:]),
    "clockText": ("VARCHAR", "time", lambda c: c.choice([*[timestamp(c)[11:]] * 9, "24:00:00"]) + zone(c)),
}
DURATIONS = {
    "days": ("VARCHAR", "dayTimeDuration", signed(day_time)),
    "months": ("VARCHAR", "yearMonthDuration", signed(year_month)),
    "both": ("VARCHAR", "duration", signed(lambda c: c.choice([day_time(c), year_month(c), "P1M1D", "P1Y2MT3M", "P"]))),
}
PARTS = {
    "year": ("VARCHAR", "gYear", lambda c: timestamp(c)[:4] + zone(c)),
    "yearly": ("VARCHAR", "gMonthDay", lambda c: "--" + timestamp(c)[5:10] + zone(c)),
}
COLUMNS = NUMBERS | MOMENTS | CLOCKS | DURATIONS | PARTS
SIGNS = "= < >="
# Two columns, and the operators to try on them.
PAIRS = [
    *((a, b, f"{SIGNS} + - * /") for a, b in product(NUMBERS, NUMBERS)),
    *((a, b, f"{SIGNS} -") for group in (MOMENTS, CLOCKS) for a, b in product(group, group)),
    *((a, b, "+ -") for a, b in [*product(MOMENTS, DURATIONS), *product(CLOCKS, ["days"])]),
    *((a, b, SIGNS + " + - /" * (a == b != "both")) for a, b in product(DURATIONS, DURATIONS)),
    *((a, b, "* /") for a, b in product(["days", "months"], ["fine"])),
    *((a, a, SIGNS) for a in PARTS),
]


class Table:
    """Each column is there twice, as `a_NAME` and `b_NAME`. Spark reads no time of day from Parquet."""

    def __init__(self, seed, *, with_times=True):
        self.chance = random.Random(seed)
        columns = {f"{side}_{name}": column for name, column in COLUMNS.items() for side in "ab"}
        self.cells = {name: [make(self.chance) for _ in range(ROWS)] for name, (_, _, make) in columns.items()}
        types = {name: "VARCHAR" if t == "TIME" and not with_times else t for name, (t, _, _) in columns.items()}
        self.connection = duckdb.connect(config={"threads": 1})
        lists = ", ".join(f"CAST(unnest(?) AS {t}) AS {name}" for name, t in types.items())
        self.connection.execute(
            f"CREATE TABLE t AS SELECT unnest(range({ROWS})) AS id, {lists}", [*self.cells.values()]
        )
        targets = " ; ".join(f":{name} {{{name}}}^^xsd:{datatype}" for name, (_, datatype, _) in columns.items())
        self._mapping = f"[PrefixDeclaration]\n: {EX}\nxsd: {XSD}\n[MappingDeclaration] @collection [[\n"
        self._mapping += f"mappingId m\ntarget :r{{id}} {targets} .\nsource SELECT * FROM t\n]]"

    def reasoner(self, **options):
        return surnia.Reasoner(mapping=io.StringIO(self._mapping), keys={"t": "id"}, **options)

    def faults(self, reasoner, first, second, operators):
        """Each operator between two columns, with a constant on either side, and between two constants."""
        texts = {"?a": self.cells[f"a_{first}"], "?b": self.cells[f"b_{second}"]}
        kinds = {"?a": COLUMNS[first][1], "?b": COLUMNS[second][1]}
        for name in ("?a", "?b"):
            text = self.chance.choice(texts[name])
            texts[constant := f"'{text}'^^xsd:{kinds[name]}"], kinds[constant] = [text] * ROWS, kinds[name]
            kinds[name, "constant"] = constant
        sides = list(product(*((name, kinds[name, "constant"]) for name in ("?a", "?b"))))
        asked = [(a, sign, b) for sign in operators.split() for a, b in (sides[0], self.chance.choice(sides[1:]))]
        query = each(f"?s :a_{first} ?a ; :b_{second} ?b", [" ".join(parts) for parts in asked])
        rows = list(reasoner.query(query)._output.rows())
        assert len(rows) == ROWS
        found = []
        for subject, *results in rows:
            at = int(subject.text.removeprefix(f"{EX}r"))
            for (a, sign, b), result in zip(asked, results, strict=True):
                left, right = ((texts[side][at], XSD + kinds[side]) for side in (a, b))
                if not agrees(result and value_of(result.text, result.kind), wanted := expected(sign, left, right)):
                    found.append((a, left[0], sign, b, right[0], result and result.text, wanted))
        return found

    def misordered(self, reasoner, *names):
        """The neighbours under ORDER BY that are in the wrong order; and MIN and MAX if they are not its ends."""
        pattern = " UNION ".join(f"{{ ?s :a_{name} ?v }}" for name in names)
        pattern += " FILTER(?v <= ?v)"
        terms = [term for (term,) in reasoner.query(f"SELECT ?v {{ {pattern} }} ORDER BY ?v")._output.rows()]
        (ends,) = reasoner.query(f"SELECT (MIN(?v) AS ?a) (MAX(?v) AS ?b) {{ {pattern} }}")._output.rows()
        values = [value_of(term.text, term.kind) for term in (ends[0], *terms, ends[1])]
        assert len(terms) > ROWS / 2
        return [(a, b) for at, a in enumerate(values) for b in values[at:] if xpath_compare(a, b) == 1]

    def wrong_fields(self, reasoner, name):
        units = {"YEAR": 0, "MONTH": 1, "DAY": 2, "HOURS": 3, "MINUTES": 4, "SECONDS": 5, "TIMEZONE": 6}
        datatype = COLUMNS[name][1]
        asked = {"dateTime": [*units], "date": [*units][:3], "time": [*units][3:6]}[datatype]
        found, query = [], each(f"?s :a_{name} ?a", [f"{unit}(?a)" for unit in asked])
        for subject, *results in reasoner.query(query)._output.rows():
            text = self.cells[f"a_{name}"][int(subject.text.removeprefix(f"{EX}r"))]
            value = _value(text, XSD + datatype)
            for unit, result in zip(asked, results, strict=True):
                wanted = value and times.fields(value)[units[unit]]
                wanted = (0, 60 * wanted) if unit == "TIMEZONE" and wanted is not None else wanted
                if (result and value_of(result.text, result.kind).key) != wanted:
                    found.append((unit, text, result))
        return found


def _value(text, datatype):
    try:
        return value_of(text, datatype)
    except IllTypedError:
        return None


def expected(sign, left, right):
    """None is an error."""
    first, second = _value(*left), _value(*right)
    if not (first and second):
        return value_of("true", XSD + "boolean") if sign == "=" and left == right else None
    if sign in ARITHMETIC:
        try:
            return ARITHMETIC[sign](first, second)
        except ZeroDivisionError:
            return None
    if (order := xpath_compare(first, second)) is None and first.space == "duration" and sign != "=":
        return None
    return value_of(str(order is not None and COMPARISONS[sign](order, 0)).lower(), XSD + "boolean")


def agrees(found, wanted):
    """To the nearest in the last of 18 places, or the nearest microsecond."""
    if found == wanted or not (found and wanted) or found.space != wanted.space:
        return found == wanted
    if found.space == "duration":
        return found.key[0] == wanted.key[0] and abs(found.key[1] - wanted.key[1]) <= Fraction(1, 2 * 10**6)
    if found.space == "real":
        return abs(found.key - wanted.key) <= Fraction(1, 2 * 10**18)
    return found.space in ("float", "double") and number(found) == number(wanted) == 0
