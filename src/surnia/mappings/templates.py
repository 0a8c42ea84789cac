"""Terms from the templates and columns of a mapping, by sections 7 and 11.2 of R2RML."""

from __future__ import annotations

import re
from collections.abc import Callable

from surnia.errors import InputError
from surnia.formats.rdf.spelling import ILLEGAL_IN_IRI
from surnia.mappings.fields import Field
from surnia.model.vocabulary import is_absolute
from surnia.sparql.expressions import ABSOLUTE
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, IRI
from surnia.sql.forms import WHOLE
from surnia.sql.terms import Term


def datatype(iri: str) -> str:
    """As the kind of a term. A relative IRI could be taken for another kind."""
    if not is_absolute(iri):
        raise InputError(f"has the datatype <{iri}>, which is not an absolute IRI")
    return iri


def from_column(kind: str, field: Field, base: str = "") -> Term:
    if kind == IRI:
        text = rdf.lexical(value := field.in_name())
        if base:
            text = sql.cases(
                [
                    (sql.test("matches", text, sql.text(ABSOLUTE)), text),
                    (sql.TRUE, sql.concatenation([sql.text(base), text])),
                ],
                sql.TEXT,
            )
        message = sql.concatenation(
            [sql.text("a mapping makes an IRI of a value that is not one: "), rdf.lexical(value)]
        )
        illegal = sql.test("matches", rdf.lexical(value), sql.text(ILLEGAL_IN_IRI))
        return Term(IRI, (sql.cases([(illegal, sql.call("fail", sql.TEXT, message)), (sql.TRUE, text)], sql.TEXT),))
    return Term(BLANK, (field.in_name(),)) if kind == BLANK else field.literal(kind)


def whole_cell(term: Term) -> tuple[sql.Scalar, sql.Scalar] | None:
    """Of an IRI that `from_column` made: the cell's text, and the IRI without the check that it is one."""
    match term.arguments:
        case (sql.Call("case", (sql.Call("matches", (cell, _)), sql.Call("fail"), _, iri)),) if term.kind == IRI:
            return cell, iri
    return None


def from_template(kind: str, template: str, column: Callable[[str], Field], base: str = "") -> Term:
    texts, fields = [""], []
    for escaped, name, plain in re.findall(r"\\([\\{}])|\{((?:\\.|[^\\{}])+)\}|(.)", template, re.DOTALL):
        if name:
            fields.append(column(re.sub(r"\\(.)", r"\1", name)))
            texts.append("")
        elif plain in ("{", "}"):
            raise InputError(f"has unmatched braces in {template}", hint="write \\{ and \\} for the braces themselves")
        else:
            texts[-1] += escaped or plain
    if kind == IRI:
        if re.search(ILLEGAL_IN_IRI, "".join(texts)):
            raise InputError(f"has a character in {template} that an IRI cannot have")
        if not re.match(ABSOLUTE, "x".join(texts)):
            texts[0] = base + texts[0]
    elif tuple(texts) == WHOLE:
        return from_column(kind, fields[0])
    return rdf.template(kind, texts, [each.in_name() if kind in (IRI, BLANK) else each.in_text() for each in fields])
