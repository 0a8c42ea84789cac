"""Data ranges as conditions in SQL, and as sets of values."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter

from surnia import model as m
from surnia.datatypes import intervals
from surnia.datatypes.datatype_map import ANY_LITERAL, DATATYPE_FACETS, DATATYPE_SPACE
from surnia.datatypes.gregorian import MAX_OFFSET
from surnia.datatypes.partition.domain import DataDomain
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable
from surnia.model.vocabulary import XSD
from surnia.reasoning.unfolding.refusal import NotUnfoldableError
from surnia.sparql import times
from surnia.sparql.literals import known, native
from surnia.sparql.order import compare, family
from surnia.sparql.value_tests import has_value, in_datatype, is_testable
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import IRI, Constant
from surnia.sql.terms import Term

_ORDERS = {"minInclusive": ">=", "minExclusive": ">", "maxInclusive": "<=", "maxExclusive": "<"}
_LENGTHS = {"length": "=", "minLength": ">=", "maxLength": "<="}
UNTESTABLE = "SQL cannot test a data range or built-in"


def constant_of(table: TermTable, term: int) -> Constant:
    """A named individual, or a literal that has a value."""
    if table.constructor(term) is m.NamedIndividual:
        return Constant(IRI, table.string(term))
    if table.constructor(term) is m.Literal:
        text, datatype, language = map(table.string, table.arguments_of(term))
        found = Constant(f"@{language.lower()}" if language else datatype, text)
        if language or known(rdf.constant(found)):
            return found
    raise NotUnfoldableError(UNTESTABLE)


class DataRanges:
    """A literal stands for the range that has only its value."""

    def __init__(self, store: AxiomStore) -> None:
        self._table, axioms = (table := store.table), store.of(m.DatatypeDefinition)
        self._definitions = dict(zip(*(table.argument(axioms, at).tolist() for at in (0, 1)), strict=True))
        try:
            TopologicalSorter({name: table.subterms([each]) for name, each in self._definitions.items()}).prepare()
        except CycleError:
            raise NotUnfoldableError("a datatype is defined by itself") from None
        if len(self._definitions) < len(axioms) or any(
            table.string(each) in DATATYPE_FACETS for each in self._definitions
        ):
            raise NotUnfoldableError("a datatype has two meanings")
        self._domain = DataDomain(table, self._definitions)

    def has_values(self, within: list[int], outside: list[int], least: int = 1) -> bool:
        """Whether so many are in all of the first ranges and none of the others. False if that is not known."""
        if any(map(self._domain.problem, within + outside)):
            return False
        sizes, cells = self._domain.partition(within + outside)
        sets = [cells.of(at).tolist() for at in range(len(within + outside))]
        others = intervals.complement(intervals.union(sets[len(within) :]), len(sizes))
        left = intervals.spans(intervals.intersection([*sets[: len(within)], others], len(sizes)))
        return sum(sum(sizes[low:high].tolist()) for low, high in left) >= least

    def includes(self, larger: int, smaller: int) -> bool:
        return not any(map(self._domain.problem, (larger, smaller))) and not self.has_values([smaller], [larger])

    def test(self, term: Term, data_range: int) -> sql.Scalar:
        table = self._table
        kind, parts = table.constructor(data_range), table.arguments_of(data_range)
        if not term.is_literal or (kind is m.Datatype and table.string(data_range) == ANY_LITERAL):
            return sql.TRUE if term.is_literal else sql.FALSE
        if term.kind[0] != "@" and term.kind not in DATATYPE_SPACE:
            raise NotUnfoldableError(UNTESTABLE)
        match kind:
            case m.Literal:
                return has_value(term, constant_of(table, data_range))
            case m.DataOneOf | m.DataUnionOf:
                return sql.any_of(self.test(term, part) for part in parts)
            case m.DataIntersectionOf:
                return sql.all_of(self.test(term, part) for part in parts)
            case m.DataComplementOf:
                return sql.negation(self.test(term, parts[0]))
            case m.DatatypeRestriction:
                if self._domain.problem(data_range):
                    raise NotUnfoldableError(UNTESTABLE)
                is_typed = self.test(term, parts[0])
                return sql.all_of([is_typed, *(self._meets(term, each) for each in parts[1:] if is_typed != sql.FALSE)])
        if data_range in self._definitions:
            return self.test(term, self._definitions[data_range])
        if (iri := table.string(data_range)) not in DATATYPE_FACETS or not is_testable(term.kind, iri):
            raise NotUnfoldableError(UNTESTABLE)
        return in_datatype(term, iri)

    def _meets(self, term: Term, restriction: int) -> sql.Scalar:
        facet, literal = self._table.arguments_of(restriction)
        name, given = self._table.string(facet).removeprefix(XSD), constant_of(self._table, literal)
        bound = rdf.constant(given)
        if name in _ORDERS and family(term) and family(bound):
            return _in_order(_ORDERS[name], term, bound)
        if name in _LENGTHS and term.kind == rdf.STRING:
            return sql.test(_LENGTHS[name], sql.call("length", sql.INTEGER, term.text), native(bound))
        has_anchor = "$" in given.text or "^" in given.text.replace("[^", "")  # which XSD takes as a character
        if name == "pattern" and term.kind == rdf.STRING and not has_anchor:
            return sql.test("xpath_matches", term.text, sql.text(f"^({given.text})$"), sql.text(""))
        raise NotUnfoldableError(UNTESTABLE)


def _in_order(operator: str, term: Term, bound: Term) -> sql.Scalar:
    """As XSD has it: a time without a zone may be in any."""
    if not times.is_moment(term):
        return compare(operator, term, bound)
    has_none = [sql.equal(times.moment(each).zone, sql.text("")) for each in (term, bound)]
    own, other = (times.microseconds(times.instant(each)) for each in (term, bound))
    margin = sql.integer(MAX_OFFSET * sql.MINUTE * (1 if operator[0] == ">" else -1))
    in_any_zone = sql.test(operator[0], own, sql.call("long +", sql.INTEGER, other, margin))
    return sql.cases([(sql.equal(*has_none), compare(operator, term, bound)), (sql.TRUE, in_any_zone)], sql.BOOLEAN)
