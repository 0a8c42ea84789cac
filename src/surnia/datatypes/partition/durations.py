"""The value space of durations (XSD 1.1, section 3.3.6): a line of seconds for each number of months."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from surnia.datatypes.facets import Restriction
from surnia.datatypes.gregorian import DAY
from surnia.datatypes.order import seconds_between
from surnia.datatypes.partition import lines
from surnia.datatypes.partition.blocks import PLENTY, Blocks
from surnia.datatypes.partition.lines import AFTER, BEFORE, NOWHERE, Line, OrderedSpace, Stretch
from surnia.errors import LimitError
from surnia.model.vocabulary import XSD

# Numbers of months, times restrictions.
MAX_STRETCHES = 2_000_000


def cut_durations(restrictions: Sequence[Restriction]) -> Blocks:
    bounds = [key for restriction in restrictions for _, key in restriction.facets]
    reaches = [0, *(months + seconds // (28 * DAY) for months, seconds in bounds)]
    # The outermost lines lie beyond every bound, so each stands for all further ones too.
    first, last = min(reaches) - 1, max(reaches) + 2
    if (last - first) * len(restrictions) > MAX_STRETCHES:
        raise LimitError("the bounds on durations are too many months apart")
    by_months = [_line(months, PLENTY if months in (first, last) else 1) for months in range(first, last + 1)]
    return OrderedSpace(by_months, lambda key: (min(max(key[0], first), last) - first, key[1])).cut(restrictions)


def _line(months: int, weight: int) -> Line:
    """Months and seconds never differ in sign."""
    extent = ((0, BEFORE), lines.END) if months > 0 else (lines.START, (0, AFTER)) if months < 0 else lines.WHOLE
    return Line(lines.dense(lambda _: weight), partial(_stretches, months), extent)


def _stretches(months: int, restriction: Restriction) -> Iterator[Stretch]:
    if restriction.datatype == XSD + "yearMonthDuration":
        yield (0, BEFORE), (0, AFTER)
    elif restriction.datatype == XSD + "dayTimeDuration" and months:
        yield NOWHERE
    for facet, (its_months, seconds) in restriction.facets:
        if its_months == months:
            yield lines.allowed(facet, seconds, seconds)
        else:  # The two are never equal, and are ordered only if they would be so whatever the lengths of the months.
            least, most = seconds_between(months, its_months)
            yield lines.allowed(facet.replace("Inclusive", "Exclusive"), seconds + least, seconds + most)
