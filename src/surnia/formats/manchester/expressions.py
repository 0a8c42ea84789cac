"""Parses the names, literals, class expressions and data ranges of Manchester syntax into a table.

The grammar is that of the W3C note "OWL 2 Web Ontology Language Manchester Syntax", section 2. It does not say
whether `p some X` is about an object or a data property: a declaration of p decides, or else the look of X, or else
the other uses of p.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import TypeAlias

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.limits import MAX_DEPTH
from surnia.formats.manchester.keywords import FACETS, FRAMES, HEADINGS, RESTRICTIONS, Constructor, Kind
from surnia.formats.manchester.naming import Naming
from surnia.formats.manchester.tokens import NAME, STRING, Cursor
from surnia.formats.operands import is_short
from surnia.model.names import kind_of, with_article
from surnia.model.table import TermTable
from surnia.model.vocabulary import XSD

# Each group is named for its datatype. The grammar has no booleans, doubles or NaN, but OWLAPI writes them.
BARE_LITERAL = re.compile(
    r"(?P<integer>[+-]?\d+)|(?P<decimal>[+-]?\d*\.\d+)|(?P<boolean>true|false)"
    r"|(?P<float>[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|INF|Infinity|NaN))[fF]"
    r"|(?P<double>[+-]?(?:\d+(?:\.\d*)?|\.\d+)[eE][+-]?\d+)",
    re.ASCII,
)
_FRACTIONAL = (XSD + "decimal", XSD + "float", XSD + "double")
_ESCAPED = {"n": "\n", "r": "\r"}

# A constructor that waits for its last argument, and the arguments before that.
_Operator: TypeAlias = tuple[Constructor, tuple[int, ...]]


class ExpressionParser:
    def __init__(self, cursor: Cursor, naming: Naming, table: TermTable, scope: str = "") -> None:
        self.cursor, self.naming, self.table, self.scope = cursor, naming, table, scope
        self.tokens, self.keys = cursor.tokens, cursor.keys
        self.guesses: list[tuple[int, Kind]] = []  # the names whose kind nothing showed, and what they were taken for
        self._entities: defaultdict[Kind, dict[str, int]] = defaultdict(dict)

    # Names

    def is_name(self, at: int) -> bool:
        """Whether a token can be a name. A word that is also a keyword can, if an entity is called so."""
        token = self.tokens[at]
        if self.keys[at] == NAME or not token.isalpha():
            return self.keys[at] == NAME
        unusual = self.cursor.file is not None and token != self.keys[at] and self.keys[at] not in ("and", "or")
        return unusual or bool(self.declared(at, *FRAMES.values()))

    def declared(self, at: int, *kinds: Kind) -> Collection[Kind]:
        return self._asked(self.naming.declared, at, kinds)

    def likely(self, at: int, *kinds: Kind) -> Collection[Kind]:
        return self._asked(self.naming.likely, at, kinds)

    def _asked(self, question: Callable[..., Collection[Kind]], at: int, kinds: tuple[Kind, ...]) -> Collection[Kind]:
        if self.keys[at] != NAME and not self.tokens[at].isalpha():
            return ()
        try:
            return question(self.tokens[at], *kinds)
        except InputError as error:
            raise self.cursor.placed(error, at) from None

    def iri(self, kind: Kind | None = None) -> str:
        cursor = self.cursor
        if not self.is_name(cursor.at) or self.tokens[cursor.at].startswith("_:"):
            wanted = kind_of(kind).removeprefix("named ") if kind else "IRI"
            hint = "a label goes in single quotes" if self.keys[cursor.at] == STRING and not cursor.file else None
            raise cursor.unexpected(with_article(wanted), hint)
        try:
            iri = self.naming.iri(self.tokens[cursor.at], kind)
        except InputError as error:
            raise cursor.placed(error, cursor.at) from None
        cursor.at += 1
        return iri

    def entity(self, kind: Kind) -> int:
        at = self.cursor.at
        token, known = self.tokens[at], self._entities[kind]
        if token in known:
            self.cursor.at += 1
            return known[token]
        entity = self.table.named(kind, self.iri(kind))
        if kind is m.Class and token in ("Thing", "Nothing") and not self.likely(at, kind):
            self.guesses.append((at, kind))  # OWL's, unless an import has a class of this name
        else:
            known[token] = entity
        return entity

    def individual(self) -> int:
        token = self.tokens[self.cursor.at]
        if not token.startswith("_:"):
            return self.entity(m.NamedIndividual)
        self.cursor.at += 1
        return self.table.named(m.AnonymousIndividual, token[2:] + self.scope)

    def object_property(self) -> int:
        cursor, opened, inverted = self.cursor, 0, False
        while self.keys[cursor.at] == "(" or self._is_operator(cursor.at, "inverse"):
            opened += self.keys[cursor.at] == "("
            inverted ^= self.keys[cursor.at] != "("
            cursor.at += 1
        named = self.entity(m.ObjectProperty)
        for _ in range(opened):
            cursor.expect(")")
        return self.table.make(m.ObjectInverseOf, named) if inverted else named

    def property(self, data: bool) -> int:
        return self.entity(m.DataProperty) if data else self.object_property()

    def after_property(self, at: int) -> int:
        """The position after the property expression that begins here, or -1 if its parentheses do not close."""
        opened = 0
        while (self.keys[at] == "(" and opened < 2) or self._is_operator(at, "inverse"):
            opened += self.keys[at] == "("
            at += 1
        return at + 1 + opened if self.keys[at + 1 : at + 1 + opened] == [")"] * opened else -1

    def listed(self, member: Callable[[], int], separator: str = ",") -> list[int]:
        members = [member()]
        while self.cursor.take(separator):
            members.append(member())
        return members

    def members(self, member: Callable[[], int], separator: str = ",") -> list[int]:
        """A list which, in a file, may be empty."""
        key = self.keys[self.cursor.at]
        is_empty = self.cursor.file is not None and (key in ("}", "]", ")") or key in HEADINGS)
        return [] if is_empty else self.listed(member, separator)

    def with_list(self, constructor: Constructor, *arguments: int) -> int:
        """The term for a constructor whose last arguments are a list; or, in a file, whatever a short one means."""
        if is_short(constructor, arguments):
            return self.short_list(constructor, arguments)
        return self.table.make(constructor, *arguments)

    def short_list(self, constructor: Constructor, arguments: Sequence[int]) -> int:
        raise self.cursor.unexpected(f"'{'o' if constructor is m.ObjectPropertyChain else ','}' and a second operand")

    # Object or data?

    def is_data_property(self, at: int, evidence: Callable[[], bool | None] = lambda: None) -> bool:
        """Whether the property expression here is a data property. `evidence` is what its place says, if anything."""
        if self.keys[at] == "(" or self._is_operator(at, "inverse"):
            return False
        if len(kinds := self.declared(at, m.ObjectProperty, m.DataProperty)) == 1:
            return m.DataProperty in kinds
        if (data := evidence()) is not None:
            if self.is_name(at) and not self.tokens[at].startswith("_:"):
                self.naming.note(self.tokens[at], m.DataProperty if data else m.ObjectProperty)
            return data
        if (data := self.looks_like_data_property(at)) is None:
            self.guesses.append((at, m.ObjectProperty))
        return bool(data)

    def looks_like_data_property(self, at: int) -> bool | None:
        if self.keys[at] == "(" or self._is_operator(at, "inverse"):
            return False
        kinds = self.likely(at, m.ObjectProperty, m.DataProperty)
        return m.DataProperty in kinds if len(kinds) == 1 else None

    def looks_like_data_range(self, at: int) -> bool | None:
        """Whether a data range or a class expression begins here, as far as its first name or literal tells."""
        while self.keys[at] == "(" or self._is_operator(at, "not"):
            at += 1
        if self.keys[at] == "{":
            return None if self.keys[at + 1] == "}" else self.is_literal(at + 1)
        if self.keys[at + 1] == "[":
            return True
        if self.keys[at + 1] in RESTRICTIONS or self._is_operator(at, "inverse"):
            return False
        kinds = self.likely(at, m.Class, m.Datatype)
        return m.Datatype in kinds if len(kinds) == 1 else None

    # Literals

    def is_literal(self, at: int) -> bool:
        if self.keys[at] == STRING:
            return True
        return bool(BARE_LITERAL.fullmatch(self.tokens[at])) and not self.declared(at, m.NamedIndividual)

    def literal(self) -> int:
        cursor, table = self.cursor, self.table
        token = self.tokens[cursor.at]
        if cursor.take(STRING):
            text, _, language = token[1:].rpartition('"')
            if "\\" in text:  # a question is one line, so there \n is an escape too
                escape = r'\\(["\\])' if cursor.file else r'\\(["\\nr])'
                text = re.sub(escape, lambda found: _ESCAPED.get(found[1], found[1]), text)
            datatype = self.entity(m.Datatype) if not language and cursor.take("^^") else -1
            return table.literal(text, datatype, language[1:])
        bare = BARE_LITERAL.fullmatch(token)
        if not bare or not bare.lastgroup:
            raise cursor.unexpected("a literal", 'write a number, true, false, "text" or "text"^^datatype')
        cursor.at += 1
        text = bare[bare.lastgroup].replace("Infinity", "INF")
        return table.literal(text, table.named(m.Datatype, XSD + bare.lastgroup), "")

    # Expressions

    def expression(self, data: bool = False) -> int:
        """A class expression, or a data range. Parentheses are kept on a stack of our own."""
        cursor, keys, make = self.cursor, self.keys, self.table.make
        outer: list[tuple[bool, list[int], list[int], int]] = []
        operators: list[_Operator] = []
        disjuncts: list[int] = []
        conjuncts: list[int] = []
        of_data, floor = data, 0  # what the innermost parentheses hold, and how many operators are outside them
        while True:
            if len(operators) > MAX_DEPTH or len(outer) > MAX_DEPTH:
                raise cursor.error(f"expressions are nested more than {MAX_DEPTH} deep")
            if keys[cursor.at] == "(" and not self._is_bracketed_inverse(cursor.at):
                cursor.at += 1
                outer.append((of_data, disjuncts, conjuncts, floor))
                of_data, disjuncts, conjuncts, floor = data, [], [], len(operators)
                continue
            term = self._data_primary() if data else self._class_primary()
            if isinstance(term, tuple):
                operators.append(term)
                data = term[0].FIELDS[-1].sort == "DataRange"
                continue
            while True:
                while len(operators) > floor:
                    constructor, arguments = operators.pop()
                    term = make(constructor, *arguments, term)
                data = of_data
                conjuncts.append(term)
                if cursor.take("and"):
                    break
                if len(conjuncts) > 1:
                    term = make(m.DataIntersectionOf if data else m.ObjectIntersectionOf, *conjuncts)
                conjuncts = []
                disjuncts.append(term)
                if cursor.take("or"):
                    break
                if len(disjuncts) > 1:
                    term = make(m.DataUnionOf if data else m.ObjectUnionOf, *disjuncts)
                if not outer:
                    return term
                cursor.expect(")", "and, or or )")
                of_data, disjuncts, conjuncts, floor = outer.pop()

    def _class_primary(self) -> int | _Operator:
        cursor = self.cursor
        at = cursor.at
        if self.keys[at] != NAME:
            if self._is_operator(at, "not"):
                cursor.at += 1
                return m.ObjectComplementOf, ()
            if cursor.take("{"):
                return self._enumeration(m.ObjectOneOf, self.individual)
            if self.keys[at] == "(" or self._is_operator(at, "inverse"):
                return self._restriction()
        return self._restriction() if self.keys[at + 1] in RESTRICTIONS else self.entity(m.Class)

    def _data_primary(self) -> int | _Operator:
        cursor = self.cursor
        if self._is_operator(cursor.at, "not"):
            cursor.at += 1
            return m.DataComplementOf, ()
        if cursor.take("{"):
            return self._enumeration(m.DataOneOf, self.literal)
        datatype = self.entity(m.Datatype)
        if not cursor.take("["):
            return datatype
        facets = self.members(lambda: self._facet(self.table.string(datatype)))
        cursor.expect("]", ", or ]")
        return self.with_list(m.DatatypeRestriction, datatype, *facets)

    def _enumeration(self, constructor: Constructor, member: Callable[[], int]) -> int:
        members = self.members(member)
        self.cursor.expect("}", ", or }")
        return self.with_list(constructor, *members)

    def _facet(self, datatype: str) -> int:
        token = self.tokens[self.cursor.at]
        if token in FACETS:
            self.cursor.at += 1
        elif ":" not in token:
            raise self.cursor.unexpected("a facet", "use one of " + ", ".join(FACETS))
        facet = self.table.named(m.IRI, FACETS.get(token) or self.iri())
        number, value = self.tokens[self.cursor.at], self.literal()
        # As in Protégé, the bound of xsd:double[> 0] is a double: as an integer it would not be comparable.
        if token[0] in "<>" and token in FACETS and datatype in _FRACTIONAL and re.fullmatch(r"[+-]?[\d.]+", number):
            value = self.table.literal(number, self.table.named(m.Datatype, datatype), "")
        return self.table.make(m.FacetRestriction, facet, value)

    def _restriction(self) -> int | _Operator:
        cursor, table = self.cursor, self.table
        data = self.is_data_property(cursor.at, lambda: self._is_about_data(cursor.at + 1))
        on = self.property(data)
        word = self.keys[cursor.at]
        if word not in RESTRICTIONS or (data and word == "Self"):
            raise cursor.unexpected("some, only, value, min, max or exactly")
        cursor.at += 1
        if word == "some" and not data and self.keys[cursor.at] == "Self" and not self.declared(cursor.at, m.Class):
            word, cursor.at = "Self", cursor.at + 1
        constructor = RESTRICTIONS[word][data]
        if word == "Self":
            return table.make(constructor, on)
        if word == "value":
            return table.make(constructor, on, self.literal() if data else self.individual())
        if word in ("some", "only"):
            return constructor, (on,)
        number = self.cardinality()
        if self.starts_operand(cursor.at):
            return constructor, (number, on)
        return table.make(constructor, number, on, table.intern(vars(constructor)["filler"]))

    def cardinality(self) -> int:
        digits = self.tokens[self.cursor.at]
        if not (digits.isascii() and digits.isdigit() and len(digits) <= 100):
            raise self.cursor.unexpected("a whole number")
        self.cursor.at += 1
        return self.table.text(str(int(digits)))

    def _is_about_data(self, at: int) -> bool | None:
        """What the rest of a restriction, from its keyword on, says of its property."""
        if self.keys[at] == "Self":
            return False
        if self.keys[at] == "value":
            return self.is_literal(at + 1)
        filler = at + (1 if self.keys[at] in ("some", "only") else 2)
        return self.looks_like_data_range(filler) if self.starts_operand(filler) else None

    def starts_operand(self, at: int) -> bool:
        key = self.keys[at]
        if key == "(":
            return self.keys[at + 1] != "?"  # the arguments of a rule's atom
        return key in ("{", "not", "inverse") or (key not in ("and", "or") and self.is_name(at))

    def _is_operator(self, at: int, word: str) -> bool:
        return self.keys[at] == word and (self.starts_operand(at + 1) or not self.is_name(at))

    def _is_bracketed_inverse(self, at: int) -> bool:
        return self.keys[at + 1] == "inverse" and self.keys[self.after_property(at)] in RESTRICTIONS
