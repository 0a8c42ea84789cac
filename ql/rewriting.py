"""Answers basic graph patterns: the tree-witness rewriting, unfolded over the mappings.

The rewriting is a union over the sets of witnesses that share no triple. It is kept factored: triples that no witness
links are rewritten apart and then joined.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from itertools import product
from math import prod

from surnia.mappings.assertions import Assertion
from surnia.mappings.branches import Branch
from surnia.model.arrays import joined, where
from surnia.model.reason import Reason
from surnia.monitoring.polling import poll
from surnia.ql import passes
from surnia.ql.anchors import with_anchored
from surnia.ql.atoms import SMALL, Atoms
from surnia.ql.candidates import Candidates, candidates_of
from surnia.ql.facts import Facts
from surnia.ql.passes import Conjunction, Union
from surnia.ql.tbox import TBox
from surnia.ql.tree_witness import Witness, Witnesses
from surnia.ql.unfolding import GRAPH, START, Unfolding, placed
from surnia.sparql import schema, solutions
from surnia.sparql.algebra import TYPE, Query, Slot, Triple, Variable, mentioned
from surnia.sparql.impossible_joins import Kinds
from surnia.sparql.solutions import Solutions
from surnia.sql import scalars as sql
from surnia.sql.constants import IRI, Constant
from surnia.sql.database import Database

_Variables = frozenset[Variable]
Stated = Callable[[Triple], Union]  # a pattern's matches among the default graph's triples that are no assertions
_MOST_CHOICES = 300
_TOO_MANY = "an implied individual could match a pattern with a variable class or property, in too many ways to try"


class VirtualGraph:
    """The triples that the mappings, the ontology's assertions and its QL axioms give together."""

    def __init__(self, tbox: TBox, assertions: Sequence[Assertion], facts: Facts | None, database: Database) -> None:
        self.tbox, self.assertions, self.facts, self.database = tbox, assertions, facts, database
        self.default = Atoms(Unfolding(tbox, [each for each in assertions if not each.graph], facts, database))

    @cached_property
    def named(self) -> Atoms:
        return Atoms(Unfolding(self.tbox, [each for each in self.assertions if each.graph], None, self.database))


class Rewriter:
    """The provider for one query."""

    joins_by_value = False

    def __init__(self, graph: VirtualGraph, query: Query, named_only: bool, stated: Stated = lambda _: []) -> None:
        self._graph, self._tbox, self._named_only, self._stated = graph, graph.tbox, named_only, stated
        self._candidates = candidates_of(query, cache(self._subclasses))
        self.reasons: list[Reason] = []
        self.may_be_implied = False  # whether some variable was free to match an implied individual

    def is_closed(self, predicate: str) -> bool:
        if predicate == schema.SUBPROPERTY and self._tbox.annotation_subs:  # those are matched as they are stated
            return False
        return predicate in (schema.SUBCLASS, schema.SUBPROPERTY) and not any(
            each.unfolding.asserted(predicate) for each in (self._graph.default, self._graph.named)
        )

    def graphs(self, name: Slot) -> Solutions:
        return self._graph.named.graphs(name)

    def match(self, triples: Sequence[Triple], graph: Slot | None, wanted: _Variables, counted: bool) -> Solutions:
        candidates, triples = self._candidates.get(id(triples), {}), list(dict.fromkeys(triples))
        if graph is None and len(self._tbox.classes) > SMALL:
            candidates = with_anchored(candidates, triples, self._pattern(None, {}).branches, self._graph.database)
        pattern = self._pattern(graph, candidates)
        implied = list(self._with_implied(pattern, triples, wanted))

        def named(variables: _Variables) -> Solutions:
            return passes.solutions_of(pattern.conjunction(triples, [], variables))

        if not implied:
            return named(mentioned(*triples, graph) if counted else wanted)
        everything = solutions.distinct(solutions.union(implied))
        if not counted:
            return everything
        # Matches among named individuals keep their number, and an answer that has none counts once.
        known = named(wanted)
        new = everything.where(
            sql.negation(solutions.exists(known, solutions.compatible(everything.bindings, known.bindings)))
        )
        return solutions.union([named(mentioned(*triples, graph)).only(wanted), new])

    def kinds(self, triple: Triple, graph: Slot | None) -> Kinds:
        branches = self._pattern(graph, {}).branches(triple)
        return {
            name: {term.kind for each in branches for term in each.bindings[name].terms} for name in mentioned(*triple)
        }

    def _pattern(self, graph: Slot | None, candidates: Candidates) -> _Pattern:
        return _Pattern(self._graph.default if graph is None else self._graph.named, self._stated, graph, candidates)

    def _subclasses(self, predicate: Constant, superclass: Constant) -> frozenset[str] | None:
        tbox = self._tbox
        if predicate.text != schema.SUBCLASS or not self.is_closed(predicate.text):
            return None
        if (node := tbox.class_named(superclass.text)) is None:
            return frozenset()
        below = tbox.graph.below([node]) | tbox.unsatisfiable
        return None if below[tbox.top] else frozenset(tbox.table.strings(where(below & tbox.is_class)))

    def _with_implied(self, pattern: _Pattern, triples: list[Triple], wanted: _Variables) -> Iterator[Solutions]:
        """Together, all certain answers; or nothing if the named individuals give them all."""
        existential = mentioned(*triples) - wanted
        if self._named_only or not existential:
            return
        self.may_be_implied = True
        if not len(self._tbox.generators):
            return
        search = Witnesses(self._tbox, triples, existential)
        extra = []
        for choice in self._choices(triples, search, wanted, pattern.candidates):
            ground = [Triple(*(choice.get(slot, slot) for slot in each)) for each in triples]  # type: ignore[arg-type]
            if witnesses := Witnesses(self._tbox, ground, existential - choice.keys()).all():
                found = passes.solutions_of(pattern.conjunction(ground, witnesses, wanted - choice.keys()))
                extra.append(solutions.join(found, solutions.data(list(choice), [list(choice.values())])).only(wanted))
        witnesses = [each for each in search.all() if pattern.witnessed(each)]
        if witnesses or extra:
            yield passes.solutions_of(pattern.conjunction(triples, witnesses, wanted))
            yield from extra

    def _choices(
        self, triples: list[Triple], search: Witnesses, wanted: _Variables, candidates: Candidates
    ) -> list[dict[Variable, Constant]]:
        """The values to try for variable classes and properties, where an implied individual could have them."""
        tbox = self._tbox
        options: dict[Variable, set[str]] = {}
        for triple in triples:
            subject, predicate, target = triple
            ends = [each for each in (subject, target) if each in search.candidates and isinstance(each, Variable)]
            seen = wanted | mentioned(*(each for each in triples if each != triple))
            if isinstance(predicate, Variable) and ends and predicate in seen:
                roles = {sup for role in set(tbox.generator_roles.tolist()) for sup in tbox.roles.supers(role)}
                iris = {tbox.spelled(role)[0] for role in roles | tbox.form.reflexive}
                options.setdefault(predicate, set()).update(iris, [TYPE.text])
            typing = predicate == TYPE or (predicate in options and target in wanted)
            if typing and isinstance(target, Variable) and isinstance(subject, Variable) and subject in ends:
                possible = search.possible[subject] & ~tbox.generates_data
                above = tbox.graph.above(joined(tbox.fillers[possible], tbox.arrivals[possible], [tbox.top]))
                options.setdefault(target, set()).update(tbox.table.strings(where(above & tbox.is_class)))
        options = {name: iris & candidates.get(name, iris) for name, iris in options.items()}
        if prod(len(each) + 1 for each in options.values()) > _MOST_CHOICES:
            names = ", ".join(f"?{each.name}" for each in options)
            self.reasons.append(
                Reason(_TOO_MANY, detail=f"{names}; select the other variables too, or use --named-only")
            )
            return []
        chosen = product(*([None, *sorted(each)] for each in options.values()))
        choices = (
            {name: Constant(IRI, iri) for name, iri in zip(options, iris, strict=True) if iri} for iris in chosen
        )
        return [choice for choice in choices if choice]


