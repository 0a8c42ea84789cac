"""Which classes or individuals are below an expression outside EL, as far as saturation of the upper bound can tell.

The expression is read as a conjunction of clauses, each "if C is `assumed`, it is one of the `goals`":

    C ⊑ ¬F ⊔ G        exactly if    C ⊓ F ⊑ G
    C ⊑ ∀r.F ⊔ G      exactly if    C ⊓ ∃r.M ⊑ ∃r.(M ⊓ F) ⊔ G,  for a class M that nothing else mentions
    C ⊑ ≤n r.F ⊔ G    exactly if    C ⊓ ∃r.F ⊑ G,  in EL without nominals any successor can have copies

Each side lies between two unions of EL expressions. EL is convex: what is below a union is below one of its operands.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import count, islice, product
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.el.engine import ElEngine
from surnia.model.arrays import Ids, Lists, Mask, distinct, ids, is_among, joined, mask_of
from surnia.model.probes import internal
from surnia.model.store import AxiomStore, Document
from surnia.model.subterms import is_context_free
from surnia.reasoning.hybrid.upper_bound import UpperBound

_MOST_CASES = 16  # in a union of EL expressions
_FEW = 200  # classes, which the tableau tests in less time than a saturation of their own takes
# Without these, an EL class is never empty, and says nothing of a successor that it does not give itself.
_CONSTRAINING = (m.DisjointClasses, m.Individual, m.FunctionalDataProperty, m.DataPropertyRange)
_EXTREMES = (m.NOTHING, m.TOP_OBJECT_PROPERTY, m.BOTTOM_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY, m.BOTTOM_DATA_PROPERTY)


class _Between(NamedTuple):
    """A class contains the union of the first EL expressions, and is contained in that of the second."""

    narrower: list[int]
    wider: list[int]


class _Clause(NamedTuple):
    assumed: list[int]
    goals: list[int]
    is_negative: bool  # whether its only goals are about the successors that it assumes


class Retrieval:
    def __init__(self, bound: UpperBound, sort: type[m.Class | m.NamedIndividual]) -> None:
        self._bound, self._table, self._sort = bound, bound.table, sort
        self._top, self._bottom = map(self._table.intern, (m.THING, m.NOTHING))

    def below(self, expression: int) -> tuple[Ids, Ids]:
        """Those that the expression is sure to subsume, and those for which the DL engine must decide."""
        unfinished = self._bound.unfinished() if self._sort is m.Class else ids()
        certain = possible = self._subsumed([expression]) if self._bound.takes(ids([expression])) else None
        clauses = self._clauses(expression) if certain is None else ()
        for clause in sorted(clauses, key=lambda each: len(each.assumed)):
            if clause.assumed:
                proved, unrefuted = self._assuming(clause, self._subjects() if possible is None else possible)
            else:
                narrower, wider = self._between(self._table.make(m.ObjectUnionOf, *clause.goals))
                proved = self._subsumed(narrower)
                unrefuted = proved if wider == narrower else self._subsumed(wider)
            certain = proved if certain is None else certain[is_among(certain, proved)]
            possible = unrefuted if possible is None else possible[is_among(possible, unrefuted)]
        assert certain is not None and possible is not None
        certain = certain[~is_among(certain, unfinished)]
        undecided = possible[~is_among(possible, certain) & (possible != self._bottom)]
        return certain, distinct(joined(undecided, unfinished))

    def _clauses(self, expression: int) -> Iterator[_Clause]:
        table = self._table
        for conjunct in self._operands(expression, m.ObjectIntersectionOf):
            assumed, goals, marked, markers = [], [], [], count()
            for operand in self._operands(conjunct, m.ObjectUnionOf):
                kind, parts = table.constructor(operand), table.arguments_of(operand)
                if kind is m.ObjectComplementOf:
                    assumed.append(parts[0])
                elif kind is m.ObjectAllValuesFrom:
                    marker = table.named(m.Class, internal(f"successor {next(markers)}"))
                    assumed.append(table.make(m.ObjectSomeValuesFrom, parts[0], marker))
                    filler = table.make(m.ObjectIntersectionOf, marker, parts[1])
                    marked.append(table.make(m.ObjectSomeValuesFrom, parts[0], filler))
                elif kind is m.ObjectMaxCardinality and not self._has_nominals(expression):
                    assumed.append(table.make(m.ObjectSomeValuesFrom, *parts[1:]))
                else:
                    goals.append(operand)
            yield _Clause(assumed, goals + marked, not goals)

    def _has_nominals(self, expression: int) -> bool:
        inside = self._table.subterms([expression])
        return bool(len(self._bound.store.nominals) or self._table.are(inside, m.Individual).any())

    def _operands(self, expression: int, kind: type[m.Term]) -> list[int]:
        """Also of the operands that are of the same kind."""
        found, waiting = {expression}, [expression]
        while waiting:
            if self._table.constructor(term := waiting.pop()) is kind:
                waiting += (new := set(self._table.arguments_of(term)) - found)
                found |= new
        return [term for term in sorted(found) if self._table.constructor(term) is not kind]

    def _between(self, expression: int) -> _Between:
        table, found = self._table, dict[int, _Between]()
        for term in table.only(table.subterms(ids([expression])), m.ClassExpression).tolist():  # arguments come first
            kind, parts = table.constructor(term), table.arguments_of(term)
            number = int(table.string(parts[0])) if kind in (m.ObjectMinCardinality, m.ObjectExactCardinality) else 0
            narrower, wider = [], [self._top]
            if kind is m.ObjectUnionOf:
                narrower, wider = ([each for part in parts for each in found[part][side]] for side in (0, 1))
            elif kind is m.ObjectIntersectionOf:
                cases = (product(*(found[part][side] for part in parts)) for side in (0, 1))
                narrower, wider = ([table.make(kind, *c) for c in islice(each, _MOST_CASES + 1)] for each in cases)
            elif kind is m.ObjectSomeValuesFrom or number:
                role, filler = parts[-2:]
                if self._bound.takes(ids([table.make(m.ObjectSomeValuesFrom, role, self._top)])):
                    narrower, wider = (
                        [table.make(m.ObjectSomeValuesFrom, role, each) for each in side] for side in found[filler]
                    )
                if number > 1 or kind is m.ObjectExactCardinality:
                    narrower = []
            elif self._bound.takes(ids([term])):
                narrower = wider = [term]
            found[term] = _Between(narrower[:_MOST_CASES], [self._top] if wider[_MOST_CASES:] else wider)
        return found[expression]

    def _subjects(self) -> Ids:
        store = self._bound.store
        return store.with_extremes(m.Class) if self._sort is m.Class else store.entities(self._sort)

    def _subsumed(self, cases: list[int]) -> Ids:
        return distinct(joined(*(self._bound.engine.subsumed(case, self._sort).value for case in cases)))

    def _assuming(self, clause: _Clause, subjects: Ids) -> tuple[Ids, Ids]:
        """The subjects for which a clause is proved, and those for which it is not refuted."""
        table = self._table
        assumed = self._between(table.make(m.ObjectIntersectionOf, *clause.assumed))
        goals = self._between(table.make(m.ObjectUnionOf, self._bottom, *clause.goals))
        cases = distinct(ids(assumed.narrower + assumed.wider))
        candidates = ids(list(dict.fromkeys([self._bottom, *goals.narrower, *goals.wider])))
        found, rows = None, len(subjects)
        if clause.is_negative and self._is_unconstrained(joined(clause.assumed, clause.goals)):
            found, rows = self._bound.engine.subsumers(cases, candidates).value, 1  # the same for every subject
        elif (
            self._sort is m.Class and len(subjects) > _FEW and assumed.narrower and len(cases) * len(subjects) < 1 << 21
        ):
            found = self._saturated(subjects, cases, candidates)
        if found is None:
            return ids(), subjects

        def meets(case: int, wanted: list[int]) -> Mask:
            owners, above = found.pairs(np.arange(rows, dtype=np.int32) + rows * int(cases.searchsorted(case)))
            return mask_of(owners[is_among(candidates[above], ids(wanted))], rows)

        sure = [goal for goal in goals.narrower if goal != self._bottom or self._bound.is_exact]
        proved = reduce(np.logical_and, [meets(case, sure) for case in assumed.wider], np.ones(len(subjects), bool))
        unrefuted = [meets(case, [self._bottom, *goals.wider]) for case in assumed.narrower]
        return subjects[proved], subjects[reduce(np.logical_and, unrefuted, np.ones(len(subjects), bool))]

    def _is_unconstrained(self, question: Ids) -> bool:
        table, store = self._table, self._bound.store
        if not self._bound.is_exact or not is_context_free(table, question):
            return False
        terms = table.subterms(joined(store.logical_axioms, question))
        return not (table.are(terms, *_CONSTRAINING).any() or is_among(table.intern_all(_EXTREMES), terms).any())

    def _saturated(self, subjects: Ids, cases: Ids, candidates: Ids) -> Lists | None:
        """The subsumers of each subject with each case. The same few classes stand for the cases of every question,
        as the table would otherwise gain a term for every subject each time."""
        table, store = self._table, self._bound.engine.store
        probes = ids([table.named(m.Class, internal(f"case {at}")) for at in range(len(cases))])
        axioms = joined(store.logical_axioms, table.make_all(m.SubClassOf, probes, cases))
        declarations = table.make_all(m.Declaration, store.entities(m.NamedIndividual))
        engine = ElEngine(AxiomStore(table, [Document(None, axioms=joined(axioms, declarations))]), self._bound.monitor)
        both = joined(*(table.make_all(m.ObjectIntersectionOf, subjects, probe) for probe in probes))
        return None if engine.reasons or not engine.covers(candidates) else engine.subsumers(both, candidates).value
