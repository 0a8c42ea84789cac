"""The search for a small model of an ontology in which an axiom is false.

The tableau works on the ⊥-module of the axiom, as any model of that is one of the whole ontology once all other
classes and properties are empty. Nothing that it finds is trusted until the model checker has agreed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.dl.traced_search import Findings, Outcome, Reuse, TracedSearch, usable
from surnia.errors import LimitError, UnknownAnswerError
from surnia.explain.countermodel.completion_graph import CompletionGraph, ModelExtractor, is_internal
from surnia.explain.countermodel.infinity import proved, reversed_cycles
from surnia.logic.semantics import Checker, Structure
from surnia.model.arrays import Ids, ids, joined
from surnia.model.probes import Subsumption
from surnia.model.reason import Reason
from surnia.model.table import TermTable
from surnia.reasoning.entailment.anonymous import has_anonymous
from surnia.reasoning.entailment.conclusion import open_questions
from surnia.reasoning.tasks import Tasks
from surnia.rl.literals import Literals

_APART, _SMALL, _LARGE, _LARGEST_PATTERN = 8, 12, 100, 5_000  # elements
_BOUNDS = (1, 2, 3, 4, 6, 9, 14)
_CROWDED = 40  # atoms of one element
_EFFORT = 100  # for one search, on top of what the size of the module earns
_MOST_TRIED, _MOST_PROVED = 3, 20  # of the subsumptions that an axiom comes to
_MOST_REPAIRS = 20
_SHRINKING = 30_000  # terms evaluated in the hope of sparing elements
_ASSERTIONS = {
    m.ClassAtom: m.ClassAssertion,
    m.ObjectPropertyAtom: m.ObjectPropertyAssertion,
    m.DataPropertyAtom: m.DataPropertyAssertion,
    m.SameIndividualAtom: m.SameIndividual,
    m.DifferentIndividualsAtom: m.DifferentIndividuals,
}


class CounterModel(NamedTuple):
    """What was found. Without `finite`, it is the tableau's pattern for a model, which cannot be checked."""

    question: Subsumption
    module: Ids  # but for the axioms that it breaks
    graph: CompletionGraph
    structure: Structure
    finite: bool
    unmet: int = 0  # how many of the axioms that the reasoner set aside are false in it, or beyond the checker
    only_infinite: bool = False

    def is_decisive(self, table: TermTable, axiom: m.Axiom) -> bool:
        """Whether it is a model of every axiom, and rests on no guess that two unknown literals differ."""
        used = table.subterms(joined(self.module, [table.intern(axiom)], [y for *_, y in self.graph.values if y >= 0]))
        values = map(Literals(table, {}).value, table.only(used, m.Literal).tolist())
        return not self.unmet and all(values)


def counter_model(tasks: Tasks, axiom: m.Axiom, reasons: Sequence[Reason]) -> CounterModel | None:
    """For an axiom that was not proved, for all that the `reasons` left out. None if every search gives up."""
    questions = open_questions(tasks.store, [axiom])
    failing = (each for each in questions if len(questions) == 1 or not tasks.all_hold([each]).proved)
    with tasks.monitor.phase("building a model"):
        finder, tried = _ModelFinder(tasks, axiom, reasons), []
        try:
            for question in islice(failing, _MOST_TRIED):
                if found := finder.finite(question):
                    return found
                tried.append(question)
            return finder.pattern([*tried, *islice(failing, _MOST_PROVED)]) if tried else None
        except LimitError:
            raise
        except UnknownAnswerError:  # another engine could answer what the tableau or the checker cannot take
            return None


def _effort(traced: TracedSearch) -> int:
    clauses = traced.clauses
    return _EFFORT + clauses.atom_count + clauses.individual_count


