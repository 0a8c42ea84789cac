"""The triples that match one pattern: rows (s, p, o) of the texts of IRIs, anonymous individuals and literals."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.patterns import DECLARATIONS
from surnia.mappings.triples import mapped_triples
from surnia.model.arrays import Ids, Lists, ids, joined, rows, stacked
from surnia.model.term import TEXT
from surnia.querying.chaining import Chaining
from surnia.querying.entailed_facts import EntailedFacts
from surnia.querying.stated import StatedTriples
from surnia.querying.terminology import EntailedTerminology
from surnia.rl.facts import individuals_of, link_rows, nodes_of, united
from surnia.rl.graph import remark_triples
from surnia.sparql import schema
from surnia.sparql.algebra import TYPE

_HIERARCHIES = (vocab.SUB_CLASS_OF, vocab.EQUIVALENT_CLASS, vocab.SUB_PROPERTY_OF, vocab.EQUIVALENT_PROPERTY)

Facts = Callable[[Ids], Ids]


class EntailedGraph:
    """An end of a pattern is a node, a class expression, or None for a variable."""

    def __init__(self, chaining: Chaining, stated: StatedTriples, extremes: bool) -> None:
        """With `extremes`, variables stand for owl:Thing and owl:Nothing too."""
        self.chaining, self.table, self._stated, self._extremes = chaining, chaining.table, stated, extremes
        self.facts = EntailedFacts(chaining)
        self._schema = schema.SchemaPatterns(
            chaining.store, EntailedTerminology(chaining, self.facts.note), extremes=extremes
        )
        self._words: list[int] = self.table.texts(vocab.IRIS).tolist()
        self._reserved = dict(zip(self._words, vocab.IRIS[: vocab.TYPES.stop], strict=False))

    def triples(self, start: int | None, predicate: int | None, end: int | None, *, ends: Ids | None = None) -> Ids:
        """At least those that fit the pattern, each once. `ends` are the only nodes that a variable `end` may be."""
        if predicate is None:
            return self._everything(start, end)
        if ends is not None and start is None and end is None and predicate == self._words[vocab.TYPE]:
            found = stacked(self.members(None, partial(self.facts.among, ends)), self._declarations())
        else:
            found = self._entailed(start, predicate, end)
        stated = stacked(self._stated.matching(predicate, end), self._attributes(predicate))
        return united(found, stated) if len(stated) else found

    def _entailed(self, start: int | None, predicate: int, end: int | None) -> Ids:
        word, table = self._reserved.get(predicate), self.table
        if word == TYPE.text:
            return self._typings(start, end)
        if word == schema.SAME_AS:
            return self._equalities()
        if word == schema.DIFFERENT_FROM:
            return self._differences(start, end)
        if word in schema.RELATIONS:
            pairs = self._schema.pairs(start, word, end)
            return united(rows(nodes_of(table, pairs[:, 0]), predicate, nodes_of(table, pairs[:, 1])))
        if word and self._words.index(predicate) in vocab.PREDICATES:
            return _only_as_stated(word)
        return united(self.links(predicate, self.facts.of), self._remarks(predicate))

    def links(self, predicate: int | None, facts: Facts) -> Ids:
        found = facts(self._entities(predicate, m.ObjectProperty, m.DataProperty))
        return rows(found[:, 1], self.table.argument(found[:, 0], 0), found[:, 2])

    def members(self, name: int | None, facts: Facts) -> Ids:
        thing, classes = self.table.intern(m.THING), self._entities(name, m.Class)
        classes = classes[classes != thing]
        if name == self._words[vocab.THING] or (name is None and self._extremes):
            classes = joined(classes, [thing])
        found = facts(classes)
        return rows(found[:, 1], self._words[vocab.TYPE], self.table.argument(found[:, 0], 0))

    def _typings(self, start: int | None, end: int | None) -> Ids:
        if end is None:
            return stacked(self._classes_of(start), self._declarations())
        table, typing, word = self.table, self._words[vocab.TYPE], self._reserved.get(end)
        if not word or self._words.index(end) not in vocab.TYPES:
            if not table.are(ids([end]), m.ClassExpression)[0]:
                return self.members(end, self.facts.of)
            subjects = self.facts.instances(ids([end]))[:, 1]
        elif word in schema.INDIVIDUALS:
            subjects = self.chaining.individuals[table.tags[self.chaining.individuals] == TEXT]
        elif word in schema.ENTITY_KINDS or word in schema.CHARACTERISTICS:
            subjects = self._schema.instances(word, start)
        else:
            return _only_as_stated(word)
        return rows(subjects, typing, end)

    def _classes_of(self, start: int | None) -> Ids:
        return self.members(None, self.facts.of if start is None else partial(self.facts.about, start))

    def _declarations(self) -> Ids:
        """The stated types that belong to OWL's own vocabulary."""
        table, store, typing = self.table, self.chaining.store, self._words[vocab.TYPE]
        declared = table.argument(store.of(m.Declaration), 0)
        found = [
            rows(table.argument(table.only(declared, kind), 0), typing, self._words[word])
            for word, kind in DECLARATIONS.items()
        ]
        read = self._stated.read
        meta = np.isin(read[:, 2], self._words[vocab.TYPES.start : vocab.TYPES.stop])
        return united(*found, read[meta & (read[:, 1] == typing) & (read[:, 0] >= 0)])

    def _everything(self, start: int | None, end: int | None) -> Ids:
        """What `materialize` writes, with the facts that the rules miss."""
        parts = [self.links(None, self.facts.of), self._classes_of(start), self._remarks(None)]
        parts.append(self._stated.everything)
        for found in (self._equalities(), *(self.triples(start, self._words[word], end) for word in _HIERARCHIES)):
            parts.append(found if self._extremes else found[found[:, 0] != found[:, 2]])
        parts.append(self._attributes(None))
        return united(*(part if start is None else part[part[:, 0] == start] for part in parts))

    def _equalities(self) -> Ids:
        same = self.facts.same()
        return rows(same[:, 1], self._words[vocab.SAME_AS], same[:, 2])

    def _differences(self, start: int | None, end: int | None) -> Ids:
        table, everyone, fixed = self.table, self.chaining.individuals, end if start is None else start
        others = everyone if fixed is None else everyone[everyone == fixed]
        outside = table.make_all(m.ObjectComplementOf, table.make_all(m.ObjectOneOf, individuals_of(table, others)))
        found = self.facts.instances(outside)
        first = nodes_of(table, table.argument(table.argument(found[:, 0], 0), 0))
        different = self._words[vocab.DIFFERENT_FROM]
        return united(
            rows(first, different, found[:, 1]), rows(found[:, 1], different, first), self._remarks(different)
        )

    def _remarks(self, predicate: int | None) -> Ids:
        """Annotations, which subproperties and equal names pass on."""
        is_annotation = len(self._entities(predicate, m.AnnotationProperty))
        if predicate not in (None, self._words[vocab.DIFFERENT_FROM]) and not is_annotation:
            return stacked()
        found = self.facts.cached("remarks", self._all_remarks)
        return found if predicate is None else ids(found[found[:, 1] == predicate])

    def _all_remarks(self) -> Ids:
        store, table = self.chaining.store, self.table
        found = link_rows(table, store.of(m.AnnotationAssertion))
        found = rows(found[:, 1], table.argument(found[:, 0], 0), found[:, 2])
        read = self._stated.read
        remarking = joined(table.argument(store.entities(m.AnnotationProperty), 0), [self._words[vocab.DIFFERENT_FROM]])
        found = stacked(found, read[np.isin(read[:, 1], remarking) & (read >= 0).all(axis=1)])
        if closure := self.facts.lower:
            closure.tables.create("remarked", "spo", found)
            found = stacked(found, closure.tables.fetch(remark_triples(closure, store, "remarked")))
        return united(found)

    def _attributes(self, predicate: int | None) -> Ids:
        """The mapped values that no axiom is about. Only equal names pass them on."""
        chaining, table = self.chaining, self.table
        wanted = [each for each in chaining.attributes if predicate in (None, table.text(each.predicate.texts[0]))]

        def read() -> Ids:
            found, same = mapped_triples(wanted, chaining.planner.mapped.database, table), self.facts.same()
            owners, names = Lists.grouped(same[:, 1], same[:, 2], len(table)).pairs(found[:, 0])
            return stacked(found, rows(names, found[owners, 1], found[owners, 2])[names != found[owners, 0]])

        return self.facts.cached((mapped_triples, predicate), read) if wanted else stacked()

    def _entities(self, name: int | None, *kinds: type[m.Entity]) -> Ids:
        entities = self.chaining.store.entities(*kinds)
        return entities if name is None else entities[self.table.argument(entities, 0) == name]


def _only_as_stated(word: str) -> Ids:
    """Nothing is entailed of a structural word, and any other that is left is refused."""
    if word in schema.STRUCTURAL:
        return stacked()
    hint = "write a class expression with blank nodes and no variable, or query the output of `surnia convert`"
    raise InputError(f"a pattern with {schema.short(word)} is not supported", "query", hint=hint)
