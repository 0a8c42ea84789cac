"""Ontologies as text in, triples and answers as short text out."""

import io
import re

import surnia
from tests.support import EX, document

_NAMESPACES = {
    EX: "",
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#": "",
    "http://www.w3.org/2000/01/rdf-schema#": "",
    "http://www.w3.org/2002/07/owl#": "",
    "http://www.w3.org/2001/XMLSchema#": "",
}


def expanded(text):
    """`:r(:a :b)` and `:A(:a)` are assertions; :p and :q are the data properties."""

    def assertion(match):
        name, arguments = match.groups()
        kind = "Class" if name[0].isupper() else "DataProperty" if name in "pq" else "ObjectProperty"
        return f"{kind}Assertion(:{name} {arguments})"

    return re.sub(r":(\w+)\(([^()]*)\)", assertion, text)


def spelled(axioms):
    """A document in which `#5` stands for an integer, `?x` for a variable, and `swrlb:` is declared."""
    axioms = re.sub(r"#(-?\d+)\b", r'"\1"^^xsd:integer', re.sub(r"\?(\w+)", r"Variable(:\1)", axioms))
    return "Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)\n" + document(axioms)


def reasoner(axioms, **options):
    text = spelled(expanded(axioms))
    return surnia.Reasoner(surnia.load(io.StringIO(text)), **{"threads": 1, **options})


def short(term):
    return re.sub("|".join(map(re.escape, _NAMESPACES)), "", str(term))


def lines(rows):
    return sorted(" ".join(map(short, row)) for row in rows)


def inferred(axioms, **options):
    """The inferred triples, of a result that must be complete."""
    result = reasoner(axioms, **options).materialize(inferred_only=True)
    assert result.complete, result.reasons
    return lines(result)


def triples(text):
    return sorted(each.strip() for each in text.split(",") if each.strip())
