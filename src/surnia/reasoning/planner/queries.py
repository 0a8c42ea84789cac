"""Chooses how a query is answered: rewritten into SQL, or from the closure. Mapped rows move only to gain answers."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.mappings.attributes import mere_attributes
from surnia.mappings.triples import are_at_most
from surnia.model.arrays import Ids
from surnia.model.store import AxiomStore
from surnia.ql.consistency import may_miss_violations
from surnia.ql.facts import Facts
from surnia.ql.relevance import Relevance, mapping_gaps
from surnia.ql.rewriting import VirtualGraph
from surnia.ql.tbox import TBox
from surnia.reasoning.knowledge_base import KnowledgeBase
from surnia.reasoning.mapped_data import MappedData
from surnia.reasoning.revisions import View, per_revision
from surnia.reasoning.unfolding.graph import UnfoldedGraphs
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.reasoning.unfolding.unfolder import is_unfoldable
from surnia.rl.engine import RlEngine
from surnia.rl.facts import need_no_rules
from surnia.sparql.algebra import Graph, Query, expression_of, parts
from surnia.sparql.schema import INFERRED, RELATIONS, RESERVED, STRUCTURAL, short, word_of

_MOST_RULES = 20_000  # axioms of a terminology, beyond which saturation is quicker than making a rule of each
_MOST_NORMALISED = 3_000  # class axioms with an expression, beyond which saturation is quicker than reading them as QL
_MOST_FROM_SPARK = 1_000_000  # rows
_ASKED = "it was asked for"
_ONLY_IN_CLOSURE = RESERVED - INFERRED - STRUCTURAL


class QueryPlan(NamedTuple):
    engine: str  # "ql" rewrites, and "rl" answers from the closure
    why: str
    classifier: str | None = None  # the engine whose hierarchy is added to the stated one
    checks: tuple[str, ...] = ()  # the engines that look for contradictions, beside the closure that answers
    is_complete: bool = False  # whether it is known already that no axiom outside OWL 2 QL adds an answer
    unfolds: bool = False  # whether the classes' definitions become joins, which may turn out to be impossible

    @property
    def steps(self) -> tuple[str, ...]:
        """In words. The closure's are those of its own plan."""
        methods = {"ql": "SQL for consistency", "all": "unfolding or forward chaining for consistency"}
        hierarchy = [f"classification by the {self.classifier} engine"] if self.classifier else []
        method = "unfolding into SQL, with EL saturation" if self.unfolds else "rewriting into SQL"
        rewriting = [method] if self.engine == "ql" else []
        return *hierarchy, *(methods[each] for each in self.checks), *rewriting


class ClosurePlan(NamedTuple):
    """How the entailed facts are found. What neither way settles, the planner of questions has decided."""

    why: str
    rules_decide: bool = False  # the closure of all RL rules has them
    by_kinds: bool = False  # rules between named individuals take turns with an oracle on their kinds
    others: str = "auto"  # the engine that the planner of questions is told to use

    @property
    def steps(self) -> tuple[str, ...]:
        if self.rules_decide:
            return ("forward chaining",)
        return ("forward chaining by kinds",) if self.by_kinds else ()


def has_graph(query: Query) -> bool:
    return any(isinstance(part, Graph) for part in parts(query))


