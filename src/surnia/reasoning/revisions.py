"""Axioms that change, and the one place where what is derived from them is brought up to date or dropped."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from itertools import count
from typing import Any, Generic, Protocol, Self, TypeVar, cast, overload

from surnia.errors import InputError
from surnia.model.edits import Editor
from surnia.model.names import Names
from surnia.model.store import AxiomStore, Change, Document
from surnia.monitoring.monitor import Monitor

_T = TypeVar("_T")


class Living(Protocol):
    """What outlasts a revision."""

    def revise(self, change: Change) -> object:
        """Go on with the changed store. If this raises, the object is discarded."""


_L = TypeVar("_L", bound=Living)


class _Revision:
    def __init__(self, names: Names) -> None:
        self.names, self.derived = names, dict[Hashable, Any]()


class Revisions:
    """For one thread at a time. An edit does no reasoning, and an interrupted one has no effect."""

    def __init__(self, store: AxiomStore, monitor: Monitor, names: Names | None = None) -> None:
        self.table, self.monitor = store.table, monitor
        self._current = _Revision(names or Names(store))
        self._living: dict[Hashable, tuple[Any, AxiomStore]] = {}  # each with the store that it last saw
        self._editor, self._assumptions = Editor(), count(1)

    @property
    def store(self) -> AxiomStore:
        """That of the current revision. It never changes: each revision has its own."""
        return self._current.names.store

    @property
    def names(self) -> Names:
        return self._current.names

    def add(self, documents: Sequence[Document]) -> None:
        self.move_to(self._editor.add(self.store, documents))

    def remove(self, documents: Sequence[Document]) -> None:
        """All their axioms or none; one without annotations also stands for itself with any. What could not be loaded
        of them is no longer missed."""
        axioms = (axiom for each in documents for axiom in each.without(each.added).axioms.tolist())
        found = {axiom: self._editor.stated_as(self.store, axiom) for axiom in axioms}
        if absent := [axiom for axiom, stated in found.items() if not stated]:
            from surnia.formats.manchester.rendering import namer, render

            first = render(self.table.term(absent[0]), namer(self.names))
            others = f" (nor {len(absent) - 1:,} more of those given)" if absent[1:] else ""
            hint = "only a stated axiom can be removed; `explain` finds those from which another follows"
            raise InputError(f"the ontology does not state the axiom {first}{others}", hint=hint)
        store = self._editor.remove(self.store, [each for stated in found.values() for each in stated])
        if reasons := {reason for each in documents for reason in each.reasons}.intersection(store.reasons):
            store = AxiomStore(self.table, [each.no_longer_lacking(reasons) for each in store.documents])
        self.move_to(store)

    def assume(self, documents: Sequence[Document]) -> int:
        """Add documents until `retract` is given the result."""
        assumption = next(self._assumptions)
        self.add([each._replace(assumption=assumption) for each in documents])
        return assumption

    def retract(self, assumption: int) -> None:
        self.move_to(self._editor.retract(self.store, assumption))

    def derived(self, key: Hashable, compute: Callable[[], _T]) -> _T:
        """Something that is computed once in a revision, and dropped with it."""
        derived = self._current.derived
        if key not in derived:
            derived[key] = compute()
        return cast("_T", derived[key])

    def has_derived(self, key: Hashable) -> bool:
        return key in self._current.derived

    def living(self, key: Hashable, make: Callable[[], _L]) -> _L:
        """Something that is made once. When it is next needed, it is told of all edits since, as one change."""
        store = self.store
        thing, seen = self._living.get(key) or (make(), store)
        if seen is not store:
            del self._living[key]
            thing.revise(store.since(seen))
        self._living[key] = thing, store
        return cast("_L", thing)

    def move_to(self, store: AxiomStore) -> None:
        """Go on with any store of the same table, such as an earlier one."""
        self._current = _Revision(self.names.revised(store))


class View:
    """Methods over the current revision. A view keeps nothing itself, so it cannot go stale."""

    def __init__(self, revisions: Revisions) -> None:
        self.revisions, self.table, self.monitor = revisions, revisions.table, revisions.monitor

    @property
    def store(self) -> AxiomStore:
        return self.revisions.store

    @property
    def names(self) -> Names:
        return self.revisions.names


class per_revision(Generic[_T]):
    """A property of a view that is computed once in each revision. Its value must not refer to the view."""

    def __init__(self, compute: Callable[[Any], _T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    @overload
    def __get__(self, view: None, owner: type) -> Self: ...
    @overload
    def __get__(self, view: View, owner: type) -> _T: ...
    def __get__(self, view: View | None, owner: type) -> _T | Self:
        return self if view is None else view.revisions.derived(self, lambda: self._compute(view))
