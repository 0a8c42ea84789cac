"""Where a result goes, and in which format. It is written whole or not at all."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from surnia.cli import signals
from surnia.cli.terminal import Terminal
from surnia.errors import OutputError
from surnia.formats.saving import EXTENSIONS, serialise, write_file
from surnia.model.arrays import Ids
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.monitoring.monitor import Monitor
from surnia.printable import escaped_pieces
from surnia.results.inferences import as_ontology, caveat
from surnia.results.result import Provenance

REPORT_FORMATS = {"txt": "text", "json": "json"}
RESULT_FORMATS = {"tsv": "tsv", **REPORT_FORMATS, **EXTENSIONS}


class Output(NamedTuple):
    terminal: Terminal
    monitor: Monitor
    lift_limits: Callable[[], None]  # so that what has begun to be printed is finished
    path: str | None = None  # or else standard output
    format: str = "text"

    def write(self, pieces: Iterable[bytes]) -> None:
        with self.monitor.phase("writing"):
            if self.path:
                return write_file(self.path, pieces)
            whole = list(pieces)  # a failure must leave no part of it behind
        return self._print(whole)

    def stream(self, pieces: Iterable[bytes]) -> None:
        """Write a result of any size. On its way to standard output it waits in a temporary file until it is whole."""
        if self.path:
            return self.write(pieces)
        from tempfile import SpooledTemporaryFile

        with SpooledTemporaryFile(1 << 24) as spool:
            try:
                with self.monitor.phase("writing"):
                    for piece in pieces:
                        spool.write(piece)
            except OSError as error:
                raise OutputError(f"a temporary file cannot be written: {error.strerror}") from None
            spool.seek(0)
            return self._print(iter(lambda: spool.read(1 << 20) + spool.readline(), b""))

    def lines(self, lines: Iterable[str]) -> None:
        """Text for people, and JSON, has no control codes wherever it goes."""
        pieces = (f"{line}\n".encode(errors="replace") for line in lines)
        self.write(escaped_pieces(pieces) if self.format in ("text", "markdown", "json") else pieces)

    def json(self, content: Mapping[str, Any], provenance: Provenance | None = None) -> None:
        import json

        content = {**provenance.as_json(), **content} if provenance else content
        self.lines([json.dumps(content, ensure_ascii=False, indent=1 if sys.stdout.isatty() else None)])

    def either(self, lines: Iterable[str], content: Mapping[str, Any], provenance: Provenance | None = None) -> None:
        """The content if the format is JSON, and else the lines."""
        return self.json(content, provenance) if self.format == "json" else self.lines(lines)

    def ontology(self, store: AxiomStore) -> None:
        self.write(serialise(store, self.format))

    def axioms(self, source: AxiomStore, axioms: Ids, comment: str | None = None) -> None:
        self.ontology(as_ontology(source, axioms, comment))

    def inferences(self, source: AxiomStore, axioms: Ids, reasons: Sequence[Reason]) -> None:
        self.axioms(source, axioms, caveat(reasons))

    def _print(self, whole: Iterable[bytes]) -> None:
        signals.check()
        self.terminal.clear()
        self.lift_limits()
        try:
            sys.stdout.buffer.writelines(escaped_pieces(whole) if sys.stdout.isatty() else whole)
            sys.stdout.buffer.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise OutputError(f"standard output cannot be written: {error.strerror}") from None
