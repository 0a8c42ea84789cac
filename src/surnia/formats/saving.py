"""Chooses a writer, and puts a file in place whole or not at all."""

from __future__ import annotations

import os
import stat
import sys
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from importlib import import_module
from itertools import islice

from surnia.errors import InputError, OutputError
from surnia.model.store import AxiomStore
from surnia.printable import escaped_pieces

# Each is a function from a store to pieces of bytes, imported only when needed.
WRITERS = {
    "functional": ("surnia.formats.functional_writer", "write"),
    "owlxml": ("surnia.formats.owlxml.writer", "write"),
    "manchester": ("surnia.formats.manchester.writer", "write"),
    "rdfxml": ("surnia.formats.rdf.writer", "write_rdfxml"),
    "turtle": ("surnia.formats.rdf.writer", "write_turtle"),
    "ntriples": ("surnia.formats.rdf.writer", "write_ntriples"),
    "obo": ("surnia.formats.obo.writer", "write"),
}
EXTENSIONS = {
    "ofn": "functional",
    "owx": "owlxml",
    "omn": "manchester",
    "owl": "rdfxml",
    "rdf": "rdfxml",
    "ttl": "turtle",
    "nt": "ntriples",
    "obo": "obo",
}

_BATCH = 2_000  # pieces of text that are encoded at a time
_ACL = "system.posix_acl_access"


def serialise(store: AxiomStore, syntax: str) -> Iterator[bytes]:
    module, function = WRITERS[syntax]
    pieces: Iterator[bytes] = getattr(import_module(module), function)(store)
    return pieces


def encoded(pieces: Iterable[str]) -> Iterator[bytes]:
    """As fewer and larger pieces of UTF-8."""
    remaining = iter(pieces)
    while batch := list(islice(remaining, _BATCH)):
        yield "".join(batch).encode()


def choose_format(path: str | None, named: str | None, extensions: Mapping[str, str], default: str) -> str:
    """The format that is named, by itself or by its extension; or else that of the path's extension."""
    if named is not None:
        chosen = extensions.get(named.lower(), named.lower())
        if chosen not in extensions.values():
            raise InputError(f"unknown format {named}", hint="use " + ", ".join(dict.fromkeys(extensions.values())))
        return chosen
    if path is None:
        return default
    extension = os.path.splitext(path.lower().removesuffix(".gz"))[1][1:]
    if extension not in extensions:
        hint = f"name the format, or end the file's name in one of {', '.join('.' + each for each in extensions)}"
        raise InputError("cannot tell the format to write from this name", path, hint=hint)
    return extensions[extension]


def write_file(path: str, pieces: Iterable[bytes]) -> None:
    """Write beside the target and rename, so that a failure leaves an earlier file whole. `.gz` is compressed."""
    write_files({path: pieces})


def write_files(files: Mapping[str, Iterable[bytes]]) -> None:
    """The same for several: none is renamed until all are written."""
    targets: dict[str, str] = {}  # by their scratch files
    try:
        for path, given in files.items():
            pieces = _gzipped(given) if path.lower().endswith(".gz") else given
            if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe cannot be replaced
                with open(path, "wb") as file:
                    file.writelines(escaped_pieces(pieces) if file.isatty() else pieces)
            else:
                target = os.path.realpath(path)
                scratch = os.path.join(os.path.dirname(target), f".surnia-{os.urandom(6).hex()}.part")
                targets[scratch] = target
                _write_scratch(scratch, target, pieces)
        list(map(os.replace, targets, targets.values()))  # not a loop: a signal's handler runs between bytecodes
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"{path}: cannot be written: {error.strerror or error}") from None
    finally:
        for scratch in targets:
            with suppress(OSError):
                os.unlink(scratch)


def _write_scratch(scratch: str, target: str, pieces: Iterable[bytes]) -> None:
    mode = 0o600 if os.path.exists(target) else 0o666  # the file that it replaces may be private
    with open(scratch, "xb", opener=partial(os.open, mode=mode)) as file:
        file.writelines(pieces)
    with suppress(FileNotFoundError):
        _copy_access(target, scratch)


def _copy_access(source: str, target: str) -> None:
    """Nobody may read the target who may not read the source."""
    earlier, mode = os.stat(source), 0o7777
    if sys.platform == "linux":
        with suppress(OSError):  # there is none
            os.removexattr(target, _ACL)  # which the folder handed down
        with suppress(OSError):
            os.setxattr(target, _ACL, os.getxattr(source, _ACL))
    if (made := os.stat(target)).st_uid != earlier.st_uid:
        with suppress(OSError):  # only root can
            os.chown(target, earlier.st_uid, -1)
    if made.st_gid != earlier.st_gid:
        try:
            os.chown(target, -1, earlier.st_gid)
        except OSError:
            mode &= ~stat.S_IRWXG
    os.chmod(target, earlier.st_mode & mode)


def _gzipped(pieces: Iterable[bytes]) -> Iterator[bytes]:
    stream = zlib.compressobj(wbits=31)
    yield from map(stream.compress, pieces)
    yield stream.flush()
