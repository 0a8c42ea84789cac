"""Finite interpretations as users hold them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from functools import cached_property
from itertools import product
from types import MappingProxyType
from typing import Any

from surnia import model as m
from surnia.datatypes.spelling import spelled
from surnia.datatypes.values import floating
from surnia.errors import InputError, LimitError, UnknownAnswerError
from surnia.formats.phrases import term_of
from surnia.logic.relations import Relation
from surnia.logic.semantics import Checker, Structure, datatype_definitions
from surnia.logic.text import NAMESPACE, Axioms, OpenNames, axioms_of, names_of
from surnia.model.arrays import Ids, ids
from surnia.model.caches import state_without_caches
from surnia.model.names import Names
from surnia.model.vocabulary import XSD
from surnia.ontology import Ontology
from surnia.results.wording import counted

_MOST_ASSIGNMENTS = 20_000
_FIXED = (
    *(m.THING, m.NOTHING, m.TOP_OBJECT_PROPERTY, m.BOTTOM_OBJECT_PROPERTY),
    *(m.TOP_DATA_PROPERTY, m.BOTTOM_DATA_PROPERTY),
)


class Interpretation:
    """A finite domain, and what each class, property and individual means in it. Whatever is not listed is empty.

    The elements are any hashable objects. `object_properties` hold pairs of elements, and `data_properties` pairs of an
    element and a Literal, bool, int, Decimal, float or str; a Literal of an unknown datatype equals no other.
    `individuals` gives each individual its element; by default, each string is the individual of that name.

    Entities may be given as objects or by name. Names are those of the `ontology`, as are defined datatypes; without
    one, any name is valid, as for `parse`. Expressions and axioms may be text in DL notation or Manchester syntax.
    """

    def __init__(
        self,
        domain: Iterable[Hashable],
        *,
        classes: Mapping[Any, Iterable[Hashable]] | None = None,
        object_properties: Mapping[Any, Iterable[tuple[Hashable, Hashable]]] | None = None,
        data_properties: Mapping[Any, Iterable[tuple[Hashable, Any]]] | None = None,
        individuals: Mapping[Any, Hashable] | None = None,
        ontology: Ontology | None = None,
    ) -> None:
        self._elements = list(dict.fromkeys(map(_hashable, _several(domain, "the domain"))))
        if not self._elements:
            raise InputError("the domain of an interpretation cannot be empty")
        self._numbers = {element: number for number, element in enumerate(self._elements)}
        self._ontology = ontology
        given = [name for each in (classes, object_properties, data_properties, individuals) for name in _keys(each)]
        names = names_of(ontology, [each for each in given if isinstance(each, m.Term)])
        if individuals is None:
            texts = [each for each in self._elements if isinstance(each, str) and each]
            individuals = {
                each: each for each in texts if ontology is None or names.candidates(each, m.NamedIndividual)
            }
        self._classes = _extensions(names, m.Class, classes, self._element)
        self._roles = _extensions(names, m.ObjectProperty, object_properties, lambda x: self._pair(x, self._element))
        self._values = _extensions(names, m.DataProperty, data_properties, lambda x: self._pair(x, _literal))
        self._individuals: dict[m.Individual, Hashable] = {
            name if isinstance(name, m.Individual) else _entity(names, name, m.NamedIndividual): self._element(element)
            for name, element in individuals.items()
        }

    @property
    def domain(self) -> frozenset[Any]:
        """The elements."""
        return frozenset(self._elements)

    @property
    def classes(self) -> Mapping[m.Class, frozenset[Any]]:
        """The members of each class that is listed."""
        return MappingProxyType(self._classes)

    @property
    def object_properties(self) -> Mapping[m.ObjectProperty, frozenset[tuple[Any, Any]]]:
        """The pairs of each object property that is listed."""
        return MappingProxyType(self._roles)

    @property
    def data_properties(self) -> Mapping[m.DataProperty, frozenset[tuple[Any, m.Literal]]]:
        """The pairs of each data property that is listed."""
        return MappingProxyType(self._values)

    @property
    def individuals(self) -> Mapping[m.Individual, Any]:
        """The element of each individual."""
        return MappingProxyType(self._individuals)

    __getstate__ = state_without_caches

    def __repr__(self) -> str:
        return f"<Interpretation of {counted(len(self._elements), 'element')}>"

    def extension(self, expression: str | m.ClassExpression | m.ObjectPropertyPath | m.DataProperty) -> frozenset[Any]:
        """The elements of a class expression; or the pairs of a property, an inverse or a chain."""
        term = term_of(expression, self._names, m.ClassExpression | m.ObjectPropertyPath | m.DataProperty)
        if term == m.TOP_DATA_PROPERTY:
            raise InputError("the extension of owl:topDataProperty is infinite")
        if isinstance(term, m.DataProperty):
            values: frozenset[Any] = self._values.get(term, frozenset())
            return values
        checker, elements = Checker(self._names.table, self._structure), self._elements
        found = checker.extension(self._names.table.intern(term))
        _require_understanding(checker)
        if isinstance(found, Relation):
            return frozenset((elements[x], elements[y]) for x, y in found)
        return frozenset(elements[x] for x in found)

    def satisfies(self, axioms: Axioms) -> bool:
        """Whether an axiom is true here; or all of several, such as an Ontology.

        Raises UnknownAnswerError where that depends on an unknown datatype or built-in, or on a part of the Ontology
        that could not be loaded.
        """
        if self.violations(axioms):
            return False
        if isinstance(axioms, Ontology) and axioms.reasons:
            raise UnknownAnswerError(f"the answer is unknown: {axioms.reasons[0]}", axioms.reasons)
        return True

    def violations(self, axioms: Axioms) -> list[m.Axiom]:
        """The axioms that are false here. An anonymous individual with no element gets the one that suits it best."""
        table, stored = self._names.table, self._stored(axioms)
        structure = self._structure
        structure = structure._replace(datatypes=datatype_definitions(table, stored) | dict(structure.datatypes))
        anonymous = table.only(table.subterms(stored), m.AnonymousIndividual).tolist()
        free = [each for each in anonymous if each not in structure.individuals]
        best: list[int] | None = None
        for tried, places in enumerate(product(range(structure.size), repeat=len(free))):
            if tried == _MOST_ASSIGNMENTS:
                raise LimitError("there are too many ways to place the anonymous individuals: list their elements")
            individuals = {**structure.individuals, **dict(zip(free, places, strict=True))}
            checker = Checker(table, structure._replace(individuals=individuals))
            found = list(checker.violations(stored))
            _require_understanding(checker)
            if not (best := found if best is None else min(best, found, key=len)):
                break
        return table.terms(best or [])

    def _stored(self, axioms: Axioms) -> Ids:
        table = self._names.table
        if isinstance(axioms, Ontology) and axioms.store.table is table:
            return axioms.store.logical_axioms
        if isinstance(axioms, Ontology) and isinstance(self._names, OpenNames):
            listed = [*self._classes, *self._roles, *self._values]
            invented = [each for each in listed if each.iri.startswith(NAMESPACE)]
            if invented and not any(axioms.names.candidates(f"<{each.iri}>") for each in invented):
                hint = "pass it to Interpretation as `ontology`"
                raise InputError("the names of the interpretation are not those of this ontology", hint=hint)
        stored = ids([table.intern(axiom) for axiom in axioms_of(axioms, self._names)[0]])
        return table.only(table.bare(stored), m.LogicalAxiom)

    @cached_property
    def _names(self) -> Names:
        return names_of(self._ontology, [*self._classes, *self._roles, *self._values, *self._individuals])

    @cached_property
    def _structure(self) -> Structure:
        table, number = self._names.table, self._numbers.__getitem__
        intern = table.intern
        return Structure(
            len(self._elements),
            {intern(name): frozenset(map(number, members)) for name, members in self._classes.items()},
            {intern(r): Relation.of((number(x), number(y)) for x, y in pairs) for r, pairs in self._roles.items()},
            {intern(p): [(number(x), intern(value)) for x, value in pairs] for p, pairs in self._values.items()},
            {intern(name): number(element) for name, element in self._individuals.items()},
            datatype_definitions(table, self._names.store.logical_axioms),
        )

    def _element(self, element: Any) -> Any:
        if _hashable(element) not in self._numbers:
            raise InputError(f"{element!r} is not in the domain of the interpretation")
        return element

    def _pair(self, pair: Any, second: Any) -> tuple[Any, Any]:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(f"a property holds pairs, not {pair!r}")
        return self._element(pair[0]), second(pair[1])


def _hashable(element: object) -> Hashable:
    try:
        hash(element)
    except TypeError:
        raise InputError(f"an element must be hashable, but {element!r} is not") from None
    return element


def _keys(meanings: object) -> Iterable[Any]:
    if not isinstance(meanings, Mapping | None):
        raise InputError(f"expected a mapping from each name to its meaning, not {meanings!r}")
    return meanings or ()


def _several(members: Any, what: str) -> Iterable[Any]:
    if isinstance(members, str) or not isinstance(members, Iterable):
        raise InputError(f"{what} must be a collection, not {members!r}")
    return members


def _entity(names: Names, name: object, kind: type[m.Entity]) -> Any:
    if not isinstance(name, str | kind):
        raise InputError(f"expected a name or an object of type {kind.__name__}, not {name!r}")
    entity = names.table.term(names.resolve(name, kind)) if isinstance(name, str) else name
    if entity in _FIXED:
        raise InputError(f"the meaning of {entity} is fixed")
    return entity


def _extensions(names: Names, kind: type[m.Entity], given: Mapping[Any, Any] | None, checked: Any) -> dict[Any, Any]:
    found: dict[Any, frozenset[Any]] = {}
    for name, members in (given or {}).items():
        entity = _entity(names, name, kind)
        listed = frozenset(map(checked, _several(members, f"the extension of {name}")))
        found[entity] = listed.union(found.get(entity, ()))
    return found


def _literal(value: object) -> m.Literal:
    match value:
        case m.Literal():
            return value
        case str():
            return m.Literal(value)
        case bool():
            text, datatype = str(value).lower(), "boolean"
        case int():
            text, datatype = str(value), "integer"
        case Decimal() if value.is_finite():
            text, datatype = f"{value:f}", "decimal"
        case float():
            text, datatype = spelled(floating("double", value))[0], "double"
        case _:
            raise InputError(f"{value!r} is not a data value", hint="use a surnia.model.Literal")
    return m.Literal(text, m.Datatype(XSD + datatype))


def _require_understanding(checker: Checker) -> None:
    if reasons := checker.literals.reasons():
        raise UnknownAnswerError(f"the answer is unknown: {reasons[0]}", reasons)
