"""Where it could matter that a datatype or a literal is not understood, which makes it *opaque*.

An engine can treat it as a name for some set of values. Its clashes are then real, but its models may not be. They are
if nothing asks how that set lies to any other, or how large it is: a datatype that is only declared is taken to have
some values and to lack some, and those will do.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from surnia import model as m
from surnia.datatypes.datatype_map import DATATYPE_FACETS
from surnia.datatypes.partition.domain import DataDomain
from surnia.datatypes.ranges import Ranges, bearing_on, bottom_up
from surnia.model.arrays import Ids, ids, joined, mask_of, where
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.probes import MARKED_VALUE
from surnia.model.roles import RoleHierarchy
from surnia.model.table import TermTable

_CARDINALITIES = (m.DataMinCardinality, m.DataMaxCardinality, m.DataExactCardinality)
_EQUATING = (
    *(m.SameIndividual, m.ObjectOneOf, m.ObjectMaxCardinality, m.ObjectExactCardinality, m.ObjectMinCardinality),
    *(m.FunctionalObjectProperty, m.InverseFunctionalObjectProperty, m.HasKey, m.DLSafeRule),
)
# A class expression is said to hold (True), or is asked about (False). Its parts are on its side, the other, or both.
_BOTH = (True, False)
_KEEPING = (
    *(m.ObjectIntersectionOf, m.ObjectUnionOf, m.ObjectSomeValuesFrom, m.ObjectAllValuesFrom, m.ObjectMinCardinality),
    *(m.ClassAssertion, m.ObjectPropertyDomain, m.ObjectPropertyRange, m.DataPropertyDomain),
)
_FLIPPING = (m.ObjectComplementOf, m.ObjectMaxCardinality)


@dataclass
class _Uses:
    """What is done with the values of some data properties. Each set has literals and data ranges."""

    given: set[int] = field(default_factory=set)  # some value is in each
    asserted: set[tuple[int, int]] = field(default_factory=set)  # individuals with their literals
    required: set[int] = field(default_factory=set)  # all values are in each
    tested: set[int] = field(default_factory=set)  # something follows from a value's being in one, or not
    counted: bool = False  # there may be at most one
    compared: bool = False  # by a key, a rule, a disjointness or a cardinality above one


class Opaque:
    """`asked` has the class expressions of a question, and `domain` knows the axioms' datatype definitions."""

    def __init__(self, table: TermTable, axioms: Ids, asked: Ids, domain: DataDomain) -> None:
        self._table = table
        self.consequential: set[int] = set()
        """The opaque literals, datatypes and restrictions that could change an answer."""
        self.idle: set[int] = set()
        """The opaque literals and data ranges for which rdfs:Literal can stand, as nothing tests or counts them."""
        self.idle_properties: set[int] = set()
        """Those that have their values, and would test them."""
        marker = table.intern(MARKED_VALUE)
        self._anything = {marker, table.intern(TOP_DATATYPE)}
        terms = where(table.inside(joined(axioms, asked)))
        data = table.only(terms, m.Literal, m.DataRange).tolist()
        self._opaque = {term for term in data if term != marker and domain.problem(term)}
        if not self._opaque:
            return
        definitions = table.only(axioms, m.DatatypeDefinition)
        self._defined = dict(zip(*(table.argument(definitions, at).tolist() for at in (0, 1)), strict=True))
        self._ranges = Ranges(table, {})
        self._may_equate = bool(table.are(terms, *_EQUATING).any())
        self._compares_properties = marker in data
        self._uses: defaultdict[int, _Uses] = defaultdict(_Uses)
        self._joined: set[int] = set()  # the properties whose values a key, a rule or a disjointness may bring together
        self._gather(axioms, asked, terms)
        self._judge(RoleHierarchy(table, axioms))
        self.idle -= set(where(table.inside(definitions)).tolist())

    def _gather(self, axioms: Ids, asked: Ids, terms: Ids) -> None:
        table = self._table
        has_data = table.containing(mask_of(table.only(terms, m.DataProperty, m.DataRangeAtom), len(table)))
        stack = [(term, True) for term in axioms[has_data[axioms]].tolist()]
        stack += [(term, side) for term in asked[has_data[asked]].tolist() for side in _BOTH]
        seen = set(stack)
        while stack:
            term, said = stack.pop()
            kind, parts = table.constructor(term), table.arguments_of(term)
            self._note(kind, parts, said)
            if kind in (m.HasKey, m.DLSafeRule):  # whose parts are in groups
                parts = [*parts[:-2], *table.arguments_of(parts[-2]), *table.arguments_of(parts[-1])]
            for at, part in enumerate(parts):
                flips = kind in _FLIPPING or (kind is m.SubClassOf and at == 0)
                sides = (not said,) if flips else (said,) if kind in _KEEPING or kind is m.SubClassOf else _BOTH
                fresh = {(part, side) for side in sides if has_data[part]} - seen
                seen |= fresh
                stack += fresh

    def _note(self, kind: type[m.Term], parts: list[int], said: bool) -> None:
        table, uses = self._table, self._uses
        if kind is m.DataPropertyAssertion:
            uses[parts[0]].asserted.add((parts[1], parts[2]))
        elif kind in (m.DataSomeValuesFrom, m.DataHasValue):
            (uses[parts[0]].given if said else uses[parts[0]].tested).add(parts[-1])
        elif kind in (m.DataAllValuesFrom, m.DataPropertyRange):
            (uses[parts[0]].required if said else uses[parts[0]].tested).add(parts[-1])
        elif kind is m.NegativeDataPropertyAssertion:
            uses[parts[0]].tested.add(parts[-1])
        elif kind is m.FunctionalDataProperty:
            uses[parts[0]].counted = True
        elif kind in _CARDINALITIES:
            own, bound = uses[parts[1]], table.string(parts[0])
            (own.given if said and kind is m.DataMinCardinality else own.tested).add(parts[2])
            own.counted |= kind is not m.DataMinCardinality
            own.compared |= bound not in ("0", "1")
        elif kind in (m.DisjointDataProperties, m.HasKey):
            for role in table.arguments_of(parts[2]) if kind is m.HasKey else parts:
                uses[role].compared = True
                self._joined.add(role)
        elif kind is m.DataPropertyAtom:
            uses[parts[0]].compared = True
            uses[parts[0]].tested.update(table.only(ids(parts[2:]), m.Literal).tolist())
            self._joined.add(parts[0])
        elif kind is m.DataRangeAtom:
            self.consequential |= self._atoms(set(parts))

    def _judge(self, hierarchy: RoleHierarchy) -> None:
        top, busy = self._table.intern(m.TOP_DATA_PROPERTY), set(self.consequential)
        if top in self._uses:  # which has every value
            own = self._uses[top]
            self.consequential |= self._atoms(own.given | own.required | own.tested | {v for _, v in own.asserted})
        for role in list(self._uses):
            sources, above = self._sharing(hierarchy, role)
            below, over = [self._uses[each] for each in sources], [self._uses[each] for each in above | {top}]
            met = _Uses(
                {term for each in below for term in each.given} - self._anything,
                {pair for each in below for pair in each.asserted},
                {term for each in over for term in each.required} - self._anything,
                {term for each in over for term in each.tested} - self._anything,
                any(each.counted for each in over),
                any(each.compared for each in over),
            )
            terms = met.given | met.required | met.tested | {literal for _, literal in met.asserted}
            if not (opaque := terms & self._opaque):
                continue
            if not self._is_harmless(met, self._compares_properties):
                self.consequential |= self._atoms(opaque)
            if met.tested or met.counted or not self._is_harmless(met, True):
                busy |= opaque
            else:
                self.idle |= opaque
                self.idle_properties |= above | {top}
        self.idle -= busy | self.consequential

    def _sharing(self, hierarchy: RoleHierarchy, role: int) -> tuple[set[int], set[int]]:
        """The properties whose values may be made one with those of a property, and all that are above them."""
        sources = {role}
        while True:
            above = set[int]().union(*map(hierarchy.supers, sources))
            meeting = {each for each in above if self._uses[each].counted or self._uses[each].compared}
            if not self._joined.isdisjoint(above):
                meeting |= self._joined
            if sources >= (more := set[int]().union(*map(hierarchy.subs, meeting))):
                return sources, above
            sources |= more

    def _is_harmless(self, uses: _Uses, compares_properties: bool) -> bool:
        stated = set(self._table.only(ids(list(uses.given)), m.Literal).tolist())
        literals, given = stated | {literal for _, literal in uses.asserted}, uses.given - stated
        ranges = uses.required | uses.tested | (given if uses.counted else set())
        if uses.compared or len(ranges) > 1 or not all(map(self._is_plain, (literals | given | ranges) & self._opaque)):
            return False
        if literals & self._opaque:
            # Two of them may be one value, so they must not meet: at one individual, or in a question about properties.
            apart = not (stated or self._may_equate)
            if compares_properties and not apart:
                return False
            if uses.counted and len(literals) > 1 and not (apart and len(dict(uses.asserted)) == len(uses.asserted)):
                return False
        return all(
            self._table.constructor(only) is not m.Literal
            and given <= {only, *self._members(only)}
            and all(self._ranges.verdict(only, literal) is not None for literal in literals)
            for only in ranges
        )

    def _members(self, term: int) -> list[int]:
        """Of a union; of anything else, itself."""
        return self._table.arguments_of(term) if self._table.constructor(term) is m.DataUnionOf else [term]

    def _is_plain(self, term: int) -> bool:
        """Whether what is opaque in it is a datatype that is only declared, or a literal of one."""
        table = self._table
        parts = table.arguments_of(term)[1:2] if table.constructor(term) is m.Literal else self._members(term)
        return all(
            table.constructor(each) is m.Datatype
            and each not in self._defined
            and table.string(each) not in DATATYPE_FACETS
            for each in parts
            if each in self._opaque or table.constructor(term) is m.Literal
        )

    def _atoms(self, terms: set[int]) -> set[int]:
        """The opaque literals, datatypes and restrictions in some terms."""
        table, atomic = self._table, (m.Literal, m.Datatype, m.DatatypeRestriction)

        def opaque_parts(term: int) -> list[int]:
            own = [] if table.constructor(term) in atomic else table.arguments_of(term)
            return list(self._opaque.intersection([self._defined[term]] if term in self._defined else own))

        reached = bottom_up(terms & self._opaque, opaque_parts)
        return {term for term in reached if term not in self._defined and table.constructor(term) in atomic}


def without_question(table: TermTable, axioms: Ids, suspects: Sequence[int]) -> Opaque:
    """For an engine that takes no definition with an opaque part. Only the data near the `suspects` is looked at."""
    holders = axioms[table.containing(mask_of(suspects, len(table)))[axioms]]
    roles = table.only(where(table.inside(holders)), m.DataProperty).tolist()
    return Opaque(table, bearing_on(table, axioms, roles), ids(), DataDomain(table, {}))
