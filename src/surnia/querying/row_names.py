"""Names for what only the mapped tables have: their individuals, and the mapping's own classes and properties."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import Any

from surnia import model as m
from surnia.errors import UnknownNameError
from surnia.formats.abbreviation import Abbreviator
from surnia.mappings.assertions import Assertion
from surnia.model.arrays import Ids, ids
from surnia.model.mapped_row import MappedRow
from surnia.model.names import Names
from surnia.model.store import AxiomStore, Document
from surnia.model.vocabulary import OWL, RDF, RDFS
from surnia.sparql.algebra import TYPE
from surnia.sql import forms
from surnia.sql.constants import IRI
from surnia.sql.scalars import Const
from surnia.sql.terms import Term


class RowNames(Names):
    """The ontology's names come first. An individual of the rows is called by its IRI or by a CURIE."""

    def __init__(
        self, ontology: Names, store: AxiomStore, vocabulary: Ids, is_individual: Callable[[str], bool]
    ) -> None:
        """`vocabulary` are further classes and properties, which `store` declares. It has the mapping's prefixes."""
        super().__init__(store)
        self._ontology, self._is_individual = ontology, is_individual
        header = Document(None, axioms=self.table.make_all(m.Declaration, vocabulary), prefixes=store.prefixes)
        self._mapping = Names(AxiomStore(self.table, [header]))

    def __reduce__(self) -> tuple[Any, ...]:
        own = {id(each) for each in self.store.documents}
        more = [each for each in self._ontology.store.documents if id(each) not in own]
        whole = AxiomStore(self.table, [*self.store.documents, *more]) if more else self.store
        return _unpickled, (whole, self._is_individual)

    def candidates(self, name: str, *sorts: type[m.Entity]) -> list[int]:
        found = self._ontology.candidates(name, *sorts) or self._mapping.candidates(name, *sorts)
        if found or not issubclass(m.NamedIndividual, sorts or m.Entity) or not name.isprintable():
            return found
        iri = self._expanded(name)
        return [self.table.named(m.NamedIndividual, iri)] if iri and self._is_individual(iri) else []

    def resolve(self, name: str | m.Entity, *sorts: type[m.Entity]) -> int:
        if sorts == (m.NamedIndividual,) and isinstance(name, str) and not self.candidates(name):
            hint = self._hint(name, sorts) or "one of the rows is called by its <IRI>, or by a prefix and the rest"
            iri = self._expanded(name)
            meant = f" (<{iri}>)" if iri and not name.startswith("<") and iri != name else ""
            raise UnknownNameError(f"neither the ontology nor a row has an individual called {name}{meant}", hint=hint)
        return super().resolve(name, *sorts)

    def label(self, entity: int) -> str | None:
        return self._ontology.label(entity)

    def display(self, entities: Ids) -> list[str]:
        """The last segment of a row's IRI is seldom more than a number, so it keeps its prefix."""
        shown, prefixed = self._ontology.display(entities), Abbreviator(self.store.prefixes).prefixed
        are_individuals = self.table.are(entities, m.NamedIndividual).tolist()
        for at, iri in enumerate(self.table.strings(entities)):
            if are_individuals[at] and iri.endswith(shown[at]):
                shown[at] = (prefixed(iri) or iri).removeprefix(":")
        return shown

    def _expanded(self, name: str) -> str | None:
        if name.startswith("<") and name.endswith(">"):
            return name[1:-1]
        prefix, colon, local = name.partition(":") if ":" in name else ("", "", name)
        if prefix in self.store.prefixes and not name.startswith("'"):
            return self.store.prefixes[prefix] + local
        return name if colon else None


def _unpickled(store: AxiomStore, is_individual: Callable[[str], bool]) -> RowNames:
    stated = AxiomStore(store.table, [each for each in store.documents if not isinstance(each.name, MappedRow)])
    return RowNames(Names(stated), store, ids(), is_individual)


def iri_of(term: Term) -> str | None:
    """If it is the same in all rows."""
    text = term.text
    return str(text.value) if term.kind == IRI and isinstance(text, Const) else None


def is_reserved(iri: str) -> bool:
    return iri.startswith((OWL, RDF, RDFS))


def individual_terms(assertion: Assertion) -> list[Term]:
    is_link = not assertion.object.is_literal and iri_of(assertion.predicate) != TYPE.text
    return [assertion.subject, assertion.object] if is_link else [assertion.subject]


def vocabulary_of(assertions: Iterable[Assertion], names: Names) -> Ids:
    """The classes and properties that the mapping names, and the ontology does not."""
    found = list[m.Entity]()
    for each in assertions:
        is_typing = (iri := iri_of(each.predicate)) == TYPE.text
        iri = iri_of(each.object) if is_typing else iri
        if iri and not is_reserved(iri) and not names.candidates(f"<{iri}>"):
            found.append(
                (m.Class if is_typing else m.DataProperty if each.object.is_literal else m.ObjectProperty)(iri)
            )
    return names.table.intern_all(dict.fromkeys(found))


def fits(templates: Collection[forms.Form], iri: str) -> bool:
    """Whether some row could have an IRI, whatever the tables hold now."""
    return any(
        forms.split(each, iri) is not None if forms.can_split(each) else iri.startswith(each.prefix)
        for each in templates
    )
