"""Reads the notation of description logic, as `writing` prints it and as textbooks write it.

Names, literals, facets and rules are as in Manchester syntax, so this extends that parser: the cursor gives the
connectives their Manchester keys, and puts the mark of an inverse before its property.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.dl_notation.writing import CHARACTERISTICS, MARKS, RESTRICTIONS
from surnia.formats.manchester.axioms import AxiomParser
from surnia.formats.manchester.keywords import FACTS, Constructor, Kind
from surnia.formats.manchester.naming import OntologyNaming
from surnia.formats.manchester.rules import rule
from surnia.formats.manchester.tokens import END, FULL_IRI, NAME, STRING, Cursor
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.names import CONCEPT_REFERENCE, Names
from surnia.model.table import TermTable

_PUNCTUATION = MARKS + "⩾⩽()[]{},<>?^:"
_ENDS = re.escape(_PUNCTUATION.replace(":", "").replace("?", ""))
_QUOTED = rf"""{FULL_IRI}|{CONCEPT_REFERENCE}|"(?:[^"\\]|\\.)*+"(?:@[\w-]+)?|'(?:[^'\\]|\\.|'(?![\s{_ENDS}]|$))*+'"""
_DECIMAL = r"[+-]?\d+\.\d+(?:[eE][+-]?\d+)?[fF]?\b"  # any other dot ends the property of a restriction
_COUNT = r"(?<=[≥≤⩾⩽=])\d+(?=[^\W\d]\w*[.⁻])"  # as in ≥2r.C
_TOKEN = rf"""{_QUOTED}|{_DECIMAL}|{_COUNT}|\^\^|[<>]=|->|(?![?'])[^\s"{_ENDS}]+|\S"""
_KEYS = {"⊓": "and", "⊔": "or", "¬": "not", "⁻": "inverse", "→": "->", "∧": "^", "⩾": "≥", "⩽": "≤", "": END}
_EXTREMES = {"⊤": f"<{m.THING.iri}>", "⊥": f"<{m.NOTHING.iri}>"}
_FACETS = {"≥": ">=", "≤": "<=", "⩾": ">=", "⩽": "<="}
_VERBS = ("⊑", "⊒", "≡")
_PROPERTIES = (m.ObjectProperty, m.DataProperty)


def is_dl_notation(text: str) -> bool:
    """Whether a text has one of the symbols, or the shape of an assertion, which Manchester syntax has not."""
    bare = re.sub(_QUOTED, "x", text)
    symbols = MARKS.replace("=", "").replace(".", "")
    applied = r"^\s*(?!(?:not|inverse)\b)[^\s()]+\([^()]*\)\s*$|\)\([^()?]*\)\s*$"
    return re.search(rf"[{symbols}⩾⩽]|(?<![<>])=|\s:\s|{applied}", bare) is not None


def read(text: str, names: Names) -> m.Term:
    """An axiom, a class expression or a property expression."""
    reader = _Reader(_Cursor(text), OntologyNaming(names), TermTable())
    term = reader.whole()
    if reader.keys[reader.cursor.at] != END:
        raise reader.cursor.unexpected("the end of the text")
    parsed: m.Term = reader.table.term(term)
    return parsed


class _Cursor(Cursor):
    def __init__(self, text: str) -> None:
        self.text, self.file, self.at = text, None, 0
        found = [(match[0], match.start()) for match in re.finditer(_TOKEN, text)] + [("", len(text))] * 4
        for at, (token, _) in enumerate(found):
            if token == "⁻" and at and self._key(found[at - 1][0]) == NAME:
                found[at - 1 : at + 1] = found[at], found[at - 1]
        self.tokens, self.offsets = [token for token, _ in found], [offset for _, offset in found]
        in_facets = False
        for at, token in enumerate(self.tokens):
            if token in ("'", '"'):
                raise self.error("this quote is not closed", at)
            in_facets = token == "[" or (in_facets and token != "]")
            self.tokens[at] = (_FACETS if in_facets else _EXTREMES).get(token, token)
        self.keys = list(map(self._key, self.tokens))

    @staticmethod
    def _key(token: str) -> str:
        if token in _KEYS or token in ("^^", "->", "<=", ">=") or (len(token) == 1 and token in _PUNCTUATION):
            return _KEYS.get(token, token)
        return STRING if token[0] == '"' else NAME

    def unexpected(self, wanted: str, hint: str | None = None) -> InputError:
        return super().unexpected({"and, or or )": "⊓, ⊔ or )", ", or ->": "∧ or →"}.get(wanted, wanted), hint)


