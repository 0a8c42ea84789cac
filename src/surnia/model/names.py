"""Names for people: the entity that an IRI, CURIE, short name or label stands for, and how to show an entity."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from surnia import model as m
from surnia.errors import UnknownNameError, did_you_mean
from surnia.model.arrays import Ids, ids, joined
from surnia.model.edits import parts_of
from surnia.model.expressions import BUILT_IN
from surnia.model.name_index import NameIndex, short_name
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import OBO, SNOMED

CONCEPT_REFERENCE = r"[0-9]{6,18}\s*\|[^|\n]*\|"
"""As SNOMED CT names a concept: 73211009 |Diabetes mellitus|. The term is only for the reader."""

_NONE = ids()


def kind_of(*sorts: type[m.Term]) -> str:
    """Sorts of entity in words: "class or object property"."""
    return " or ".join(" ".join(re.findall("[A-Z][a-z]+", sort.__name__)).lower() for sort in sorts)


def with_article(words: str) -> str:
    return f"{'an' if words[0].lower() in 'aeio' else 'a'} {words}"


class Names:
    """The names of the entities in a store's signature, and of the built-in ones."""

    def __init__(self, store: AxiomStore, index: NameIndex | None = None) -> None:
        """`index` is that of the store or, if that is edited, of its base."""
        self.store, self.table = store, store.table
        self._base, self._edits = parts_of(store)
        self._index = index or NameIndex.of(self._base)
        self._patch: tuple[Ids, NameIndex] | None = None

    def revised(self, store: AxiomStore) -> Names:
        """Those of a later store, with what has been indexed and still holds."""
        base, edits = parts_of(store)
        names = Names(store, self._index if base is self._base else None)
        if base is self._base and edits.others is self._edits.others and edits.signature is self._edits.signature:
            names._patch = self._patch
        return names

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.store,)

    def candidates(self, name: str, *sorts: type[m.Entity]) -> list[int]:
        """The entities of these sorts (default: all) that a name may stand for.

        An IRI, bare or in angle brackets, wins over a CURIE, and that over short names and labels. A name in single
        quotes is a label first. Only if nothing else matches is case ignored.
        """
        sorts = sorts or (m.Entity,)
        if not name.isascii() and re.search("[\ud800-\udfff]", name):  # as in an argument that is not UTF-8
            return []
        if name.startswith("<") and name.endswith(">"):
            return self._with_iris([name[1:-1]], sorts)
        if name.endswith("|") and re.fullmatch(CONCEPT_REFERENCE, name):
            return self._found(lambda index: index.ending_in(name.partition("|")[0].rstrip()), sorts)
        if name.isdigit() and self._with_iris([SNOMED + name], (m.Entity,)):  # a concept's id is no label
            return self._found(lambda index: index.ending_in(name), sorts)
        quoted = len(name) > 1 and name[0] == name[-1] == "'"
        name = name[1:-1] if quoted else name
        prefix, colon, local = name.partition(":")
        # OBO puts a # before a local name that has an underscore, but OWL files of the same ontologies often do not.
        namespaces = [self.store.prefixes[prefix]] if prefix in self.store.prefixes else []
        expanded = [each + local for each in namespaces or (f"{OBO}{prefix}_", f"{OBO}{prefix}_#")] if colon else []
        return (
            (self._found(lambda index: index.labelled(name), sorts) if quoted else [])
            or self._with_iris([name], sorts)
            or self._with_iris(expanded, sorts)
            or self._found(lambda index: joined(index.ending_in(name), index.labelled(name)), sorts)
            or self._found(lambda index: index.in_any_case(name), sorts)
        )

    def resolve(self, name: str | m.Entity, *sorts: type[m.Entity]) -> int:
        """The one entity for a name; or an UnknownNameError with near matches."""
        sorts = sorts or (m.Entity,)
        if isinstance(name, m.Entity) and isinstance(name, sorts):
            sorts = (type(name),)
            name = f"<{name.iri}>"
        elif not isinstance(name, str):
            raise UnknownNameError(f"expected the name of {with_article(kind_of(*sorts))}, but got {name!r}")
        found = self.candidates(name, *sorts)
        if len(found) == 1:
            return found[0]
        if found:
            choices = [f"<{self.table.string(each)}> ({kind_of(self.table.constructor(each))})" for each in found]
            raise UnknownNameError(f"the name {name} is ambiguous", hint="it could be " + " or ".join(sorted(choices)))
        raise UnknownNameError(f"the ontology has no {kind_of(*sorts)} called {name}", hint=self._hint(name, sorts))

    def label(self, entity: int) -> str | None:
        """Its rdfs:label, or else its skos:prefLabel; English or untagged if there is one."""
        label = self._labels_of(ids(self.table.arguments_of(entity)[:1])).item()
        return self.table.string(label) if label >= 0 else None

    def labels(self, entities: Ids) -> Ids:
        """The same as a literal for each, or -1."""
        return self._labels_of(self.table.argument(entities, 0)) if len(entities) else _NONE

    def display(self, entities: Ids) -> list[str]:
        """Each entity's label, or else its short name."""
        labels = self.labels(entities)
        strings = self.table.strings(np.where(labels >= 0, labels, entities))
        return [text if has else short_name(text) for text, has in zip(strings, (labels >= 0).tolist(), strict=True)]

    def _indexes(self) -> list[tuple[NameIndex, Ids]]:
        """Each with the IRIs about which it is out of date."""
        if not any((*self._edits.others, *self._edits.signature)):
            return [(self._index, _NONE)]
        edited, patch = self._patch = self._patch or self._index.patch(self._edits)
        return [(self._index, edited), (patch, _NONE)]

    def _labels_of(self, iris: Ids) -> Ids:
        (index, edited), *patches = self._indexes()
        labels = index.best_labels(iris)
        for patch, _ in patches:
            labels = ids(np.where(np.isin(iris, edited), patch.best_labels(iris), labels))
        return labels

    def _with_iris(self, iris: list[str], sorts: tuple[type[m.Entity], ...]) -> list[int]:
        return self._found(lambda _: ids([self.table.find_text(iri) for iri in iris]), sorts)

    def _found(self, look_up: Callable[[NameIndex], Ids], sorts: tuple[type[m.Entity], ...]) -> list[int]:
        """The entities of some sorts with the IRIs that an index gives."""
        found = {
            entity
            for index, edited in self._indexes()
            for iri in look_up(index).tolist()
            if not (len(edited) and iri in edited)
            for entity in index.entities(iri).tolist()
        }
        return sorted(entity for entity in found if issubclass(self.table.constructor(entity), sorts))

    def _as_inactive(self, name: str) -> str | None:
        concept = re.fullmatch(rf"(?:<?{re.escape(SNOMED)}|\w*:)?([0-9]+)(?:>|\s*\|.*)?", name)
        if not concept or (following := self.store.inactive.get(SNOMED + concept[1])) is None:
            return None
        shown = []
        for iri in following:
            label = next(map(self.label, self.candidates(f"<{iri}>")), None)
            shown.append(short_name(iri) + (f" |{label}|" if label else ""))
        return "it is an inactive concept" + (f", replaced by {' and '.join(shown)}" if shown else "")

    def _hint(self, name: str, sorts: tuple[type[m.Entity], ...]) -> str | None:
        if other := self.candidates(name):
            return f"it is the name of an entity of another kind: {kind_of(self.table.constructor(other[0]))}"
        if inactive := self._as_inactive(name):
            return inactive
        entities = joined(self.store.entities(*sorts), self.table.only(self.table.intern_all(BUILT_IN), *sorts))
        wanted = short_name(name.strip("<>'")).casefold()
        known = {text.casefold(): text for text in map(short_name, self.table.strings(entities))}
        known |= {text.casefold(): text for text in self.display(entities)}
        # Comparing properly is slow, so first keep the names that share the most letter triples.
        triples = [wanted[i : i + 3] for i in range(min(len(wanted) - 2, 12))]
        shortlist = sorted(known, key=lambda text: (-sum(triple in text for triple in triples), len(text)))[:2000]
        shown = {key: f"'{known[key]}'" if " " in known[key] else known[key] for key in shortlist}
        return did_you_mean(wanted, shown, 3)
