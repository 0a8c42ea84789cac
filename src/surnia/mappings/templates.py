"""Terms from the templates and columns of a mapping, by sections 7 and 11.2 of R2RML."""

from __future__ import annotations

import re
from collections.abc import Callable

from surnia.errors import InputError
from surnia.formats.rdf.spelling import ILLEGAL_IN_IRI
from surnia.mappings.fields import Field
from surnia.model.vocabulary import is_absolute
from surnia.sparql.expressions import ABSOLUTE
from surnia.sql import scalars as s
from surnia.sql import terms as k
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
        text = k.lexical(value := field.in_name())
        if base:
            text = s.cases(
                [(s.test("matches", text, s.text(ABSOLUTE)), text), (s.TRUE, s.concatenation([s.text(base), text]))],
                s.TEXT,
            )
        message = s.concatenation([s.text("a mapping makes an IRI of a value that is not one: "), k.lexical(value)])
        illegal = s.test("matches", k.lexical(value), s.text(ILLEGAL_IN_IRI))
        return Term(IRI, (s.cases([(illegal, s.call("fail", s.TEXT, message)), (s.TRUE, text)], s.TEXT),))
    return Term(BLANK, (field.in_name(),)) if kind == BLANK else field.literal(kind)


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
    return k.template(kind, texts, [each.in_name() if kind in (IRI, BLANK) else each.in_text() for each in fields])
