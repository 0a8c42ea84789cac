"""An expression constraint as a tree. The brief and the long syntax give the same one."""

from __future__ import annotations

from typing import TYPE_CHECKING, Generic, Literal, NamedTuple, TypeAlias, TypeVar

if TYPE_CHECKING:
    from decimal import Decimal

_Operand = TypeVar("_Operand")


class Reference(NamedTuple):
    """Some components, by their ids."""

    ids: tuple[int, ...]
    is_written: bool = True  # or else a keyword stands for them, and a release need not have them


class Wildcard(NamedTuple):
    symbol: str = "*"


class AlternateIdentifier(NamedTuple):
    scheme: str
    code: str


class Hierarchy(NamedTuple):
    operator: str  # in the brief syntax
    operand: Expression


class MemberOf(NamedTuple):
    reference_sets: Expression
    fields: tuple[str, ...] = ()  # or just "*"
    filters: tuple[Filter, ...] = ()


class Containing(NamedTuple):
    """`^R`: the reference sets that have any of the concepts."""

    concepts: Expression
    filters: tuple[Filter, ...] = ()


class Compound(NamedTuple, Generic[_Operand]):
    operator: str  # AND, OR or MINUS
    operands: tuple[_Operand, ...]


class Refined(NamedTuple):
    focus: Expression
    refinement: Refinement


class Dotted(NamedTuple):
    focus: Expression
    attributes: tuple[Expression, ...]


class Filtered(NamedTuple):
    focus: Expression
    constraints: tuple[FilterConstraint, ...]


class History(NamedTuple):
    focus: Expression
    associations: Expression


class Cardinality(NamedTuple):
    least: int = 1
    most: int | None = None


class Attribute(NamedTuple):
    cardinality: Cardinality
    is_reversed: bool
    name: Expression
    operator: str
    value: Value


class Group(NamedTuple):
    cardinality: Cardinality
    attributes: Refinement


class FilterConstraint(NamedTuple):
    """One row of the table must pass all the filters."""

    table: Literal["concept", "description"]
    filters: tuple[Filter, ...]


class Filter(NamedTuple):
    field: str  # a column of RF2, or "dialect"
    operator: str
    value: Value | Times | Languages | Dialects


class Number(NamedTuple):
    value: Decimal


class Boolean(NamedTuple):
    value: bool | None  # None is either


class SearchTerm(NamedTuple):
    technique: Literal["match", "wild", "exact"]
    parts: tuple[str, ...]  # the words; what stands between the stars; or the whole text


class Strings(NamedTuple):
    alternatives: tuple[SearchTerm, ...]


class Times(NamedTuple):
    alternatives: tuple[int | None, ...]  # None is not yet published


class Languages(NamedTuple):
    codes: tuple[str, ...]


class Dialects(NamedTuple):
    alternatives: tuple[tuple[Expression, Reference | None], ...]  # language reference sets, and acceptabilities


Expression: TypeAlias = (
    "Reference | Wildcard | AlternateIdentifier | Hierarchy | MemberOf | Containing | Compound[Expression] "
    "| Refined | Dotted | Filtered | History"
)
Refinement: TypeAlias = "Attribute | Group | Compound[Refinement]"
Value: TypeAlias = "Expression | Number | Boolean | Strings"
