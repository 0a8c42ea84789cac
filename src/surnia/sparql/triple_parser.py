"""Parses triple patterns and property paths."""

from __future__ import annotations

from itertools import count

from surnia.model.vocabulary import RDF
from surnia.sparql.algebra import TYPE, Path, PathPattern, Slot, Triple, Variable
from surnia.sparql.tokens import Tokens
from surnia.sql.constants import IRI, Constant

_FIRST, _REST, _NIL = (Constant(IRI, RDF + name) for name in ("first", "rest", "nil"))


class Triples:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self._numbers = tokens, count()
        self._found: list[Triple | PathPattern] = []
        self._labels: set[str] = set()  # of the blank nodes of the whole query
        self._own_labels: set[str] = set()

    def forget_labels(self) -> None:
        """Those of a template are its own."""
        self._labels = set()

    def fresh(self) -> Variable:
        return Variable(f" b{next(self._numbers)}")

    def same_subject(self, labels: set[str]) -> list[Triple | PathPattern]:
        """`labels` has those of the blank nodes of this basic graph pattern, and gets the new ones."""
        self._found, self._own_labels = [], labels
        subject = self._node()
        if self._at_verb or not self._found:
            self._properties(subject)
        return self._found

    @property
    def _at_verb(self) -> bool:
        return self._tokens.next.sort in ("variable", "iri", "name") or self._tokens.word in ("A", "^", "!", "(")

    def _properties(self, subject: Slot) -> None:
        tokens = self._tokens
        while True:
            verb = tokens.variable() if tokens.at_variable else self._path()
            self._add(subject, verb, self._node())
            while tokens.accept(","):
                self._add(subject, verb, self._node())
            if tokens.word != ";":
                return
            while tokens.accept(";"):
                pass
            if not self._at_verb:
                return

    def _add(self, subject: Slot, verb: Slot | Path, target: Slot) -> None:
        """Inverses and sequences become triples, as section 18.2.2.4 has it."""
        if not isinstance(verb, Path):
            self._found.append(Triple(subject, verb, target))
        elif verb.operator == "^":
            self._add(target, verb.operands[0], subject)
        elif verb.operator == "/":
            stops = [subject, *(self.fresh() for _ in verb.operands[1:]), target]
            for start, step, end in zip(stops, verb.operands, stops[1:], strict=False):
                self._add(start, step, end)
        else:
            self._found.append(PathPattern(subject, verb, target))

    def _node(self) -> Slot:
        tokens = self._tokens
        if tokens.at_variable:
            return tokens.variable()
        if tokens.next.sort == "blank":
            if (label := tokens.next.text) in self._labels and label not in self._own_labels:
                raise tokens.error(f"the blank node {label} is in two basic graph patterns", hint="use a variable")
            self._labels.add(label)
            self._own_labels.add(label)
            return Variable(" " + tokens.take().text)
        if tokens.accept("["):
            node = self.fresh()
            if not tokens.accept("]"):
                self._properties(node)
                tokens.expect("]")
            return node
        if not tokens.accept("("):
            return tokens.constant()
        members = []
        while not tokens.accept(")"):
            members.append(self._node())
        rest: Slot = _NIL
        for member in reversed(members):
            cell = self.fresh()
            self._found += [Triple(cell, _FIRST, member), Triple(cell, _REST, rest)]
            rest = cell
        return rest

    def _path(self) -> Path | Constant:
        return self._tokens.separated("|", lambda: self._tokens.separated("/", self._step, Path), Path)

    def _step(self) -> Path | Constant:
        tokens = self._tokens
        if tokens.accept("^"):
            return Path("^", (self._step(),))
        if tokens.accept("("):
            step = self._path()
            tokens.expect(")")
        else:
            step = self._negated() if tokens.accept("!") else self._property()
        modifier = not tokens.at_signed_number and tokens.accept("*", "+", "?")
        return Path(modifier, (step,)) if modifier else step

    def _negated(self) -> Path:
        tokens = self._tokens
        forward: list[Constant] = []
        backward: list[Constant] = []
        bracketed = tokens.accept("(")
        while not (bracketed and tokens.accept(")")):
            if forward or backward:
                tokens.expect("|")
            (backward if tokens.accept("^") else forward).append(self._property())
            if not bracketed:
                break
        ahead, back = Path("!", tuple(forward)), Path("^", (Path("!", tuple(backward)),))
        return Path("|", (ahead, back)) if forward and backward else back if backward else ahead

    def _property(self) -> Constant:
        if self._tokens.next.text == "a":
            self._tokens.take()
            return TYPE
        if self._tokens.next.sort not in ("iri", "name"):
            raise self._tokens.unexpected("a property")
        return Constant(IRI, self._tokens.iri())
