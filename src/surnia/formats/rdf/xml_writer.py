"""Lays out descriptions as RDF/XML."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from surnia import model as m
from surnia.errors import OutputError
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.naming import Names, absolute
from surnia.formats.rdf.to_rdf import ASSERTIONS, MAX_NESTING, Blank, Description, Label, Node, Pairs, RdfMapping
from surnia.formats.xml_text import DECLARATION, IN_TEXT, escaped
from surnia.model.arrays import distinct
from surnia.model.vocabulary import RDF

# Letters that every edition of XML 1.0 allows in names.
_START = (
    "A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u0131\u0391-\u03a1\u03a3-\u03ce\u0410-\u044f\u3041-\u3094\u30a1-\u30fa\u4e00-\u9fa5"
)
_NAME = re.compile(f"[{_START}][{_START}0-9.-]*")
_CORE_SYNTAX = ("RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "Description", "li")
_SYNTAX = {RDF + name for name in (*_CORE_SYNTAX, "aboutEach", "aboutEachPrefix", "bagID")}


def literal(text: str, language: str | None, datatype: str | None) -> str:
    """All that follows the name in a property's start tag, and the content. `datatype` is spelled as a `resource`."""
    typed = " rdf:datatype" + datatype.removeprefix("resource") if datatype else ""
    attribute = f' xml:lang="{language}"' if language else typed
    content = escaped(text, IN_TEXT)
    if content.isspace():  # some parsers drop content that is only white space
        content = "".join(f"&#{ord(character)};" for character in text)
    return f"{attribute}>{content}"


def resource(iri: str) -> str:
    """As the object of a property, a resource or a blank node is an attribute, and a literal is more."""
    return f'resource="{escaped(iri)}"'


def blank(name: str) -> str:
    return f'nodeID="{name}"'


def as_subject(attribute: str) -> str:
    return "about" + attribute.removeprefix("resource") if attribute.startswith("resource") else attribute


def property_element(name: str, value: str, declaration: str = "") -> str:
    start = f"<{name}{declaration}"
    return f"{start}{value}</{name}>\n" if value[0] in " >" else f"{start} rdf:{value}/>\n"


class Elements:
    """The names of elements, and the namespaces that they need."""

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self._prefixes = {
            name: namespace
            for name, namespace in sorted({**prefixes, "rdf": RDF}.items())
            if (not name or _NAME.fullmatch(name))
            and not name.lower().startswith("xml")
            and ":" in namespace
            and not namespace.startswith(("http://www.w3.org/XML/1998/", "http://www.w3.org/2000/xmlns/"))
        }
        self._by_namespace = {namespace: name for name, namespace in reversed(self._prefixes.items())} | {RDF: "rdf"}
        self._in_root: set[str] = set()
        self._declared: dict[str, tuple[str, str]] = {}

    def root(self) -> str:
        """The start of the document, which declares the namespaces so far."""
        self._in_root = set(self._prefixes)
        declarations = "".join(f"\n    {self._declaration(prefix)}" for prefix in self._prefixes)
        return f"{DECLARATION}<rdf:RDF{declarations}>\n"

    def name(self, iri: str) -> str:
        tail = re.match(f"[{_START}0-9.-]*", absolute(iri)[::-1])
        local = _NAME.search(iri, len(iri) - (tail.end() if tail else 0))
        if not local or iri in _SYNTAX:
            raise OutputError(f"RDF/XML cannot express the property <{iri}> as the name of an element; use Turtle")
        namespace, number = iri[: local.start()], len(self._prefixes)
        if namespace not in self._by_namespace:
            while f"ns{number}" in self._prefixes:
                number += 1
            self._by_namespace[namespace], self._prefixes[f"ns{number}"] = f"ns{number}", namespace
        return f"{self._by_namespace[namespace]}:{local[0]}".removeprefix(":")

    def declared(self, iri: str) -> tuple[str, str]:
        """The name of an element; and the attribute for its namespace, if that came after the root was written."""
        if iri not in self._declared:
            name = self.name(iri)
            prefix = name.rpartition(":")[0]
            self._declared[iri] = name, "" if prefix in self._in_root else f" {self._declaration(prefix)}"
        return self._declared[iri]

    def _declaration(self, prefix: str) -> str:
        return f'xmlns{prefix and ":"}{prefix}="{escaped(self._prefixes[prefix])}"'


class XmlLayout:
    def __init__(self, mapping: RdfMapping, prefixes: Mapping[str, str]) -> None:
        self._mapping, self._table = mapping, mapping.table
        self._names = Names(mapping, resource, blank, literal)
        self._spelling, self._elements = Elements(prefixes), dict[int, str]()
        self._types = {mapping.iris[kind] for kind in vocab.TYPES}

    def lines(self) -> Iterator[str]:
        # The root declares the namespaces of the predicates that the ontology names itself.
        naming = self._table.only(self._mapping.terms, m.Annotation, *ASSERTIONS, m.FacetRestriction)
        for iri in sorted(self._table.strings(distinct(self._table.argument(naming, 0)))):
            self._element(self._table.text(iri))
        yield self._spelling.root()
        for description in self._mapping.descriptions():
            waiting = [description]
            for subject, pairs in waiting:
                yield "\n" + self._node(subject, pairs, 1, waiting)
        yield "\n</rdf:RDF>\n"

    def _element(self, predicate: int) -> str:
        if predicate not in self._elements:
            self._elements[predicate] = self._spelling.name(self._table.string(predicate))
        return self._elements[predicate]

    def _node(self, subject: int | Label | None, pairs: Pairs, depth: int, waiting: list[Description]) -> str:
        element, indent, typing = "rdf:Description", "  " * depth, self._mapping.iris[vocab.TYPE]
        if pairs and pairs[0][0] == typing and isinstance(kind := pairs[0][1], int) and kind in self._types:
            element, pairs = self._element(kind), pairs[1:]
        name = "" if subject is None else " rdf:" + as_subject(self._names[subject])
        if not pairs:
            return f"{indent}<{element}{name}/>\n"
        lines, names, elements = [f"{indent}<{element}{name}>\n"], self._names, self._elements
        for predicate, value in pairs:
            tag = elements.get(predicate) or self._element(predicate)
            if not isinstance(value, int):
                if nested := self._nested(tag, value, depth + 1, waiting):
                    lines.append(nested)
                    continue
                value = self._mapping.shared(value, waiting)
            lines.append(f"{indent}  {property_element(tag, names[value])}")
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
                else self._node(self._mapping.shared(member, waiting), [], depth + 1, waiting)
                for member in value
            )
            return f'{indent}<{element} rdf:parseType="Collection">\n{inner}{indent}</{element}>\n'
        return None

    def _is_literal(self, node: Node) -> bool:
        return isinstance(node, int) and self._names[node][0] in " >"
