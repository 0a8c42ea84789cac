"""Columns of text files that are joined get one type, and text that is nearly numbers is not ordered as text.

A column's type comes from its own cells. So 1001 is an integer in one file and, beside X55, a string in another, and
as RDF terms the two would not join. Where a query, a key or a rule joins two columns, they are typed together.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, product

from surnia import model as m
from surnia.datatypes.datatype_map import ANY_LITERAL
from surnia.errors import InputError
from surnia.mappings.assertions import Assertion, Mappings
from surnia.model.roles import RoleHierarchy
from surnia.model.store import AxiomStore
from surnia.model.term import values_of
from surnia.ql.unfolding import END, branch
from surnia.sparql import algebra
from surnia.sparql.output import Output
from surnia.sparql.translation import Plan
from surnia.sql import terms as rdf
from surnia.sql.constants import Constant
from surnia.sql.database import Database

_Uses = dict[algebra.Variable, set[str]]  # the properties whose values a variable stands for
_Joins = set[tuple[str, str]]
_NUMBERS = (rdf.INTEGER, rdf.DECIMAL, rdf.DOUBLE)
_BY_VALUE = {"<", ">", "<=", ">=", "+", "-", "*", "/", "MIN", "MAX", "SUM", "AVG"}


class ColumnTypes:
    def __init__(self, store: AxiomStore, mappings: Mappings, database: Database) -> None:
        self._store, self._database, self._given = store, database, mappings
        self._shared: dict[tuple[int, int], bool] = {}
        self._places: defaultdict[str, list[int]] = defaultdict(list)  # of the assertions with literals
        self._is_needed = any(each.field and each.object.is_literal for each in mappings.assertions)
        for place, each in enumerate(mappings.assertions):
            if each.object.is_literal and not each.predicate.arguments:
                self._places[each.predicate.texts[0]].append(place)
        self._joins = set(self._joins_of_axioms()) if self._is_needed else set()
        self.kinds = self._unified(self._joins)

    def kinds_for(self, query: algebra.Query) -> dict[int, str]:
        """The datatype of each assertion, by its place, that must have another than its column's own."""
        if not self._is_needed:
            return self.kinds
        joins = set(self._joins)
        _uses(query.select, joins)
        self._require_ordered(query)
        return self._unified(joins)

    def mappings(self, kinds: dict[int, str]) -> Mappings:
        assertions = list(self._given.assertions)
        for place, kind in kinds.items():
            assertions[place] = _retyped(assertions[place], kind)
        return self._given._replace(assertions=assertions)

    def warnings(self, query: algebra.Query, kinds: dict[int, str]) -> Iterator[str]:
        ambiguities = (error for triple in query.triples for error in self._ambiguities(triple.predicate))
        told = dict.fromkeys(f"{each.file}: {each.cause}; {each.hint}" for each in ambiguities)
        yield from (each for each in told if each not in self._database.warnings)
        for place in (place for place, kind in kinds.items() if kind == rdf.STRING):
            if field := self._given.assertions[place].field:
                cause = (
                    f"{field.info.description} is read as text, since it is joined with text that has the same cells"
                )
                yield f"{cause}; {field.info.declaring('text')} makes it so everywhere"

    def _unified(self, joins: _Joins) -> dict[int, str]:
        assertions = self._given.assertions
        pairs = {pair for left, right in joins for pair in product(self._below(left), self._below(right))}
        pairs |= {(other, this) for this, other in pairs}
        pairs = {(this, other) for this, other in pairs if (f := assertions[this].field) and f.info.is_inferred}
        kinds: dict[int, str] = {}
        while True:
            before = dict(kinds)
            for this, other in sorted(pairs):
                own, theirs = (kinds.get(place, assertions[place].object.kind) for place in (this, other))
                if theirs != rdf.DECIMAL and self._ranges.get(assertions[this].predicate.texts[0], theirs) != theirs:
                    continue  # the ontology says that it is of another type
                if own in _NUMBERS and theirs in _NUMBERS:
                    kinds |= {this: theirs} if _NUMBERS.index(theirs) > _NUMBERS.index(own) else {}
                elif own != theirs and (theirs == rdf.STRING or (own, theirs) == (rdf.DATE, rdf.DATE_TIME)):
                    kinds |= {this: theirs} if self._share_a_cell(this, other) else {}
            if kinds == before:
                return kinds

    def _share_a_cell(self, this: int, other: int) -> bool:
        if (this, other) not in self._shared:
            sides = (_retyped(self._given.assertions[place], rdf.STRING) for place in (this, other))
            left, right = (branch(each, {END: rdf.Term(rdf.STRING, (each.object.text,))}) for each in sides)
            plan = Plan("ASK", (), left.fresh().joined(right.fresh()).solutions())
            self._shared[this, other] = Output(self._database, plan).holds()
        return self._shared[this, other]

    def _require_ordered(self, query: algebra.Query) -> None:
        """As text, 9807.98 is greater than 114070.14."""
        ordered = set[object]()
        for part in algebra.parts(query.select):
            if isinstance(part, algebra.Aggregate) and part.function in _BY_VALUE:
                ordered.add(part.argument)
            elif isinstance(part, algebra.Apply) and part.function in _BY_VALUE:
                is_textual = any(isinstance(each, Constant) and each.kind == rdf.STRING for each in part.arguments)
                ordered.update(() if is_textual else part.arguments)
            elif isinstance(part, algebra.Select) and part.limit is not None:
                ordered.update(key for key, _ in part.order)
        for triple in query.triples:
            if triple.object in ordered and isinstance(triple.predicate, Constant):
                for error in self._ambiguities(triple.predicate):
                    raise error.with_traceback(None)

    def _ambiguities(self, predicate: algebra.Slot) -> Iterator[InputError]:
        assertions = self._given.assertions
        places = self._below(predicate.text) if isinstance(predicate, Constant) else range(len(assertions))
        return (field.info.doubt for place in places if (field := assertions[place].field) and field.info.doubt)

    def _below(self, predicate: str) -> list[int]:
        """The assertions that give a property its values."""
        table = self._store.table
        role = table.named(m.DataProperty, predicate) if table.find_text(predicate) >= 0 else None
        below = [predicate] if role is None else map(table.string, self._roles.subs(role))
        return [place for each in below for place in self._places.get(each, ())]

    @cached_property
    def _roles(self) -> RoleHierarchy:
        return RoleHierarchy(self._store.table, self._store.of(m.SubDataPropertyOf, m.EquivalentDataProperties))

    @cached_property
    def _ranges(self) -> dict[str, str]:
        table = self._store.table
        pairs = (table.arguments_of(axiom) for axiom in self._store.of(m.DataPropertyRange).tolist())
        named = (map(table.string, pair) for pair in pairs if table.constructor(pair[1]) is m.Datatype)
        return {role: datatype for role, datatype in named if datatype != ANY_LITERAL}

    def _joins_of_axioms(self) -> Iterator[tuple[str, str]]:
        for axiom in self._store.table.terms(self._store.of(m.HasKey, m.FunctionalDataProperty, m.DLSafeRule)):
            match axiom:
                case m.HasKey(_, _, properties):
                    yield from ((each.iri, each.iri) for each in properties)
                case m.FunctionalDataProperty(each):
                    yield each.iri, each.iri
                case m.DLSafeRule(body):
                    atoms = [values_of(atom) for atom in body if isinstance(atom, m.DataPropertyAtom)]
                    yield from ((p.iri, q.iri) for (p, _, x), (q, _, y) in combinations(atoms, 2) if x == y)


