"""One ontology's queries. Rewriting answers them; where it would be incomplete, it is given the inferred hierarchy."""

from __future__ import annotations

from copy import copy
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.errors import ClashError, InconsistentOntologyError, InputError
from surnia.formats.rdf.bulk import Loaded, with_triples
from surnia.mappings.assertions import Mappings
from surnia.mappings.data import Data
from surnia.mappings.loading import load_mappings
from surnia.mappings.triples import NAME, mapped_triples
from surnia.model.arrays import NO_ROWS, Ids, distinct, ids
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.monitoring.monitor import Monitor
from surnia.ql.consistency import Violation, may_miss_violations, violations
from surnia.ql.facts import Facts
from surnia.ql.relevance import UNUSED, Relevance, mapping_gaps
from surnia.ql.rewriting import Rewriter, VirtualGraph
from surnia.ql.tbox import TBox
from surnia.querying import choice, closure
from surnia.querying.chaining import Chaining
from surnia.querying.column_types import ColumnTypes
from surnia.querying.empty_ranges import empty_ranges, has_data_ranges
from surnia.querying.named_graphs import Checked, check_named_graphs
from surnia.querying.stated import is_structural
from surnia.querying.stated_branches import StatedBranches
from surnia.querying.unknown_names import unknown_names
from surnia.reasoning.planner.plan import require_engine
from surnia.results.result import Provenance
from surnia.rl.engine import RlEngine
from surnia.rl.literals import Literals
from surnia.sparql.algebra import Query
from surnia.sparql.output import Output
from surnia.sparql.parser import parse_query
from surnia.sparql.schema import short
from surnia.sparql.translation import MAY_BE_FALSE, Plan, translate
from surnia.sql.constants import IRI, Constant

_NO_GRAPHS = Reason("the closure has only the default graph, so the named graphs of the mapping are left out")
_TOPS = [Constant(IRI, each.iri) for each in (m.TOP_OBJECT_PROPERTY, m.TOP_DATA_PROPERTY)]


class Answered(NamedTuple):
    plan: Plan
    provenance: Provenance


class Terminology:
    """An ontology, and what queries work out from it alone. That outlasts a change of the tables."""

    def __init__(self, store: AxiomStore) -> None:
        self.store = store
        self.stated: TBox | None = None
        self.classified: tuple[TBox, str] | None = None  # with the engine that did it
        self.is_rl: bool | None = None


