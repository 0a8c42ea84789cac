"""Expressions and their values. `{...}` marks an operand, which is tried as a constant and from a column."""

import re

from surnia.sparql.functions import OFN

# A word such as date:2020-01-01 is a literal of that datatype. Nothing after the arrow is an error.
EXAMPLES = r"""
ADJUST({dateTime:2002-03-07T10:00:00}, {dayTimeDuration:-PT10H}) -> dateTime:2002-03-07T10:00:00-10:00
ADJUST({dateTime:2002-03-07T10:00:00-07:00}, {dayTimeDuration:PT10H}) -> dateTime:2002-03-08T03:00:00+10:00
ADJUST({dateTime:2002-03-07T00:00:00+01:00}, {dayTimeDuration:PT0S}) -> dateTime:2002-03-06T23:00:00Z
ADJUST({dateTime:2002-03-07T10:00:00-07:00}, {''}) -> dateTime:2002-03-07T10:00:00
ADJUST({date:2002-03-07-07:00}, {dayTimeDuration:-PT10H}) -> date:2002-03-06-10:00
ADJUST({date:2002-03-07}, {dayTimeDuration:PT5H30M}) -> date:2002-03-07+05:30
ADJUST({time:10:00:00-07:00}, {dayTimeDuration:PT10H}) -> time:03:00:00+10:00
ADJUST({time:10:00:00}, {dayTimeDuration:PT15H}) ->
ADJUST({time:10:00:00}, {dayTimeDuration:PT30S}) ->
HOURS(ADJUST({dateTime:2020-01-01T23:00:00Z}, dayTimeDuration:PT2H)) -> integer:1
{dateTime:2000-10-30T06:12:00-05:00} - {dateTime:1999-11-28T09:00:00Z} -> dayTimeDuration:P337DT2H12M
{date:2020-01-01} - {dateTime:2020-01-01T00:00:10.25} -> dayTimeDuration:-PT10.25S
{date:2020-01-01} - {date:2020-01-01Z} -> dayTimeDuration:PT0S
{time:11:00:00Z} - {time:04:59:50-05:00} -> dayTimeDuration:PT1H10S
{date:2020-01-31} + {yearMonthDuration:P1M} -> date:2020-02-29
{dayTimeDuration:P1D} + {date:2020-12-31+02:00} -> date:2021-01-01+02:00
{date:2020-01-01} - {dayTimeDuration:PT1H} -> date:2019-12-31
{time:23:30:00} + {dayTimeDuration:PT1H} -> time:00:30:00
{time:23:30:00} + {yearMonthDuration:P1M} ->
{dateTime:2020-01-01T10:00:00+02:00} + duration:P1D + duration:P1M > {date:2020-02-02} -> boolean:true
({date:2020-03-01} - {date:2020-01-01}) / duration:P7D -> decimal:8.571428571428571429
{date:2020-03-01} - {date:2020-01-01} < duration:P1Y -> boolean:true
{duration:P1M} < {duration:P30D} ->
{duration:P1Y} = {yearMonthDuration:P12M} -> boolean:true
{yearMonthDuration:P2Y11M} * {2.3} -> yearMonthDuration:P6Y9M
{yearMonthDuration:P1Y} - {yearMonthDuration:P2Y} -> yearMonthDuration:-P1Y
{dayTimeDuration:P1D} * {1e-1} -> dayTimeDuration:PT2H24M
{gYear:2020} < {gYear:2021} -> boolean:true
{gMonth:--02Z} = {gMonth:--02+00:00} -> boolean:true
{gDay:---02} < {gDay:---10} -> boolean:true
MONTH({gYearMonth:2020-07+02:00}) -> integer:7
DAY({gYear:2020}) ->
TZ({date:2020-01-01-02:30}) -> string:-02:30
TZ({date:2020-02-30Z}) ->
TIMEZONE({time:10:00:00+05:30}) -> dayTimeDuration:PT5H30M
TIMEZONE({time:10:00:00}) ->
xsd:time({dateTime:2020-01-01T10:00:00.50+02:00}) -> time:10:00:00.5+02:00
xsd:date({dateTime:2020-01-01T24:00:00-02:00}) -> date:2020-01-02-02:00
xsd:dateTime({date:2020-01-01Z}) -> dateTime:2020-01-01T00:00:00Z
xsd:gYearMonth({date:2020-07-01Z}) -> gYearMonth:2020-07Z
xsd:date({' 2020-01-01 '}) -> date:2020-01-01
xsd:date({'2020-01-01+15:00'}) ->
xsd:dayTimeDuration({'P1M'}) ->
xsd:yearMonthDuration({duration:P1Y2M3D}) -> yearMonthDuration:P1Y2M
xsd:dayTimeDuration({duration:-P1Y3DT25H}) -> dayTimeDuration:-P4DT1H
ofn:daysBetween({date:1932-02-22}, {date:1999-12-14}) -> long:24767
ofn:daysBetween({dateTime:1932-02-22T09:30:00}, {dateTime:1999-12-14T09:00:00}) -> long:24766
ofn:weeksBetween({date:2020-01-14}, {dateTime:2020-01-01T00:00:00}) -> long:-1
ofn:hoursBetween({dateTime:2020-01-01T10:00:00+02:00}, {dateTime:2020-01-01T10:00:00Z}) -> long:2
ofn:millisBetween({date:2020-01-01}, {dateTime:2020-01-01T00:00:01.5}) -> long:1500
{0.3} / {0.1} -> decimal:3.0
{2} / {3} -> decimal:0.666666666666666667
{-1} / {524288} -> decimal:-0.000001907348632813
{12345678901234567890.5} / {12345678901234.5} -> decimal:1000000.000000005499130549
{123456789012.345} * {1000000.001} -> decimal:123456789135801789.012345
{0.0000000000001} > 0 -> boolean:true
{1.00000000000000000000000000000000000000001} > {1} -> boolean:true
{-99999999999999999999999999999.9} > {-100000000000000000000000000000.0} -> boolean:true
{0.33333333333333333333333} = {0.333333333333333333333330} -> boolean:true
{float:0.1} + {float:0.2} -> float:3.0E-1
{float:16777216} + {1} -> float:1.6777216E7
{float:1.1} = {1.1} -> boolean:true
{float:1.1} = {1.1e0} -> boolean:false
ROUND({0.49999999999999994e0}) -> double:0.0E0
ROUND({-0.5e0}) -> double:-0.0E0
ROUND({-2.5e0}) -> double:-2.0E0
xsd:string({1e6}) -> string:1.0E6
xsd:string({-1.25e-5}) -> string:-0.0000125
xsd:string({1e-6}) -> string:0.000001
xsd:string({1e-7}) -> string:1.0E-7
xsd:integer({-2.9}) -> integer:-2
xsd:byte({'128'}) ->
isNumeric({byte:1200}) -> boolean:false
{integer:x} = {integer:x} -> boolean:true
{integer:x} != {'x'} ->
{token:a} < {'b'} -> boolean:true
UCASE({'Straße ﬁn'}) = 'STRASSE FIN' -> boolean:true
LCASE({'ΟΔΟΣ Σ İ'}) = 'οδος σ i̇' -> boolean:true
REGEX({'α'}, '^\\p{IsGreek}$') -> boolean:true
REGEX({'e'}, '[a-z-[aeiou]]') -> boolean:false
REGEX({'a\rb'}, 'a.b') -> boolean:false
REGEX({'a\n'}, 'a$') -> boolean:false
""".strip().splitlines()


def _literals(text):
    return re.sub(r"\b(?!xsd|ofn)([a-z][A-Za-z]+):([^\s,(){}]+)", r"'\2'^^xsd:\1", text)


def faults(reasoner, examples):
    """All in one statement, as that is dear on Spark."""
    cells, columns, wanted = {}, [], []
    for example in examples:
        expression, _, value = example.partition(" ->")
        expression, operand = _literals(expression), r"(?<!\\p)\{([^}]*)\}"
        columns.append(re.sub(operand, r"\1", expression))
        columns.append(re.sub(operand, lambda match: cells.setdefault(match[1], f"?v{len(cells)}"), expression))
        datatype, _, text = value.strip().partition(":")
        wanted += [(datatype, text)] * 2
    row = f"({' '.join(cells)})"
    selected = " ".join(f"({each} AS ?r{at})" for at, each in enumerate(columns))
    query = f"PREFIX ofn: <{OFN}> SELECT {selected} {{ VALUES ({' '.join(cells.values())}) {{ {row} {row} }} }}"
    found = [
        (term.kind.split("#")[1], term.text) if term else ("", "")
        for term in next(reasoner.query(query)._output.rows())
    ]
    return [each for each in zip(columns, found, wanted, strict=True) if each[1] != each[2]]
