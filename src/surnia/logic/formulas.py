"""The standard translation of OWL 2 to first-order logic, in the FOF syntax of TPTP.

A class or a data range is a unary predicate, a property a binary one, and an individual or a literal a constant.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import TypeAlias

from surnia import model as m
from surnia.model.arrays import Ids, ids, mask_of
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.table import TermTable
from surnia.reasoning.entailment.axioms import pairs
from surnia.reasoning.entailment.rules import key_as_rule

MOST_COUNTED = 200  # a cardinality takes a number of inequalities that grows with its square

# A class or data range, what it is said of, and how many variables are in use.
_Membership: TypeAlias = tuple[int, str, int]
_Pieces: TypeAlias = "list[str | _Membership]"

_ANY = (m.ObjectUnionOf, m.DataUnionOf)
_CONNECTIVES = (m.ObjectIntersectionOf, m.DataIntersectionOf, *_ANY)
_COUNTS = (
    *(m.ObjectMinCardinality, m.ObjectMaxCardinality, m.ObjectExactCardinality),
    *(m.DataMinCardinality, m.DataMaxCardinality, m.DataExactCardinality),
)


def conjunction(parts: Iterable[str]) -> str:
    return _joined(list(parts), " & ", "$true")


def disjunction(parts: Iterable[str]) -> str:
    return _joined(list(parts), " | ", "$false")


def _joined(parts: list[str], connective: str, unit: str) -> str:
    return f"({connective.join(parts)})" if len(parts) > 1 else parts[0] if parts else unit


def untranslatable(table: TermTable, axioms: Ids) -> dict[int, str]:
    """The axioms that `Formulas` must not be given, each with the cause."""
    inside = table.subterms(axioms)
    counts, quantified = table.only(inside, *_COUNTS), table.only(inside, m.DataSomeValuesFrom, m.DataAllValuesFrom)
    numbers = zip(counts.tolist(), table.strings(table.argument(counts, 0)), strict=True)
    obstacles = {
        f"a cardinality is above {MOST_COUNTED}": ids([t for t, n in numbers if len(n) > 9 or int(n) > MOST_COUNTED]),
        "a data range is applied to several properties": quantified[table.arity(quantified) > 2],
    }
    return {
        axiom: cause
        for cause, terms in obstacles.items()
        for axiom in axioms[table.containing(mask_of(terms, len(table)))[axioms]].tolist()
    }


class Formulas:
    """`symbol` names an entity, a literal or a datatype restriction. With `two_sorted`, some things are data values."""

    def __init__(self, table: TermTable, symbol: Callable[[int], str], two_sorted: bool) -> None:
        self._table, self._symbol, self._two_sorted = table, symbol, two_sorted
        self._fixed = {
            table.intern(m.THING): "$true",
            table.intern(m.NOTHING): "$false",
            table.intern(TOP_DATATYPE): "$true",
        }
        self._fillers: dict[int, str] = {}
        self._undefined: list[int] = []
        self.variables: dict[int, str] = {}
        """The individuals to be written as variables."""

    def axiom(self, axiom: int) -> str:
        kind, arguments = self._table.constructor(axiom), self._table.arguments_of(axiom)
        if issubclass(kind, m.ClassAxiom):
            return self._class_axiom(kind, [self._of(each, "X0", 1) for each in arguments])
        if issubclass(kind, m.Assertion):
            return self._assertion(kind, arguments)
        if kind is m.DatatypeDefinition:
            return f"![X0]: (value(X0) => ({self._of(arguments[0], 'X0', 1)} <=> {self._of(arguments[1], 'X0', 1)}))"
        if kind is m.HasKey:
            return self._rule(self._table.intern(key_as_rule(self._table.term(axiom))))
        return self._rule(axiom) if kind is m.DLSafeRule else self._property_axiom(kind, arguments)

    def definitions(self) -> Iterator[str]:
        """Those of the predicates that were made up since the last call."""
        while self._undefined:
            filler = self._undefined.pop()
            yield f"![X0]: ({self._fillers[filler]}(X0) <=> {self._of(filler, 'X0', 1)})"

    def _for_all(self, variables: Sequence[str], formula: str) -> str:
        """For all individuals. Properties hold only of the right sorts, so a formula that they guard needs no more."""
        if self._two_sorted:
            formula = f"({conjunction(f'~value({each})' for each in variables)} => {formula})"
        return f"![{', '.join(variables)}]: {formula}"

    def _class_axiom(self, kind: type[m.Term], sides: list[str]) -> str:
        def disjoint(operands: list[str]) -> list[str]:
            return [f"~({first} & {second})" for first, second in pairs(operands)]

        if kind is m.SubClassOf:
            parts = [f"({sides[0]} => {sides[1]})"]
        elif kind is m.EquivalentClasses:
            parts = [f"({first} <=> {second})" for first, second in pairwise(sides)]
        elif kind is m.DisjointUnion:
            parts = [f"({sides[0]} <=> {disjunction(sides[1:])})", *disjoint(sides[1:])]
        else:
            parts = disjoint(sides)
        return self._for_all(["X0"], conjunction(parts))

    def _assertion(self, kind: type[m.Term], arguments: list[int]) -> str:
        if kind is m.ClassAssertion:
            return self._of(arguments[0], self._constant(arguments[1]), 0)
        if kind is m.SameIndividual:
            return conjunction(f"({a} = {b})" for a, b in pairwise(map(self._constant, arguments)))
        if kind is m.DifferentIndividuals:
            return conjunction(f"({a} != {b})" for a, b in pairs(list(map(self._constant, arguments))))
        negative = kind in (m.NegativeObjectPropertyAssertion, m.NegativeDataPropertyAssertion)
        return ("~" if negative else "") + self._related(arguments[0], *map(self._constant, arguments[1:]))

    def _property_axiom(self, kind: type[m.Term], arguments: list[int]) -> str:
        related, role, last = self._related, arguments[0], arguments[-1]
        if self._table.constructor(role) is m.ObjectPropertyChain:
            path = self._table.arguments_of(role)
            places = [f"X{number}" for number in range(len(path) + 1)]
            steps = conjunction(related(step, *ends) for step, ends in zip(path, pairwise(places), strict=True))
            return f"![{', '.join(places)}]: ({steps} => {related(last, 'X0', places[-1])})"
        forth, back = related(role, "X0", "X1"), related(last, "X1", "X0")
        match kind:
            case m.ReflexiveObjectProperty:
                return self._for_all(["X0"], related(role, "X0", "X0"))
            case m.IrreflexiveObjectProperty:
                return f"![X0]: ~{related(role, 'X0', 'X0')}"
            case m.FunctionalObjectProperty | m.FunctionalDataProperty:
                return f"![X0, X1, X2]: (({forth} & {related(role, 'X0', 'X2')}) => (X1 = X2))"
            case m.InverseFunctionalObjectProperty:
                return f"![X0, X1, X2]: (({forth} & {related(role, 'X2', 'X1')}) => (X0 = X2))"
            case m.TransitiveObjectProperty:
                return f"![X0, X1, X2]: (({forth} & {related(role, 'X1', 'X2')}) => {related(role, 'X0', 'X2')})"
            case m.SubObjectPropertyOf | m.SubDataPropertyOf:
                formula = f"({forth} => {related(last, 'X0', 'X1')})"
            case m.EquivalentObjectProperties | m.EquivalentDataProperties:
                formula = conjunction(f"({forth} <=> {related(other, 'X0', 'X1')})" for other in arguments[1:])
            case m.DisjointObjectProperties | m.DisjointDataProperties:
                formula = conjunction(f"~({a} & {b})" for a, b in pairs([related(r, "X0", "X1") for r in arguments]))
            case m.InverseObjectProperties:
                formula = f"({forth} <=> {back})"
            case m.SymmetricObjectProperty:
                formula = f"({forth} => {back})"
            case m.AsymmetricObjectProperty:
                formula = f"~({forth} & {back})"
            case _:
                is_domain = kind in (m.ObjectPropertyDomain, m.DataPropertyDomain)
                formula = f"({forth} => {self._of(last, 'X0' if is_domain else 'X1', 2)})"
        return f"![X0, X1]: {formula}"

    def _rule(self, rule: int) -> str:
        table, sorts = self._table, dict[str, str]()
        numbers: dict[int, str] = {}

        def argument(term: int, sort: str) -> str:
            if table.constructor(term) is not m.Variable:
                return self._constant(term)
            sorts.setdefault(variable := numbers.setdefault(term, f"V{len(numbers)}"), sort)
            return variable

        def atom(term: int) -> str:
            kind, (first, *rest) = table.constructor(term), table.arguments_of(term)
            if kind in (m.SameIndividualAtom, m.DifferentIndividualsAtom):
                sign = "=" if kind is m.SameIndividualAtom else "!="
                return f"({argument(first, 'named')} {sign} {argument(rest[0], 'named')})"
            if kind is m.BuiltInAtom:
                return f"{self._symbol(term)}({', '.join(argument(each, 'value') for each in rest)})"
            last = argument(rest[-1], "value" if kind in (m.DataRangeAtom, m.DataPropertyAtom) else "named")
            return self._related(first, argument(rest[0], "named"), last) if len(rest) > 1 else self._of(first, last, 0)

        body, head = ([atom(each) for each in table.arguments_of(group)] for group in table.arguments_of(rule))
        guards = [f"{sort}({variable})" for variable, sort in sorts.items()]
        formula = f"({conjunction(guards + body)} => {conjunction(head) if head else '$false'})"
        return f"![{', '.join(sorts)}]: {formula}" if sorts else formula

    def _constant(self, term: int) -> str:
        return self.variables.get(term) or self._symbol(term)

    def _related(self, role: int, source: str, target: str) -> str:
        if self._table.constructor(role) is m.ObjectInverseOf:
            role, source, target = self._table.arguments_of(role)[0], target, source
        return f"{self._symbol(role)}({source}, {target})"

    def _of(self, expression: int, subject: str, used: int) -> str:
        """That something of the right sort is in a class or a data range."""
        written: list[str] = []
        stack: _Pieces = [(expression, subject, used)]
        while stack:
            if isinstance(top := stack.pop(), str):
                written.append(top)
            else:
                stack += reversed(self._pieces(*top))
        return "".join(written)

    def _pieces(self, term: int, x: str, used: int) -> _Pieces:
        kind, arguments, y = self._table.constructor(term), self._table.arguments_of(term), f"X{used}"
        if kind in _CONNECTIVES:
            connective = " | " if kind in _ANY else " & "
            return ["(", *[piece for each in arguments for piece in (connective, (each, x, used))][1:], ")"]
        match kind:
            case m.Class | m.Datatype | m.DatatypeRestriction:
                return [self._fixed.get(term) or f"{self._symbol(term)}({x})"]
            case m.ObjectComplementOf | m.DataComplementOf:
                return ["~", (arguments[0], x, used)]
            case m.ObjectOneOf | m.DataOneOf:
                return [disjunction(f"({x} = {self._constant(each)})" for each in arguments)]
            case m.ObjectHasValue | m.DataHasValue:
                return [self._related(arguments[0], x, self._constant(arguments[1]))]
            case m.ObjectHasSelf:
                return [self._related(arguments[0], x, x)]
            case m.ObjectSomeValuesFrom | m.DataSomeValuesFrom:
                return [f"(?[{y}]: ({self._related(arguments[0], x, y)} & ", (arguments[1], y, used + 1), "))"]
            case m.ObjectAllValuesFrom | m.DataAllValuesFrom:
                return [f"(![{y}]: ({self._related(arguments[0], x, y)} => ", (arguments[1], y, used + 1), "))"]
        number, role, filler = int(self._table.string(arguments[0])), *arguments[1:]
        bounds = [] if "Max" in kind.__name__ else [self._at_least(number, role, filler, x, used)]
        bounds += [] if "Min" in kind.__name__ else ["~" + self._at_least(number + 1, role, filler, x, used)]
        return [conjunction(bounds)]

    def _at_least(self, number: int, role: int, filler: int, x: str, used: int) -> str:
        """A compound filler gets a predicate, as copies of copies would grow exponentially."""
        places = [f"X{used + each}" for each in range(number)]
        parts = [self._related(role, x, y) for y in places]
        if issubclass(self._table.constructor(filler), m.Entity):
            parts += [each for y in places if (each := self._of(filler, y, 0)) != "$true"]
        else:
            if filler not in self._fillers:
                self._fillers[filler] = f"filler{len(self._fillers) + 1}"
                self._undefined.append(filler)
            parts += [f"{self._fillers[filler]}({y})" for y in places]
        parts += [f"({first} != {second})" for first, second in combinations(places, 2)]
        return f"(?[{', '.join(places)}]: {conjunction(parts)})" if places else "$true"
