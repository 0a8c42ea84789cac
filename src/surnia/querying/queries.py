"""SPARQL over a knowledge base. A query goes down once: it is parsed, planned and run."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from surnia import model as m
from surnia.errors import InconsistentOntologyError, InputError
from surnia.formats.rdf.bulk import Loaded
from surnia.model.arrays import distinct, ids
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.model.vocabulary import OWL, RDFS
from surnia.monitoring.polling import polling
from surnia.ql.relevance import UNUSED, Relevance, mapping_gaps
from surnia.ql.rewriting import Rewriter, Stated
from surnia.ql.unfolding import Unfolding
from surnia.querying import closure
from surnia.querying.chaining import Chaining
from surnia.querying.code_warnings import code_warnings, unmatched_classes
from surnia.querying.column_types import ColumnTypes
from surnia.querying.contradictions import (
    IN_SQL,
    examine_suspects,
    naming_rows,
    require_consistency,
    require_consistency_beyond_ql,
)
from surnia.querying.curies import OboPrefixes, with_current_classes
from surnia.querying.direct import with_direct_links
from surnia.querying.empty_ranges import empty_ranges, has_data_ranges, may_be_empty
from surnia.querying.entailed_facts import EntailedFacts
from surnia.querying.result import Answers
from surnia.querying.soundness import MAY_BE_FALSE, vouched_for
from surnia.querying.stated import is_structural
from surnia.querying.stated_branches import StatedBranches
from surnia.querying.unfolded import unfolded
from surnia.querying.unknown_names import unknown_names
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.planner.queries import QueryPlan, QueryPlanner, has_graph
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.results.result import Provenance
from surnia.rl.engine import RlEngine
from surnia.rl.literals import Literals
from surnia.sparql.algebra import TYPE, Query, Variable
from surnia.sparql.output import Output
from surnia.sparql.parser import parse_query, shallow
from surnia.sparql.schema import SESAME
from surnia.sparql.translation import translate
from surnia.sql.constants import IRI, Constant

_NO_GRAPHS = Reason("the closure has only the default graph, so the named graphs of the mapping are left out")
_SELF_CONTRADICTION = Reason(
    "the ontology contradicts itself, as `surnia explain` shows, so only its OWL 2 QL axioms are used"
)
_TOPS = [Constant(IRI, each.iri) for each in (m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY)]


class Queries:
    """About the axioms and the tables as they are when it is made, so make one for each question."""

    def __init__(self, kb: KnowledgeBase, about: frozenset[str] | None = frozenset()) -> None:
        """`about` is as for `with_mapped_axioms`. `answer` finds what its query is about."""
        self._given, self._about, kb = kb, about, kb.with_mapped_axioms(about)
        self._kb, self._mapped = kb, (mapped := kb.mapped_data())
        self._codes = kb.codes
        self._types = mapped.derived(ColumnTypes, lambda: ColumnTypes(kb.store, mapped.mappings, mapped.database))

    @property
    def prefixes(self) -> dict[str, str]:
        """The ontology's, or else the mapping's, or else those of OBO."""
        obo = self._kb.living(OboPrefixes, partial(OboPrefixes, self._kb.store)).prefixes
        return {"sesame": SESAME} | obo | self._mapped.mappings.prefixes | self._kb.store.prefixes

    @property
    def warnings(self) -> list[str]:
        """Of reading the tables."""
        return list(dict.fromkeys([*self._mapped.database.warnings, *map(str, self._codes.unknown)]))

    def parse(self, text: str, file: str = "query") -> Query:
        with polling(self._kb.monitor.limits):
            return parse_query(text, self.prefixes, file)

    def answer(self, query: Query, named_only: bool, as_read: bool = False) -> Answers:
        """Raises InconsistentOntologyError, if the plan checks the data; and what `vouched_for` does."""
        if any(triple.predicate in _TOPS for triple in query.triples):
            raise InputError("a pattern with a top property is not supported", "query", hint="it relates everything")
        kb, given, store, database = self._kb, self._given, self._kb.store, self._mapped.database
        with polling(kb.monitor.limits), shallow():
            query = with_current_classes(query, self._codes.names, self._mapped.data)
        if kb is not given and (about := _classes_asked(query)) != self._about:
            return Queries(given, about).answer(query, named_only, as_read)

        def values(part: Query) -> list[str]:
            output = _first_that_runs(planner, part, named_only, as_read)[1][0]
            return [each.text for (each,) in output.rows() if each]

        with polling(kb.monitor.limits), shallow():
            planner = self.planner(kinds := self._types.kinds_for(query))
            with naming_rows(planner):
                plain = with_direct_links(query, planner, named_only, values)
                graph, (output, provenance, of_data) = _first_that_runs(planner, plain, named_only, as_read)
            warnings = [*unknown_names(query, kb.names, self._codes.mappings.assertions, database)]
            if kb.derived(has_data_ranges, partial(has_data_ranges, store)) and (not graph or may_be_empty(graph)):
                warnings += empty_ranges(planner.graph().default.unfolding, query.triples)
        warnings += (*self._types.warnings(query, kinds), *output.plan.warnings)
        warnings = warnings or [*unmatched_classes(output.plan.unmatched, self._codes)]  # if nothing has said why
        warnings += dict.fromkeys(code_warnings(query, self._codes, self._mapped))

        asked = given.store

        def again() -> Answers | None:
            return Queries(given).answer(query, named_only, as_read) if given.store is asked else None

        # The closure's answers are in tables of their own, which nothing changes.
        is_shared = output.database is database and database.is_shared
        return Answers(output, provenance, (*warnings, *self.warnings, *of_data), again if is_shared else None)

    def prepare(self) -> tuple[str, ...]:
        """Do the work that all queries share, and give the warnings about the data."""

        def work() -> tuple[str, ...]:
            warnings = self.answer(query := self.parse("ASK {}"), False).warnings
            self.planner().prepare(query)
            return warnings

        return self._mapped.derived(Queries.prepare, work)

    def consistency(self) -> Provenance:
        """Raise InconsistentOntologyError; or else say which axioms the check could not use."""
        planner = self.planner()
        self._mapped.database.check_keys()
        with polling(self._kb.monitor.limits), naming_rows(planner):
            return self._consistency(planner)

    def _consistency(self, planner: QueryPlanner) -> Provenance:
        if planner.checks_by_unfolding and planner.unfolded:
            require_consistency(planner, planner.unfolded.stated, strictly=True)
            return IN_SQL.qualified(_reasons_of_reading(self._kb))
        if planner.is_large:
            examine_suspects(planner)
        if (checks := planner.consistency) == ("rl",):
            return EntailedFacts(Chaining(planner)).provenance.qualified(self.left_out_of_closure)
        _, unchecked = require_consistency(planner, graph := planner.graph(), strictly=True, named=True)
        if "all" in checks and (found := require_consistency_beyond_ql(planner)) and not self._mapped.has_named_graphs:
            return found.qualified(_reasons_of_reading(self._kb))
        unused = graph.tbox.form.set_aside if planner.sql_may_miss_violations else ids()
        reasons = [*_reasons_of_reading(self._kb), *unchecked]
        reasons += self._kb.store.reasons_for(unused, [UNUSED] * len(unused))
        if graph.tbox.has_constraints or len(unused):
            reasons += mapping_gaps(graph.default.unfolding)
        return IN_SQL.qualified(reasons)

    def forward_chaining(self) -> RlEngine:
        """Over all mapped triples, on Spark if they are there."""
        planner = (self if self._kb is self._given else Queries(self._given, None)).planner()
        if (mapped := planner.mapped).data.spark is None:
            return planner.rl
        from surnia.querying.distributed import engine_on_spark

        given = Loaded(mapped.store, mapped.data.rows, mapped.data.individuals)
        return engine_on_spark(mapped.mappings.assertions, mapped.database, given)

    @property
    def left_out_of_closure(self) -> list[Reason]:
        return [_NO_GRAPHS] if self._mapped.has_named_graphs else []

    def planner(self, kinds: dict[int, str] | None = None) -> QueryPlanner:
        """With the datatypes that the joins of a query, or else those of the axioms, give to columns."""
        if not (kinds := self._types.kinds if kinds is None else kinds):
            return QueryPlanner(self._kb, self._mapped)
        retyped = self._mapped.retyped(frozenset(kinds.items()), partial(self._types.mappings, kinds))
        return QueryPlanner(self._kb, retyped)


def _classes_asked(query: Query) -> frozenset[str] | None:
    """Those of which it wants the members; or None, if it may ask about any class, or about the hierarchy."""
    found = set[str]()
    for _, predicate, target in query.triples:
        word = target if predicate == TYPE else predicate
        if isinstance(word, Variable) or word.kind != IRI:
            return None
        if word.text.startswith((OWL, RDFS, SESAME)) and word.text != RDFS + "label":
            return None
        found.update([word.text] if predicate == TYPE else [])
    return frozenset(found)


def _first_that_runs(
    planner: QueryPlanner, query: Query, named_only: bool, as_read: bool
) -> tuple[Unfolding | None, tuple[Output, Provenance, list[str]]]:
    """With the mappings as unfolding has read them, if it answers."""
    misread = [reason for each in planner.kb.codes.unknown for reason in each.reasons]
    unread = (*_reasons_of_reading(planner.kb), *misread)

    def vouched(run: Callable[..., tuple[Output, Provenance, list[str]]]) -> tuple[Output, Provenance, list[str]]:
        def axioms() -> AxiomStore:
            return planner.store if plan.engine == "ql" else planner.without_attributes.rl.store

        return vouched_for(partial(run, planner, plan, named_only=named_only), query, axioms, unread, as_read)

    try:
        for plan in planner.plans(query, named_only):
            if not plan.unfolds:
                break
            with suppress(NotUnfoldableError):
                result = vouched(_unfold)
                return planner.unfolded.stated.default.unfolding if planner.unfolded else None, result
            if plan.checks and planner.is_large:  # before the next plan has to read all of the terminology
                examine_suspects(planner)
        return None, vouched(_run)
    except InconsistentOntologyError:
        if not (rewriting := planner.despite_contradiction(query)):
            raise
    output, provenance, warnings = _run(planner, rewriting, query, named_only)
    reasons = [*provenance.reasons, *unread, *([MAY_BE_FALSE] if output.plan.must_be_complete else [])]
    return None, (output, provenance._replace(reasons=(_SELF_CONTRADICTION,)).qualified(reasons), warnings)


def _unfold(
    planner: QueryPlanner, plan: QueryPlan, query: Query, named_only: bool
) -> tuple[Output, Provenance, list[str]]:
    if not planner.unfolded or (plan.checks and planner.suspects != ()):
        raise NotUnfoldableError("the data may contradict the ontology")
    output, reasons = unfolded(planner, query, named_only, _stated(planner, query, named_only))
    warnings = require_consistency(planner, planner.unfolded.stated)[0] if plan.checks else []
    return output, Provenance("ql", plan.why, _reasons_of_reading(planner.kb), plan.steps).qualified(reasons), warnings


def _run(
    planner: QueryPlanner, plan: QueryPlan, query: Query, named_only: bool
) -> tuple[Output, Provenance, list[str]]:
    """With the warnings about the data."""
    rewritten = _rewrite(planner, plan, query, named_only) if plan.engine == "ql" else None  # its errors come first
    warnings, unchecked = list[str](), list[Reason]()
    if "ql" in plan.checks:
        graph = planner.graph(classified=bool(plan.classifier))
        warnings, unchecked = require_consistency(planner, graph, named=has_graph(query))
    if not rewritten:
        if plan.checks:  # before the rows move
            examine_suspects(planner)
        return *closure.answer(Chaining(planner), plan, query, named_only), warnings
    if "all" in plan.checks:
        require_consistency_beyond_ql(planner, has_mistyped=bool(warnings))
    output, reasons = rewritten
    if warning := planner.closure_forgone(is_complete=not (reasons or unchecked)):
        warnings.append(warning)
    provenance = Provenance("ql", plan.why, _reasons_of_reading(planner.kb), plan.steps)
    return output, provenance.qualified([*unchecked, *reasons]), warnings


def _rewrite(planner: QueryPlanner, plan: QueryPlan, query: Query, named_only: bool) -> tuple[Output, list[Reason]]:
    graph = planner.graph(classified=bool(plan.classifier))
    with planner.monitor.phase("translating"):
        rewriter = Rewriter(graph, query, named_only, _stated(planner, query, named_only))
        output, reasons = Output(graph.database, translate(query, rewriter)), rewriter.reasons
    if not plan.is_complete:
        with planner.monitor.phase("checking"):
            for scope in [graph.default, graph.named] if has_graph(query) else [graph.default]:
                reasons += Relevance(scope.unfolding, query.triples, rewriter.may_be_implied).reasons()
    return output, reasons


def _stated(planner: QueryPlanner, query: Query, named_only: bool) -> Stated:
    whole = is_structural(query.triples)
    make = partial(StatedBranches, planner.store, planner.facts, planner.monitor, whole)
    # Under the entailment regime, a variable stands for a property or a class, and not for OWL's own words.
    return partial(planner.mapped.derived((StatedBranches, whole), make).matching, axioms=not named_only)


def _reasons_of_reading(kb: KnowledgeBase) -> tuple[Reason, ...]:
    """An ill-typed literal in an assertion is one, as it is for the closure."""

    def ill_typed() -> list[Reason]:
        literals = Literals(kb.table, {})
        literals.check(distinct(kb.table.argument(kb.store.of(m.DataPropertyAssertion), 2)))
        return literals.reasons()

    return *kb.store.reasons, *kb.derived(_reasons_of_reading, ill_typed)