def _graphs(traced: TracedSearch, question: Subsumption) -> Iterator[Findings]:
    """Finished graphs, those that read best first.

    It reads best if each element plays one part. Letting the later elements share parts makes a model smaller, but in a
    large ontology each then is hundreds of things at once, and it is better to show a part of the larger model.
    """
    clauses, effort = traced.clauses, _effort(traced)
    counted = int(clauses.at_least[:, 1].max(initial=0))
    most = _LARGE + 2 * counted + clauses.atom_count // 2 + clauses.individual_count

    def search(reuse: Reuse | None, allowed: int) -> list[Findings]:
        found = traced.search(question, allowed, reuse)
        return [found] if found.outcome is Outcome.MODEL and found.size <= most + clauses.individual_count else []

    apart = search(Reuse(most, most), effort)
    if apart and (apart[0].size <= _SMALL or clauses.individual_count > _SMALL):
        yield apart.pop()
    shared = search(Reuse(_APART, most), _EFFORT if apart else effort)
    is_readable = bool(shared) and np.bincount(shared[0].facts[:, 0]).max() <= _CROWDED
    yield from shared + apart if is_readable else apart + shared
    yield from search(Reuse(0, most), effort)
    for bound in _BOUNDS:
        yield from search(Reuse(0, bound), _EFFORT)
    yield from search(None, effort)


