"""The reasoner as users call it: names and text in, model objects out."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import IO, TYPE_CHECKING, Any, TypeVar

from surnia import model as m
from surnia.additions import documents_for
from surnia.errors import InconsistentOntologyError, InputError, LimitError, UnknownAnswerError
from surnia.mappings.data import Data
from surnia.model.arrays import Ids
from surnia.model.named_set import entities_of, literals_of
from surnia.model.store import Document
from surnia.model.warning import first_of, warn_if_incomplete, warn_of, warn_of_loading
from surnia.monitoring.interruption import interruptible
from surnia.monitoring.limits import Limits
from surnia.monitoring.monitor import Monitor
from surnia.ontology import Ontology
from surnia.questions import Questions
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.tasks import Tasks, Verdict
from surnia.results.realization import Realization
from surnia.results.result import Provenance, Result
from surnia.results.taxonomy import Taxonomy

if TYPE_CHECKING:
    import rdflib

    from surnia.explain.countermodel.counterexample import Counterexample
    from surnia.explain.explanation import Explanation
    from surnia.profiles.report import ProfileReport
    from surnia.querying.materialization import Materialization
    from surnia.querying.queries import Queries
    from surnia.querying.result import QueryResult
    from surnia.querying.row_tasks import RowTasks
    from surnia.results.answers import Answer, ResultSet
    from surnia.snomed.ecl.result import EclResult
    from surnia.snomed.normal_form.result import NormalForm
    from surnia.tabulation.result import Tabulation

_Result = TypeVar("_Result", bound=Result)
_File = str | os.PathLike[str] | IO[str] | IO[bytes]


def profile(ontology: Ontology) -> ProfileReport:
    """Which of OWL 2 EL, QL, RL and DL an ontology is in, what keeps it out of the others, and how it is routed."""
    from surnia.profiles.checking import check_profiles

    store = _checked(ontology).store
    report = check_profiles(store, KnowledgeBase(store).planner.overview())
    warn_if_incomplete(report.reasons)
    return report


class Reasoner:
    """Answers questions about an ontology, each with the cheapest engine that is complete for it.

    Entities may be given by IRI, CURIE, short name or label, and expressions and axioms as text. A method
    that returns a bool raises UnknownAnswerError where it cannot be sure. The others raise InconsistentOntologyError if
    the ontology has no model, and return results that say whether they are `complete`, and warn if they are not.

    `engine` is "auto", "el", "ql", "rl" or "dl". `timeout` is in seconds for each call, and `max_memory` in bytes for
    the whole process; either ends a call with LimitError. Calls from several threads take turns.

    `mapping` (R2RML or .obda; one file or several) turns tables into assertions, which every question about individuals
    sees. The tables are those of `db` and `tables`. `db` is a DuckDB or SQLite file, a DuckDB connection, or
    a SQLAlchemy URL or engine for PostgreSQL or SQLite; it is only read. `tables` gives names to paths and to pandas,
    Polars or Arrow frames. With `spark`, a session or a master, the work is done there, over Parquet, CSV, DataFrames
    and the session's own tables. `keys` lists for a table the columns that no two of its rows share. A `Table`
    gives a file options for reading it. A mapping's SQL may read its own folder, the working folder and `allow_paths`.
    Each call is about the tables as they are then.
    """

    def __init__(
        self,
        ontology: Ontology | None = None,
        *,
        mapping: _File | Sequence[_File] | None = None,
        tables: Mapping[str, Any] | None = None,
        db: Any = None,
        spark: Any = None,
        keys: Mapping[str, str | Sequence[str] | Sequence[Sequence[str]]] | None = None,
        allow_paths: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] = (),
        assume_consistent: bool = False,
        engine: str = "auto",
        threads: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> None:
        for name, value in (("threads", threads), ("timeout", timeout), ("max_memory", max_memory)):
            if value is not None and not (isinstance(value, int | float) and value > 0):
                raise InputError(f"{name} must be a positive number, not {value!r}")
        ontology = _checked(Ontology() if ontology is None and mapping is not None else ontology)
        mappings = mapping if isinstance(mapping, list | tuple) else [] if mapping is None else [mapping]
        allowed = [allow_paths] if isinstance(allow_paths, str | os.PathLike) else list(allow_paths)
        data = Data(mappings, tables, db, keys, not assume_consistent, spark, allowed)
        monitor = Monitor(Limits(threads, max_memory))
        self._kb = KnowledgeBase(ontology.store, monitor, engine, data, ontology.names)
        self._ontology, self._timeout, self._lock = ontology, timeout, threading.RLock()
        if data.is_given or spark is not None:
            with self._turn():
                self._kb.mapped_data()  # a fault in a mapping shows now

    @property
    def ontology(self) -> Ontology:
        """The ontology as it is now. Each edit makes a new object, and leaves the earlier one as it was."""
        with self._lock:
            if self._ontology.store is not self._kb.store:
                self._ontology = Ontology.of_store(self._kb.store, self._kb.names)
            return self._ontology

    def is_consistent(self) -> bool:
        """Whether the ontology has a model, together with the mapped data."""
        with self._turn() as tasks:
            if not self._kb.data.is_given:
                return not _certain(tasks.inconsistency, "the ontology is consistent")
            queries = self._queries
            try:
                provenance = queries.consistency()
            except InconsistentOntologyError:
                return False
            warn_of(queries.warnings)
            return not _certain(Verdict(False, provenance), "the data is consistent with the ontology")

    def query(self, sparql: str, *, named_only: bool = False, allow_incomplete: bool = False) -> QueryResult:
        """The answers to a SELECT, ASK or CONSTRUCT over the mapped tables and the ontology's own assertions.

        A variable that occurs only inside one basic graph pattern may match an individual that is merely implied,
        unless `named_only` is set. Data that contradicts the ontology raises InconsistentOntologyError, which names the
        rows; `assume_consistent` skips that check. If missing matches could make a row false, as under NOT EXISTS, it
        raises UnknownAnswerError; `allow_incomplete` takes what could be read for the whole input.
        """
        return _warned(self._answers(sparql, named_only, allow_incomplete))

    def materialize(self, *, inferred_only: bool = False) -> Materialization:
        """The input, mapped tables included, and what the OWL 2 RL rules derive from it. A clash raises ClashError."""
        from surnia.querying.materialization import materialized

        with self._turn():
            return _warned(materialized(self._kb, inferred_only, warn_of))

    def add(self, *facts: Any) -> None:
        """Add axioms (objects or text), rdflib graphs, open files or Path objects. Earlier results never change."""
        with self._turn():
            self._kb.add(documents := self._documents(facts))
        _warn_of_reading(documents)

    def remove(self, *facts: Any) -> None:
        """Remove stated axioms, given as to `add`. If one is not there, InputError names it, and nothing is removed.

        An axiom without annotations also removes itself with any.
        """
        with self._turn():
            self._kb.remove(documents := self._documents(facts))
        _warn_of_reading(documents)

    @contextmanager
    def assuming(self, *facts: Any) -> Iterator[Reasoner]:
        """Add axioms, given as to `add`, for the length of a `with` block. One that is also stated outlasts it."""
        assumption = None
        try:
            with self._turn():
                assumption = self._kb.assume(documents := self._documents(facts))
            _warn_of_reading(documents)
            yield self
        finally:
            if assumption:
                with self._lock:
                    self._kb.retract(assumption)

    def is_satisfiable(self, expression: str | m.ClassExpression) -> bool:
        """Whether a class expression can have an instance."""
        with self._turn() as tasks:
            return not _certain(tasks.unsatisfiability(self._expression(expression)), "the expression is satisfiable")

    def entails(self, conclusion: str | m.Axiom | Iterable[str | m.Axiom]) -> bool:
        """Whether an axiom follows; or all of several, such as an Ontology. Anonymous individuals are existential."""
        with self._turn():
            several = isinstance(conclusion, Iterable) and not isinstance(conclusion, str)
            axioms = [self._axiom(each) for each in (conclusion if several else [conclusion])]  # type: ignore[union-attr]
            tasks = self._questions.about(axioms)
            entailed = _certain(tasks.entailment(axioms), "this is entailed")
            if entailed and isinstance(conclusion, Ontology) and conclusion.reasons and not tasks.inconsistency.proved:
                raise UnknownAnswerError("part of the conclusion could not be loaded", conclusion.reasons)
            return entailed

    def explain(self, axiom: str | m.Axiom | None = None, *, max: int = 1) -> Explanation:
        """Why an axiom follows; or, without one, why the ontology is inconsistent or its classes are unsatisfiable.

        Each finding has up to `max` justifications: sets of axioms that suffice, and of which none can be spared.
        """
        from surnia.explain.explainer import explain

        with self._turn():
            question = None if axiom is None else self._axiom(axiom)
            return _warned(explain(self._questions.grounds(question), question, max))

    def why_not(self, axiom: str | m.Axiom) -> Counterexample | None:
        """A model of the ontology in which an axiom is false; None if the axiom follows."""
        from surnia.explain.countermodel.counterexample import counterexample

        with self._turn():
            found = counterexample(self._questions.grounds(question := self._axiom(axiom)), question)
            return None if found is None else _warned(found)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one web page with the profile verdicts, the hierarchy, and the unsatisfiable classes explained."""
        from surnia.formats.saving import write_file
        from surnia.report.page import survey, written

        with self._turn() as tasks:
            write_file(os.fsdecode(path), written(found := survey(tasks)))
            warn_if_incomplete(found.provenance.reasons, "the report")

    def graph(self, *, allow_incomplete: bool = False) -> rdflib.Graph:
        """A read-only rdflib graph, whose `query` and `triples` see what follows from the ontology and its data.

        rdflib cannot mark an answer as incomplete, so one raises UnknownAnswerError unless `allow_incomplete` is set.
        """
        from surnia.serving.store import graph_over

        with self._turn():
            prefixes = self._queries.prefixes
        return graph_over(lambda text: self._answers(text, False, allow_incomplete), prefixes, allow_incomplete)

    def classify(self) -> Taxonomy[m.Class]:
        """The class hierarchy."""
        with self._turn() as tasks:
            return _warned(tasks.taxonomy)

    def classify_object_properties(self) -> Taxonomy[m.ObjectProperty]:
        """The hierarchy of the named object properties."""
        with self._turn() as tasks:
            return _warned(tasks.object_property_taxonomy)

    def classify_data_properties(self) -> Taxonomy[m.DataProperty]:
        """The hierarchy of the data properties."""
        with self._turn() as tasks:
            return _warned(tasks.data_property_taxonomy)

    def tabulate(self) -> Tabulation:
        """The classified terminology as tables for plain SQL: codes, labels, synonyms, parents and ancestors."""
        from surnia.tabulation.result import Tabulation

        with self._turn() as tasks:
            return _warned(Tabulation(tasks.taxonomy, self._turn))

    def normal_form(self) -> NormalForm:
        """The inferred relationships of a SNOMED CT release, and how they differ from those that it has.

        Raises UnsatisfiableConceptError if a concept can have no instance.
        """
        from surnia.snomed.normal_form.inference import normal_form
        from surnia.snomed.rf2.release import unreported_warnings

        with self._turn() as tasks:
            result = normal_form(tasks)
            warn_of_loading(unreported_warnings(tasks.store), ())
            return _warned(result)

    def ecl(self, expression: str) -> EclResult:
        """The concepts of a SNOMED CT release that satisfy an expression constraint, with their preferred terms."""
        from surnia.snomed.ecl.answering import answer_in, new_warnings

        with self._turn():
            result = answer_in(self._kb, expression)
            warn_of_loading(new_warnings(self._kb), ())
        warn_of(result.warnings)
        return _warned(result)

    def realize(self) -> Realization:
        """The classes of every named individual."""
        with self._turn():
            return _warned(self._questions.about_individuals.realization)

    def ask(self, expression: str | m.ClassExpression) -> Answer:
        """A class expression's equivalents, sub- and superclasses and instances."""
        with self._turn():
            return _warned(self._questions.about_individuals.placement(self._expression(expression)))

    def instances(self, expression: str | m.ClassExpression) -> ResultSet[m.NamedIndividual]:
        """The named individuals that must be in a class expression."""
        with self._turn():
            tasks = self._questions.about_individuals
            return self._as_set(tasks, *tasks.instances(self._expression(expression)))

    def values(
        self, individual: str | m.NamedIndividual, property: str | m.ObjectPropertyExpression | m.DataProperty
    ) -> ResultSet[m.NamedIndividual | m.Literal]:
        """The named individuals, or the literals, that must be an individual's values of a property."""
        with self._turn():
            subject, role = self._individual(individual), self._property(property)
            tasks = self._questions.about_individuals
            if self._kb.table.constructor(role) is m.DataProperty:
                return self._as_set(tasks, *tasks.data_values(subject, role), are_literals=True)
            return self._as_set(tasks, *tasks.object_values(subject, role))

    def same_individuals(self, individual: str | m.NamedIndividual) -> ResultSet[m.NamedIndividual]:
        """The other names of an individual."""
        with self._turn():
            tasks = self._questions.about_individuals
            return self._as_set(tasks, *tasks.same_individuals(self._individual(individual)))

    def different_individuals(self, individual: str | m.NamedIndividual) -> ResultSet[m.NamedIndividual]:
        """The named individuals that cannot be this one."""
        with self._turn():
            tasks = self._questions.about_individuals
            return self._as_set(tasks, *tasks.different_individuals(self._individual(individual)))

    @property
    def _questions(self) -> Questions:
        return Questions(self._kb, warn_of)

    @property
    def _queries(self) -> Queries:
        from surnia.querying.queries import Queries

        return Queries(self._kb)

    def _answers(self, sparql: str, named_only: bool, as_read: bool) -> QueryResult:
        from surnia.querying.result import QueryResult

        if not isinstance(sparql, str):
            raise InputError(f"expected the text of a query, not {type(sparql).__name__}")
        with self._turn():
            answers = (queries := self._queries).answer(queries.parse(sparql), named_only, as_read)
            warn_of(answers.warnings)
        return QueryResult(answers, self._timeout, self._turn if self._kb.data.is_given else nullcontext)

    def _documents(self, facts: Iterable[Any]) -> list[Document]:
        return documents_for(self._kb.store, facts, self._axiom, self._kb.monitor)

    @contextmanager
    def _turn(self) -> Iterator[Tasks]:
        with interruptible(), self._lock, self._kb.monitor.limits.within(self._timeout):
            try:
                yield self._kb.tasks
            except MemoryError:
                raise LimitError("memory ran out before there was an answer") from None

    def _as_set(
        self, tasks: Tasks | RowTasks, terms: Ids, provenance: Provenance, *, are_literals: bool = False
    ) -> ResultSet[Any]:
        from surnia.results.answers import ResultSet

        members, names = self._kb.table.terms(terms.tolist()), tasks.names_for(terms[:0] if are_literals else terms)
        resolve = literals_of(members) if are_literals else entities_of(names, m.NamedIndividual)
        return _warned(ResultSet(members, resolve, provenance, names))

    def _individual(self, individual: str | m.NamedIndividual) -> int:
        return self._questions.read(lambda names: names.resolve(individual, m.NamedIndividual))

    def _expression(self, expression: object) -> int:
        return self._kb.table.intern(self._read(expression, m.ClassExpression))

    def _property(self, role: object) -> int:
        return self._kb.table.intern(self._read(role, m.ObjectPropertyExpression | m.DataProperty))

    def _axiom(self, axiom: object) -> m.Axiom:
        parsed: m.Axiom = self._read(axiom, m.Axiom)
        return parsed

    def _read(self, given: object, sort: Any) -> Any:
        from surnia.formats.phrases import term_of

        return self._questions.read(lambda names: term_of(given, names, sort))


def _checked(ontology: object) -> Ontology:
    if not isinstance(ontology, Ontology):
        raise InputError(f"expected an Ontology, not {type(ontology).__name__}", hint="surnia.load reads a file")
    return ontology


def _warn_of_reading(documents: Sequence[Document]) -> None:
    warnings = [warning for each in documents for warning in each.warnings]
    warn_of_loading(warnings, [reason for each in documents for reason in each.reasons])


def _warned(result: _Result) -> _Result:
    warn_if_incomplete(result.reasons)
    return result


def _certain(verdict: Verdict, question: str) -> bool:
    reasons = verdict.provenance.reasons
    if not verdict.proved and reasons:
        raise UnknownAnswerError(f"it is unknown whether {question}: {first_of(reasons)}", reasons)
    return verdict.proved
