"""What all terms share: construction, equality and printing, driven by the fields that each class declares.

The classes in `expressions`, `axioms` and `rules` are the one table of constructors. `CONSTRUCTORS` lists them by
tag, and the integer table, the readers and the writers take each constructor's shape from there.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import total_ordering
from itertools import repeat
from typing import Any, ClassVar, NamedTuple, NoReturn, TypeVar, dataclass_transform

from surnia.model.printing import full_iri, spell

# Tags of the three kinds of table entry that have no public class.
TEXT = 0  # a string
GROUP = 1  # one collection of a constructor that has two
ANNOTATED = 2  # an axiom or annotation, followed by its annotations

CONSTRUCTORS: dict[int, type[Term]] = {}
SORTS: dict[str, type[Term]] = {}

_T = TypeVar("_T")


class Field(NamedTuple):
    """One argument of a constructor."""

    name: str
    sort: str  # a key of SORTS, "str" or "int"
    collection: type[frozenset[Any]] | type[tuple[Any, ...]] | None


@total_ordering
@dataclass_transform(frozen_default=True)
class Term:
    """A piece of OWL 2 syntax. Terms are immutable and compare by structure; `str` gives functional syntax."""

    TAG: ClassVar[int]
    FIELDS: ClassVar[tuple[Field, ...]] = ()  # without `annotations`
    LEAST: ClassVar[int]  # how many members the grammar asks of a collection
    ANNOTATABLE: ClassVar[bool]
    GROUP_KEYWORDS: ClassVar[tuple[str, ...]]  # what opens each collection in functional syntax, if there are two
    INLINE: ClassVar[int | None]  # the position of the collection, if there is just one
    __match_args__: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls, *, abstract: bool = False, least: int = 0, groups: tuple[str, ...] = ()) -> None:
        SORTS[cls.__name__] = cls
        declared = [_field(name, text) for name, text in cls.__annotations__.items()]
        cls.FIELDS += tuple(field for field in declared if field.name != "annotations")
        if not abstract:
            cls.TAG = ANNOTATED + 1 + len(CONSTRUCTORS)
            cls.LEAST, cls.GROUP_KEYWORDS = least, groups
            collections = [position for position, field in enumerate(cls.FIELDS) if field.collection]
            cls.INLINE = collections[0] if len(collections) == 1 else None
            cls.ANNOTATABLE = hasattr(cls, "annotations")
            names = tuple(field.name for field in cls.FIELDS) + ("annotations",) * cls.ANNOTATABLE
            type.__setattr__(cls, "__match_args__", names)
            CONSTRUCTORS[cls.TAG] = cls

    def __init__(self, *arguments: Any, **named: Any) -> None:
        cls = type(self)
        if not hasattr(cls, "TAG"):
            raise TypeError(f"{cls.__name__} is abstract")
        names = cls.__match_args__
        given = dict(zip(names, arguments, strict=False))
        if len(arguments) > len(names) or not named.keys() <= set(names) - given.keys():
            raise TypeError(f"{cls.__name__} takes the arguments ({', '.join(names)})")
        given |= named
        values = []
        for field in cls.FIELDS + (ANNOTATIONS,) * cls.ANNOTATABLE:
            if field.name not in given and not hasattr(cls, field.name):
                raise TypeError(f"{cls.__name__} needs the argument {field.name}")
            values.append(_checked(cls, field, given.get(field.name, getattr(cls, field.name, None))))
        self._fill(self._normalised(values))

    @staticmethod
    def _normalised(values: list[Any]) -> Sequence[Any]:
        """The one spelling of arguments that have several."""
        return values

    def _fill(self, values: Sequence[Any]) -> None:
        state = self.__dict__
        state.update(zip(self.__match_args__, values, strict=True))
        state["_hash"] = hash((self.TAG, *values))  # kept, so that hashing never recurses

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __hash__(self) -> int:
        return self._hash  # type: ignore[attr-defined, no-any-return]

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        try:
            return self.__dict__ == other.__dict__
        except RecursionError:
            return str(self) == str(other)

    def __lt__(self, other: Term) -> bool:
        """Entities sort by their IRIs. Other terms have no order, as that of literals' texts would mislead."""
        try:
            return (self.__dict__["iri"], self.TAG) < (other.__dict__["iri"], other.TAG)
        except (KeyError, AttributeError):
            return NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        """A flat list of steps, so that pickling and copying do not recurse."""
        steps: list[tuple[type[Term], list[Any]]] = []

        def note(term: Term, values: list[Any]) -> tuple[int]:
            steps.append((type(term), values))
            return (len(steps) - 1,)

        fold(self, note)
        return _rebuilt, (steps,)

    def __str__(self) -> str:
        return functional(self)

    def __repr__(self) -> str:
        return fold(self, _python_source)


def tag(constructor: type[Term]) -> int:
    """The number that stands for a constructor in the integer table."""
    return constructor.TAG