class QueryPlanner(View):
    """A view of the data, so what it holds for a revision also ends when a table changes."""

    def __init__(self, kb: KnowledgeBase, mapped: MappedData | None = None) -> None:
        super().__init__(mapped := mapped or kb.mapped_data())
        self.kb, self.mapped, self.asked = kb, mapped, kb.engine

    def plans(self, query: Query, named_only: bool) -> Iterator[QueryPlan]:
        """To be tried in turn. The last cannot fail, but a class expression is only unfolded: NotUnfoldableError."""
        is_plain = all(map(is_unfoldable, query.triples)) and not has_graph(query)
        may_unfold = is_plain and self.asked == "auto" and bool(self.mapped.data.mappings)
        why = "the definitions that the query needs are not recursive, and become joins in SQL"
        unfolding = QueryPlan("ql", why, None, ("ql",) if self.mapped.data.check else (), True, unfolds=True)
        has_expression = any(expression_of(each.object) is not None for each in query.triples)
        if is_first := may_unfold and (has_expression or self.is_large):
            yield unfolding
        if has_expression:
            raise NotUnfoldableError("a pattern has a class expression")
        if is_first and self._may_leave_rewriting:
            yield QueryPlan("rl", f"the definitions do not unfold into SQL, and {self.closure.why}")
            return
        plan = self.plan(query, named_only)
        if may_unfold and not (is_first or plan.is_complete or self._is_ql):
            yield unfolding
        yield plan

    def despite_contradiction(self, query: Query) -> QueryPlan | None:
        """Rewriting alone, if an ontology that could not be read whole contradicts itself without any row.

        Such a file is not OWL 2 DL, and no result under it is complete anyway. The tables are not to blame for it.
        """
        is_over_tables = self.asked == "auto" and bool(self.mapped.data.mappings) and not self._beyond_rewriting(query)
        if not (is_over_tables and self.kb.store.reasons and self.kb.tasks.inconsistency.proved):
            return None
        checks = ("ql",) if self.mapped.data.check else ()
        return QueryPlan("ql", "the ontology contradicts itself, so the query is only rewritten", None, checks)

    @per_revision
    def unfolded(self) -> UnfoldedGraphs | None:
        """What unfolding answers from, if it may."""
        if self.asked == "auto" and self.mapped.data.mappings:
            with self.monitor.phase("unfolding"), suppress(NotUnfoldableError):
                return UnfoldedGraphs(self.kb.planner.el, self.mapped, self.facts, self.kb.codes.classes_in)
        return None

    @property
    def suspects(self) -> tuple[str, ...] | None:
        """A few individuals that may contradict the axioms, by unfolding; or None if that cannot tell."""
        with self.monitor.phase("checking"):
            return self.unfolded.suspects if self.unfolded else None

    @property
    def checks_by_unfolding(self) -> bool:
        """Whether that has found the data consistent, where reading the terminology as OWL 2 QL would take long."""
        return self.is_large and not self.mapped.has_named_graphs and self.suspects == ()

    @per_revision
    def is_large(self) -> bool:
        inclusions = self.store.of(m.SubClassOf)
        complex_ = int((~self.table.are(self.table.argument(inclusions, 1), m.Class)).sum())
        return complex_ + len(self.store.of(m.EquivalentClasses)) > _MOST_NORMALISED

    def plan(self, query: Query, named_only: bool) -> QueryPlan:
        if self.mapped.data.spark is not None and not self.mapped.data.mappings:
            raise InputError("a query on Spark needs tables and a mapping", hint="RDF files are queried without Spark")
        words = self._beyond_rewriting(query)
        if why := self._why_closure(query, named_only, words):
            if has_graph(query) and self.mapped.has_named_graphs:
                raise InputError("GRAPH is not supported with --engine rl", "query", hint="leave the engine out")
            return QueryPlan("rl", why)
        if words:
            hint = "--engine rl has more of OWL's vocabulary, and `surnia ask` takes class expressions"
            raise InputError(f"{short(words[0])} is not supported in a query that is rewritten", "query", hint=hint)

        why, classifier = "the query is rewritten into SQL", None
        relevance = Relevance(self.graph().default.unfolding, query.triples, not named_only)
        if self.asked != "ql" and relevance.needs_hierarchy:
            classifier = self._classified_tbox[1]
            why += f", over the hierarchy that the {classifier} engine inferred"
            relevance = Relevance(self.graph(classified=True).default.unfolding, query.triples, not named_only)
        checks = ("ql",) if self.mapped.data.check else ()  # first, for SQL names the rows
        has_choice = self._may_leave_rewriting and not has_graph(query)  # the closure has no named graphs
        if has_choice and relevance.reasons():
            return QueryPlan("rl", f"rewriting would be incomplete, and {self.closure.why}", classifier, checks)
        return QueryPlan("ql", why, classifier, self.consistency if checks else (), is_complete=has_choice)

    def prepare(self, query: Query) -> None:
        """Classify now, if queries like this one may need it."""
        if next(self.plans(query, False)).unfolds and self.suspects is not None:
            return
        if self.asked != "ql" and not self._why_closure(query, False, []) and not self._is_ql:
            self.graph(classified=True)

    @property
    def consistency(self) -> tuple[str, ...]:
        """What checks the data, in order: an engine, or "all" for unfolding and else the closure."""
        if self.asked == "rl":
            return ("rl",)
        return ("ql", "all") if self.asked == "auto" and self.sql_may_miss_violations else ("ql",)

    @per_revision
    def closure(self) -> ClosurePlan:
        if self.asked == "rl":
            return ClosurePlan(_ASKED, rules_decide=True)
        if self.asked != "auto":
            return ClosurePlan(_ASKED, others="auto" if self.asked == "ql" else self.asked)
        if self.mapped.data.mappings or self.has_many_rules:
            return ClosurePlan("only what the query needs is computed", by_kinds=True)
        if self.rl.is_complete:
            return ClosurePlan("the RL rules are complete", rules_decide=True)
        return ClosurePlan("the RL rules do not capture every axiom", by_kinds=True)

    @per_revision
    def has_many_rules(self) -> bool:
        return int((~need_no_rules(self.table, self.store.logical_axioms)).sum()) > _MOST_RULES

    @per_revision
    def attributes(self) -> frozenset[int]:
        """The positions of the mapping assertions that the fixpoint leaves where they are."""
        assertions = self.mapped.mappings.assertions
        return mere_attributes(assertions, self.store) if assertions and self.closure.by_kinds else frozenset()

    @property
    def without_attributes(self) -> QueryPlanner:
        if not (left := self.attributes):
            return self
        mappings = self.mapped.mappings
        kept = [each for at, each in enumerate(mappings.assertions) if at not in left]
        key = (mere_attributes, left)
        return QueryPlanner(self.kb, self.mapped.retyped(key, lambda: mappings._replace(assertions=kept)))

    def rules_recognise(self, expressions: Ids) -> bool:
        """Whether forward chaining is to find the instances of some class expressions."""
        return self.asked == "rl" or (self.closure.rules_decide and self.rl.covers(expressions))

    def closure_forgone(self, *, is_complete: bool) -> str | None:
        """A warning, where a query would have been answered or checked by the closure if the rows were here."""
        if not self._rules_would_help or self.may_chain:
            return None
        if is_complete and not (self.mapped.data.check and self.sql_may_miss_violations and self.suspects != ()):
            return None
        way = "`materialize` would apply them"
        return f"axioms outside OWL 2 QL were not used or checked, as the data stays where it is; {way}"

    @per_revision
    def sql_may_miss_violations(self) -> bool:
        return may_miss_violations(self.graph().default.unfolding) or self._has_mapping_gaps

    @property
    def rl(self) -> RlEngine:
        """Without further facts, one closure serves the tasks and the queries."""
        if not self.may_chain:
            hint = "materialise there, and query the result; or query without Spark"
            raise InputError("answering from the closure is not supported on Spark", hint=hint)
        return self.mapped.rl if self.mapped.has_facts else self.kb.planner.rl

    def graph(self, *, classified: bool = False) -> VirtualGraph:
        """What rewriting answers from."""

        def make() -> VirtualGraph:
            tbox = self._classified_tbox[0] if classified else self._tbox
            return VirtualGraph(tbox, self.mapped.mappings.assertions, self.facts, self.mapped.database)

        return self.mapped.derived((VirtualGraph, classified), make)

    @per_revision
    def facts(self) -> Facts:
        return Facts(self.store, self.mapped.database)

    def _why_closure(self, query: Query, named_only: bool, beyond_rewriting: list[str]) -> str | None:
        """Where that does not depend on which axioms bear on the query."""
        if self.asked in ("ql", "rl"):
            return _ASKED if self.asked == "rl" else None
        has_tables = self.mapped.data.is_given
        if not has_tables and (self.asked != "auto" or self.rl.is_complete or not self._is_ql):
            return self.closure.why
        if has_tables and (has_graph(query) or not self.mapped.database.is_local):
            return None
        if not has_tables and named_only and any(word_of(each) in RELATIONS for each in query.triples):
            return "the entailment regime has owl:Thing and owl:Nothing among its answers"
        return f"rewriting does not infer {short(beyond_rewriting[0])}" if beyond_rewriting else None

    def _beyond_rewriting(self, query: Query) -> list[str]:
        """The words of OWL's vocabulary in a query that rewriting does not infer, and that are not just mapped data."""
        words = _ONLY_IN_CLOSURE.intersection(map(word_of, query.triples))
        mapped = (term.texts[0] for each in self.mapped.mappings.assertions for term in (each.predicate, each.object))
        return sorted(words.difference(mapped)) if words else []

    @property
    def _may_leave_rewriting(self) -> bool:
        """Whether the closure answers what rewriting would answer in part."""
        return self.asked == "auto" and (not self._is_ql or self._has_mapping_gaps) and self.may_chain

    @property
    def _has_mapping_gaps(self) -> bool:
        """As where owl:sameAs comes from a table, which takes the data out of OWL 2 QL whatever the ontology."""
        return bool(mapping_gaps(self.graph().default.unfolding))

    @per_revision
    def may_chain(self) -> bool:
        """Rows on Spark may be too many to move."""
        mapped = self.mapped
        if mapped.data.spark is None:
            return True
        return self.asked == "auto" and are_at_most(_MOST_FROM_SPARK, mapped.mappings.assertions, mapped.database)

    @property
    def _rules_would_help(self) -> bool:
        """Whether they capture axioms that rewriting does not, and all the others."""
        return self.asked == "auto" and not self._is_ql and self.kb.planner.rl.is_complete

    @property
    def _is_ql(self) -> bool:
        return (not self.is_large or self.kb.planner.is_ql) and not len(self._tbox.form.set_aside)

    @property
    def _tbox(self) -> TBox:
        def make() -> TBox:
            with self.monitor.phase("normalising"):
                return TBox(self.kb.store)

        return self.kb.derived(TBox, make)

    @property
    def _classified_tbox(self) -> tuple[TBox, str]:
        """With the engine that classified it."""
        return self.kb.derived((TBox, "classified"), self._classify)

    def _classify(self) -> tuple[TBox, str]:
        """Without the assertions, which may be many, and which rewriting reads itself."""
        from surnia.results.tables import links

        documents = [
            each._replace(
                axioms=each.axioms[~self.table.are(self.table.bare(each.axioms), m.Assertion)], lines=None, reasons=()
            )
            for each in self.kb.store.documents
        ]
        engine = "dl" if self.asked == "dl" else "el"  # the tableau may take any time, so it must be asked for
        taxonomy = self.kb.over(AxiomStore(self.table, documents), engine).tasks.taxonomy
        equal, below = links(taxonomy)
        inferred = np.concatenate([equal, equal[:, ::-1], below])
        return TBox(self.kb.store, self._tbox.form, inferred, taxonomy.complete), taxonomy.engine