class _ModelFinder:
    def __init__(self, tasks: Tasks, axiom: m.Axiom, reasons: Sequence[Reason]) -> None:
        self._table = table = tasks.table
        self._monitor, self._whole = tasks.monitor, tasks.store.logical_axioms
        self._axiom, self._is_existential = table.bare(ids([table.intern(axiom)])), has_anonymous(axiom)
        self._is_complete = not reasons
        self._set_aside = table.bare(ids([table.intern(reason.axiom) for reason in reasons if reason.axiom]))
        self._module = np.sort(tasks.locality.module(self._axiom))  # so that edits leave no mark on the order
        self._usable = usable(table, self._module, self._whole)
        self._named = joined(tasks.individuals, table.only(table.subterms(self._axiom), m.NamedIndividual))
        # An axiom outside the module may mention an anonymous individual too, which can then be anything.
        self._anonymous = table.only(table.subterms(self._whole), m.AnonymousIndividual).tolist()

    def finite(self, question: Subsumption) -> CounterModel | None:
        """The tableau knows no built-ins, so what a rule with one concludes in a model is asserted for the next."""
        axioms, best = self._usable, None
        unchecked = np.setdiff1d(self._whole, np.setdiff1d(axioms, self._set_aside))  # by `_best`
        for _ in range(_MOST_REPAIRS):
            traced = TracedSearch(self._table, axioms, [question], self._named, self._monitor)
            if not (found := self._best(traced, question)):
                break
            graph, structure = found
            unmet = self._unmet(structure, unchecked)
            if np.isin(unmet, self._set_aside).all() and not (best and best.unmet <= len(unmet)):
                best = CounterModel(question, np.setdiff1d(self._module, unmet), graph, structure, True, len(unmet))
            if not len(facts := np.setdiff1d(ids(list(self._conclusions(structure, unmet))), axioms)):
                break
            axioms = joined(axioms, facts)
        return best

    def pattern(self, questions: list[Subsumption]) -> CounterModel | None:
        """The graph for the first question. All of them must hold in finite models for it to be `only_infinite`."""
        table, monitor, question = self._table, self._monitor, questions[0]
        traced = TracedSearch(table, self._usable, [question], self._named, monitor)
        found = traced.search(question, 3 * _effort(traced))
        if found.outcome is not Outcome.MODEL or found.size > traced.clauses.individual_count + _LARGEST_PATTERN:
            return None
        extractor = ModelExtractor(table, traced)
        graph, only_infinite = self._placed(extractor.graph(found)), False
        if graph.blockers and self._is_complete and len(questions) <= _MOST_PROVED and not question.given:
            axioms = joined(self._usable, reversed_cycles(table, traced, found, graph, monitor))
            only_infinite = all(proved(table, axioms, [each], monitor) for each in questions)
        return CounterModel(question, self._module, graph, extractor.structure(graph), False, 0, only_infinite)

    def _best(self, traced: TracedSearch, question: Subsumption) -> tuple[CompletionGraph, Structure] | None:
        """A counter-model of the search's axioms."""
        extractor = ModelExtractor(self._table, traced)
        for found in _graphs(traced, question):
            graph = self._placed(extractor.graph(found))
            structure = extractor.structure(graph := graph.replaced(graph.blockers))
            if self._refutes(structure, traced.axioms, question):
                return self._shrunk(graph, structure, extractor, question)
        return None

    def _placed(self, graph: CompletionGraph) -> CompletionGraph:
        return graph._replace(individuals={**dict.fromkeys(self._anonymous, graph.subject), **graph.individuals})

    def _shrunk(
        self, graph: CompletionGraph, structure: Structure, extractor: ModelExtractor, question: Subsumption
    ) -> tuple[CompletionGraph, Structure]:
        """Without the elements that can be spared, such as those that the translation made for its own ends."""
        needed = {x for term, x in graph.individuals.items() if not is_internal(self._table, term)}
        needed.update(() if question.given else [graph.subject])
        terms = len(self._table.subterms(joined(self._module, self._axiom)))
        spare = [element for element in reversed(list(graph.classes)) if element not in needed]
        if spare := spare[: _SHRINKING // ((terms + 100) * (1 + structure.size // 20))]:
            met = np.setdiff1d(self._module, self._unmet(structure, self._module))
        for element in spare:
            smaller = graph.replaced({element: None})
            if smaller.classes and self._refutes(completed := extractor.structure(smaller), met, question):
                graph, structure = smaller, completed
        return graph, structure

    def _refutes(self, structure: Structure, axioms: Ids, question: Subsumption) -> bool:
        """Whether the axioms are true in it, but for those set aside or only assumed; and the conclusion false."""
        table, checker = self._table, Checker(self._table, structure, self._monitor)
        if len(self._unmet(structure, np.setdiff1d(axioms, joined(self._set_aside, ids(question.given))), first=True)):
            return False
        if not self._is_existential:
            is_false = bool(list(checker.violations(self._axiom)))
            return is_false and not (self._is_complete and checker.literals.reasons())
        is_class = table.constructor(question.sub) is m.Class
        sub = question.sub if is_class else table.make(m.ObjectOneOf, question.sub)
        return not checker.extension(sub) <= checker.extension(question.sup)

    def _unmet(self, structure: Structure, axioms: Ids, *, first: bool = False) -> Ids:
        """The axioms that are false in it, or that the checker cannot be sure of."""
        checker = Checker(self._table, structure, self._monitor)
        unmet, stack = list[int](), [axioms]
        while stack and not (first and unmet):
            batch = stack.pop()
            try:
                found = list(checker.violations(batch))
                if not checker.literals.reasons():
                    unmet += found
                    continue
            except LimitError:
                raise
            except UnknownAnswerError:
                pass
            checker = Checker(self._table, structure, self._monitor)
            if len(batch) > 1:
                stack += np.array_split(batch, 2)
            else:
                unmet += batch.tolist()
        return ids(unmet)

    def _conclusions(self, structure: Structure, unmet: Ids) -> Iterator[int]:
        """The heads of the broken rules, as assertions."""
        table, checker = self._table, Checker(self._table, structure)
        name = {x: term for term, x in structure.individuals.items() if table.constructor(term) is m.NamedIndividual}
        for rule in table.only(unmet, m.DLSafeRule).tolist():
            try:
                bindings = list(checker.breaches(rule))
            except UnknownAnswerError:
                continue
            for atom in table.arguments_of(table.arguments_of(rule)[1]):
                kind, arguments = table.constructor(atom), table.arguments_of(atom)
                places = len(arguments) - (kind is m.DataPropertyAtom)
                for binding in bindings if kind in _ASSERTIONS else ():
                    filled = [
                        term if ~term not in binding else name[binding[~term]] if at < places else binding[~term]
                        for at, term in enumerate(arguments)
                    ]
                    yield table.make(_ASSERTIONS[kind], *filled)