class _Reader(AxiomParser):
    def whole(self) -> int:
        cursor, keys, make = self.cursor, self.keys, self.table.make
        end = keys.index(END)
        if "->" in keys:
            return rule(self)
        if verb := next((key for key in keys if key in _VERBS), None):
            return self._property_axiom(verb) if self._is_about_properties(end) else self._class_axiom(verb)
        if keys[0] == NAME and keys[1] in ("=", "≠"):
            if keys[1] == "=":
                return make(m.SameIndividual, *self.listed(self.individual, "="))
            return make(m.DifferentIndividuals, *self.apart(self.individual, "≠"))
        if keys[1] == "(" and self.tokens[0] in (*CHARACTERISTICS, "Disjoint", "Different", "Key"):
            cursor.at = 2
            axiom = self._named_axiom(self.tokens[0])
            cursor.expect(")")
            return axiom
        if keys[1] == ":":
            individual = self.individual()
            cursor.at += 1
            return make(m.ClassAssertion, self.expression(), individual)
        if self._is_fact():
            return self._fact()
        if self._is_about_properties(end):
            return self._path(self.is_data_property(0))
        expression = self.expression()
        if not cursor.take("("):
            return expression
        axiom = make(m.ClassAssertion, expression, self.individual())
        cursor.expect(")")
        return axiom

    def entity(self, kind: Kind) -> int:
        if kind is m.Datatype and self.tokens[self.cursor.at] == _EXTREMES["⊤"]:
            self.cursor.at += 1
            return self.table.intern(TOP_DATATYPE)
        return super().entity(kind)

    def _class_primary(self) -> int | tuple[Constructor, tuple[int, ...]]:
        cursor, table, symbol = self.cursor, self.table, self.keys[self.cursor.at]
        if symbol not in RESTRICTIONS:
            return (m.ObjectComplementOf, ()) if cursor.take("not") else super()._class_primary()
        cursor.at += 1
        before = [] if symbol in "∃∀" else [self.cardinality()]
        dot = self.after_property(cursor.at)
        data = self.is_data_property(cursor.at, lambda: self.keys[dot] == "." and self.looks_like_data_range(dot + 1))
        before.append(self.property(data))
        constructor = RESTRICTIONS[symbol][data]
        if not cursor.take("."):
            if symbol == "∀":
                raise cursor.unexpected("a dot and a class")
            return table.make(constructor, *before, table.intern(TOP_DATATYPE if data else m.THING))
        if symbol == "∃" and not data and self.tokens[cursor.at] == "Self":
            cursor.at += 1
            return table.make(m.ObjectHasSelf, *before)
        closing = cursor.at + (4 if self.keys[cursor.at + 2] == "^^" else 2)
        if symbol == "∃" and self.keys[closing] == "}" and cursor.take("{"):
            value = self.literal() if data else self.individual()
            cursor.expect("}")
            return table.make(m.DataHasValue if data else m.ObjectHasValue, *before, value)
        return constructor, tuple(before)

    def _data_primary(self) -> int | tuple[Constructor, tuple[int, ...]]:
        return (m.DataComplementOf, ()) if self.cursor.take("not") else super()._data_primary()

    def _is_about_properties(self, end: int, start: int = 0) -> bool:
        """Names that nothing declares are properties if they begin in lower case, as in the textbooks."""
        keys = set(self.keys[start:end])
        if not keys <= {NAME, "inverse", "∘", ",", *_VERBS}:
            return False
        if keys & {"inverse", "∘"}:
            return True
        names = [at for at in range(start, end) if self.keys[at] == NAME]
        for at in names:
            if kinds := self.declared(at, m.Class, m.Datatype, *_PROPERTIES):
                return m.Class not in kinds and m.Datatype not in kinds
        return all(self.tokens[at][0].islower() for at in names)

    def _path(self, data: bool) -> int:
        roles = self.listed(lambda: self.property(data), "∘")
        if data and len(roles) > 1:
            raise self.cursor.error("data properties cannot be composed", 0)
        return roles[0] if len(roles) == 1 else self.table.make(m.ObjectPropertyChain, *roles)

    def _property_axiom(self, verb: str) -> int:
        table, data = self.table, self.are_data_properties(0, verb)
        if verb == "≡":
            first, *others = self._sides(lambda: self.property(data), verb)
            if len(others) == 1 and table.constructor(others[0]) is m.ObjectInverseOf:
                return table.make(m.InverseObjectProperties, first, *table.arguments_of(others[0]))
            return table.make(m.EquivalentDataProperties if data else m.EquivalentObjectProperties, first, *others)
        sub, sup = self._sides(lambda: self._path(data), verb)
        if table.constructor(sup) is m.ObjectPropertyChain:
            raise self.cursor.error("a chain can only be the smaller side", self.keys.index(verb))
        return table.make(m.SubDataPropertyOf if data else m.SubObjectPropertyOf, sub, sup)

    def _class_axiom(self, verb: str) -> int:
        make = self.table.make
        if verb != "≡":
            return make(m.SubClassOf, *self._sides(self.expression, verb))
        if self.keys[1] == verb and ("⊎" in self.keys or self.declared(0, m.Datatype) or self.looks_like_data_range(2)):
            name = self.entity(m.Class if "⊎" in self.keys else m.Datatype)
            self.cursor.at += 1
            if "⊎" in self.keys:
                return make(m.DisjointUnion, name, *self.apart(self.expression, "⊎"))
            return make(m.DatatypeDefinition, name, self.expression(True))
        return make(m.EquivalentClasses, *self._sides(self.expression, verb))

    def _sides(self, side: Callable[[], int], verb: str) -> list[int]:
        """With the smaller first. Only an equivalence may have more than two."""
        first = side()
        self.cursor.expect(verb)
        others = self.listed(side, verb) if verb == "≡" else [side()]
        return [*others, first] if verb == "⊒" else [first, *others]

    def _named_axiom(self, word: str) -> int:
        make, at = self.table.make, self.cursor.at
        if word == "Different":
            return make(m.DifferentIndividuals, *self.apart(self.individual))
        if word == "Key":
            members = self.expression()
            self.cursor.expect(",")
            return self._key(members)
        if word == "Disjoint":
            if not self._is_about_properties(self.keys.index(END) - 1, at):
                return make(m.DisjointClasses, *self.apart(self.expression))
            return self.list_axioms("DisjointProperties:")[0]
        data = word == "Func" and self.is_data_property(at)
        role = self.property(data)
        if word == "Func" and self.table.constructor(role) is m.ObjectInverseOf:
            return make(m.InverseFunctionalObjectProperty, *self.table.arguments_of(role))
        return make(m.FunctionalDataProperty if data else CHARACTERISTICS[word], role)

    def _is_fact(self) -> bool:
        at = int(self.keys[0] == "not")
        at += 1 + (self.keys[at] == "inverse")
        return self.keys[at - 1 : at + 3] == [NAME, "(", NAME, ","]

    def _fact(self) -> int:
        """`r(a, b)`, `p(a, 5)` or `¬r(a, b)`."""
        cursor = self.cursor
        negative = cursor.take("not")
        data = self.is_data_property(cursor.at, lambda: self.is_literal(self.keys.index(",") + 1))
        role = self.property(data)
        cursor.expect("(")
        source = self.individual()
        cursor.expect(",")
        target = self.literal() if data else self.individual()
        cursor.expect(")")
        return self.table.make(FACTS[negative][data], role, source, target)