class _Pattern:
    def __init__(self, atoms: Atoms, stated: Stated, graph: Slot | None, candidates: Candidates) -> None:
        self._atoms, self._stated, self._graph, self.candidates = atoms, stated, graph, candidates
        self._members: dict[bytes, list[Branch]] = {}

    def branches(self, triple: Triple) -> Union:
        found = self._atoms.branches(triple, self._graph, self.candidates)
        return found + self._stated(triple) if self._graph is None else found

    def conjunction(self, triples: Sequence[Triple], witnesses: list[Witness], wanted: _Variables) -> Conjunction:
        return passes.optimised(Conjunction(self._unions(triples, witnesses, wanted), wanted))

    def witnessed(self, witness: Witness) -> Union:
        """The individuals from which the witness grows, bound to all its roots."""
        unfolding = self._atoms.unfolding
        if (
            not witness.roots
            and self._graph is None
            and unfolding.tbox.graph.below(witness.generators)[unfolding.tbox.top]
        ):
            return [Branch({}, (), {})]  # a model is never empty
        if (key := witness.generators.tobytes()) not in self._members:
            self._members[key] = unfolding.members(witness.generators.tolist())
        return placed(self._members[key], *((START, root) for root in witness.roots), (GRAPH, self._graph))

    def _unions(self, triples: Sequence[Triple], witnesses: list[Witness], wanted: _Variables) -> list[Union]:
        unions, waiting = [], list(triples)
        while waiting:
            poll()
            linked = {waiting[0]}
            while more := [each for each in witnesses if each.triples & linked and not each.triples <= linked]:
                linked = linked.union(*(each.triples for each in more))
            own = [each for each in witnesses if each.triples <= linked]
            if own:
                seen = mentioned(*linked, self._graph) & (wanted | mentioned(*set(triples) - linked, self._graph))
                unions.append(self._alternatives([each for each in triples if each in linked], own, seen))
            else:
                unions.append(self.branches(waiting[0]))
            waiting = [each for each in waiting if each not in linked]
        return unions

    def _alternatives(self, triples: list[Triple], witnesses: list[Witness], seen: _Variables) -> Union:
        """One triple is matched either among named individuals, or by one of the witnesses that cover it."""
        pivot = max(triples, key=lambda triple: sum(triple in each.triples for each in witnesses))
        ways = [(frozenset([pivot]), self.branches(pivot))]
        ways += [(each.triples, self.witnessed(each)) for each in witnesses if pivot in each.triples]
        found: Union = []
        for covered, union in ways:
            if union:
                rest, others = (
                    [each for each in triples if each not in covered],
                    [w for w in witnesses if not w.triples & covered],
                )
                unions = self._unions(rest, others, seen | mentioned(*covered))
                query = passes.optimised(Conjunction([union, *unions], seen))
                flat = query.unions[0] if len(query.unions) == 1 else [Branch.of(passes.solutions_of(query))]
                found += [each.only(seen) for each in flat if not each.is_impossible]
        return found
