"""What each element of OWL/XML may contain, from the model's table of constructors."""

from __future__ import annotations

from typing import NamedTuple

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.operands import MAY_BE_SHORT, wanted
from surnia.model.table import TermTable
from surnia.model.term import ANNOTATED, CONSTRUCTORS, GROUP, SORTS, constructors, tag

# The first argument of these is an attribute, and not a child.
ATTRIBUTES: dict[type[m.Term], str] = {m.FacetRestriction: "facet", m.BuiltInAtom: "IRI"} | {
    constructor: "cardinality" for constructor in CONSTRUCTORS.values() if constructor.FIELDS[0].sort == "int"
}

_XML, _XSI = "http://www.w3.org/XML/1998/namespace", "http://www.w3.org/2001/XMLSchema-instance"
BASE, LANGUAGE = f"{_XML} base", f"{_XML} lang"
_ON_ANY_ELEMENT = frozenset({BASE, LANGUAGE, f"{_XML} id", f"{_XML} space", f"{_XSI} type", f"{_XSI} schemaLocation"})
_ON_LEAF = {"Prefix": ("name", "IRI"), "Literal": ("datatypeIRI",), "AnonymousIndividual": ("nodeID",)}

_ANNOTATION = tag(m.Annotation)


class Shape(NamedTuple):
    """The children that an element takes after its annotations."""

    name: str
    sorts: tuple[str, ...]
    tags: tuple[frozenset[int], ...]  # that each sort allows
    repeated: int | None  # the position of the sort that stands for any number of children
    least: int

    def check(self, table: TermTable, children: list[int]) -> None:
        extra, repeated = len(children) - len(self.sorts), self.repeated
        if len(children) < self.least or (extra > 0 and repeated is None):
            more = f" or {self.least + 1}" if self.least < len(self.sorts) else ""
            more = more if repeated is None else " or more"
            noun = "argument" if self.least == 1 and not more else "arguments"
            raise InputError(f"{self.name} takes {self.least}{more} {noun}, but has {len(children)}")
        for position, child in enumerate(children):
            if repeated is not None and position > repeated:
                position = max(repeated, position - extra)
            if table.tag_of(child) not in self.tags[position]:
                raise misplaced(table, child, self.name, self.sorts[position])


def shape(name: str, sorts: list[str], repeated: int | None, least: int) -> Shape:
    tags = tuple(frozenset(map(tag, constructors(SORTS[sort]))) for sort in sorts)
    return Shape(name, tuple(sorts), tags, repeated, least)


def shape_of(constructor: type[m.Term]) -> Shape:
    """For a constructor without groups."""
    skipped = constructor in ATTRIBUTES
    sorts = [field.sort for field in constructor.FIELDS[skipped:]]
    if constructor.INLINE is None:
        return shape(constructor.__name__, sorts, None, len(sorts) - ("filler" in vars(constructor)))
    members = 0 if constructor in MAY_BE_SHORT else constructor.LEAST
    return shape(constructor.__name__, sorts, constructor.INLINE - skipped, len(sorts) - 1 + members)


def attributes_of(element: str, constructor: type[m.Term] | None) -> frozenset[str]:
    """The attributes that are understood on an element below the root."""
    if constructor and issubclass(constructor, m.Entity | m.Variable | m.BuiltInAtom):
        return _ON_ANY_ELEMENT | {"IRI", "abbreviatedIRI"}
    return _ON_ANY_ELEMENT.union([ATTRIBUTES[constructor]] if constructor in ATTRIBUTES else _ON_LEAF.get(element, ()))


def is_annotation(table: TermTable, term: int) -> bool:
    found = table.tag_of(term)
    return (table.tag_of(table.arguments_of(term)[0]) if found == ANNOTATED else found) == _ANNOTATION


def misplaced(table: TermTable, child: int, parent: str, sort: str) -> InputError:
    found = "Body or Head" if table.tag_of(child) == GROUP else table.constructor(child).__name__
    return InputError(f"{parent} needs {wanted(sort)} here, but found {found}")
