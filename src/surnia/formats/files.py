"""Opens files as streams of bytes. This is the one place where gzip is unpacked."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from surnia.errors import InputError, did_you_mean
from surnia.formats.limits import unpacking_limit

_GZIP = b"\x1f\x8b"
_OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"BZh": "bzip2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "Zstandard"}
_PIECE, _MOST_AT_ONCE = 1 << 20, 1 << 28


@contextmanager
def open_unpacked(path: str) -> Iterator[io.BufferedReader]:
    """A file's content. Whatever is wrong with the path, or with gzip data as it is read, is an InputError."""
    with reading(path):
        file = open(path, "rb")  # noqa: SIM115
    with file:
        with reading(path):
            is_packed, size = _is_packed(path, file.peek(8)), os.fstat(file.fileno()).st_size
        yield io.BufferedReader(_Gunzipped(path, file, unpacking_limit(size)), _PIECE) if is_packed else file


def is_gzip(path: str) -> bool:
    with reading(path), open(path, "rb") as file:
        return file.read(2) == _GZIP


def read_file(path: str) -> bytes:
    """A file's bytes as they are stored. It may be a pipe."""
    with reading(path), open(path, "rb") as file:
        return file.read()


def unpack(name: str, data: bytes, most: int) -> bytes:
    """The content of a file that is in memory, which may unpack to `most` bytes."""
    if not _is_packed(name, data):
        return data
    file = _Gunzipped(name, io.BytesIO(data), limit := min(most, unpacking_limit(len(data))))
    # The last four bytes give the size, as a rule, and one read of that many needs no copy.
    first = file.piece(min(int.from_bytes(data[-4:], "little"), limit, _MOST_AT_ONCE))
    return b"".join([first, *iter(lambda: file.piece(_PIECE), b"")])


def _is_packed(name: str, head: bytes) -> bool:
    for magic, kind in _OTHER_ARCHIVES.items():
        if head.startswith(magic):
            raise InputError(f"this is a {kind} archive", name, hint="unpack it first; only gzip is read directly")
    return head.startswith(_GZIP)


class _Gunzipped(io.RawIOBase):
    def __init__(self, name: str, packed: io.BufferedIOBase, limit: int) -> None:
        import gzip

        self._name, self._file, self._limit = name, gzip.GzipFile(fileobj=packed, mode="rb"), limit

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        piece = self.piece(len(buffer))
        buffer[: len(piece)] = piece
        return len(piece)

    def piece(self, size: int) -> bytes:
        import zlib

        try:
            piece = self._file.read(size)
        except EOFError:
            hint = "the file is truncated; get it again"
            raise InputError("the gzip data ends early", self._name, hint=hint) from None
        except (OSError, zlib.error):
            raise InputError("the gzip data is broken", self._name, hint="get the file again") from None
        if self._file.tell() > self._limit:
            cause = f"it decompresses to more than {self._limit >> 20:,} MB"
            raise InputError(cause, self._name, hint="if that is right, unpack it first")
        return piece


@contextmanager
def reading(path: str) -> Iterator[None]:
    """Turn what is wrong with a path into an InputError."""
    try:
        yield
    except FileNotFoundError:
        raise InputError("no such file", path, hint=_similar_file(path)) from None
    except IsADirectoryError:
        raise InputError("this is a folder", path, hint="name the files in it") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}", path[:200]) from None


def _similar_file(name: str) -> str | None:
    if re.match(r"https?://", name):
        return "download it first"
    folder, file = os.path.split(name)
    try:
        return did_you_mean(file, {each: os.path.join(folder, each) for each in os.listdir(folder or ".")}, cutoff=0.75)
    except OSError:
        return None
