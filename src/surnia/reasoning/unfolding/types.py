"""Patterns whose class is a variable, as in counts by category."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from surnia.mappings.branches import Branch
from surnia.model.arrays import Ids, Lists, distinct, ids, is_among, joined, where
from surnia.ql.passes import Union
from surnia.ql.type_sets import nodes_of
from surnia.ql.unfolding import CLASS, START, Source, branch
from surnia.reasoning.unfolding.joins import branches
from surnia.reasoning.unfolding.members import Members
from surnia.reasoning.unfolding.places import Places
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.sparql.algebra import Slot
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql import tree
from surnia.sql.constants import IRI, Constant

_MOST_PAIRS = 2_000_000  # of a code and a class above it
_MOST_DEFINED = 100  # classes that a feature gives
Subsumers = Callable[[Ids, Ids], Lists]  # as `Engine.subsumers`, for all axioms. Raises NotUnfoldableError.


class Types:
    def __init__(self, members: Members, places: Places, has_all_axioms: bool) -> None:
        self._has_all_axioms = has_all_axioms
        self._members, self._places, self._oracle = members, places, members.oracle
        self._tbox = places.unfolding.tbox

    def defined(self, classes: Ids) -> Ids:
        """Those that may have a member with no stated class below them."""
        return self._defined(classes, self._places.all, self._places.codes)

    def of(self, subject: Slot, classes: Ids, among: list[Constant] | None) -> Union:
        """Binds the subject, and CLASS to each of the classes that it is in. Only those `among` some may matter."""
        places = self._places.all if among is None else sorted({p for e in among for p in self._places.of_term(e)})
        found, defined = [], self._defined(classes, places, codes := cache(partial(self._codes, among)))
        for each in defined.tolist():
            value = rdf.value_of(rdf.constant(Constant(IRI, self._tbox.table.string(each))))
            found += [member.placing(CLASS, value) for member in branches(self._members.of(each), (subject,))]
        others = classes[~is_among(classes, defined)]
        for place in places if len(others) else ():
            for source in self._places.coded[place]:
                found += self._by_code(source if among is None else source.about(among), subject, others, codes(place))
        return found

    def subclasses(self, lower: Ids, upper: Ids, subsumers: Subsumers) -> tuple[Ids, Ids]:
        """The pairs of a class and one above it. Only those that imply what the oracle is not told need `subsumers`."""
        candidates = joined([bottom := self._tbox.form.bottom], upper[upper != bottom])
        is_known, pairs = self._members.scope.knows_superclasses(lower) & self._has_all_axioms, []
        for subjects, ask in ((lower[is_known], self._oracle.subsumers), (lower[~is_known], subsumers)):
            if len(subjects):
                owners, above = ask(subjects, candidates).pairs(ids(np.arange(len(subjects))))
                empty = subjects[owners[above == 0]]
                pairs.append((subjects[owners[above > 0]], candidates[above[above > 0]]))
                pairs.append((np.repeat(empty, len(upper)), np.tile(upper, len(empty))))
        return joined(ids(), *(below for below, _ in pairs)), joined(ids(), *(above for _, above in pairs))

    def _defined(self, classes: Ids, places: list[int], codes: Callable[[int], Ids]) -> Ids:
        if len(found := self._members.beyond_codes(classes, places, codes)) > _MOST_DEFINED:
            raise NotUnfoldableError("too many classes are defined over the rows")
        return found

    def _codes(self, among: list[Constant] | None, place: int) -> Ids:
        if among is None:
            return self._places.codes(place)
        anything, unfolding = np.ones_like(self._tbox.is_class), self._places.unfolding
        found = (nodes_of(unfolding, source.about(among), anything) for source in self._places.coded[place])
        return distinct(joined(ids(), *found))

    def _by_code(self, source: Source, subject: Slot, classes: Ids, codes: Ids) -> Union:
        """A join with the pairs of a code that occurs and a class above it."""
        unfolding, each = self._places.unfolding, source.assertion
        if each.rows.is_impossible or not len(given := codes if source.leads is None else ids(list(source.leads))):
            return []
        above = self._oracle.above(given, classes)
        if len(above.members) > _MOST_PAIRS:
            raise NotUnfoldableError("the codes have too many classes above them")
        kept = where(above.members != self._tbox.form.bottom)
        nodes, names = np.repeat(given, above.lengths)[kept].tolist(), distinct(above.members[kept])
        if not nodes:
            return []
        superclass, cells = rdf.listed_iris("superclass", self._tbox.table.strings(names))
        column, values = superclass.arguments[0], [cells[at] for at in names.searchsorted(above.members[kept]).tolist()]
        assert isinstance(column, sql.Column)
        rows = branch(each, {START: each.subject, CLASS: each.object}).fresh()
        stated, code = rows.bindings[CLASS].terms[0], sql.column("class", sql.INTEGER)
        if source.leads is None:
            pairs = unfolding.codes.pairs(stated, nodes, column, values)
        else:
            listed = tree.Values((code, column), tuple(zip(nodes, values, strict=True)))
            pairs = Branch({}, [sql.equal(stated.arguments[0], code)], {}, (listed,))
        if not pairs:
            return []
        typed = rows.only(frozenset()).joined(pairs).placing(CLASS, rdf.value_of(superclass))
        return [typed.placing(subject, rows.bindings[START])]