def _retyped(assertion: Assertion, kind: str) -> Assertion:
    return assertion._replace(object=assertion.field.literal(kind)) if assertion.field else assertion


def _uses(pattern: object, joins: _Joins) -> _Uses:
    """Adds the pairs of properties whose values a pattern joins or compares. The branches of a union are not joined."""
    match pattern:
        case algebra.Triple(_, Constant(_, predicate), algebra.Variable() as variable):
            return {variable: {predicate}}
        case algebra.PathPattern(_, algebra.Path("/" | "|" as operator, steps), algebra.Variable() as variable):
            ends = steps if operator == "|" else steps[-1:]
            return {variable: {each.text for each in ends if isinstance(each, Constant)}}
        case algebra.Variable() | Constant() | algebra.Path():
            return {}
        case tuple():
            found: _Uses = {}
            for uses in [
                _uses(part, joins) for part in (pattern.branches if isinstance(pattern, algebra.Union) else pattern)
            ]:
                for variable, properties in uses.items():
                    joins.update(
                        () if isinstance(pattern, algebra.Union) else product(properties, found.get(variable, ()))
                    )
                    found[variable] = found.get(variable, set()) | properties
            if isinstance(pattern, algebra.Filter | algebra.LeftJoin | algebra.Extend):
                for test in algebra.parts(pattern[-1]):
                    if isinstance(test, algebra.Apply) and test.function in ("=", "!=", "SAMETERM"):
                        left, right = (
                            found.get(e, ()) if isinstance(e, algebra.Variable) else () for e in test.arguments
                        )
                        joins.update(product(left, right))
            return (
                {v: found[v] for v in pattern.variables if v in found} if isinstance(pattern, algebra.Select) else found
            )
    return {}
