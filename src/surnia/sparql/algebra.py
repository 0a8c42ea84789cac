"""The SPARQL algebra, after section 18 of the SPARQL 1.1 query language."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count
from types import MappingProxyType
from typing import NamedTuple, TypeAlias, cast

from surnia.model.vocabulary import RDF
from surnia.monitoring.polling import poll
from surnia.sql.constants import IRI, Constant


class Variable(NamedTuple):
    """The names of blank nodes, and of what the parser adds, begin with a space."""

    name: str


_NUMBERS = count()


def fresh() -> Variable:
    """A variable that is in no query."""
    return Variable(f" n{next(_NUMBERS)}")


Slot: TypeAlias = Variable | Constant
TYPE = Constant(IRI, RDF + "type")
_EXPRESSION = "class expression"


def class_slot(expression: int) -> Constant:
    """A class expression of the term table, to stand as the object of rdf:type. No query can spell it."""
    return Constant(_EXPRESSION, str(expression))


def expression_of(slot: Slot) -> int | None:
    """What `class_slot` was given, if it made the slot."""
    return int(slot.text) if isinstance(slot, Constant) and slot.kind == _EXPRESSION else None


def listed_slot(number: int) -> Constant:
    """A property of which `Query.listed` has the triples. It stands alone in a basic graph pattern, or in a path."""
    return Constant("list", str(number))


class Pairs(NamedTuple):
    """Two columns of IRIs."""

    subjects: list[str]
    objects: list[str]


class Triple(NamedTuple):
    subject: Slot
    predicate: Slot
    object: Slot


class Path(NamedTuple):
    operator: str  # one of ^ / | * + ? and !, whose operands are the properties that are excluded
    operands: tuple[Path | Constant, ...]


class Apply(NamedTuple):
    function: str  # an operator, a keyword in capitals, or an IRI
    arguments: tuple[Expression, ...]


class Exists(NamedTuple):
    pattern: Pattern


class Aggregate(NamedTuple):
    function: str
    distinct: bool
    argument: Expression | None  # None for *
    separator: str


Expression: TypeAlias = Variable | Constant | Apply | Exists


class Basic(NamedTuple):
    triples: tuple[Triple, ...]


class PathPattern(NamedTuple):
    subject: Slot
    path: Path
    object: Slot


class Join(NamedTuple):
    left: Pattern
    right: Pattern


class LeftJoin(NamedTuple):
    left: Pattern
    right: Pattern
    condition: Expression | None


class Minus(NamedTuple):
    left: Pattern
    right: Pattern


class Union(NamedTuple):
    branches: tuple[Pattern, ...]


class Filter(NamedTuple):
    pattern: Pattern
    condition: Expression


class Extend(NamedTuple):
    pattern: Pattern
    variable: Variable
    expression: Expression


class Data(NamedTuple):
    variables: tuple[Variable, ...]
    rows: tuple[tuple[Constant | None, ...], ...]


class Graph(NamedTuple):
    name: Slot
    pattern: Pattern


class Group(NamedTuple):
    pattern: Pattern
    keys: tuple[Variable, ...]
    aggregates: tuple[tuple[Variable, Aggregate], ...]


class Select(NamedTuple):
    pattern: Pattern
    variables: tuple[Variable, ...]
    distinct: bool = False
    order: tuple[tuple[Expression, bool], ...] = ()  # True is descending
    limit: int | None = None
    offset: int = 0


Pattern: TypeAlias = (
    Basic | PathPattern | Join | LeftJoin | Minus | Union | Filter | Extend | Data | Graph | Group | Select
)


class Query(NamedTuple):
    form: str  # SELECT, ASK or CONSTRUCT
    select: Select
    template: tuple[Triple, ...] = ()
    base: str | None = None
    prefixes: Mapping[str, str] = MappingProxyType({})  # all that are in force
    listed: Mapping[Constant, Pairs] = MappingProxyType({})  # properties that no provider is asked for

    @property
    def triples(self) -> list[Triple]:
        """Every triple pattern for a provider. A path gives one for each of its properties, between variables."""
        found = []
        for part in parts(self.select):
            if isinstance(part, Triple):
                found.append(part)
            elif isinstance(part, Path):
                steps = [Variable(" p")] if part.operator == "!" else part.operands
                found += [Triple(Variable(" s"), step, Variable(" o")) for step in steps if not isinstance(step, Path)]
        return [each for each in found if each.predicate not in self.listed]


def parts(root: object) -> Iterator[object]:
    """A piece of algebra and all that is in it, in the order written."""
    poll()
    stack = [root]
    while stack:
        yield (part := stack.pop())
        if isinstance(part, tuple) and not isinstance(part, Variable | Constant):
            stack += reversed(part)


def mentioned(*roots: object) -> frozenset[Variable]:
    if all(type(each) is Triple for each in roots):  # as they mostly are
        return frozenset(slot for each in cast("tuple[Triple]", roots) for slot in each if type(slot) is Variable)
    return frozenset(part for part in parts(roots) if isinstance(part, Variable))


def needed(expression: Expression) -> list[Variable]:
    """The written variables that an expression reads from its solution; an EXISTS may bind its own."""
    if isinstance(expression, Apply):
        return [variable for argument in expression.arguments for variable in needed(argument)]
    return [expression] if isinstance(expression, Variable) and not expression.name.startswith(" ") else []


def in_scope(pattern: Pattern) -> list[Variable]:
    """The variables that a pattern may bind (section 18.2.1), in the order written."""
    poll()
    found: list[Variable] = []
    stack: list[object] = [pattern]
    while stack:
        match part := stack.pop():
            case Variable():
                found += [] if part.name.startswith(" ") else [part]
            case Minus(inner, _) | Filter(inner, _):
                stack.append(inner)
            case LeftJoin(left, right, _):
                stack += [right, left]
            case Extend(inner, variable, _):
                stack += [variable, inner]
            case Select(_, variables) | Group(_, variables) | Data(variables):
                stack.append(variables)
            case tuple():
                stack += reversed(part)
    return list(dict.fromkeys(found))
