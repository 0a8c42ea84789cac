"""Finds the RF2 files in a zip or a folder, and chooses between their Snapshot, Full and Delta versions."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING, NamedTuple

from surnia.errors import InputError
from surnia.formats.encodings import stated_codec
from surnia.formats.files import reading
from surnia.formats.limits import unpacking_limit
from surnia.snomed.rf2.layouts import LAYOUTS, Layout, reference_set_layout

if TYPE_CHECKING:
    from zipfile import ZipFile

_NAME = re.compile(r"[xz]?(?:sct|der|rel)2_([a-z]+)_(.*)", re.IGNORECASE)
_VERSION = re.compile(r"(snapshot|full|delta)(?=[-_.])(?!.*(?:snapshot|full|delta)[-_.])", re.IGNORECASE)
_BY_NAME = {
    "concept": "concept",
    "description": "description",
    "textdefinition": "description",
    "relationship": "relationship",
    "relationshipconcretevalues": "concrete_value",
    "statedrelationship": "stated_relationship",
    "statedrelationshipconcretevalues": "concrete_value",
    "identifier": "identifier",
}
# A reference set is told by its columns. Its name only shows that one of those is missing.
_BY_SUMMARY = {
    "owl(expression|axiom|ontology)": "owl",
    "language": "language",
    "moduledependency": "module_dependency",
    "mrcmattributedomain": "attribute_domain",
}
_BY_COLUMN = {
    "definitionstatusid": "concept",
    "casesignificanceid": "description",
    "destinationid": "relationship",
    "characteristictypeid": "concrete_value",
    "alternateidentifier": "identifier",
}
_STORED_OR_DEFLATED = (0, 8)
_NOT_RF2 = (".txt.gz", ".tsv", ".csv")
_UNPACK = "unpack it first, and name the folder"
_LONGEST_HEADER = 1 << 12


class Entry(NamedTuple):
    """A file on disk, or in a zip."""

    name: str  # for messages
    location: str  # an absolute path, or a name in the archive
    archive: ZipFile | None = None
    stamp: tuple[int, int] | None = None

    @classmethod
    def on_disk(cls, path: str) -> Entry:
        with reading(path):
            return cls(path, os.path.abspath(path), None, _stamp(os.stat(path)))

    @property
    def parts(self) -> list[str]:
        """Its folders and its own name, in lower case."""
        return re.split(r"[/\\]", (self.location if self.archive else self.name).lower())

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        if self.archive:
            # Python would unpack any other method without a bound, whatever size the archive declares.
            if self.archive.getinfo(self.location).compress_type not in _STORED_OR_DEFLATED:
                raise InputError("only the method Deflate can be unpacked", self.name, hint=_UNPACK)
            with _unzipping(self.name):
                member = self.archive.open(self.location)
            with member, _unzipping(self.name, ()):
                yield member
            return
        with reading(self.name):
            file = open(self.location, "rb")  # noqa: SIM115
        with file:
            if _stamp(os.fstat(file.fileno())) != self.stamp:
                raise InputError("the file has changed since the release was loaded", self.name, hint="load it again")
            yield file


class ReleaseFile(NamedTuple):
    entry: Entry
    layout: Layout
    header: tuple[str, ...]
    version: str  # snapshot, full or delta
    rank: int  # a row wins over those of lower ranks, whatever their dates

    @property
    def date(self) -> int | None:
        """That of its release, if its name has it."""
        found = re.search(r"_([0-9]{8})\.txt$", self.entry.parts[-1])
        return int(found[1]) if found else None


def _stamp(status: os.stat_result) -> tuple[int, int]:
    return status.st_size, status.st_mtime_ns


class Package(NamedTuple):
    files: list[ReleaseFile]
    unread: list[Entry]  # zips in it that have further RF2 files, or may have


def package_at(path: str, *, has_date: bool = False, rank: int = 0) -> Package:
    """Of each file one version: the Full if a date is asked for, the Delta if it has a rank, or else the Snapshot."""
    order = ("delta", "snapshot", "full") if rank else ("snapshot", "full", "delta")
    order = ("full", "snapshot", "delta") if has_date and not rank else order
    families: dict[str, dict[str, list[Entry]]] = {}
    entries = _entries(path)
    inner = [entry for entry in entries if entry.parts[-1].endswith(".zip") and entry.name != path]
    entries = [entry for entry in entries if entry not in inner]
    unread = [each for each in inner if _has_more(each, {entry.parts[-1] for entry in entries}, path)]
    stems = {entry.parts[-1][:-4] for entry in entries if entry.parts[-1].endswith(".txt")}
    for entry in entries:
        *folders, name = entry.parts
        if name.endswith(_NOT_RF2) and entry.name != path:
            if _NAME.match(name) and name.partition(".")[0] not in stems:  # or else it is a copy for some other use
                raise InputError("an RF2 file must be plain text, and end in .txt", entry.name)
            continue
        stated = _VERSION.search(name)
        version = stated[1] if stated else next((each for each in reversed(folders) if each in order), "snapshot")
        families.setdefault(_VERSION.sub("", name), {}).setdefault(version, []).append(entry)
    found = []
    for versions in families.values():
        version = min(versions, key=order.index)
        for entry in versions[version]:
            header = _header(entry)
            if layout := _layout(entry, header):
                found.append(ReleaseFile(entry, layout, header, version, rank))
    if not found:
        if unread:
            hint = "unpack the outer one, and name the inner" if unread[0].archive else "name that zip itself"
            raise InputError("a zip inside a folder or another zip is not read", unread[0].name, hint=hint)
        hint = "an RF2 release has files such as sct2_Concept_Snapshot_INT_20260101.txt; name any other file itself"
        if os.path.isdir(path):
            raise InputError("this is a folder, and holds no RF2 files", path, hint=hint)
        if entries and not entries[0].archive:
            raise InputError("this is not an RF2 release", path, hint="name the zip or the folder of one")
        raise InputError("this is a zip archive, and holds no RF2 files", path, hint=f"{hint}, after unpacking it")
    if archive := found[0].entry.archive:
        limit = unpacking_limit(os.path.getsize(path))
        if sum(archive.getinfo(each.entry.location).file_size for each in found) > limit:
            cause = f"it decompresses to more than {limit >> 20:,} MB"
            raise InputError(cause, path, hint="if that is right, unpack it first")
    return Package(found, unread)


def _has_more(archive: Entry, names: set[str], outer: str) -> bool:
    """Whether it may be more than documents, or than the zip that the files of these names were unpacked from."""
    from zipfile import ZipFile

    if archive.archive and archive.archive.getinfo(archive.location).file_size > os.path.getsize(outer) * 20:
        return True  # its list of files is at its end
    try:
        with archive.open() as file, _unzipping(archive.name):
            inside = {re.split(r"[/\\]", name.lower())[-1] for name in ZipFile(file).namelist()}
    except InputError:
        return True
    return any(_is_table(name) and (_NAME.match(name) or name.endswith(".zip")) for name in inside - names)


def _entries(path: str) -> list[Entry]:
    if os.path.isdir(path):
        return list(map(Entry.on_disk, {os.path.realpath(each): each for each in _walk(path)}.values()))
    with (entry := Entry.on_disk(path)).open() as file:
        if file.read(2) != b"PK" and not path.lower().endswith(".zip"):
            return [entry]
    from zipfile import ZipFile

    with _unzipping(path):
        archive = ZipFile(path)
    entries = (Entry(f"{path}/{name}", name, archive) for name in sorted(set(archive.namelist())))
    return [entry for entry in entries if _is_table(entry.parts[-1])]


def _walk(top: str) -> Iterator[str]:
    seen = set()
    for folder, inner, names in os.walk(top, onerror=_refuse, followlinks=True):
        seen.add(os.path.realpath(folder))
        inner[:] = sorted(
            each for each in inner if each[0] != "." and os.path.realpath(os.path.join(folder, each)) not in seen
        )
        yield from (os.path.join(folder, name) for name in sorted(names) if _is_table(name))


def _is_table(name: str) -> bool:
    """macOS puts a ._ file beside each file that it packs, and Excel a ~$ file beside one that is open."""
    return name.lower().endswith((".txt", ".zip", *_NOT_RF2)) and not name.startswith((".", "~$"))


def _refuse(error: OSError) -> None:
    with reading(error.filename):
        raise error


def _header(entry: Entry) -> tuple[str, ...]:
    with entry.open() as file:
        head = file.read(_LONGEST_HEADER)
    lines = head.decode(stated_codec(entry.name, head) or "utf-8", "replace").strip().splitlines()
    return names_in(lines[0]) if lines else ()


def names_in(header: str) -> tuple[str, ...]:
    """Some national reference sets have spaces or brackets in the names of their fields."""
    return tuple(re.sub("[^A-Za-z0-9]", "_", name.strip()) or "_" for name in header.rstrip().split("\t"))


def _layout(entry: Entry, header: Sequence[str]) -> Layout | None:
    """None for what is not an RF2 file, such as a read-me."""
    columns, name = [each.lower() for each in header], _NAME.match(entry.parts[-1])
    content, summary = name.groups() if name else ("", "")
    if not name and not {"effectivetime", "moduleid"} <= set(columns):
        return None
    if content in _BY_NAME:
        layout = LAYOUTS[_BY_NAME[content]]
    elif "refset" in content or "refsetid" in columns:
        letters = re.fullmatch("([cis]*)refset", content)
        layout = reference_set_layout(header, letters[1] if letters else "")
        for pattern, expected in _BY_SUMMARY.items():
            if re.match(f"{pattern}(snapshot|full|delta)", summary) and layout.name not in _BY_SUMMARY.values():
                layout = LAYOUTS[expected]
    elif told := [each for column, each in _BY_COLUMN.items() if column in columns]:
        layout = LAYOUTS["stated_relationship" if "stated" in entry.parts[-1] else told[0]]
    else:
        return None
    _require_columns(entry, header, layout)
    return layout


def _require_columns(entry: Entry, header: Sequence[str], layout: Layout) -> None:
    columns = [each.lower() for each in header]
    if not columns:
        raise InputError("the file is empty", entry.name, hint="even a file without rows has its header")
    if missing := [name for name in layout.columns if name.lower() not in columns]:
        hint = f"its first line must name these columns, with tabs between: {' '.join(layout.columns)}"
        cause = f"the column {missing[0]} is missing"
        if "_active_" in columns:
            cause = "the cells are in quotation marks, which are data in RF2"
        raise InputError(cause if len(columns) > 1 else "the first line has no tabs", entry.name, 1, hint=hint)
    if repeated := [name for name in header if columns.count(name.lower()) > 1]:
        raise InputError(f"the column {repeated[0]} is there twice", entry.name, 1)


@contextmanager
def _unzipping(
    name: str, refusals: tuple[type[Exception], ...] = (NotImplementedError, RuntimeError, OSError, ValueError)
) -> Iterator[None]:
    import zipfile
    import zlib

    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        detail = "it is truncated, or no zip at all" if "not a zip" in str(error) else str(error) or "it ends early"
        raise InputError(f"the zip archive is broken: {detail}", name, hint="get the file again") from None
    except refusals as error:
        cause = "it has a password" if "encrypted" in str(error) else getattr(error, "strerror", None) or error
        raise InputError(f"cannot be unpacked: {cause}", name, hint=_UNPACK) from None
