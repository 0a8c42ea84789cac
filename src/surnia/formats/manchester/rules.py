"""Parses SWRL rules as OWLAPI and Protégé write them: `Person(?x), hasAge(?x, ?n) -> Aged(?x)`."""

from __future__ import annotations

from surnia import model as m
from surnia.formats.manchester.expressions import ExpressionParser
from surnia.formats.manchester.keywords import VARIABLES, Constructor
from surnia.formats.manchester.tokens import END, NAME, STRING
from surnia.formats.operands import DROPPED
from surnia.model.term import GROUP
from surnia.model.vocabulary import SWRLB

_COMPARISONS = {"sameas": m.SameIndividualAtom, "differentfrom": m.DifferentIndividualsAtom}
_BUILT_IN_NAMESPACES = (SWRLB, "http://swrl.stanford.edu/ontologies/built-ins/", "http://sqwrl.stanford.edu/")


def rule(parser: ExpressionParser) -> int:
    body = _atoms(parser)
    parser.cursor.expect("->", ", or ->")
    head = _atoms(parser)
    return DROPPED if DROPPED in (body, head) else parser.table.make(m.DLSafeRule, body, head)


def _atoms(parser: ExpressionParser) -> int:
    cursor, atoms = parser.cursor, []
    if parser.keys[cursor.at] not in ("->", END) and not parser.tokens[cursor.at].endswith(":"):
        atoms.append(_atom(parser))
        while cursor.take(",") or cursor.take("^"):
            atoms.append(_atom(parser))
    return DROPPED if DROPPED in atoms else parser.table.add(GROUP, atoms)


def _atom(parser: ExpressionParser) -> int:
    cursor, at = parser.cursor, parser.cursor.at
    word = parser.tokens[at].lower()
    if word in _COMPARISONS and not parser.declared(at, m.ObjectProperty, m.DataProperty):
        cursor.at += 1
        return _applied(parser, _COMPARISONS[word])
    if parser.keys[at] == "inverse" and parser.keys[parser.after_property(at)] == "(":
        return _applied(parser, m.ObjectPropertyAtom, parser.object_property())
    if parser.keys[at + 1] == "(" and parser.keys[at] != "not" and parser.is_name(at):
        literals = _literal_arguments(parser, at + 2)
        if _is_built_in(parser, at, literals):
            predicate = parser.table.named(m.IRI, parser.iri())
            cursor.expect("(")
            arguments = parser.members(lambda: _argument(parser, "DataArgument"))
            cursor.expect(")", ", or )")
            return parser.with_list(m.BuiltInAtom, predicate, *arguments)
        if len(literals) > 1:
            data = parser.is_data_property(at, lambda: literals[1])
            return _applied(parser, m.DataPropertyAtom if data else m.ObjectPropertyAtom, parser.property(data))
    of_data = parser.looks_like_data_range(at)
    if of_data is None:
        parser.guesses.append((at, m.Class))
    return _applied(parser, m.DataRangeAtom if of_data else m.ClassAtom, parser.expression(bool(of_data)))


def _literal_arguments(parser: ExpressionParser, at: int) -> list[bool | None]:
    """For each argument, whether it is a literal; None for a variable."""
    literals: list[bool | None] = []
    while parser.keys[at] != END:
        literals.append(None if parser.keys[at] == "?" else parser.is_literal(at))
        at += 2 if parser.keys[at] == "?" else 3 if parser.keys[at : at + 2] == [STRING, "^^"] else 1
        if parser.keys[at] != ",":
            break
        at += 1
    return literals


def _is_built_in(parser: ExpressionParser, at: int, literals: list[bool | None]) -> bool:
    if parser.likely(at, m.Class, m.Datatype, m.ObjectProperty, m.DataProperty):
        return False
    if len(literals) > 2 or literals[:1] == [True]:
        return True
    token = parser.tokens[at]
    if ":" not in token:
        return False
    iri = parser.iri()
    parser.cursor.at = at
    return iri.startswith(_BUILT_IN_NAMESPACES)


def _applied(parser: ExpressionParser, constructor: Constructor, *predicate: int) -> int:
    arguments: list[int] = []
    for field in constructor.FIELDS[len(predicate) :]:
        parser.cursor.expect("," if arguments else "(")
        arguments.append(_argument(parser, field.sort))
    parser.cursor.expect(")")
    return parser.table.make(constructor, *predicate, *arguments)


def _argument(parser: ExpressionParser, sort: str) -> int:
    cursor = parser.cursor
    if not cursor.take("?"):
        return parser.literal() if sort == "DataArgument" else parser.individual()
    token = parser.tokens[cursor.at]
    if token[:1] == "<" or ":" in token:
        return parser.table.named(m.Variable, parser.iri())
    if parser.keys[cursor.at] != NAME and not token.isalpha():
        raise cursor.unexpected("the name of a variable")
    cursor.at += 1
    return parser.table.named(m.Variable, VARIABLES + token)
