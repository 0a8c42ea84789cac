"""How the database spells a term as a cell of N-Triples, TSV or CSV, so that it stays one cell."""

from __future__ import annotations

from surnia.formats.rdf.spelling import IRI_ESCAPES, STRING_ESCAPES, spell_iri, suffix_for
from surnia.sparql.literals import is_number
from surnia.sql import scalars as sql
from surnia.sql.constants import BLANK, IRI
from surnia.sql.forms import WHOLE
from surnia.sql.scalars import Scalar
from surnia.sql.terms import Term

# Other control codes end nothing, and are escaped in the finished lines.
_ODD_IRI = "[" + "".join(IRI_ESCAPES).replace("\\", "\\\\") + "]"
_FORMULA = "^([\t\r]|[ \n]*[=+@-])"
_NUMBER = r"^[+-]?([0-9.]+([eE][+-]?[0-9]+)?|INF)$"


def bare(term: Term) -> Scalar:
    """The IRI, the lexical form, or a label that every syntax allows."""
    return sql.call("label", sql.TEXT, term.text) if term.kind == BLANK else term.text


def marked(term: Term) -> Scalar:
    return sql.concatenation(["_:" if term.kind == BLANK else "", bare(term)])


def in_ntriples(term: Term) -> Scalar:
    if term.kind == BLANK:
        return marked(term)
    if term.kind == IRI:
        return sql.concatenation(["<", _iri(term), ">"])
    text = term.text if _is_plain(term) else _replaced(term.text, STRING_ESCAPES)
    return sql.concatenation(['"', text, '"' + suffix_for(term.kind)])


def in_sparql_csv(term: Term) -> Scalar:
    text = marked(term)
    return text if _is_plain(term) else _choice(sql.matches(text, '[",\r\n]'), _quoted(text), text)


def in_csv(term: Term) -> Scalar:
    """For spreadsheets. An apostrophe keeps text from being a formula, and quotes keep it whole at a ; or a tab."""
    text = marked(term)
    if _is_plain(term):
        return text
    formula = sql.matches(text, _FORMULA)
    odd = sql.matches(text, f'[",;\t\r\n]|{_FORMULA}')
    if is_number(term):
        odd = sql.all_of([odd, sql.negation(sql.matches(text, _NUMBER))])
    return _choice(odd, _quoted(sql.concatenation([_choice(formula, sql.text("'"), sql.text("")), text])), text)


def _iri(term: Term) -> Scalar:
    if term.form.escaped:  # what fills a template is percent-encoded
        return term._replace(texts=tuple(spell_iri(each)[1:-1] for each in term.texts)).text
    return _choice(sql.matches(term.text, _ODD_IRI), _replaced(term.text, IRI_ESCAPES), term.text)


def _is_plain(term: Term) -> bool:
    """Whether its text has nothing to escape."""
    is_numeral = term.texts == WHOLE and term.arguments[0].type in (sql.INTEGER, sql.DECIMAL, sql.DOUBLE)
    return term.kind == BLANK or (is_numeral and is_number(term))


def _choice(condition: Scalar, then: Scalar, otherwise: Scalar) -> Scalar:
    return sql.cases([(condition, then), (sql.TRUE, otherwise)], sql.TEXT)


def _replaced(text: Scalar, escapes: dict[str, str]) -> Scalar:
    for old, new in escapes.items():
        text = sql.call("replace_text", sql.TEXT, text, sql.text(old), sql.text(new))
    return text


def _quoted(text: Scalar) -> Scalar:
    return sql.concatenation(['"', _replaced(text, {'"': '""'}), '"'])