def constructors(*sorts: type[Term]) -> list[type[Term]]:
    """All constructors of the given sorts, in the order of their tags."""
    return [constructor for constructor in CONSTRUCTORS.values() if issubclass(constructor, sorts)]


def unchecked(constructor: type[Term], values: Sequence[Any]) -> Term:
    """Make a term from values known to be right, one for each name in `__match_args__`."""
    term = object.__new__(constructor)
    term._fill(values)
    return term


def unchecked_all(constructor: type[Term], columns: Sequence[Sequence[Any]]) -> list[Term]:
    """As `unchecked` for each row of the columns, with the loops left to the interpreter."""
    # CPython gives an object no dictionary of its own if its class has met the attributes on an earlier one.
    unchecked(constructor, [column[0] for column in columns])
    terms = list(map(object.__new__, repeat(constructor, len(columns[0]))))
    hashes = map(hash, zip(repeat(constructor.TAG), *columns))
    for name, column in zip((*constructor.__match_args__, "_hash"), (*columns, hashes), strict=True):
        deque(map(object.__setattr__, terms, repeat(name), column), maxlen=0)
    return terms


def values_of(term: Term) -> tuple[Any, ...]:
    """The arguments of a term, its annotations last."""
    return tuple(getattr(term, name) for name in term.__match_args__)


def parts(term: Term) -> Iterator[Term]:
    """The terms directly inside a term."""
    for value in values_of(term):
        if isinstance(value, Term):
            yield value
        elif isinstance(value, frozenset | tuple):
            yield from value


def fold(term: Term, combine: Callable[[Term, list[Any]], _T]) -> _T:
    """Evaluate a term bottom-up, without recursion.

    `combine` gets each subterm and its values, in which terms are replaced by their results and collections by lists.
    """
    results: dict[int, _T] = {}

    def evaluated(value: Any) -> Any:
        if isinstance(value, frozenset | tuple):
            return [results[id(member)] for member in value]
        return results[id(value)] if isinstance(value, Term) else value

    stack = [term]
    while stack:
        top = stack[-1]
        if waiting := [part for part in parts(top) if id(part) not in results]:
            stack += waiting
            continue
        if id(stack.pop()) in results:
            continue
        results[id(top)] = combine(top, [evaluated(value) for value in values_of(top)])
    return results[id(term)]


def functional(term: Term, name: Callable[[str], str] = full_iri) -> str:
    """A term in functional syntax, with each IRI written by `name`."""

    def combine(part: Term, values: list[Any]) -> str:
        if type(part) is SORTS["Declaration"]:
            values[0] = f"{type(values_of(part)[0]).__name__}({values[0]})"
        return spell(type(part), values, name)

    return fold(term, combine)


def _rebuilt(steps: list[tuple[type[Term], list[Any]]]) -> Term:
    """Each step is a constructor and its values, in which (i,) stands for the result of step i."""
    made: list[Term] = []

    def restored(value: Any) -> Any:
        if isinstance(value, list):
            return [made[i] for (i,) in value]
        return made[value[0]] if isinstance(value, tuple) else value

    for constructor, values in steps:
        made.append(constructor(*map(restored, values)))
    return made[-1]


def _field(name: str, annotation: str) -> Field:
    outer, _, inner = annotation.partition("[")
    if not inner:
        return Field(name, outer, None)
    return Field(name, inner.rstrip(",.] "), frozenset if outer == "frozenset" else tuple)


ANNOTATIONS = Field("annotations", "Annotation", frozenset)


def _checked(cls: type[Term], field: Field, value: Any) -> Any:
    sort = {"str": str, "int": int}.get(field.sort) or SORTS[field.sort]
    members = [value]
    if field.collection:
        if isinstance(value, Iterable) and not isinstance(value, str):
            members = list(value)
        if field.name != "annotations" and len(members) < min(cls.LEAST, 2 if field.collection is tuple else 1):
            raise ValueError(f"{cls.__name__} needs at least {cls.LEAST} {field.name}")
    for member in members:
        if not isinstance(member, sort) or isinstance(member, bool):
            raise TypeError(f"the {field.name} of {cls.__name__} must be of type {field.sort}, not {member!r}")
    if sort is int and value < 0:
        raise ValueError(f"the {field.name} of {cls.__name__} cannot be negative")
    return field.collection(members) if field.collection else sort(value) if sort is str else value


def _python_source(term: Term, values: list[Any]) -> str:
    shown = []
    for name, raw, value in zip(term.__match_args__, values_of(term), values, strict=True):
        if name == "annotations" and not value:
            continue
        if isinstance(value, list):
            shown.append(f"[{', '.join(sorted(value) if isinstance(raw, frozenset) else value)}]")
        else:
            shown.append(value if isinstance(raw, Term) else repr(value))
    return f"{type(term).__name__}({', '.join(shown)})"
