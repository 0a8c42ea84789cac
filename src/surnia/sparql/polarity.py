"""What a missing match of a pattern does to the answers of the query around it."""

from __future__ import annotations

from collections import Counter

from surnia.sparql.algebra import (
    Apply,
    Data,
    Exists,
    Expression,
    Extend,
    Filter,
    Group,
    LeftJoin,
    PathPattern,
    Pattern,
    Select,
    Triple,
    Variable,
    mentioned,
    parts,
)

# Answers are lost; false ones are gained; or either. Nested polarities multiply.
POSITIVE, NEGATIVE, MIXED = 1, -1, 0


def polarity_in(condition: Expression | None, tested: Pattern) -> int:
    """Of the pattern of an EXISTS, in the condition of a FILTER."""
    stack = [(condition, POSITIVE)]
    while stack:
        match stack.pop():
            case Exists(pattern), polarity if pattern is tested:
                return polarity
            case Apply("&&" | "||" | "!" as operator, arguments), polarity:
                stack += [(each, -polarity if operator == "!" else polarity) for each in arguments]
    return MIXED


def only_shows_counts(query: Select, group: Group) -> bool:
    """Whether fewer solutions give the query no wrong row, but for counts that are too low."""
    if any(each.function not in ("COUNT", "SAMPLE") for _, each in group.aggregates):
        return False
    everything, names = list(parts(query)), {name for name, _ in group.aggregates}
    extensions = [each for each in everything if isinstance(each, Extend)]
    for each in reversed(extensions):  # from the inside out
        if isinstance(each.expression, Variable) and each.expression in names:
            names.add(each.variable)
    if any(count > 1 and name in names for name, count in Counter(each.variable for each in extensions).items()):
        return False
    readers = [each for each in everything if isinstance(each, Triple | PathPattern | Data | Apply | Exists)]
    tests = [each.condition for each in everything if isinstance(each, Filter | LeftJoin)]
    outer = [each.pattern for each in everything if isinstance(each, Group) and each is not group]
    return names.isdisjoint(mentioned(*readers, *tests, *outer))
