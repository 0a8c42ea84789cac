"""Assertions as rows of (predicate, subject, object), by whole columns."""

from __future__ import annotations

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, Mask, ids, joined, rows, stacked
from surnia.model.table import TermTable
from surnia.model.term import TEXT


def nodes_of(table: TermTable, terms: Ids) -> Ids:
    """The node for each entity, IRI, anonymous individual or literal."""
    nodes, named = terms.copy(), table.are(terms, m.Entity, m.IRI)
    nodes[named] = table.argument(terms[named], 0)
    return nodes


def individuals_of(table: TermTable, nodes: Ids) -> Ids:
    """The way back, for individuals. Literals stay as they are."""
    terms, named = nodes.copy(), table.tags[nodes] == TEXT
    terms[named] = table.make_all(m.NamedIndividual, nodes[named])
    return terms


def need_no_rules(table: TermTable, axioms: Ids) -> Mask:
    """Which axioms are nothing but facts."""
    plain = table.are(
        axioms, m.ObjectPropertyAssertion, m.DataPropertyAssertion, m.SameIndividual, m.DifferentIndividuals
    )
    typing = table.are(axioms, m.ClassAssertion)
    plain[typing] = table.are(table.argument(axioms[typing], 0), m.Class)
    return plain


def assertion_rows(table: TermTable, axioms: Ids) -> Ids:
    """The rows of the class and property assertions among some bare axioms."""
    typings = table.only(axioms, m.ClassAssertion)
    instances = nodes_of(table, table.argument(typings, 1))
    links = table.only(axioms, m.ObjectPropertyAssertion, m.DataPropertyAssertion)
    return stacked(rows(table.argument(typings, 0), instances, instances), link_rows(table, links))


def link_rows(table: TermTable, assertions: Ids) -> Ids:
    """The rows of assertions whose arguments are a property, a source and a target."""
    found = rows(table.argument(assertions, 0), *(nodes_of(table, table.argument(assertions, at)) for at in (1, 2)))
    inverse = table.are(found[:, 0], m.ObjectInverseOf)
    found[inverse] = rows(table.argument(found[inverse, 0], 0), found[inverse, 2], found[inverse, 1])
    return found


def assertions_of(table: TermTable, facts: Ids) -> Ids:
    """The axioms for those rows whose predicates are classes, class expressions and properties."""
    predicates, subjects, objects = facts[:, 0], individuals_of(table, facts[:, 1]), individuals_of(table, facts[:, 2])
    typing, found = table.are(predicates, m.ClassExpression), []
    for axiom, kind in ((m.ObjectPropertyAssertion, m.ObjectProperty), (m.DataPropertyAssertion, m.DataProperty)):
        chosen = table.are(predicates, kind)
        found.append(table.make_all(axiom, predicates[chosen], subjects[chosen], objects[chosen]))
    return joined(table.make_all(m.ClassAssertion, predicates[typing], subjects[typing]), *found)


def members(table: TermTable, axioms: Ids) -> tuple[Ids, Ids]:
    """For axioms that list individuals, each member's axiom and node."""
    owners, individuals = table.all_arguments(axioms)
    return axioms[owners], nodes_of(table, individuals)


def unary(predicate: int, nodes: Ids) -> Ids:
    return rows(predicate, nodes, nodes)


def united(*parts: Ids) -> Ids:
    """The rows of all, each once."""
    found = stacked(*parts)
    found = found[np.lexsort(found.T[::-1])]
    return found[np.append(True, (found[1:] != found[:-1]).any(axis=1))] if len(found) else found


def new_rows(known: Ids, found: Ids) -> Ids:
    """The positions of the rows that are neither known nor repeats."""
    both = stacked(known, found)
    order = np.lexsort((both[:, 1], both[:, 0].astype(np.int64) << 32 | both[:, 2].astype(np.uint32)))
    first = np.ones(len(both), dtype=np.bool_)
    first[1:] = (both[order[1:]] != both[order[:-1]]).any(axis=1)
    return ids(order[first & (order >= len(known))] - len(known))
