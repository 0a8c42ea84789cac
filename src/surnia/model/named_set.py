"""Sets of terms that understand names."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial, wraps
from typing import Any, Self, TypeVar

from surnia import model as m
from surnia.errors import InputError, SurniaWarning
from surnia.model.arrays import Ids
from surnia.model.names import Names, kind_of
from surnia.model.table import TermTable
from surnia.model.warning import warn

T = TypeVar("T", bound=m.Term, covariant=True)
Resolver = Callable[[Any], m.Term | None]  # None means that it is no member


class NamedSet(frozenset[T]):
    """A frozenset that takes a name for a member: after `in`, and in what it is combined or compared with."""

    _resolve: Resolver

    def __new__(cls, members: Iterable[T], resolve: Resolver) -> Self:
        made = super().__new__(cls, members)
        made._resolve = resolve
        return made

    def __contains__(self, member: object) -> bool:
        return super().__contains__(self._term(member))

    def __reduce__(self) -> tuple[Any, ...]:
        """The members go in a table of their own, as a union may have some that the ontology lacks."""
        table, members = TermTable(), list(super().__iter__())
        terms = table.intern_all(each for each in members if isinstance(each, m.Term))
        others = [each for each in members if not isinstance(each, m.Term)]
        return _unpickled, (type(self), table, terms, others), vars(self)

    def copy(self, _: object = None) -> Self:
        """The set itself, as it cannot change."""
        return self

    __copy__ = __deepcopy__ = copy

    def _term(self, member: object) -> object:
        return self._resolve(member) or member if isinstance(member, str | int | float) else member


def entities_of(names: Names, kind: type[m.Entity]) -> Resolver:
    """As for an argument, a name that stands for no entity or for several raises UnknownNameError."""
    return partial(_entity, names, kind)


def signature_of(names: Names, kind: type[m.Entity]) -> Resolver:
    """For all the entities of a kind. That a name stands for none is then an answer, and so only a warning."""
    return partial(_entity_if_any, names, kind)


def literals_of(literals: Iterable[m.Literal]) -> Resolver:
    return partial(_literal, {literal.lexical_form: literal for literal in literals})


def _entity(names: Names, kind: type[m.Entity], name: Any) -> m.Term:
    """Subclasses of str, such as rdflib's, compare and add in ways of their own."""
    entity: m.Term = names.table.term(names.resolve(str(name) if isinstance(name, str) else name, kind))
    return entity


def _entity_if_any(names: Names, kind: type[m.Entity], name: object) -> m.Term | None:
    if isinstance(name, str) and not names.candidates(str(name), kind):
        warn(SurniaWarning(f"the ontology has no {kind_of(kind)} called {name}"))
        return None
    return _entity(names, kind, name)


def _literal(by_text: dict[str, m.Literal], text: object) -> m.Term | None:
    if not isinstance(text, str):
        raise InputError(f"expected a Literal or its text, but got {text!r}")
    return by_text.get(str(text))


def _unpickled(cls: type[NamedSet[Any]], table: TermTable, terms: Ids, others: list[object]) -> NamedSet[Any]:
    return frozenset.__new__(cls, table.terms(terms.tolist()) + others)


def _taking_names(name: str) -> Callable[..., Any]:
    method, is_operator = getattr(frozenset, name), name.startswith("__")

    @wraps(method)
    def operation(self: NamedSet[Any], *others: Iterable[object]) -> Any:
        if is_operator and not isinstance(others[0], set | frozenset):
            return NotImplemented
        found = method(self, *(each if isinstance(each, NamedSet) else set(map(self._term, each)) for each in others))
        return NamedSet(found, self._resolve) if isinstance(found, frozenset) else found

    return operation


for _name in (
    *("union", "intersection", "difference", "symmetric_difference", "issubset", "issuperset", "isdisjoint"),
    *(f"__{each}__" for each in ("or", "and", "sub", "xor", "ror", "rand", "rsub", "rxor", "le", "lt", "ge", "gt")),
):
    setattr(NamedSet, _name, _taking_names(_name))
