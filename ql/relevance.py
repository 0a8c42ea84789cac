"""Which of the axioms that rewriting cannot use could add an answer to one query.

The search goes backwards from the query's classes and properties to all that could put an individual into them. A
non-QL left-hand side met on the way, such as `Disease ⊓ ∃site.Heart`, is harmless once the terminology is
classified, provided that no individual knows more than one class does: the data gives none of its properties, and gives
no individual two unrelated classes.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Mask, ids, joined, mask_of, where
from surnia.model.reason import Reason
from surnia.monitoring.polling import poll
from surnia.ql import passes
from surnia.ql.mapped_axioms import mapped_axioms
from surnia.ql.passes import Conjunction
from surnia.ql.schema_relevance import bearing_on_classes, bearing_on_properties
from surnia.ql.tbox import TBox
from surnia.ql.type_sets import nodes_of, rows_of, type_sets
from surnia.ql.unfolding import CLASS, END, START, Unfolding, branch, gathered, placed
from surnia.sparql import schema, solutions
from surnia.sparql.algebra import TYPE, Triple, Variable
from surnia.sparql.solutions import Solutions
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import Constant

_MOST_EXAMINED = 200
_EXISTENTIAL = (m.ObjectSomeValuesFrom, m.ObjectHasValue, m.DataSomeValuesFrom, m.DataHasValue)
UNUSED = "rewriting cannot use all of this axiom, which is outside OWL 2 QL"
_MAPPED_AXIOMS = "a mapping makes triples that are axioms, and rewriting takes them only as data"
_RATIONAL = "a mapping makes literals of owl:rational, and rewriting cannot tell which are decimals or integers"


def mapping_gaps(unfolding: Unfolding) -> list[Reason]:
    """What the mappings say, and rewriting does not use."""
    found = [Reason(_MAPPED_AXIOMS, detail=name) for name in dict.fromkeys(_mapped_axioms(unfolding).values())]
    return found + [Reason(_RATIONAL, detail=name) for name in unfolding.untested]


def _mapped_axioms(unfolding: Unfolding) -> dict[str, str]:
    return unfolding.analysed(mapped_axioms, partial(mapped_axioms, unfolding))


class _Search(NamedTuple):
    relevant: Mask  # class expressions
    lhs: Ids  # the non-QL left-hand sides that matter
    within_lhs: Mask


class Relevance:
    def __init__(self, unfolding: Unfolding, triples: Sequence[Triple], implied: bool) -> None:
        """`implied` says whether a variable may match an implied individual."""
        self._unfolding, self._implied = unfolding, implied
        tbox = self._tbox = unfolding.tbox
        self._form = tbox.form
        self._targets: set[int] = set()
        self._roles: set[int] = set()
        self._any_class = self._about_data = False
        self._relations: set[str] = set()  # between classes or properties
        for _, predicate, target in triples:
            if isinstance(predicate, Constant) and predicate.text in (*schema.BETWEEN_CLASSES, *schema.FROM_PROPERTIES):
                self._relations.add(predicate.text)
                continue
            self._about_data = True
            if isinstance(predicate, Variable) or (predicate == TYPE and isinstance(target, Variable)):
                self._any_class = True
                self._roles.update(self._form.properties if isinstance(predicate, Variable) else ())
            elif predicate == TYPE and isinstance(target, Constant):
                if (node := tbox.class_named(target.text)) is not None and node != tbox.top:
                    self._targets.add(node)
            else:
                self._roles.update(tbox.properties_named(predicate.text))
        self._roles = self._with_subroles(self._roles)

    @property
    def needs_hierarchy(self) -> bool:
        """Whether classifying with a complete engine could add answers."""
        tbox = self._tbox
        if tbox.classified:
            return False
        if self._relations.difference(schema.BETWEEN_PROPERTIES) and len(self._bearing(bearing_on_classes)):
            return True
        if not (self._form.non_ql_lhs or tbox.heads):
            return False
        return bool(len(self._search.lhs) or (self._search.relevant & tbox.is_head & tbox.is_class).any())

    @property
    def tested(self) -> Mask:
        """The expressions on left-hand sides, and their parts, that lead to the query's classes."""
        relevant, _, within_lhs = self._search
        return within_lhs | (relevant & mask_of(list(self._form.data_tests), len(relevant)))

    @property
    def rule_bodies(self) -> list[int]:
        """Of the rules that could add an answer, also by way of other rules."""
        table, graph, found = self._tbox.table, self._tbox.graph, list[int]()
        rules = ((int(table.bare(ids([axiom]))[0]), heads) for axiom, heads in self._tbox.heads)
        bodies = [
            (table.arguments_of(rule)[0], heads) for rule, heads in rules if table.constructor(rule) is m.DLSafeRule
        ]
        read = self._search.relevant | mask_of(list(self._relevant_roles), graph.size)
        while more := [body for body, heads in bodies if body not in found and read[heads].any()]:
            found += more
            read |= graph.below(table.only(where(table.inside(more)), m.Class, m.ObjectProperty, m.DataProperty))
        return found

    def reasons(self) -> list[Reason]:
        form, axioms = self._form, set[int]()
        found = mapping_gaps(self._unfolding) if self._about_data or self._asks_about_mapped_axioms else []
        if not (form.residues or form.non_ql_lhs):
            return found
        axioms.update(self._bearing_on_schema().tolist())
        if self._about_data:
            axioms.update(axiom for axiom, heads in form.residues if heads is None)
            axioms.update(axiom for role, axiom in form.functional if self._may_equate(role))
            relevant, roles = self._search.relevant, self._relevant_roles
            axioms.update(axiom for axiom, heads in self._tbox.heads if relevant[heads].any() or roles & {*heads})
            axioms.update(chain.axiom for chain in form.roles.chains if self._chain_matters(chain.roles, chain.implied))
            if len(self._search.lhs) and not self._hierarchy_suffices():
                axioms.update(axiom for node in self._search.lhs.tolist() for axiom in form.non_ql_lhs[node])
        return found + self._tbox.store.reasons_for(ids(sorted(axioms)), [UNUSED] * len(axioms))

    @property
    def _asks_about_mapped_axioms(self) -> bool:
        return bool(self._relations and _mapped_axioms(self._unfolding).keys() - {schema.SAME_AS})

    def _bearing_on_schema(self) -> Ids:
        """Classifying decides only how named classes lie to each other, and it leaves out the facts."""
        tbox, relations = self._tbox, self._relations
        if relations and tbox.classified and not tbox.store.facts_bear_on_schema:
            relations = relations.difference(schema.CLASS_HIERARCHY)
        if relations.difference(schema.BETWEEN_PROPERTIES):
            return self._bearing(bearing_on_classes)
        return self._bearing(bearing_on_properties) if relations else ids()

    def _bearing(self, analysis: Callable[[TBox], Ids]) -> Ids:
        return self._unfolding.analysed(analysis, partial(analysis, self._tbox))

    def _with_subroles(self, roles: set[int]) -> set[int]:
        """Each with its inverse."""
        hierarchy = self._form.roles
        below = {sub for role in roles for sub in hierarchy.subs(role)}
        return below | {hierarchy.inverse(role) for role in below if not self._form.is_data(role)}

    def _roles_among(self, terms: Mask) -> set[int]:
        return self._with_subroles(set(self._tbox.table.only(where(terms), m.ObjectProperty, m.DataProperty).tolist()))

    @cached_property
    def _search(self) -> _Search:
        tbox, size = self._tbox, self._tbox.graph.size
        non_ql = mask_of(list(self._form.non_ql_lhs), size)
        relevant, active = np.full(size, self._any_class), non_ql & self._any_class
        for target in self._targets:
            poll()
            relevant |= (below := tbox.graph.below([target]))
            active[[node for node in where(below & non_ql).tolist() if not self._is_redundant(node, below)]] = True
        if self._implied:
            used = tbox.generators[np.isin(tbox.generator_roles, list(self._roles))]
            relevant |= (below := tbox.graph.below(used))
            found = where(below & non_ql).tolist()
            active[[node for node in found if len(found) > _MOST_EXAMINED or self._adds_successors(node, used)]] = True
        while True:
            inside = tbox.table.inside(where(active))[:size]
            inside[tbox.top] = False
            parts = inside & ~active
            having = tbox.generators[np.isin(tbox.generator_roles, list(self._roles_among(inside)))]
            deeper = tbox.graph.below(joined(where(parts), having))
            relevant |= deeper
            if not (deeper & non_ql & ~active).any():
                return _Search(relevant, where(active), inside)
            active |= deeper & non_ql

    def _adds_successors(self, node: int, generators: Ids) -> bool:
        """Whether being in the expression implies a successor other than those that it takes to be in it."""
        tbox = self._tbox
        parts = ids(tbox.table.arguments_of(node) if tbox.table.constructor(node) is m.ObjectIntersectionOf else [node])
        existentials = tbox.table.only(parts, m.ObjectSomeValuesFrom)
        roles = tbox.table.argument(existentials, 0).tolist()
        known = tbox.graph.above(joined(tbox.table.only(parts, m.Class), [self._form.some(role) for role in roles]))
        known[existentials] = True
        return bool((tbox.graph.above([node]) & ~known)[generators].any())

    def _is_redundant(self, node: int, below: Mask) -> bool:
        """Whether whatever is in the expression is an answer already, for a simpler reason."""
        table = self._tbox.table
        kind, parts = table.constructor(node), table.arguments_of(node)
        if kind is m.ObjectIntersectionOf:
            return any(
                below[part] and (table.constructor(part) is m.Class or self._is_restricted(part, below))
                for part in parts
            )
        return self._is_restricted(node, below)

    def _is_restricted(self, node: int, below: Mask) -> bool:
        table = self._tbox.table
        return table.constructor(node) in _EXISTENTIAL and bool(below[self._form.some(table.arguments_of(node)[0])])

    @cached_property
    def _lhs_roles(self) -> set[int]:
        """The roles in the left-hand sides that matter, and those that start a chain to one."""
        roles, chains = self._roles_among(self._search.within_lhs), self._form.roles.chains
        while more := {role for chain in chains if chain.implied in roles for role in chain.roles} - roles:
            roles |= self._with_subroles(more)
        return roles

    @cached_property
    def _relevant_roles(self) -> set[int]:
        return self._roles | self._lhs_roles

    def _has_assertions(self, role: int) -> bool:
        return any(True for _ in self._unfolding.entailed([role]))

    def _chain_matters(self, roles: tuple[int, ...], implied: int) -> bool:
        form = self._form
        if implied in self._roles:
            return not self._unfolding.analysed((roles, implied), partial(self._is_closed_under, roles, implied))
        ends = ((roles[0], implied), (form.roles.inverse(roles[-1]), form.roles.inverse(implied)))
        return any(
            self._search.relevant[form.some(whole)] and whole not in form.roles.supers(part) for part, whole in ends
        )

    def _is_closed_under(self, roles: tuple[int, ...], implied: int) -> bool:
        """Whether the data states every link that a chain would add, and no implied individual can be on the chain."""
        tbox, form = self._tbox, self._form
        involved = self._with_subroles(set(roles))
        if np.isin(tbox.generator_roles, list(involved)).any() or not involved.isdisjoint(form.reflexive):
            return False
        if any(chain.implied in involved and chain.implied != implied for chain in form.roles.chains):
            return False
        if any(not involved.isdisjoint(heads) for _, heads in tbox.heads):
            return False
        stops = [START, *(Variable(f" stop{at}") for at in range(1, len(roles))), END]
        linked = self._path(*zip(stops, roles, stops[1:], strict=False))
        return not any(
            rows_of(self._unfolding.database, solutions.minus(linked, self._path((START, implied, END))), [START], 1)
        )

    def _path(self, *steps: tuple[Variable, int, Variable]) -> Solutions:
        """The ends of the data's paths along some roles."""
        unions = []
        for start, role, end in steps:
            pairs = (branch(each, {START: each.subject, END: each.object}) for each in self._unfolding.entailed([role]))
            unions.append(placed(gathered(pairs), (START, start), (END, end)))
        return passes.solutions_of(passes.optimised(Conjunction(unions, frozenset([START, END]))))

    def _may_equate(self, role: int) -> bool:
        """Whether a functional role has two values, named or implied, that are not known to be the same."""
        tbox, form = self._tbox, self._form
        generated = tbox.generators_of([role])
        if (generated & ((tbox.generator_roles != role) | ((tbox.fillers != tbox.top) & ~tbox.generates_data))).any():
            return True
        if form.is_data(role):
            return False
        if role in form.reflexive or any(chain.implied in self._with_subroles({role}) for chain in form.roles.chains):
            return True
        inverse = form.roles.inverse(role)
        if generated.any() and (tbox.generators_of([inverse]) & (tbox.generator_roles != inverse)).any():
            return True
        return self._unfolding.analysed(role, partial(self._has_two_values, role))

    def _has_two_values(self, role: int) -> bool:
        both = self._path((CLASS, role, START), (CLASS, role, END))
        ends = [both.bindings.get(end, rdf.UNBOUND) for end in (START, END)]
        differ = sql.FALSE if ends[0] == ends[1] else sql.negation(sql.coalesce(rdf.same_value(*ends), sql.FALSE))
        return any(rows_of(self._unfolding.database, both.where(differ), [END], 1))

    def _hierarchy_suffices(self) -> bool:
        tbox, unfolding = self._tbox, self._unfolding
        if not tbox.classified or not self._form.unclassified.isdisjoint(self._search.lhs.tolist()):
            return False
        if len(tbox.table.only(where(self._search.within_lhs), m.NamedIndividual)) or any(
            map(self._has_assertions, self._lhs_roles)
        ):
            return False
        if self._implied and not self._successors_are_classified():
            return False
        given = [
            (source, nodes)
            for source in unfolding.sources
            if (nodes := nodes_of(unfolding, source, self._search.relevant))
        ]
        present = sorted({node for _, nodes in given for node in nodes})
        if not all(self._one_class_implies([node]) for node in present if not tbox.is_class[node]):
            return False
        # A source that says only what every other says too, as a range often does, cannot add to them.
        named = ids([node for node in present if tbox.is_class[node]])
        general = [
            node for node in present if not tbox.is_class[node] or any(source.node == node for source, _ in given)
        ]
        for node in general:
            others = ids([each for each in present if each != node])
            above = where(tbox.graph.above([node]) & tbox.is_class & self._search.relevant)
            if len(named) and all(tbox.graph.below([each])[others].all() for each in above.tolist()):
                present.remove(node)
        kept = set(present)
        sets = type_sets(unfolding, [(source, [node for node in nodes if node in kept]) for source, nodes in given])
        return all(self._one_class_implies(nodes) for _, nodes in sets)

    def _successors_are_classified(self) -> bool:
        tbox = self._tbox
        chosen = (np.isin(tbox.generator_roles, list(self._roles)) | self._any_class) & ~tbox.generates_data
        for role in set(tbox.generator_roles[chosen].tolist()):
            supers = self._form.roles.supers(self._form.roles.inverse(role))
            if any(each < tbox.graph.size and self._search.within_lhs[each] for each in supers):
                return False
        chosen &= (
            ~tbox.is_class[tbox.fillers]
            | (self._search.relevant & tbox.graph.below(where(tbox.is_class)))[tbox.arrivals]
        )
        pairs = set(zip(tbox.fillers[chosen].tolist(), tbox.arrivals[chosen].tolist(), strict=True))
        return all(self._one_class_implies([*pair]) for pair in pairs)

    def _one_class_implies(self, nodes: list[int]) -> bool:
        """Whether one class implies all that matters of some class expressions together."""
        tbox = self._tbox
        poll()
        above = tbox.graph.above(nodes) & self._search.relevant
        lhs_generators = tbox.generators[np.isin(tbox.generator_roles, list(self._lhs_roles))]
        matters = above & (tbox.is_class | self._search.within_lhs | mask_of(lhs_generators, len(above)))
        nearest = joined(nodes, tbox.graph.upper[np.isin(tbox.graph.lower, where(above & ~tbox.is_class))])
        return any(
            not (matters & ~tbox.graph.above([each, tbox.top])).any()
            for each in [tbox.top, *nearest[tbox.is_class[nearest]].tolist()]
        )
