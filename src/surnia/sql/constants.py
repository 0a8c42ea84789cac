"""RDF terms that are known before a statement runs."""

from typing import NamedTuple

# A term's kind is one of these two, a datatype's IRI, or "@" and a language tag in lower case.
IRI, BLANK = "iri", "blank"


class Constant(NamedTuple):
    kind: str
    text: str
