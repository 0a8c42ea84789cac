"""What the RDF/XML parser does not do for itself: bound the nesting, notice truncation, and take older forms."""

from __future__ import annotations

import re
from contextlib import suppress
from pyexpat import ExpatError, ParserCreate
from typing import NoReturn

import numpy as np

from surnia.errors import InputError
from surnia.formats.dtd import OPAQUE, StopParsing, feed, malformed, with_plain_entities
from surnia.formats.limits import MAX_DEPTH
from surnia.formats.source import Source
from surnia.model.reason import Reason
from surnia.model.vocabulary import RDF

_MAX_ELEMENT_DEPTH = 2 * MAX_DEPTH + 16  # an expression takes a node element and a property element
_PIECE = 1 << 20

_TAG = OPAQUE + rb"""|<[^\s<>!?/](?:[^<>"']++|"[^"<]*+"|'[^'<]*+')*+>"""
_OTHER_PARSE_TYPE = rb"""parseType\s*+=\s*+["'](?!(?:Collection|Resource|Literal|Triple)["'])[^"'<>]*+["']"""
_LITERAL_PARSE_TYPE = rb"""(?<=:)parseType\s*=\s*["']Literal["']"""
_ATTRIBUTE = rb"""(?<=\s)([\w:.-]++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)')"""


def prepared(source: Source) -> Source:
    """The document as the parser can safely take it. Lines keep their numbers."""
    source = with_plain_entities(source)
    data = source.data.replace(b"\r\n", b"\n") if b"\r" in source.data else source.data
    if b"<![CDATA[" in data:  # the parser cannot join a section to the text around it
        data = re.sub(OPAQUE, _escaped_section, data)
    if re.search(_OTHER_PARSE_TYPE, data):  # the parser would skip the triple; by the standard, it has a literal
        data = re.sub(_TAG, lambda tag: re.sub(_OTHER_PARSE_TYPE, b'parseType="Literal"', tag[0]), data)
    source = source._replace(data=data)
    # rdf:RDF does not nest, so its end tag shows that the file is whole. Anything else takes a full check.
    if not re.search(rb"</[\w.-]+:RDF\s*>\s*(<!--[^>]*-->\s*)*\Z", source.data[-4096:]):
        check_well_formed(source)
    if len(source.data) > 3 * _MAX_ELEMENT_DEPTH and _depth(source.data) > _MAX_ELEMENT_DEPTH:
        raise InputError(f"elements are nested more than {_MAX_ELEMENT_DEPTH} deep", source.name)
    return source


def check_well_formed(source: Source) -> None:
    try:
        feed(ParserCreate(), source.data.lstrip())
    except ExpatError as error:
        raise malformed(source, error) from None


def root_namespaces(source: Source) -> dict[str, str]:
    namespaces: dict[str, str] = {}

    def root(_: str, attributes: dict[str, str]) -> NoReturn:
        namespaces.update((name[6:], iri) for name, iri in attributes.items() if iri and re.match("xmlns(:|$)", name))
        raise StopParsing

    parser = ParserCreate()
    parser.StartElementHandler = root
    with suppress(StopParsing, ExpatError):
        parser.Parse(source.data[:_PIECE].lstrip())
    return namespaces


def repaired(source: Source) -> tuple[Source, tuple[Reason, ...]]:
    """Rewrite what the parser refuses: comments within text, empty XML literals, and the attributes of older tools."""
    bound = re.search(rb"""xmlns:([\w.-]+)\s*=\s*["'](?:%s|&rdf;)["']""" % re.escape(RDF.encode()), source.data)
    prefix = bound[1] + b":" if bound else b"rdf:"
    repairs: dict[str, Reason] = {}

    def attribute(match: re.Match[bytes]) -> bytes:
        name, value = match[1], match[2] or match[3] or b""
        is_name = re.fullmatch(rb"[A-Za-z_\x80-\xff][\w.\x80-\xff-]*", value)
        if name in (b"about", b"resource", b"ID", b"parseType", b"datatype"):
            name, cause = prefix + name, "an attribute of RDF/XML lacks its prefix"
        elif name not in (prefix + b"ID", prefix + b"nodeID") or is_name:
            return match[0]
        else:
            cause = "an identifier of RDF/XML is not an XML name"
        repairs.setdefault(cause, Reason(cause, file=source.name, detail=match[0].decode()))
        if name == prefix + b"ID" and not is_name:
            name, value = prefix + b"about", b"#" + value
        elif name == prefix + b"nodeID":
            value = b"_" + value.hex().encode()
        return b'%s="%s"' % (name, value.replace(b'"', b"&quot;"))

    def tag(match: re.Match[bytes]) -> bytes:
        text = match[0]
        if text.startswith(b"<!"):  # a comment between elements stays, for the sake of the line numbers
            before = source.data[max(match.start() - 1000, 0) : match.start()].rstrip()
            return text if before.endswith(b">") and re.compile(rb"\s*<[^!]").match(source.data, match.end()) else b""
        if text.endswith(b"/>") or source.data.startswith(b"</", match.end()):
            text = re.sub(_LITERAL_PARSE_TYPE, b'datatype="%sXMLLiteral"' % RDF.encode(), text)
        return re.sub(_ATTRIBUTE, attribute, text)

    return source._replace(data=re.sub(_TAG, tag, source.data)), tuple(repairs.values())


def _escaped_section(match: re.Match[bytes]) -> bytes:
    if not (match[0].startswith(b"<![") and match[0].endswith(b"]]>")):
        return match[0]
    return match[0][9:-3].replace(b"&", b"&amp;").replace(b"<", b"&lt;").replace(b">", b"&gt;")


def _depth(data: bytes) -> int:
    """How deep the elements are nested. The parser's time is quadratic in that."""
    deepest = depth = start = 0
    while start < len(data):
        # Each piece ends before a tag, and outside comments.
        end = _next_tag(data, start + _PIECE)
        if (last := data.rfind(b"<!--", start, end)) >= 0 and data.find(b"-->", last, end) < 0:
            end = _next_tag(data, data.find(b"-->", last) % (len(data) + 1))
        piece = np.frombuffer(re.sub(rb"(?s)<!--.*?(?:-->|\Z)", b"", data[start:end]) + b"  ", dtype=np.uint8)
        opened = np.flatnonzero(piece == ord("<"))
        closed = np.append(np.flatnonzero(piece == ord(">")), len(piece) - 1)
        second, last_but_one = piece[opened + 1], piece[closed[np.searchsorted(closed, opened)] - 1]
        level = (second == ord("!")) | (second == ord("?")) | (last_but_one == ord("/"))
        steps = np.where(second == ord("/"), -1, np.where(level, 0, 1))
        deepest = max(deepest, depth + int(np.cumsum(steps).max(initial=0)))
        depth, start = depth + int(steps.sum()), end
    return deepest


def _next_tag(data: bytes, start: int) -> int:
    return data.find(b"<", start) % (len(data) + 1)
