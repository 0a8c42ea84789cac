"""Parses what the sections of Manchester syntax say of a subject, and the axioms that stand outside frames."""

from __future__ import annotations

from collections.abc import Callable

from surnia import model as m
from surnia.formats.limits import MAX_DEPTH
from surnia.formats.manchester.expressions import BARE_LITERAL, ExpressionParser
from surnia.formats.manchester.keywords import CHARACTERISTICS, FACTS, HEADINGS, LISTS, PAIRS, SUBJECT_LAST, Kind
from surnia.formats.manchester.tokens import STRING, similar
from surnia.formats.operands import DROPPED, self_disjointness
from surnia.model.term import GROUP

_CHARACTERISTICS = {word.lower(): constructor for word, constructor in CHARACTERISTICS.items()}
_APART = ("DisjointClasses:", "DisjointProperties:", "DifferentIndividuals:")


class AxiomParser(ExpressionParser):
    def subject(self, kind: Kind) -> int:
        """What a frame is about. Beyond the grammar, as in OWLAPI, it may be a class expression or an inverse."""
        if kind is m.Class:
            return self.expression()
        if kind is m.ObjectProperty:
            return self.object_property()
        return self.individual() if kind is m.NamedIndividual else self.entity(kind)

    def item(self, kind: Kind, subject: int, section: str) -> int:
        """The axiom that the next item of a section makes, without annotations."""
        if constructor := PAIRS[kind].get(section):
            last = section in SUBJECT_LAST
            other = self._chain() if section == "SubPropertyChain:" else self._of(constructor.FIELDS[last - 1].sort)
            if other == DROPPED:
                return DROPPED
            return self.table.make(constructor, *((other, subject) if last else (subject, other)))
        if section == "Annotations:":
            return self._annotation_assertion(subject)
        if section == "Characteristics:":
            word = self.tokens[self.cursor.at]
            if word.lower() not in _CHARACTERISTICS:
                hint = similar(word, CHARACTERISTICS) or "use one of " + ", ".join(CHARACTERISTICS)
                raise self.cursor.unexpected("a characteristic", hint)
            self.cursor.at += 1
            return self.characteristic(self.cursor.at - 1, kind, subject)
        if section == "Facts:":
            return self.fact(subject, self.keys[self.cursor.at] == "not" and self.cursor.take("not"))
        return self._key(subject) if section == "HasKey:" else self._disjoint_union(subject)

    def _of(self, sort: str) -> int:
        match sort:
            case "ClassExpression" | "DataRange":
                return self.expression(sort == "DataRange")
            case "ObjectPropertyExpression" | "ObjectPropertyPath":
                return self.object_property()
            case "Individual":
                return self.individual()
            case "IRI":
                return self.table.named(m.IRI, self.iri())
        return self.entity(m.DataProperty if sort == "DataProperty" else m.AnnotationProperty)

    def _chain(self) -> int:
        return self.with_list(m.ObjectPropertyChain, *self.members(self.object_property, "o"))

    def apart(self, member: Callable[[], int], separator: str = ",") -> list[int]:
        """Operands that are disjoint or different. A set would lose a repeat among others, and so weaken a question."""
        start, members = self.cursor.at, self.members(member, separator)
        if self.cursor.file is None and 1 < len(set(members)) < len(members):
            raise self.cursor.error("an operand is listed twice", start)
        return members

    def characteristic(self, at: int, kind: Kind, subject: int) -> int:
        """The axiom that the word at this position states of a property."""
        constructor = _CHARACTERISTICS[self.tokens[at].lower().rstrip(":")]
        if kind is m.DataProperty:
            if constructor is not m.FunctionalObjectProperty:
                return self.misplaced_characteristic(at, subject)
            constructor = m.FunctionalDataProperty
        return self.table.make(constructor, subject)

    def misplaced_characteristic(self, at: int, subject: int) -> int:
        raise self.cursor.error(f"a data property cannot be {self.tokens[at].rstrip(':')}, only Functional", at)

    def fact(self, subject: int, negative: bool) -> int:
        at = self.cursor.at
        data = self.is_data_property(at, lambda: self.is_literal(at + 1))
        role = self.property(data)
        return self.table.make(FACTS[negative][data], role, subject, self.literal() if data else self.individual())

    def _key(self, subject: int) -> int:
        groups: tuple[list[int], list[int]] = ([], [])
        while self.cursor.file is None or self.keys[self.cursor.at] not in HEADINGS or any(groups):
            data = self.is_data_property(self.cursor.at)
            groups[data].append(self.property(data))
            if self.keys[self.cursor.at + 1] == "Annotations:" and self.keys[self.cursor.at] == ",":
                break
            if not self.cursor.take(",") and not self.starts_operand(self.cursor.at):
                break
        return self.table.make(m.HasKey, subject, *(self.table.add(GROUP, group) for group in groups))

    def _disjoint_union(self, subject: int) -> int:
        if self.table.constructor(subject) is not m.Class:
            raise self.cursor.error("only a named class can be a disjoint union", self.cursor.at - 1)
        return self.with_list(m.DisjointUnion, subject, *self.apart(self.expression))

    def list_axioms(self, keyword: str) -> list[int]:
        """The axiom after a keyword of LISTS, and then any that it cannot hold itself."""
        constructors = LISTS[keyword]
        constructor = constructors[len(constructors) > 1 and self.are_data_properties(self.cursor.at, ",")]
        listed = self.apart if keyword in _APART else self.members
        operands = listed(lambda: self._of(constructor.FIELDS[0].sort))
        return [self.with_list(constructor, *operands), *self_disjointness(self.table, constructor, operands)]

    def are_data_properties(self, start: int, separator: str) -> bool:
        """Whether a list is of data properties, by the first member whose kind is known."""

        def evidence() -> bool | None:
            at = start
            while (data := self.looks_like_data_property(at)) is None and self.keys[at + 1] == separator:
                at += 2
            return data

        return self.is_data_property(start, evidence)

    def annotations(self) -> list[int]:
        """The annotations that come next, if any. Each may have its own before it."""
        cursor, table = self.cursor, self.table
        lists: list[list[int]] = []
        own: list[int] = []
        while True:
            while not own and cursor.take("Annotations:"):
                if len(lists) == MAX_DEPTH:
                    raise cursor.error(f"annotations are nested more than {MAX_DEPTH} deep")
                lists.append([])
            if not lists:
                return own
            annotation = table.make(m.Annotation, self.entity(m.AnnotationProperty), self._annotation_value())
            lists[-1].append(table.annotated(annotation, own))
            own = [] if cursor.take(",") else lists.pop()

    def _annotation_value(self) -> int:
        if self.keys[self.cursor.at] == STRING or BARE_LITERAL.fullmatch(self.tokens[self.cursor.at]):
            return self.literal()
        return self.individual() if self.tokens[self.cursor.at].startswith("_:") else self._of("IRI")

    def _annotation_assertion(self, subject: int) -> int:
        table = self.table
        constructor = table.constructor(subject)
        if issubclass(constructor, m.Entity):
            subject = table.make(m.IRI, *table.arguments_of(subject))
        elif not issubclass(constructor, m.AnnotationSubject):
            raise self.cursor.error("an expression cannot be annotated, only an entity or an axiom")
        return table.make(m.AnnotationAssertion, self.entity(m.AnnotationProperty), subject, self._annotation_value())
