"""The text of a file or stream: unpacked, and turned into UTF-8 with LF line ends."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple

from surnia.errors import InputError
from surnia.formats.encodings import HINT, XML_DECLARATION, codec_of, is_multibyte_utf8, stated_codec
from surnia.formats.files import read_file, unpack
from surnia.formats.limits import MAX_BYTES
from surnia.model.reason import Reason

_CHUNK = 1 << 22
_MAY_BE_EMPTY = (".ttl", ".nt", ".turtle", ".ntriples", ".n3", ".trig", ".nq")
_STATED_HINT = "its byte-order mark or XML declaration says that it is; correct that, or save the file as UTF-8"
_UTF_16_HINT = "if it is text, name its encoding, as in --encoding utf-16-le (encoding= in Python)"


class Source(NamedTuple):
    """The text of one document."""

    name: str  # for messages
    data: bytes  # valid UTF-8; an XML declaration says so too
    path: str | None = None  # absolute, if it is a file
    scope: str = ""  # to append to the names of anonymous individuals, which keeps documents apart
    warnings: tuple[Reason, ...] = ()
    url: str | None = None  # where it was fetched from

    @property
    def base(self) -> str:
        """What relative IRIs are resolved against."""
        path = self.path or os.path.abspath("input")
        if self.url or re.fullmatch("/[A-Za-z0-9/_.~-]*", path):  # pathlib is slow to import
            return self.url or f"file://{path}"
        from pathlib import Path

        return Path(path).as_uri()

    @property
    def may_be_empty(self) -> bool:
        """An empty text is a graph in Turtle and N-Triples, and only its name can tell it from a failed download."""
        return self.name.lower().removesuffix(".gz").endswith(_MAY_BE_EMPTY)

    def error(self, offset: int, cause: str, hint: str | None = None) -> InputError:
        """An error at a byte offset."""
        start = self.data.rfind(b"\n", 0, offset) + 1
        column = len(self.data[start:offset].decode(errors="ignore")) + 1
        return InputError(cause, self.name, self.data.count(b"\n", 0, offset) + 1, column, hint)

    @contextmanager
    def scanning(self) -> Iterator[None]:
        """Turn a C++ scanner's refusal into an InputError."""
        try:
            yield
        except SyntaxError as refusal:
            offset, cause, hint = refusal.args
            raise self.error(offset, cause.decode(errors="ignore"), hint.decode(errors="ignore") or None) from None


def from_path(path: str | os.PathLike[str], encoding: str | None = None) -> Source:
    name = os.fsdecode(path)
    return from_bytes(name, read_file(name), encoding)._replace(path=os.path.abspath(name))


def from_stream(stream: IO[bytes] | IO[str], encoding: str | None = None) -> Source:
    import zlib

    name = getattr(stream, "name", None)
    name = name if isinstance(name, str) and name else "<stream>"
    try:
        data = stream.read()
        source = from_text(name, data) if isinstance(data, str) else from_bytes(name, data, encoding)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise InputError(f"cannot be read: {error}", name) from None
    return source._replace(path=os.path.abspath(name)) if os.path.isfile(name) else source


def from_text(name: str, text: str) -> Source:
    return _tidied(Source(name, text.removeprefix("\ufeff").encode()))


def from_bytes(name: str, data: bytes, encoding: str | None = None) -> Source:
    """`encoding` is for a file that does not state its own."""
    return _tidied(_decoded(name, unpack(name, data, MAX_BYTES), encoding))


def _decoded(name: str, data: bytes, encoding: str | None) -> Source:
    codec, is_stated = codec_of(name, data, encoding), bool(stated_codec(name, data))
    if codec == "utf-8" and b"\0" in data[:16]:
        raise InputError("this is a binary file, or UTF-16 without a byte-order mark", name, hint=_UTF_16_HINT)
    # UTF-8 is checked a piece at a time, and not copied.
    if codec == "utf-8" and data.isascii():
        return Source(name, data)
    pieces = (data[at : at + _CHUNK] for at in range(0, len(data), _CHUNK))
    if (codec == "utf-8" or not is_stated) and is_multibyte_utf8(pieces):
        warning = Reason(f"the file is valid UTF-8, so it is read as that and not as {encoding}", file=name)
        return Source(name, data, warnings=() if codec.startswith("utf-8") else (warning,))
    hint = _STATED_HINT if is_stated else HINT
    cause = f"the text is not valid {codec.removesuffix('-sig').upper()}"
    try:
        return Source(name, data.decode(codec).encode())
    except UnicodeDecodeError as error:
        before = Source(name, error.object[: error.start].decode(codec, "replace").encode(errors="replace"))
        raise before.error(len(before.data), cause, hint) from None
    except UnicodeError:
        raise InputError(cause, name, hint=hint) from None


def _tidied(source: Source) -> Source:
    data = source.data
    if not data or data.isspace():
        if not source.may_be_empty:
            raise InputError("the file is empty", source.name)
        return source._replace(warnings=(Reason("the file is empty", file=source.name),))
    # Only if every line ends so: otherwise a carriage return is part of some literal.
    if b"\r" in data[: 1 << 16]:
        if b"\n" not in data:
            data = data.replace(b"\r", b"\n")
        elif data.count(b"\r\n") >= data.count(b"\n") - data.endswith(b"\n"):
            data = data.replace(b"\r\n", b"\n")
    declared = re.match(XML_DECLARATION, data) if b"<?xml" in data[:200] else None
    if declared and declared[1].lower() != b"utf-8":
        data = data[: declared.start(1)] + b"UTF-8" + data[declared.end(1) :]
    return source._replace(data=data)
