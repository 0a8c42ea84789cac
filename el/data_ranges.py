"""EL's data ranges as the nodes of a tree.

Any two of EL's datatypes are nested or disjoint, and each is infinite. With single values as leaves, every EL data
range is therefore one node, or empty.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from surnia import model as m
from surnia.datatypes.datatype_map import ANY_LITERAL, DATATYPE_FACETS, DATATYPE_PARENT, PLAIN_LITERAL, TREE_DATATYPES
from surnia.datatypes.ranges import tree_datatypes, unknown_datatypes
from surnia.datatypes.values import IllTypedError, Value, in_datatype, value_of
from surnia.model.arrays import Ids, ids, is_among
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.probes import MARKED_VALUE
from surnia.model.table import TermTable

Node: TypeAlias = str | Value  # a datatype's IRI, or a value


def parent(node: Node) -> str | None:
    if isinstance(node, str):
        return DATATYPE_PARENT.get(node)
    narrowest = ANY_LITERAL
    while narrower := next((each for each in _CHILDREN[narrowest] if in_datatype(node, each)), None):
        narrowest = narrower
    return narrowest


def path_up(node: Node | None) -> Iterator[Node]:
    while node is not None:
        yield node
        node = parent(node)


def meet(a: Node | None, b: Node | None) -> Node | None:
    """The intersection; None is the empty range."""
    if a is None or b is None:
        return None
    if b == ANY_LITERAL or a == b:
        return a
    return a if b in path_up(a) else b if a in path_up(b) else None


_CHILDREN = {
    name: sorted(each for each in TREE_DATATYPES if DATATYPE_PARENT.get(each) == name) for name in TREE_DATATYPES
}


class DataRanges:
    """The node of each literal and data range that has one."""

    def __init__(self, table: TermTable, axioms: Ids) -> None:
        self._table, self._axioms = table, axioms
        self._datatypes = tree_datatypes(table, axioms)
        self._has_axioms = False  # whether they have been evaluated
        self.has_unknown_datatypes = False
        self._idle: set[int] = set()  # the opaque terms that count as rdfs:Literal
        self._idle_properties: set[int] = set()
        self.nodes: dict[int, Node | None] = {table.intern(TOP_DATATYPE): ANY_LITERAL}  # a domain implies it
        self.problems: dict[int, str] = {}  # why a literal or datatype has no node
        self._definitions: dict[int, list[int]] = {}
        for axiom in table.only(axioms, m.DatatypeDefinition).tolist():
            datatype, definition = table.arguments_of(axiom)
            self._definitions.setdefault(datatype, []).append(definition)

    def is_definition(self, datatype: int) -> bool:
        """Whether the datatype has one definition, and is not built in."""
        return len(self._definitions.get(datatype, ())) == 1 and self._table.string(datatype) not in DATATYPE_PARENT

    def evaluate(self, terms: Ids) -> None:
        """Find the nodes of literals and data ranges. All that is inside each must be among them.

        The terms of the axioms come first, and then those of any questions.
        """
        table, nodes = self._table, self.nodes
        if not self._has_axioms:
            self._has_axioms = True
            self._find_idle(terms)
        elif self._idle:
            self._refuse_tests(terms)
        literals = table.only(terms, m.Literal)
        spellings = (table.strings(table.argument(literals, position)) for position in range(3))
        for literal, *spelling in zip(literals.tolist(), *spellings, strict=True):
            try:
                if value := value_of(*spelling):
                    nodes[literal] = value
                elif literal not in nodes:
                    self.problems[literal] = "a literal has a datatype that is not supported"
            except IllTypedError:
                self.problems[literal] = "a literal is not valid for its datatype"
        waiting = [each for each in table.only(terms, m.DataRange).tolist() if each not in nodes]
        while len(rest := [each for each in waiting if not self._evaluate(each)]) < len(waiting):
            waiting = rest
        if outside := table.only(ids(waiting), m.Datatype).tolist():
            self._blame(terms, outside)

    def _blame(self, terms: Ids, datatypes: list[int]) -> None:
        """Plain literals, and idle ones, can be taken although their datatypes cannot. So their users are to blame."""
        table = self._table
        known = [each for each in datatypes if table.string(each) in DATATYPE_FACETS.keys() - {PLAIN_LITERAL}]
        users = table.only(terms, m.ClassExpression, m.DataRange, m.Axiom)
        owners, parts = table.all_arguments(users)
        blamed = known + users[owners[is_among(parts, ids(datatypes))]].tolist()
        self.problems |= dict.fromkeys(blamed, "a datatype is outside OWL 2 EL")

    def _find_idle(self, terms: Ids) -> None:
        if unknown := unknown_datatypes(self._table, terms):
            from surnia.datatypes.opaque import without_question

            self.has_unknown_datatypes = True
            opaque = without_question(self._table, self._axioms, unknown)
            self._idle, self._idle_properties = opaque.idle, opaque.idle_properties
            self.nodes |= dict.fromkeys(self._idle, ANY_LITERAL)

    def _refuse_tests(self, terms: Ids) -> None:
        table = self._table
        anything = {table.intern(TOP_DATATYPE), table.intern(MARKED_VALUE)}
        for term in table.only(terms, m.DataSomeValuesFrom, m.DataHasValue).tolist():
            role, *_, filler = table.arguments_of(term)
            is_opaque = not self._idle.isdisjoint(table.subterms([filler]).tolist())
            if filler not in anything and (role in self._idle_properties or is_opaque):
                self.problems[term] = "values of an unknown datatype are tested"

    def _evaluate(self, term: int) -> bool:
        kind, parts = self._table.constructor(term), self._table.arguments_of(term)
        if kind is m.Datatype:
            if self._table.string(term) in self._datatypes:
                self.nodes[term] = self._table.string(term)
                return True
            if not self.is_definition(term):
                return False
            parts = self._definitions[term]
        elif not (kind is m.DataIntersectionOf or (kind is m.DataOneOf and len(parts) == 1)):
            return False
        if not all(part in self.nodes for part in parts):
            return False
        node: Node | None = ANY_LITERAL
        for part in parts:
            node = meet(self.nodes[part], node)
        self.nodes[term] = node
        return True