class Queries:
    """For one thread at a time, and one state of the tables. The mappings are checked against them at once."""

    def __init__(
        self,
        terminology: Terminology,
        data: Data,
        engine: str,
        monitor: Monitor,
        rl: RlEngine | None = None,
    ) -> None:
        """`rl` shares the closure of the store, where there are no tables."""
        self._terminology, store = terminology, terminology.store
        self.store, self.data, self.engine, self.monitor = store, data, engine, monitor
        require_engine(engine)
        if data.is_given and not data.mappings:
            raise InputError("tables are given, but no mapping", hint="`surnia bootstrap` writes one to start from")
        with monitor.phase("mapping"):
            self.database = data.connect(monitor)
            loaded = load_mappings(data.mappings, self.database, data.allowed, data.encoding)
            self._column_types = ColumnTypes(store, loaded, self.database)
            self.mappings: Mappings = self._column_types.mappings(self._column_types.kinds)
        self._retyped: dict[frozenset[tuple[int, str]], Queries] = {}
        self._facts = Facts(store, self.database)
        self._tolerated: list[str] = []
        self._is_prepared = False
        self._violations: dict[VirtualGraph, list[Violation]] = {}
        self._named_checks: dict[VirtualGraph, Checked] = {}
        self._stated_branches: dict[bool, StatedBranches] = {}
        if rl:
            self.chaining = Chaining(Loaded(store), engine, monitor, rl)

    def parse(self, text: str, file: str = "query") -> Query:
        """A prefix that the query does not declare is the ontology's, or else the mapping's."""
        return parse_query(text, self.mappings.prefixes | self.store.prefixes, file)

    def answer(self, query: Query, named_only: bool) -> tuple[Output, Provenance]:
        """What is odd about the query is in the warnings of the output's plan."""
        typed = self._typed_as(kinds := self._column_types.kinds_for(query))
        output, provenance = typed._answer(query, named_only)
        if provenance.reasons and not query.is_monotone:
            provenance = provenance._replace(reasons=(*provenance.reasons, MAY_BE_FALSE))
        unknown = unknown_names(query, self.store, self.mappings.assertions, self.database)
        empty = empty_ranges(self._stated.default.unfolding, query.triples) if has_data_ranges(self.store) else ()
        warnings = (*unknown, *empty, *self._column_types.warnings(query, kinds), *output.plan.warnings)
        return Output(output.database, output.plan._replace(warnings=warnings)), provenance

    def _typed_as(self, kinds: dict[int, str]) -> Queries:
        """The same tables, with the datatypes that a query's joins give their columns."""
        if kinds == self._column_types.kinds:
            return self
        if (key := frozenset(kinds.items())) not in self._retyped:
            self._retyped[key] = twin = copy(self)
            twin.mappings = self._column_types.mappings(kinds)
            vars(twin).pop("chaining", None)
            twin.extend(self._terminology, [])
        return self._retyped[key]

    def _answer(self, query: Query, named_only: bool) -> tuple[Output, Provenance]:
        if self.data.spark is not None and not self.data.mappings:
            raise InputError("a query on Spark needs tables and a mapping", hint="RDF files are queried without Spark")
        if any(triple.predicate in _TOPS for triple in query.triples):
            raise InputError("a pattern with a top property is not supported", "query", hint="it relates everything")
        if choice.needs_closure(self, query, named_only):
            if choice.has_graph(query) and self._has_named_graphs:
                raise InputError("GRAPH is not supported with --engine rl", "query", hint="leave the engine out")
            return closure.answer(self.chaining, query, named_only)
        if words := choice.beyond_rewriting(self, query):
            hint = "--engine rl has more of OWL's vocabulary, and `surnia ask` takes class expressions"
            raise InputError(f"{short(words[0])} is not supported in a query that is rewritten", "query", hint=hint)
        plan, provenance = self._rewrite(query, named_only)
        if provenance.reasons and choice.closure_completes(self, query):
            return closure.answer(self.chaining, query, named_only)
        if choice.closure_checks(self):
            if self._is_checked_in_part:
                self._check_closure()
        elif choice.closure_would_help(self) and (provenance.reasons or self._is_checked_in_part):
            plan = plan._replace(warnings=(*plan.warnings, self._what_closure_adds()))
        reasons = (*self.store.reasons, *self._ill_typed, *provenance.reasons)
        return Output(self.database, plan), provenance._replace(reasons=reasons)

    def prepare(self) -> None:
        """Do now the work that all queries share. Raises InconsistentOntologyError."""
        if self._is_prepared:
            return
        query = self.parse("ASK {}")
        self.answer(query, False)
        if self.engine not in ("ql", "rl") and not choice.needs_closure(self, query, False) and not self.is_ql:
            _ = self._classified
        self._is_prepared = True

    def consistency(self) -> Provenance:
        """Raise InconsistentOntologyError; or else say which axioms the check could not use."""
        self.database.check_keys()
        if self.engine == "rl":
            provenance = closure.consistency(self.chaining)
            left_out = [_NO_GRAPHS] if self._has_named_graphs else []
            return provenance._replace(reasons=(*provenance.reasons, *left_out))
        unchecked = self.require_consistency(strictly=True, named=True)  # first, for it names the rows
        is_partial = may_miss_violations(self._stated.default.unfolding)
        if is_partial and choice.closure_checks(self):
            provenance = closure.consistency(self.chaining)
            if not self._has_named_graphs:
                return provenance
        unused = self._stated.tbox.form.set_aside if is_partial else ids()
        reasons = (*self.store.reasons, *self._ill_typed, *unchecked)
        reasons += tuple(self.store.reasons_for(unused, [UNUSED] * len(unused)))
        if self._stated.tbox.has_constraints or is_partial:
            reasons += tuple(mapping_gaps(self._stated.default.unfolding))
        return Provenance("ql", "the constraints are checked by SQL", reasons)

    def require_consistency(
        self, graph: VirtualGraph | None = None, *, strictly: bool = False, named: bool = False
    ) -> list[Reason]:
        """Raise InconsistentOntologyError, naming the rows, if the data contradicts what QL makes of the ontology.

        With a mapping, and unless `strictly`, a literal that only has the wrong datatype for a range is a warning.
        With `named`, the named graphs are checked too, and the reasons say if some were not.
        """
        graph = graph or self._stated
        if graph not in self._violations:
            with self.monitor.phase("checking"):
                self._violations[graph] = violations(graph.default.unfolding)
        if named and graph not in self._named_checks:
            with self.monitor.phase("checking"):
                self._named_checks[graph] = check_named_graphs(graph)
        in_graphs, unchecked = self._named_checks[graph] if named else Checked([], [])
        found = self._violations[graph] + in_graphs
        if any(strictly or not self.data.mappings or not each.mistyped for each in found):
            lines = (f"  {line}" for each in found for line in self._explained(each))
            raise InconsistentOntologyError("\n".join(["the data contradicts the ontology", *lines]))
        self._tolerated = ["a contradiction: " + "\n".join(self._explained(each)) for each in found]
        return unchecked

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(self.database.warnings)) + self._tolerated

    @cached_property
    def chaining(self) -> Chaining:
        return self.chaining_of(Loaded(self.store))

    def chaining_of(self, loaded: Loaded) -> Chaining:
        """Forward chaining takes the mapped triples in, as they are now."""
        if self.data.spark is not None:
            hint = "materialise there, and query the result; or query without Spark"
            raise InputError("answering from the closure is not supported on Spark", hint=hint)
        triples = mapped_triples(self.mappings.assertions, self.database, self.store.table)
        return Chaining(with_triples(loaded, triples, NAME, self.monitor), self.engine, self.monitor)

    def materializing(self, loaded: Loaded | None = None) -> Chaining:
        """The same; or on Spark a new one, which can do nothing else."""
        if self._has_named_graphs:
            loaded, note = loaded or Loaded(self.store), Document(None, reasons=(_NO_GRAPHS,), triples=NO_ROWS)
            loaded = loaded._replace(store=AxiomStore(loaded.store.table, [*loaded.store.documents, note]))
        if self.data.spark is None:
            return self.chaining if loaded is None else self.chaining_of(loaded)
        from surnia.querying.distributed import engine_on_spark

        rl = engine_on_spark(self.mappings.assertions, self.database, loaded or Loaded(self.store))
        return Chaining(Loaded(rl.store, rl.rows, rl.individuals), self.engine, self.monitor, rl)

    @property
    def is_ql(self) -> bool:
        return not len(self._stated.tbox.form.set_aside)

    @property
    def is_rl(self) -> bool:
        """Whether the rules capture every axiom. Unlike `chaining`, this does not read the tables."""
        if self._terminology.is_rl is None:
            self._terminology.is_rl = RlEngine(self.store, self.monitor).is_complete
        return self._terminology.is_rl

    def extend(self, terminology: Terminology, added: list[Document]) -> None:
        """Go on with a store that has more documents."""
        self._retyped, self._terminology, store = {}, terminology, terminology.store
        self.store, self._facts, self._violations = store, Facts(store, self.database), {}
        self._named_checks, self._stated_branches, self._is_prepared = {}, {}, False
        for name in ("_stated", "_classified", "_is_checked_in_part", "_ill_typed"):
            vars(self).pop(name, None)
        if chaining := vars(self).pop("chaining", None):
            chaining.extend(added)
            self.chaining = chaining

    @property
    def _has_named_graphs(self) -> bool:
        return any(each.graph for each in self.mappings.assertions)

    @cached_property
    def _is_checked_in_part(self) -> bool:
        return self.data.check and may_miss_violations(self._stated.default.unfolding)

    @cached_property
    def _ill_typed(self) -> list[Reason]:
        """Such a literal in an assertion is a reason, as it is for the closure."""
        table = self.store.table
        literals = Literals(table, {})
        literals.check(distinct(table.argument(self.store.of(m.DataPropertyAssertion), 2)))
        return literals.reasons()

    def _what_closure_adds(self) -> str:
        way = "`materialize` would" if self.data.spark else "--engine rl would copy the mapped triples here, and"
        return f"axioms outside OWL 2 QL were not used or checked, as the data stays where it is; {way} apply them"

    def _check_closure(self) -> None:
        try:
            closure.consistency(self.chaining)
        except ClashError as clash:
            if not (self._tolerated and clash.rule == "dt-not-type"):
                raise

    def _rewrite(self, query: Query, named_only: bool) -> Answered:
        graph, why = self._stated, "the query is rewritten into SQL"
        with self.monitor.phase("translating"):
            if (
                Relevance(graph.default.unfolding, query.triples, not named_only).needs_hierarchy
                and self.engine != "ql"
            ):
                graph, engine = self._classified
                why += f", over the hierarchy that the {engine} engine inferred"
            if (whole := is_structural(query.triples)) not in self._stated_branches:
                self._stated_branches[whole] = StatedBranches(self.store, self._facts, self.monitor, whole)
            # Under the entailment regime, a variable stands for a property or a class, and not for OWL's own words.
            stated = partial(self._stated_branches[whole].matching, axioms=not named_only)
            rewriter = Rewriter(graph, query, named_only, stated)
            plan = translate(query, rewriter)
        unchecked = self.require_consistency(graph, named=choice.has_graph(query)) if self.data.check else []
        with self.monitor.phase("checking"):
            scopes = [graph.default, graph.named] if choice.has_graph(query) else [graph.default]
            unused = (Relevance(each.unfolding, query.triples, rewriter.may_be_implied).reasons() for each in scopes)
            reasons: list[Reason] = [*rewriter.reasons, *unchecked, *(reason for each in unused for reason in each)]
        return Answered(plan, Provenance("ql", why, tuple(dict.fromkeys(reasons))))

    @cached_property
    def _stated(self) -> VirtualGraph:
        with self.monitor.phase("normalising"):
            tbox = self._terminology.stated = self._terminology.stated or TBox(self.store)
            return VirtualGraph(tbox, self.mappings.assertions, self._facts, self.database)

    @cached_property
    def _classified(self) -> tuple[VirtualGraph, str]:
        tbox, engine = self._terminology.classified = self._terminology.classified or self._classify()
        return VirtualGraph(tbox, self.mappings.assertions, self._facts, self.database), engine

    def _classify(self) -> tuple[TBox, str]:
        """The terminology is classified without the assertions, which may be many, and which rewriting reads itself."""
        from surnia.reasoning.knowledge_base import KnowledgeBase
        from surnia.results.tables import links

        table = self.store.table

        def terminology(axioms: Ids) -> Ids:
            return axioms[~table.are(table.bare(axioms), m.Assertion)]

        documents = [
            each._replace(axioms=terminology(each.axioms), lines=None, reasons=()) for each in self.store.documents
        ]
        store = AxiomStore(table, documents)
        engine = "dl" if self.engine == "dl" else "el"  # the tableau may take any time, so it must be asked for
        taxonomy = KnowledgeBase(store, self.monitor, engine).tasks.taxonomy
        equal, below = links(taxonomy)
        tbox = TBox(
            self.store, self._stated.tbox.form, np.concatenate([equal, equal[:, ::-1], below]), taxonomy.complete
        )
        return tbox, taxonomy.engine

    def _explained(self, violation: Violation) -> list[str]:
        lines = [violation.cause, *(f"  from {row}" for row in dict.fromkeys(violation.rows))]
        if violation.axiom is not None:
            from surnia.formats.manchester.rendering import namer, render

            (reason,) = self.store.reasons_for(np.array([violation.axiom], dtype=np.int32), [""])
            assert reason.axiom is not None
            lines.append(
                f"  against {': '.join(filter(None, (reason.place, render(reason.axiom, namer(Names(self.store))))))}"
            )
        return lines
