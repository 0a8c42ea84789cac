"""The DTD of an XML document: its entities are checked against the limits and expanded before any parser sees them."""

from __future__ import annotations

import re
from collections import Counter
from pyexpat import XML_PARAM_ENTITY_PARSING_ALWAYS, ExpatError, ParserCreate, errors
from typing import Any, NoReturn

from surnia.errors import InputError
from surnia.formats.limits import MAX_DEPTH, expansion_limit
from surnia.formats.source import Source

_MISCELLANY = rb"(?s)(?:\s++|<!--.*?-->|<\?.*?\?>)*+"
OPAQUE = rb"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)"
_DOCTYPE = rb"<![Dd]"
_REFERENCE = rb"&([^\s&;#<]++);"
_PREDEFINED = (b"lt", b"gt", b"amp", b"quot", b"apos")
_NEVER_READ = "external entities and DTDs are never read; put the text into the file"


class StopParsing(Exception):
    """Stops Expat."""


def with_plain_entities(source: Source) -> Source:
    """The document with a DTD that has only entities of plain text, already expanded. Lines keep their numbers."""
    start = match.end() if (match := re.match(_MISCELLANY, source.data)) else 0
    if source.data.startswith(b"<!DOCTYPE", start):
        return _rewritten(source, start)
    if re.search(_DOCTYPE, source.data):
        _refuse_doctype(source, 0)
    return source


def _refuse_doctype(source: Source, start: int) -> None:
    """The RDF/XML parser would expand the entities of a DTD wherever it stands."""
    for match in re.finditer(OPAQUE + b"|(%s)" % _DOCTYPE, source.data):
        if match[1] and match.start() >= start:
            raise source.error(match.start(), "a DOCTYPE is misplaced or misspelt", "it must come before the root")


def _rewritten(source: Source, start: int) -> Source:
    entities, external, end = _declared_entities(source, start)
    body = source.data[end:]
    if re.search(_DOCTYPE, body):
        _refuse_doctype(source, end)
    values = _expanded(source, entities, external, body)
    plain = {name: value for name, value in values.items() if not re.search(rb"""[<>&"'\n]""", value)}
    if len(plain) < len(values):
        body = re.sub(OPAQUE + b"|" + _REFERENCE, lambda match: _inline(values, match), body)
        if re.search(_DOCTYPE, b"".join(values.values())):
            raise InputError("an entity holds a DOCTYPE", source.name)
    doctype = b"<!DOCTYPE RDF [%s]>" % b"".join(b'<!ENTITY %s "%s">' % entity for entity in plain.items())
    return source._replace(data=source.data[:start] + doctype + b"\n" * source.data.count(b"\n", start, end) + body)


def _inline(values: dict[bytes, bytes], match: re.Match[bytes]) -> bytes:
    value = values.get(match[1], match[0])
    if match[1] not in values or b"<" in value:
        return value
    return value.replace(b'"', b"&quot;").replace(b"'", b"&apos;").replace(b"\n", b"&#10;")


def _declared_entities(source: Source, start: int) -> tuple[dict[bytes, bytes], set[bytes], int]:
    """The internal entities, the names of the external ones, and where the DTD ends. Nothing outside is read."""
    parser = ParserCreate()
    entities: dict[bytes, bytes] = {}
    external: set[bytes] = set()
    declared = 0

    def entity(name: str, is_parameter: bool, value: str | None, *_: Any) -> None:
        nonlocal declared
        if (declared := declared + 1) > MAX_DEPTH:  # which bounds the depth of Expat's recursion
            raise InputError(f"the DTD has more than {MAX_DEPTH} entities", source.name)
        if not is_parameter and name.encode() not in _PREDEFINED:
            external.add(name.encode()) if value is None else entities.setdefault(name.encode(), value.encode())

    def attribute(element: str, name: str, kind: str, default: str | None, required: bool) -> None:
        if default is not None:
            hint = "write the attribute on the elements"
            raise InputError(f"the DTD gives a default to {name} of {element}", source.name, hint=hint)

    def end() -> NoReturn:
        raise StopParsing(parser.CurrentByteIndex)

    parser.SetParamEntityParsing(XML_PARAM_ENTITY_PARSING_ALWAYS)
    parser.EntityDeclHandler, parser.AttlistDeclHandler, parser.EndDoctypeDeclHandler = entity, attribute, end
    indent = len(source.data[:start]) - len(source.data[:start].lstrip())
    try:
        feed(parser, memoryview(source.data)[indent:])
    except StopParsing as stop:
        return entities, external, source.data.index(b">", indent + stop.args[0]) + 1
    except ExpatError as error:
        raise malformed(source, error) from None
    raise InputError("the DTD does not end", source.name)


def _expanded(source: Source, entities: dict[bytes, bytes], external: set[bytes], body: bytes) -> dict[bytes, bytes]:
    """The full text of each entity that is used. Sizes are added up first, so that a bomb is never built."""
    from graphlib import CycleError, TopologicalSorter

    uses = Counter(re.findall(_REFERENCE, body))
    if not uses.keys() <= {*entities, *_PREDEFINED}:  # the slower way leaves out comments
        uses = Counter(filter(None, re.findall(OPAQUE + b"|" + _REFERENCE, body)))
    inner = {name: Counter(re.findall(_REFERENCE, value)) for name, value in entities.items()}
    try:
        order = [name for name in TopologicalSorter(inner).static_order() if name in entities]
    except CycleError as cycle:
        raise InputError(f"the entity &{cycle.args[1][0].decode()}; is defined in a cycle", source.name) from None
    needed = set(uses)
    for name in reversed(order):
        needed.update(inner[name] if name in needed else ())
    if lacking := needed.difference(entities, _PREDEFINED):
        name = min(lacking)
        cause = f"the entity &{name.decode()[:60]}; is {'external' if name in external else 'not defined in this file'}"
        raise source.error(max(source.data.find(b"&%s;" % name), 0), cause, _NEVER_READ)
    order = [name for name in order if name in needed]
    limit = expansion_limit(len(source.data))
    sizes: dict[bytes, int] = {}
    for name in order:
        size = len(entities[name]) + sum(sizes.get(part, 0) * count for part, count in inner[name].items())
        sizes[name] = min(size, limit)
    if len(body) + sum(size * max(uses[name], 1) for name, size in sizes.items()) > limit:
        raise InputError(f"its entities expand to more than {limit >> 20:,} MB", source.name)
    values: dict[bytes, bytes] = {}
    for name in order:
        values[name] = re.sub(_REFERENCE, lambda match: values.get(match[1], match[0]), entities[name])
    return values


def feed(parser: Any, data: bytes | memoryview) -> None:
    view, step = memoryview(data), 1 << 26
    for start in range(0, len(view), step):
        parser.Parse(view[start : start + step], False)
    parser.Parse(b"", True)


def is_truncation(message: str) -> bool:
    """By the words of Expat's error."""
    return message.startswith(("no element found", "unclosed", "partial"))


def malformed(source: Source, error: Any) -> InputError:
    cause, hint = errors.messages[error.code], None
    if is_truncation(cause):
        cause, hint = "it ends before its elements are closed", "the file is truncated; get it again"
    line = error.lineno + source.data.count(b"\n", 0, len(source.data) - len(source.data.lstrip()))
    return InputError(f"the XML is not well-formed: {cause}", source.name, line, error.offset + 1, hint)
