"""Text as XML spells it."""

import re
from collections.abc import Mapping

from surnia.errors import OutputError

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
# A parser turns a raw carriage return into a line feed, and any white space in an attribute into a space.
IN_TEXT = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}
IN_ATTRIBUTE = IN_TEXT | {'"': "&quot;", "\n": "&#10;", "\t": "&#9;"}

_SPECIAL = re.compile('[&<>"\x00-\x1f\ufffe\uffff]')
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def escaped(text: str, escapes: Mapping[str, str] = IN_ATTRIBUTE) -> str:
    if not _SPECIAL.search(text):
        return text
    if odd := _NOT_IN_XML.search(text):
        cause = f"XML cannot hold the character U+{ord(odd[0]):04X} in {text[:60]!r}"
        raise OutputError(f"{cause}; use Turtle, or JSON for a table of answers")
    return _SPECIAL.sub(lambda special: escapes.get(special[0], special[0]), text)
