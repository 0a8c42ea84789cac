"""An ontology as boundary rules and the oracle's terminology, and what of them some goals need."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Mask, distinct, ids, is_among, joined, rows, where
from surnia.model.roles import HIERARCHY_AXIOMS, reachable
from surnia.model.store import AxiomStore
from surnia.reasoning.horn.boundary import Boundary
from surnia.reasoning.horn.dependencies import BY_RULE, Dependencies
from surnia.reasoning.horn.graph import Reached
from surnia.reasoning.horn.groups import PROPERTIES, Groups, Liveness
from surnia.reasoning.horn.successors import ImpliedSuccessors
from surnia.rl.facts import assertion_rows, need_no_rules

_ALWAYS_RULES = (
    *HIERARCHY_AXIOMS,
    m.ReflexiveObjectProperty,
    m.Assertion,
    m.DLSafeRule,
    m.HasKey,
    m.DatatypeDefinition,
)
_JOINING = {"swrl", "prp-key", "prp-npa1", "prp-npa2", "prp-pdw", "prp-adp"}  # no axiom of the oracle mirrors these
_FOLLOWING = {"path", "cls-svf1", "cls-svf2", "cls-hv2", "cls-avf", "prp-dom", "prp-rng"}  # automata do their paths
_PASSING = {"prp-spo1", "prp-spo2", "prp-eqp", "prp-inv1", "prp-inv2", "prp-symp"}


class Needed(NamedTuple):
    """What the facts of some goals are computed from."""

    rules: frozenset[int]  # positions among the program's
    properties: frozenset[int]
    transitive: frozenset[int]


class Decomposition:
    """A goal is a class, a property, an expression that it recognises, or the program's predicate for equality."""

    def __init__(self, store: AxiomStore, stated: Ids, expressions: Ids) -> None:
        """`stated` are the predicates of the facts beside the store's. It recognises any `expressions`."""
        table = self._table = store.table
        goals = table.make_all(m.SubClassOf, expressions, table.intern(m.THING))
        axioms = joined(store.logical_axioms[~need_no_rules(table, store.logical_axioms)], goals)
        self.stated = distinct(joined(stated, assertion_rows(table, store.logical_axioms)[:, 0]))
        groups = Groups(table, axioms)
        liveness = Liveness(table, groups, axioms, table.subterms(axioms), self.stated)
        self._properties, self._plain = liveness.properties, liveness.plain
        self.program = Boundary(table, groups)
        self.program.generated.update(liveness.dead.tolist())
        self.dependencies = Dependencies(table, groups)
        self.terminology: list[Ids] = []  # the oracle's axioms, in the parts in which they were made
        self.recognised = set(expressions.tolist())
        self._heads = ids()  # the node of each rule's
        self._opposites = ids()
        self._after_disjunctions: Reached | None = None

        is_boundary = ~liveness.unbounded[axioms] | table.are(axioms, *_ALWAYS_RULES) | is_among(axioms, goals)
        self._tell(axioms[~is_boundary])
        self._translate(axioms[is_boundary], liveness)
        self._successors = ImpliedSuccessors(self.program, self.dependencies, axioms, self._properties)
        self._successors.merge()
        self._unlisted = {*self._successors.unlisted()}
        self.finish()

    def recognise(self, expressions: Ids) -> None:
        """They are existential: made of names, intersections, unions and restrictions that need one successor."""
        if new := sorted({*expressions.tolist()} - self.recognised):
            self.program.translate(self._table.make_all(m.SubClassOf, new, self.program.thing), self._plain)
            self.recognised.update(new)
            self.finish()

    def somewhere(self, expression: int) -> int:
        """A class for the individuals that are in a recognised expression, or that imply one that is."""
        program, table = self.program, self._table
        if (found := program.own_class(f"somewhere {expression}")) not in self.recognised:
            program.shortcut(expression, found)
            for role in table.only(self.dependencies.generators, m.ObjectPropertyExpression).tolist():
                program.include(table.make(m.ObjectSomeValuesFrom, role, found), found)
            self.recognised.add(found)
            self.finish()
        return found

    def opposites(self, classes: Ids) -> Ids:
        """For each, a class that the oracle knows to be disjoint from it. Unlike a complement, that is within EL."""
        each = distinct(classes)
        opposites = ids([self.program.own_class(f"not {one}") for one in each.tolist()])
        if (new := ~is_among(opposites, self._opposites)).any():
            self.terminology.append(self._table.make_all(m.DisjointClasses, self.names(each[new]), opposites[new]))
            self._opposites = joined(self._opposites, opposites[new])
        return ids(opposites[each.searchsorted(classes)])

    def names(self, predicates: Ids) -> Ids:
        """What the oracle calls each class expression. Other predicates stay as they are."""
        table, names = self._table, predicates.copy()
        is_complex = table.are(predicates, m.ClassExpression) & ~table.are(predicates, m.Class)
        each = distinct(predicates[is_complex])
        names[is_complex] = ids(list(map(self.program.name, each.tolist())))[each.searchsorted(predicates[is_complex])]
        return names

    def implied(self, predicates: Ids) -> Ids:
        """The classes and expressions among them that the oracle may find an individual to be in."""
        classes = self._table.only(predicates, m.ClassExpression)
        is_extreme = (classes == self.program.thing) | (classes == self.program.nothing)
        return ids(classes[self.dependencies.concludes(self.names(classes)) & ~is_extreme])

    def needed(self, goals: Ids) -> Needed:
        """With what equalities and contradictions need."""
        program, is_local = self.program, self.dependencies.are_local
        starts = joined(self._nodes(goals), self._unsatisfiable, [2 * program.internal.same])
        reached = self.dependencies.graph.leading_to(starts, lambda labels: is_local(labels) | (labels == BY_RULE))
        asked = self._table.only(goals, *PROPERTIES).tolist()
        rules = {at: program.rules[at] for at in where(reached[self._heads]).tolist()}
        properties = {*self._table.only(reached.nodes[reached.nodes % 2 == 0] >> 1, *PROPERTIES).tolist()}
        if not self._successors.automata:
            return Needed(frozenset(rules), frozenset(properties), frozenset(program.transitive & properties))

        # The paths that imply a property are only stored for a goal or a rule that joins its facts.
        below: dict[int, list[int]] = {}
        for rule in rules.values():
            if rule.head and rule.name in _PASSING:
                below.setdefault(rule.head.predicate, []).extend(atom.predicate for atom in rule.body)
            elif rule.name not in _FOLLOWING:
                asked += (atom.predicate for atom in rule.body if atom.object is not None)
        whole = reachable(asked, below)
        kept = (at for at, r in rules.items() if r.name != "prp-spo2" or (r.head and r.head.predicate in whole))
        return Needed(frozenset(kept), frozenset(properties), frozenset(program.transitive & whole))

    def bearing_on(self, asked: Ids, given: Ids) -> Ids:
        """Those of some classes and expressions that can help to put their instances into one that is asked for."""
        minds_clashes = self.program.nothing in asked or len(self.dependencies.disjunctions)
        starts = joined(self._nodes(asked), self._unsatisfiable if minds_clashes else ids())
        return given[self.dependencies.graph.leading_to(starts, self.dependencies.are_local)[self._nodes(given)]]

    def relevant(self, goals: Ids, predicates: Ids) -> Ids:
        """Those whose facts can bear on the goals or on consistency in any way."""
        if not self.program.is_whole:
            return predicates
        reached = self._reaching(joined(goals, [self.program.nothing]))
        is_relevant, roles = reached[self._nodes(predicates)], self._table.are(predicates, *PROPERTIES)
        is_relevant[roles] |= reached[2 * self.program.groups.of_all(predicates[roles]) + 1]
        return predicates[is_relevant]

    def is_bounded(self, goals: Ids, needed: Needed) -> bool:
        """Whether the rules and the oracle have all the ways in which facts of the goals can come about."""
        program = self.program
        if not program.is_whole or (len(self._unbounded) and self._reaching(goals)[self._unbounded].any()):
            return False
        rules = (program.rules[at] for at in needed.rules if self._unlisted)
        read = {atom.predicate for rule in rules if rule.name in _JOINING for atom in rule.body}
        read |= {program.shown_as[each][1] for each in read & program.shown_as.keys()}
        return self._unlisted.isdisjoint([*read, *self._table.only(goals, *PROPERTIES).tolist()])

    def is_horn_for(self, goals: Ids, needed: Needed) -> bool:
        """Whether no disjunction bears on the goals, or else none on a rule: the oracle alone reasons by cases."""
        program = self.program
        if program.counts or program.enumerations or 2 * program.suspect in self._heads:
            return False
        if not len(disjunctions := self.dependencies.disjunctions) or not self._reaching(goals)[disjunctions].any():
            return True
        return not len(self.undetermined(self.premises(needed)))

    def premises(self, needed: Needed) -> Ids:
        """The classes and expressions on which the facts of other individuals, or a clash of facts, depend."""
        rules = (self.program.rules[at] for at in needed.rules - self.program.shortcuts)
        return self.implied(ids(sorted({atom.predicate for rule in rules for atom in rule.body})))

    def undetermined(self, classes: Ids) -> Ids:
        """Those to which a disjunction leads in the oracle."""
        if self._after_disjunctions is None:
            self._after_disjunctions = self._following(self.dependencies.disjunctions)
        return classes[self._after_disjunctions[self._nodes(classes)]]

    def leading_to(self, classes: Ids, unions: Ids) -> Ids:
        """Those of the oracle's unions whose operands all lead to some classes, or to a contradiction."""
        starts = self._nodes(joined(classes, [self.program.nothing]))
        owners, operands = self._table.all_arguments(unions)
        leads = self.dependencies.graph.leading_to(starts, _are_oracles)[2 * operands]
        return np.delete(unions, owners[~leads])

    def finish(self) -> None:
        """Take in the program's new axioms and rules."""
        program, own = self.program, self.program.internal
        self._successors.follow_paths()
        self._tell(program.take_axioms())
        rules = program.rules[len(self._heads) :]
        heads = [rule.head.predicate if rule.head else program.nothing for rule in rules]
        pairs = [(atom.predicate, head) for rule, head in zip(rules, heads, strict=True) for atom in rule.body]
        pairs += [(values, each) for values, ranges in program.tested.items() for each in ranges]
        pairs += [(each, own.same) for each in (program.suspect, *program.enumerations)]
        pairs += [(each.predicate, own.same) for each in program.counts]
        ends = self._nodes(ids([*pairs, (own.compared, own.value)]).ravel())
        self.dependencies.graph.add(rows(ends[::2], ends[1::2], BY_RULE))
        self._heads = joined(self._heads, self._nodes(ids(heads)))
        self._after_disjunctions = None

    def _tell(self, axioms: Ids) -> None:
        self.terminology.append(axioms)
        self.dependencies.add(axioms)

    def _translate(self, axioms: Ids, liveness: Liveness) -> None:
        """A definition is used from right to left alone, as long as nothing else puts an individual into its class.

        Every model of the rest then gives one of the whole, as the class is cut down to its definition.
        """
        table, program = self._table, self.program
        definitions, halved = dict[int, int](), list[int]()
        for axiom in table.only(axioms, m.EquivalentClasses).tolist():
            name, *others = sorted(table.arguments_of(axiom), key=lambda each: table.constructor(each) is not m.Class)
            is_name = table.constructor(name) is m.Class and name not in (program.thing, program.nothing)
            if is_name and len(others) == 1 and name not in definitions:
                definitions[name] = others[0]
                halved.append(axiom)
        premises = table.make_all(m.SubClassOf, ids(list(definitions.values())), program.thing)
        waiting, unused = joined(axioms[~is_among(axioms, ids(halved))], premises), dict(definitions)
        program.concluded.update(self.stated.tolist())
        while True:
            program.translate(waiting, liveness.unbounded)
            while True:
                program.generated.update(self.dependencies.mentioned.tolist())
                if not len(more := program.take_axioms()):
                    break
                self._tell(more)
            names = ids(list(unused))
            entered = {*names[self.dependencies.concludes(names)].tolist()} | (program.concluded & unused.keys())
            if not entered:
                break
            waiting = ids([table.make(m.SubClassOf, name, unused.pop(name)) for name in sorted(entered)])
        for name, definition in definitions.items():
            program.shortcut(definition, name)

    @cached_property
    def _unsatisfiable(self) -> Ids:
        """The nodes that can make a kind contradictory, also by an implied individual however far below it."""
        start = ids([2 * self.program.nothing])
        return self.dependencies.graph.leading_to(start, _are_oracles).nodes

    @cached_property
    def _unbounded(self) -> Ids:
        """The nodes of the properties, and of equality, by which a nominal may tie an implied individual to a name."""
        dependencies = self.dependencies
        if not self.program.nominals or not len(self._table.only(dependencies.generators, m.ObjectPropertyExpression)):
            return ids()
        edges = dependencies.graph.edges
        fillers = edges[edges[:, 2] >= 0, 1]
        of_implied = self._following(
            joined(fillers[fillers % 2 == 0], [2 * self.program.thing], 2 * dependencies.two_way + 1)
        )
        conclusions, predicates = ids(self.program.nominals).T
        predicates = predicates[of_implied[self._nodes(conclusions)]]
        return joined(2 * predicates, 2 * self.program.groups.of_all(self._table.only(predicates, *PROPERTIES)) + 1)

    def _reaching(self, goals: Ids) -> Reached:
        return self.dependencies.graph.leading_to(self._nodes(joined(goals, [self.program.internal.same])))

    def _following(self, nodes: Ids) -> Reached:
        return self.dependencies.graph.reversed().leading_to(nodes, _are_oracles)

    def _nodes(self, predicates: Ids) -> Ids:
        return 2 * self.names(predicates)


def _are_oracles(labels: Ids) -> Mask:
    return ~is_among(labels, ids([BY_RULE]))
