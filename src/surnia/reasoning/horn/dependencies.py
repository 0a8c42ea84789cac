"""Which class can lead to which, by the polarity of its occurrences in the oracle's axioms.

An edge runs from a premise to the axiom or expression that has it, and from there to a conclusion. A group of
properties is one node, through which all that is said of their successors passes.
"""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Mask, distinct, ids, is_among, joined, rows
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.table import TermTable
from surnia.monitoring.polling import poll
from surnia.reasoning.horn.graph import Graph
from surnia.reasoning.horn.groups import ALL, AT_LEAST, AT_MOST, EXACTLY, FUNCTIONAL, SOME, Groups

SAME_INDIVIDUAL, BY_RULE = -1, -2  # labels. Any other is the group whose successor one end of the edge is about

_BOTH = (m.EquivalentClasses, m.DisjointUnion, *EXACTLY)
_NEGATING = (m.DisjointClasses, m.ObjectComplementOf, *AT_MOST)
_DOMAINS = (m.ObjectPropertyDomain, m.DataPropertyDomain)
_OF_VALUES = (m.DataSomeValuesFrom, m.DataAllValuesFrom, m.DataHasValue, m.DataMinCardinality)
_COUNTING_VALUES = (m.DataMaxCardinality, m.DataExactCardinality)
_CONSTRAINTS = (
    *(m.DisjointClasses, m.DisjointUnion, m.ObjectComplementOf, *AT_MOST, *EXACTLY, *FUNCTIONAL, *_OF_VALUES),
    *(m.IrreflexiveObjectProperty, m.AsymmetricObjectProperty, m.DisjointObjectProperties),
    *(m.DisjointDataProperties, m.DataPropertyRange),
)


