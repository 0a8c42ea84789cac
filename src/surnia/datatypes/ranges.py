"""The literals and data ranges of a term table: the value of each literal, and whether it is in a range."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from surnia import model as m
from surnia.datatypes import datatype_map
from surnia.datatypes.datatype_map import DATATYPE_FACETS, LANG_STRING, PLAIN_LITERAL, TREE_DATATYPES
from surnia.datatypes.facets import Restriction, checked_facet
from surnia.datatypes.values import IllTypedError, NotUnderstoodError, Value, in_datatype, literal_value, value_of
from surnia.model.arrays import Ids, joined, mask_of, where
from surnia.model.roles import RoleHierarchy, reachable
from surnia.model.table import TermTable, tags_of

_OPERATORS = (m.DataIntersectionOf, m.DataUnionOf, m.DataComplementOf)
_Step = tuple[int, type[m.Term], list[int]]


def read_literal(table: TermTable, literal: int) -> Value:
    """Raises NotUnderstoodError."""
    return literal_value(*map(table.string, table.arguments_of(literal)))


def read_restriction(table: TermTable, term: int, definitions: Mapping[int, int]) -> Restriction:
    """A datatype restriction, or a datatype without a definition. Raises NotUnderstoodError."""
    datatype, *constraints = table.arguments_of(term) if table.constructor(term) is m.DatatypeRestriction else [term]
    iri = table.string(datatype)
    if iri not in DATATYPE_FACETS and datatype not in definitions:
        raise NotUnderstoodError("an unknown datatype")
    pairs = map(table.arguments_of, constraints)
    return Restriction(iri, tuple(checked_facet(iri, table.string(f), read_literal(table, v)) for f, v in pairs))


def tree_datatypes(table: TermTable, axioms: Ids) -> frozenset[str]:
    """The TREE_DATATYPES that the engines for EL and QL can take with some axioms.

    A plain literal is an xsd:string or an rdf:langString, which is a disjunction if all three can be named.
    """
    if table.find_text(LANG_STRING) >= 0:
        used = table.strings(table.only(where(table.inside(axioms, ~tags_of(m.Literal))), m.Datatype))
        if LANG_STRING in used and PLAIN_LITERAL not in used:
            return TREE_DATATYPES - {PLAIN_LITERAL}
    return TREE_DATATYPES - {LANG_STRING}


def unknown_datatypes(table: TermTable, terms: Ids) -> list[int]:
    """Those among some terms that are not built in."""
    return [each for each in table.only(terms, m.Datatype).tolist() if table.string(each) not in DATATYPE_FACETS]


def bearing_on(table: TermTable, axioms: Ids, roles: Iterable[int]) -> Ids:
    """The axioms, without the data assertions whose properties no chain of inclusions connects with these."""
    hierarchy = RoleHierarchy(table, table.only(axioms, m.SubDataPropertyOf, m.EquivalentDataProperties))
    above, below = hierarchy.above, hierarchy.below
    related = reachable(roles, {each: [*above[each], *below[each]] for each in {*above, *below}})
    assertions = table.only(axioms, m.DataPropertyAssertion)
    near = mask_of(list(related), len(table))[table.argument(assertions, 0)]
    return joined(axioms[~table.are(axioms, m.DataPropertyAssertion)], assertions[near])


def bottom_up(roots: Iterable[int], operands: Callable[[int], Sequence[int]]) -> list[int]:
    """The terms that the roots lead to, each once, and after its operands unless they lead back to it."""
    found, seen, stack = [], set(), list(roots)[::-1]
    while stack:
        if (term := stack.pop()) < 0:
            found.append(~term)
        elif term not in seen:
            seen.add(term)
            stack += ~term, *reversed(operands(term))
    return found


class Ranges:
    """A verdict is None where it rests on something that is not understood."""

    def __init__(self, table: TermTable, definitions: Mapping[int, int]) -> None:
        self.table, self._definitions = table, definitions
        self._values: dict[int, Value | None] = {}
        self._plans: dict[int, list[_Step]] = {}
        self._restrictions: dict[int, Restriction | None] = {}

    def value(self, literal: int) -> Value | None:
        if literal not in self._values:
            try:
                self._values[literal] = value_of(*map(self.table.string, self.table.arguments_of(literal)))
            except IllTypedError:
                self._values[literal] = None
        return self._values[literal]

    def verdict(self, data_range: int, literal: int) -> bool | None:
        """Whether a literal is in a data range."""
        verdicts: dict[int, bool | None] = {}
        for term, kind, parts in self._plan(data_range):
            if kind in _OPERATORS:
                verdicts[term] = _combined(kind, [verdicts.get(part) for part in parts])
            else:
                verdicts[term] = self._in_leaf(term, kind, parts, literal)
        return verdicts[data_range]

    def treats_strings_alike(self, data_range: int) -> bool:
        """Whether all literals of xsd:string get the same verdict."""
        return all(
            kind is m.Datatype and self.table.string(term) not in datatype_map.STRING_PATTERNS
            for term, kind, _ in self._plan(data_range)
            if kind not in _OPERATORS
        )

    def _in_leaf(self, term: int, kind: type[m.Term], parts: list[int], literal: int) -> bool | None:
        table, value = self.table, self.value(literal)
        if kind is m.DataOneOf:
            values = [self.value(part) for part in parts]
            if literal in parts or (value and value in values):
                return True
            return False if not parts or (value and all(values)) else None
        iri = table.string(term if kind is m.Datatype else parts[0])
        if iri not in datatype_map.DATATYPE_SPACE and kind is m.Datatype:
            return True if iri == datatype_map.ANY_LITERAL or table.arguments_of(literal)[1] == term else None
        if value is None or iri not in DATATYPE_FACETS:
            return None
        try:
            if restriction := self._restriction(term):
                return restriction.contains(value)
        except NotUnderstoodError:
            self._restrictions[term] = None
        return None if in_datatype(value, iri) else False

    def _restriction(self, term: int) -> Restriction | None:
        if term not in self._restrictions:
            self._restrictions[term] = read_restriction(self.table, term, self._definitions)
        return self._restrictions[term]

    def _plan(self, data_range: int) -> list[_Step]:
        """The parts of a range, operands first. A datatype that is defined by itself gets no verdict."""
        if data_range not in self._plans:
            parts = bottom_up([data_range], lambda term: step[2] if (step := self._step(term))[1] in _OPERATORS else ())
            self._plans[data_range] = list(map(self._step, parts))
        return self._plans[data_range]

    def _step(self, term: int) -> _Step:
        if term in self._definitions:
            return term, m.DataUnionOf, [self._definitions[term]]
        return term, self.table.constructor(term), self.table.arguments_of(term)


def _combined(kind: type[m.Term], verdicts: list[bool | None]) -> bool | None:
    if kind is m.DataComplementOf:
        return None if verdicts[0] is None else not verdicts[0]
    decisive = kind is m.DataUnionOf
    return decisive if decisive in verdicts else None if None in verdicts else not decisive
