"""Lays out descriptions as RDF/XML."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from surnia import model as m
from surnia.errors import OutputError
from surnia.formats.rdf import vocabulary as v
from surnia.formats.rdf.forward import MAX_NESTING, Blank, Description, Forward, Label, Node, Pairs
from surnia.formats.rdf.naming import Names, absolute
from surnia.model.arrays import distinct
from surnia.model.vocabulary import RDF

# Letters that every edition of XML 1.0 allows in names.
_START = (
    "A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u0131\u0391-\u03a1\u03a3-\u03ce\u0410-\u044f\u3041-\u3094\u30a1-\u30fa\u4e00-\u9fa5"
)
_NAME = re.compile(f"[{_START}][{_START}0-9.-]*")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_IN_TEXT = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}
_IN_ATTRIBUTE = _IN_TEXT | {'"': "&quot;", "\n": "&#10;", "\t": "&#9;"}
_SPECIAL = re.compile('[&<>"\x00-\x1f\ufffe\uffff]')
_CORE_SYNTAX = ("RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "Description", "li")
_SYNTAX = {RDF + name for name in (*_CORE_SYNTAX, "aboutEach", "aboutEachPrefix", "bagID")}


def _escaped(text: str, escapes: Mapping[str, str] = _IN_ATTRIBUTE) -> str:
    if not _SPECIAL.search(text):
        return text
    if odd := _NOT_IN_XML.search(text):
        raise OutputError(f"XML cannot express the character U+{ord(odd[0]):04X} in {text[:60]!r}; use Turtle")
    return _SPECIAL.sub(lambda special: escapes.get(special[0], special[0]), text)


def _literal(text: str, language: str | None, datatype: str | None) -> str:
    """All that follows the name in a property's start tag, and the content."""
    attribute = f' xml:lang="{language}"' if language else f' rdf:datatype="{_escaped(datatype)}"' if datatype else ""
    content = _escaped(text, _IN_TEXT)
    if content.isspace():  # some parsers drop content that is only white space
        content = "".join(f"&#{ord(character)};" for character in text)
    return f"{attribute}>{content}"


def _as_subject(attribute: str) -> str:
    return "about" + attribute.removeprefix("resource") if attribute.startswith("resource") else attribute


class XmlLayout:
    def __init__(self, forward: Forward, prefixes: Mapping[str, str]) -> None:
        self._forward, self._table = forward, forward.table
        # As the object of a property, a resource is an attribute and a literal is more.
        self._names = Names(
            forward, lambda iri: f'resource="{_escaped(iri)}"', lambda name: f'nodeID="{name}"', _literal
        )
        self._prefixes = {
            name: namespace
            for name, namespace in sorted(prefixes.items())
            if (not name or _NAME.fullmatch(name))
            and not name.lower().startswith("xml")
            and ":" in namespace
            and not namespace.startswith(("http://www.w3.org/XML/1998/", "http://www.w3.org/2000/xmlns/"))
        }
        self._by_namespace = {namespace: name for name, namespace in reversed(self._prefixes.items())}
        self._by_namespace[RDF] = "rdf"
        self._elements: dict[int, str] = {}
        self._types = {forward.iris[kind] for kind in v.TYPES}

    def lines(self) -> Iterator[str]:
        for iri in sorted(self._predicates()):
            self._element(self._table.text(iri))
        yield '<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF'
        for name, namespace in self._prefixes.items():
            yield f'\n    xmlns{name and ":"}{name}="{_escaped(namespace)}"'
        yield ">\n"
        for description in self._forward.descriptions():
            waiting = [description]
            for subject, pairs in waiting:
                yield "\n" + self._node(subject, pairs, 1, waiting)
        yield "\n</rdf:RDF>\n"

    def _predicates(self) -> list[str]:
        """Those that the ontology names itself."""
        table = self._table
        sorts = (
            m.Annotation,
            m.AnnotationAssertion,
            m.ObjectPropertyAssertion,
            m.DataPropertyAssertion,
            m.FacetRestriction,
        )
        return table.strings(distinct(table.argument(table.only(self._forward.terms, *sorts), 0)))

    def _element(self, predicate: int) -> str:
        if predicate not in self._elements:
            iri = absolute(self._table.string(predicate))
            tail = re.match(f"[{_START}0-9.-]*", iri[::-1])
            local = _NAME.search(iri, len(iri) - (tail.end() if tail else 0))
            if not local or iri in _SYNTAX:
                raise OutputError(f"RDF/XML cannot express the property <{iri}> as the name of an element; use Turtle")
            namespace, number = iri[: local.start()], len(self._prefixes)
            if namespace not in self._by_namespace:
                while f"ns{number}" in self._prefixes:
                    number += 1
                self._by_namespace[namespace], self._prefixes[f"ns{number}"] = f"ns{number}", namespace
            self._elements[predicate] = f"{self._by_namespace[namespace]}:{local[0]}".removeprefix(":")
        return self._elements[predicate]

    def _node(self, subject: int | Label | None, pairs: Pairs, depth: int, waiting: list[Description]) -> str:
        element, indent = "rdf:Description", "  " * depth
        if (
            pairs
            and pairs[0][0] == self._forward.iris[v.TYPE]
            and isinstance(kind := pairs[0][1], int)
            and kind in self._types
        ):
            element, pairs = self._element(kind), pairs[1:]
        name = "" if subject is None else " rdf:" + _as_subject(self._names[subject])
        if not pairs:
            return f"{indent}<{element}{name}/>\n"
        lines, names, elements = [f"{indent}<{element}{name}>\n"], self._names, self._elements
        for predicate, value in pairs:
            tag = elements.get(predicate) or self._element(predicate)
            if not isinstance(value, int):
                if nested := self._nested(tag, value, depth + 1, waiting):
                    lines.append(nested)
                    continue
                value = self._forward.shared(value, waiting)
            text = names[value]
            lines.append(f"{indent}  <{tag}{text}</{tag}>\n" if text[0] in " >" else f"{indent}  <{tag} rdf:{text}/>\n")
        return "".join([*lines, f"{indent}</{element}>\n"])

    def _nested(self, element: str, value: Node, depth: int, waiting: list[Description]) -> str | None:
        """A property with its value described inside it, if that can be done."""
        indent = "  " * depth
        if isinstance(value, Blank) and depth < MAX_NESTING:
            return f"{indent}<{element}>\n{self._node(None, value.pairs, depth + 1, waiting)}{indent}</{element}>\n"
        if isinstance(value, list) and value and depth < MAX_NESTING and not any(map(self._is_literal, value)):
            inner = "".join(
                self._node(None, member.pairs, depth + 1, waiting)
                if isinstance(member, Blank)
                else self._node(self._forward.shared(member, waiting), [], depth + 1, waiting)
                for member in value
            )
            return f'{indent}<{element} rdf:parseType="Collection">\n{inner}{indent}</{element}>\n'
        return None

    def _is_literal(self, node: Node) -> bool:
        return isinstance(node, int) and self._names[node][0] in " >"
