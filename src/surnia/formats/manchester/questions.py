"""Parses the single expressions and axioms that people type, as in Protégé, with the names of a loaded ontology."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.manchester.axioms import AxiomParser
from surnia.formats.manchester.keywords import (
    ALL_SECTIONS,
    CHARACTERISTICS,
    FRAMES,
    IN_QUESTIONS,
    LISTS,
    RESTRICTIONS,
    SECTIONS,
    Kind,
)
from surnia.formats.manchester.naming import OntologyNaming
from surnia.formats.manchester.rules import rule
from surnia.formats.manchester.tokens import END, NAME, Cursor, similar
from surnia.model.names import Names
from surnia.model.table import TermTable

_PROPERTIES = (m.ObjectProperty, m.DataProperty, m.AnnotationProperty)
_BEFORE_OPERAND = frozenset({"and", "or", "not", "inverse", "some", "only", "value", "o", ",", "(", "{", "^^"})
_FORMS = "an axiom reads like A SubClassOf B, a Type A, a r b or Transitive: r"


def parse_class_expression(text: str, names: Names) -> m.ClassExpression:
    """`Patient and hasDiagnosis some 'heart disease'`."""
    return cast("m.ClassExpression", _parsed(text, names, _Question.expression))


def parse_property_expression(text: str, names: Names) -> m.ObjectPropertyExpression | m.DataProperty:
    """`'part of'`, `inverse hasPart` or `hasAge`. A new IRI is an object property."""
    parsed = _parsed(text, names, lambda question: question.property(question.is_data_property(0)))
    return cast("m.ObjectPropertyExpression | m.DataProperty", parsed)


def parse_axiom(text: str, names: Names) -> m.Axiom:
    """`Pericarditis SubClassOf NeedsTreatment`, or any other form of docs/formats/manchester.md."""
    return cast("m.Axiom", _parsed(text, names, _Question.axiom))


def require_unicode(text: str) -> None:
    try:
        text.encode()
    except UnicodeError:
        raise InputError("the text is not valid Unicode", hint="is the terminal set to UTF-8?") from None


def _parsed(text: str, names: Names, parse: Callable[[_Question], int]) -> Any:
    require_unicode(text)
    naming = OntologyNaming(names)
    question = _Question(Cursor(text, None, IN_QUESTIONS, naming.prefixes), naming, TermTable())
    term = parse(question)
    cursor = question.cursor
    if cursor.keys[cursor.at] != END:
        hints = {",": "ask about one thing at a time", NAME: "a label with spaces goes in single quotes"}
        raise cursor.unexpected("the end of the text", hints.get(cursor.keys[cursor.at]))
    return question.table.term(term)


class _Question(AxiomParser):
    def axiom(self) -> int:
        cursor, key = self.cursor, self.keys[0]
        leading = key.endswith(":") and (self.tokens[0].endswith(":") or self.keys[2] == END or not self.is_name(0))
        if "->" in self.keys:
            cursor.at = int(leading and key == "Rule:")
            return rule(self)
        if leading and key in LISTS:
            cursor.at = 1
            return self.list_axioms(key)[0]
        if leading and key[:-1] in CHARACTERISTICS:
            cursor.at = 1
            kind: Kind = m.DataProperty if self.is_data_property(1) else m.ObjectProperty
            return self.characteristic(0, kind, self.subject(kind))
        if leading and key in FRAMES:
            return self._frame(FRAMES[key])
        verb = self._verb()
        if verb is None:
            return self._fact()
        if self.keys[verb] == "SubPropertyOf:" and self.keys[self.after_property(0)] == "o":
            chain = self.table.make(m.ObjectPropertyChain, *self.listed(self.object_property, "o"))
            cursor.expect("SubPropertyOf:", "SubPropertyOf")
            return self.table.make(m.SubObjectPropertyOf, chain, self.object_property())
        kind = self._kind_of_subject(verb)
        subject = self.subject(kind)
        if cursor.at != verb:
            raise cursor.unexpected(self.tokens[verb])
        return self._section(kind, subject)

    def _frame(self, kind: Kind) -> int:
        self.cursor.at = 1
        subject = self.subject(kind)
        if self.keys[self.cursor.at] == END and self.table.constructor(subject) is kind:
            return self.table.make(m.Declaration, subject)
        return self._section(kind, subject)

    def _section(self, kind: Kind, subject: int) -> int:
        section = self.keys[self.cursor.at]
        if section not in SECTIONS[kind]:
            raise self.cursor.unexpected("one of " + ", ".join(word[:-1] for word in SECTIONS[kind]))
        self.cursor.at += 1
        return self.item(kind, subject, section)

    def _verb(self) -> int | None:
        """Where the keyword between the two sides of the axiom is."""
        verbs = [
            at
            for at, key in enumerate(self.keys)
            if at and key in ALL_SECTIONS and (self.keys[at - 1] not in _BEFORE_OPERAND or self.is_name(at - 1))
            if not self._is_property_of_fact(at)
        ]
        return verbs[0] if len(verbs) == 1 else min(verbs, key=self.is_name, default=None)

    def _is_property_of_fact(self, at: int) -> bool:
        """`a type b` is a fact, if there is a property called type and b is an individual."""
        if not self.tokens[at].islower() or not self.declared(at, m.ObjectProperty, m.DataProperty):
            return False
        return self.is_literal(at + 1) or bool(self.declared(at + 1, m.NamedIndividual))

    def entity(self, kind: Kind) -> int:
        at = self.cursor.at
        misplaced = kind is m.Class and not self.declared(at, kind) and self.declared(at, *_PROPERTIES[:2])
        if misplaced and self.keys[at + 1] == NAME:
            self.cursor.at += 1
            hint = similar(self.tokens[at + 1], RESTRICTIONS)
            raise self.cursor.unexpected("some, only, value, min, max or exactly", hint)
        return super().entity(kind)

    def _kind_of_subject(self, verb: int) -> Kind:
        section = self.keys[verb]
        kinds = [kind for kind in SECTIONS if section in SECTIONS[kind]]
        if len(kinds) == 1:
            return kinds[0]
        if verb > 1:
            inverse = "inverse" in self.keys[:2] and self.after_property(0) == verb
            return m.Class if m.Class in kinds and not inverse else m.ObjectProperty
        known = list(self.declared(0, *kinds))
        if len(known) == 1:
            return known[0]
        shown = self._kinds_shown(section, verb + 1)
        return next((kind for kind in known or kinds if kind in shown), (known or kinds)[0])

    def _kinds_shown(self, section: str, at: int) -> list[Kind]:
        """The kinds of subject that the right-hand side suits."""
        if section == "Range:":
            return [m.DataProperty if self.looks_like_data_range(at) else m.ObjectProperty]
        if section not in ("EquivalentTo:", "DisjointWith:", "SubPropertyOf:"):
            return []
        if self.keys[at + 1] == END:
            return list(self.declared(at, m.Class, m.Datatype, *_PROPERTIES))
        if self.keys[at] == "inverse" and self.keys[self.after_property(at)] == END:
            return [m.ObjectProperty]
        return [m.Datatype if self.looks_like_data_range(at) else m.Class]

    def _fact(self) -> int:
        """`a r b`, `a p 5`, `not (a r b)` or `a not r b`; or an annotation, `A rdfs:label "a"`."""
        cursor = self.cursor
        negative = cursor.take("not")
        bracketed = cursor.take("(")
        self._check_fact(at := cursor.at)
        if not negative and list(self.declared(at + 1, *_PROPERTIES)) == [m.AnnotationProperty]:
            anonymous = self.tokens[at].startswith("_:")
            subject = self.individual() if anonymous else self.table.named(m.IRI, self.iri())
            axiom = self.item(m.NamedIndividual, subject, "Annotations:")
        else:
            subject = self.individual()
            axiom = self.fact(subject, negative or cursor.take("not"))
        if bracketed:
            cursor.expect(")")
        return axiom

    def _check_fact(self, at: int) -> None:
        """A text with no keyword in it is more often a slip than a fact."""
        if self.declared(at + 1, *_PROPERTIES) or self.keys[at + 1] in ("not", "inverse"):
            return
        verbs = [section[:-1] for section in ALL_SECTIONS] + ["Type"]
        for position, token in enumerate(self.tokens[:200]):
            unknown = self.keys[position] == NAME and not self.declared(position, *FRAMES.values())
            if unknown and (hint := similar(token, verbs if position else [*LISTS, *CHARACTERISTICS])):
                raise self.cursor.error(f"unknown keyword {token}", position, hint)
        if self.keys[at + 1] != NAME or any(key in RESTRICTIONS for key in self.keys):
            self.cursor.at = self.keys.index(END)
            raise self.cursor.unexpected("a keyword such as SubClassOf", _FORMS)
