"""Prints terms in the notation of description logic: `Mother ≡ Woman ⊓ ∃hasChild.⊤`.

The symbols are those of Horrocks, Kutz and Sattler, "The Even More Irresistible SROIQ". Literals and facets are as in
Manchester syntax, and so are declarations and annotations, which logic has no notation for.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from surnia import model as m
from surnia.formats.manchester import keywords, rendering
from surnia.formats.manchester.keywords import Constructor, Kind
from surnia.formats.manchester.spelling import Speller, atom, conjunction, in_order, plain
from surnia.formats.unfolding import unfold
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.table import TermTable

RESTRICTIONS = {
    symbol: keywords.RESTRICTIONS[word]
    for symbol, word in {"∃": "some", "∀": "only", "≥": "min", "≤": "max", "=": "exactly"}.items()
}
CHARACTERISTICS: dict[str, Constructor] = {
    "Func": m.FunctionalObjectProperty,
    "Ref": m.ReflexiveObjectProperty,
    "Irr": m.IrreflexiveObjectProperty,
    "Sym": m.SymmetricObjectProperty,
    "Asym": m.AsymmetricObjectProperty,
    "Trans": m.TransitiveObjectProperty,
}
MARKS = "⊤⊥¬⊓⊔⊎∃∀≥≤=≠⊑⊒≡∘⁻∧→."
"""What ends a name that is not in quotes."""

_QUANTIFIERS = {each: symbol for symbol, constructors in RESTRICTIONS.items() for each in constructors}
_PREDICATES = {each: word for word, each in CHARACTERISTICS.items()} | {m.FunctionalDataProperty: "Func"}
_CONSTANTS: dict[m.Entity, str] = {m.THING: "⊤", m.NOTHING: "⊥", TOP_DATATYPE: "⊤"}
_WORDS = frozenset({*CHARACTERISTICS, "Disjoint", "Different", "Key", "Self"})
_COMPOUND = ("(", "{", "¬", *RESTRICTIONS)


def render(term: m.Term, name: Callable[[m.Entity], str]) -> str:
    """A term on one line, with each entity written by `name`. An axiom's own annotations are left out."""
    if isinstance(term, m.Declaration | m.AnnotationAxiom | m.Annotation):
        return rendering.render(term, name)
    table = TermTable()
    [text] = unfold(table, [table.intern(term)], _Speller(table, name))
    return rendering.one_line(term, plain(text) if isinstance(term, m.ClassExpression | m.DataRange) else text)


class _Speller:
    """A `combine` for `unfold`. An intersection or a union comes with its parentheses, and nothing else does."""

    def __init__(self, table: TermTable, name: Callable[[m.Entity], str]) -> None:
        self._table, self._name = table, name
        self._manchester = Speller(table, self._entity)

    def __call__(self, constructor: Constructor, values: list[Any], term: int) -> str:
        if issubclass(constructor, m.Axiom):
            return self._axiom(constructor, values)
        if issubclass(constructor, m.Atom):
            return _atom(constructor, values)
        if constructor in _QUANTIFIERS:
            return _restriction(constructor, values)
        first = values[0]
        match constructor:
            case m.ObjectIntersectionOf | m.DataIntersectionOf:
                return f"({' ⊓ '.join(_operands(first))})"
            case m.ObjectUnionOf | m.DataUnionOf:
                return f"({' ⊔ '.join(_operands(first))})"
            case m.ObjectComplementOf | m.DataComplementOf:
                return f"¬{first}"
            case m.ObjectHasValue | m.DataHasValue:
                return f"∃{first}.{{{values[1]}}}"
            case m.ObjectHasSelf:
                return f"∃{first}.Self"
            case m.ObjectInverseOf:
                return f"{first}⁻"
            case m.ObjectPropertyChain:
                return " ∘ ".join(first)
        return str(self._manchester(constructor, values, term))

    def _entity(self, kind: Kind, iri: str) -> str:
        entity = kind(iri)
        text = _CONSTANTS.get(entity)
        if text is None:
            text = self._name(entity)
            if text[:1] not in "<'" and (text in _WORDS or any(mark in text for mark in MARKS)):
                return f"'{text}'"
        return text

    def _axiom(self, constructor: Constructor, values: list[Any]) -> str:
        first, second = values[0], values[1]
        if constructor in _PREDICATES:
            return f"{_PREDICATES[constructor]}({first})"
        match constructor:
            case m.SubClassOf | m.SubObjectPropertyOf | m.SubDataPropertyOf:
                return f"{plain(first)} ⊑ {plain(second)}"
            case m.EquivalentClasses | m.EquivalentObjectProperties | m.EquivalentDataProperties:
                return " ≡ ".join(map(plain, _operands(first)))
            case m.DatatypeDefinition:
                return f"{first} ≡ {plain(second)}"
            case m.DisjointClasses if len(first) <= 2:
                return f"{' ⊓ '.join(_operands(first))} ⊑ ⊥"
            case m.DisjointClasses | m.DisjointObjectProperties | m.DisjointDataProperties:
                return f"Disjoint({', '.join(map(plain, _operands(first)))})"
            case m.DisjointUnion:
                return f"{first} ≡ {' ⊎ '.join(_operands(second))}"
            case m.InverseObjectProperties:
                return f"{first} ≡ {_inverse(second)}"
            case m.InverseFunctionalObjectProperty:
                return f"Func({_inverse(first)})"
            case m.ObjectPropertyDomain | m.DataPropertyDomain:
                return f"∃{first}.⊤ ⊑ {plain(second)}"
            case m.ObjectPropertyRange | m.DataPropertyRange:
                return f"⊤ ⊑ ∀{first}.{second}"
            case m.HasKey:
                return f"Key({', '.join([plain(first), *sorted(second), *sorted(values[2])])})"
            case m.SameIndividual:
                return " = ".join(_operands(first))
            case m.DifferentIndividuals:
                return " ≠ ".join(_operands(first)) if len(first) <= 2 else f"Different({', '.join(sorted(first))})"
            case m.ClassAssertion:
                return _atom(m.ClassAtom, values[:2])
            case m.DLSafeRule:
                return " → ".join(conjunction(atoms, " ∧ ") for atoms in (first, second)).strip()
        return f"{'¬' if constructor in keywords.FACTS[True] else ''}{first}({second}, {values[2]})"


def _inverse(role: str) -> str:
    return role[:-1] if role.endswith("⁻") else f"{role}⁻"


def _operands(texts: list[str]) -> list[str]:
    return in_order(texts, _COMPOUND, ("(",))


def _restriction(constructor: Constructor, values: list[Any]) -> str:
    symbol = _QUANTIFIERS[constructor]
    if len(values) == 2:
        on, filler = values
        return f"{symbol}{', '.join(on) if isinstance(on, list) else on}.{filler}"
    number, on, filler = values
    return f"{symbol}{number} {on}" if filler == "⊤" else f"{symbol}{number} {on}.{filler}"


def _atom(constructor: Constructor, values: list[Any]) -> str:
    predicate, *arguments = values
    return atom(constructor, [f"({predicate})" if predicate.startswith(_COMPOUND[1:]) else predicate, *arguments])