class Dependencies:
    """The node of a term t is 2t. A complex premise, and the group of a property, have 2t + 1."""

    def __init__(self, table: TermTable, groups: Groups) -> None:
        self._table, self._groups = table, groups
        self._seen = np.zeros(1, dtype=np.bool_)  # the nodes of conclusions, and of complex premises
        self._non_horn = ids()
        self._tests = ids()  # the group of each restriction that tells some values from others
        self.graph = Graph()
        self.generators = ids()  # the properties and inverses that can lead to an implied individual or value
        self.two_way = ids()  # groups
        self.mentioned = ids()  # the groups that a restriction is on
        self.of_values = ids()  # the restrictions on data properties, and their ranges

    def add(self, axioms: Ids) -> None:
        """They have no nominals."""
        self._seen = np.pad(self._seen, (0, 2 * len(self._table) + 1 - len(self._seen)))
        wave = 2 * axioms
        while len(wave := distinct(wave[~self._seen[wave]])):
            poll()
            self._seen[wave] = True
            self._note(wave)
            wave = self._descend(wave)

    def concludes(self, classes: Ids) -> Mask:
        return self._seen.take(2 * classes, mode="clip")

    @property
    def disjunctions(self) -> Ids:
        """The nodes of what is not Horn. An implied value may be in one of two ranges, and in neither for certain."""
        groups, counts = np.unique(self._tests, return_counts=True)
        valued = self._groups.of_all(self._table.only(self.generators, m.DataProperty))
        return joined(self._non_horn, 2 * valued[is_among(valued, groups[counts > 1])] + 1)

    @property
    def unions(self) -> Ids:
        """Those that an axiom concludes."""
        table, terms = self._table, self._non_horn >> 1
        covers = (table.arguments_of(each)[1:] for each in table.only(terms, m.DisjointUnion).tolist())
        return joined(table.only(terms, m.ObjectUnionOf), [table.make(m.ObjectUnionOf, *each) for each in covers])

    def are_local(self, labels: Ids) -> Mask:
        """The edges by which an individual's classes bear on its own, if need be by way of implied successors."""
        return is_among(labels, joined([SAME_INDIVIDUAL], self.two_way))

    def _link(self, sources: Ids | int, targets: Ids | int, groups: Ids | int = SAME_INDIVIDUAL) -> None:
        self.graph.add(rows(sources, targets, groups))

    def _note(self, nodes: Ids) -> None:
        table, terms, is_premise = self._table, nodes >> 1, (nodes & 1).astype(np.bool_)
        bounds = np.ones(len(terms), dtype=np.int32)
        counting = table.are(terms, *AT_LEAST, *AT_MOST, *EXACTLY)
        bounds[counting] = [{"0": 0, "1": 1}.get(each, 2) for each in table.strings(table.argument(terms[counting], 0))]
        as_premise = table.are(terms, *ALL, *AT_MOST, *EXACTLY, m.ObjectComplementOf) | (bounds > 1)
        as_conclusion = table.are(terms, *AT_MOST, *EXACTLY) & (bounds > 1)
        as_conclusion |= table.are(terms, m.ObjectUnionOf, m.DisjointUnion) & (table.arity(terms) > 1)
        self._non_horn = joined(self._non_horn, nodes[np.where(is_premise, as_premise, as_conclusion)])
        self._link(2 * table.intern(m.THING), nodes[is_premise & (as_premise | (bounds == 0))])
        self._link(nodes[~is_premise & table.are(terms, *_CONSTRAINTS)], 2 * table.intern(m.NOTHING))
        self.two_way = distinct(joined(self.two_way, self._groups.two_way(terms)))
        self.of_values = joined(self.of_values, table.only(terms, *_OF_VALUES, *_COUNTING_VALUES, m.DataPropertyRange))
        tests = terms[(is_premise & table.are(terms, *_OF_VALUES)) | table.are(terms, *_COUNTING_VALUES)]
        tests = tests[table.argument(tests, -1) != table.intern(TOP_DATATYPE)]
        disjoint = table.all_arguments(table.only(terms, m.DisjointDataProperties))[1]
        self._tests = joined(self._tests, self._groups.of_all(joined(table.argument(tests, -2), disjoint)))

    def _descend(self, wave: Ids) -> Ids:
        """Links some nodes with their parts, and returns the nodes of those."""
        table = self._table
        owners, parts = table.all_arguments(wave >> 1)
        nodes = wave[owners]
        terms, is_premise = nodes >> 1, (nodes & 1).astype(np.bool_)
        groups = np.full(len(wave), SAME_INDIVIDUAL, dtype=np.int32)
        roles = table.are(parts, m.ObjectPropertyExpression, m.DataProperty)
        groups[owners[roles]] = self._link_roles(nodes[roles], parts[roles])
        groups[table.are(wave >> 1, *_DOMAINS)] = SAME_INDIVIDUAL
        steps = table.all_arguments(table.only(parts, m.ObjectPropertyChain))[1]
        self.two_way = distinct(joined(self.two_way, self._groups.two_way(joined(steps, parts[roles]))))

        is_first = np.diff(owners, prepend=-1) != 0
        is_negated = table.are(terms, *_NEGATING) | (table.are(terms, m.SubClassOf) & is_first)
        is_class, is_both = table.are(parts, m.ClassExpression), table.are(terms, *_BOTH)
        premises = is_class & (is_both | (is_negated != is_premise))
        conclusions = is_class & (is_both | (is_negated == is_premise))
        is_complex = ~table.are(parts, m.Class)
        self._link((2 * parts + is_complex)[premises], nodes[premises], groups[owners[premises]])
        self._link(nodes[conclusions], 2 * parts[conclusions], groups[owners[conclusions]])
        self._seen[2 * parts[conclusions & ~is_complex]] = True
        return joined(2 * parts[conclusions & is_complex], 2 * parts[premises & is_complex] + 1)

    def _link_roles(self, nodes: Ids, roles: Ids) -> Ids:
        """Returns the group of each role."""
        table, groups = self._table, self._groups.of_all(roles)
        terms, is_premise = nodes >> 1, (nodes & 1).astype(np.bool_)
        is_existential = table.are(terms, *SOME, m.DataHasValue)
        writes = ~(is_existential & is_premise) & ~table.are(terms, *_DOMAINS)
        reads = ~is_existential | is_premise
        self._link(nodes[writes], 2 * groups[writes] + 1)
        self._link(2 * groups[reads] + 1, nodes[reads])
        is_empty = is_among(roles, table.intern_all([m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY]))
        self._link(2 * groups[is_empty] + 1, 2 * table.intern(m.NOTHING))
        generates = np.where(is_premise, table.are(terms, *ALL, *AT_MOST), table.are(terms, *SOME, *AT_LEAST))
        self.generators = distinct(joined(self.generators, roles[generates | table.are(terms, *EXACTLY)]))
        self.mentioned = distinct(joined(self.mentioned, groups[table.are(terms, m.ClassExpression)]))
        return groups
