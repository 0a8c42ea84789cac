"""One run of a command: its inputs, its limits, where its result goes, and the status that it earns."""

from __future__ import annotations

import argparse
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property
from types import FrameType
from typing import TYPE_CHECKING, Any

from surnia.cli import signals
from surnia.cli.status import Status
from surnia.cli.terminal import Terminal
from surnia.errors import ClashError, InconsistentOntologyError, InputError, LimitError, OutputError, UnknownAnswerError
from surnia.formats.loading import load_store
from surnia.formats.saving import EXTENSIONS, choose_format, write_file
from surnia.formats.source import Source, from_path, from_stream
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.monitoring.limits import Limits
from surnia.monitoring.monitor import Monitor
from surnia.monitoring.progress import Progress
from surnia.printable import escaped_pieces, printable
from surnia.results.result import Provenance, completeness

if TYPE_CHECKING:
    from surnia.querying.queries import Queries
    from surnia.reasoning.knowledge_base import KnowledgeBase
    from surnia.reasoning.tasks import Tasks

REPORT_FORMATS = {"txt": "text", "json": "json"}
RESULT_FORMATS = {"tsv": "tsv", **REPORT_FORMATS, **EXTENSIONS}

_VERDICT_COMMANDS = ("check", "entails", "explain")


class _Limits(Limits):
    def check(self) -> None:
        """The thread that watches a database's limits thereby stops it after a signal too."""
        if signals.received:
            raise LimitError("the command was interrupted")
        super().check()


class Job:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.output: str | None = None if options.output == "-" else options.output
        self.terminal = Terminal(quiet=options.quiet)
        self.monitor = Monitor(_Limits(options.threads, options.max_memory), Progress(self.terminal.show_progress))
        self.format = "text"
        self._route: Provenance | None = None
        self._reasons: Sequence[Reason] = ()
        self._summarised = False  # --json was given, and the result has no such form
        self._limited = ExitStack()

    def perform(self, command: Callable[[Job], Status]) -> Status:
        try:
            with self._limited:
                self._limited.enter_context(self._limits())
                status = command(self)
        except InconsistentOntologyError:
            status = self._inconsistent()
        except UnknownAnswerError as error:
            status = self._unknown(str(error), [each for each in error.reasons if isinstance(each, Reason)])
        except MemoryError:
            status = self._unknown("memory ran out", [])
        finally:
            self.terminal.clear()
        if self._summarised:
            self._summarise(status)
        if self.options.stats:
            self.terminal.show_stats(self.monitor.statistics, self._route)
        return status

    def lift_limits(self) -> None:
        """Once the answer is certain, running out of time or memory must not keep it from being written."""
        self._limited.close()

    def choose_format(self, formats: Mapping[str, str], default: str) -> None:
        """Settle this before any work, so that a mistake costs no time."""
        named = self.options.format
        if named == "json" and "json" not in formats:
            named, self._summarised = None, True
        if self._summarised and not self.output:
            hint = "with -o OUT, --json prints whether OUT is complete, and all the reasons"
            raise InputError("this result cannot be written as JSON", hint=hint)
        self.format = choose_format(self.output, named, formats, default)
        if self.format == "parquet" and not self.output and sys.stdout.isatty():
            raise InputError("Parquet is binary, and cannot be shown on a terminal", hint="give -o OUT.parquet")
        if self.output and not os.path.isdir(os.path.dirname(self.output) or "."):
            raise OutputError(f"{self.output}: cannot be written: there is no such folder")

    def choose_result_format(self) -> None:
        self.choose_format(RESULT_FORMATS, "text" if sys.stdout.isatty() else "tsv")

    def load(self, files: Sequence[str], context: AxiomStore | None = None) -> AxiomStore:
        inputs = [sys.stdin.buffer if file == "-" else file for file in files]
        options = self.options
        store = load_store(
            inputs,
            self.monitor,
            catalog=options.catalog,
            fetch_imports=options.fetch_imports,
            context=context,
            encoding=options.encoding,
        )
        self.terminal.show_warnings(store.warnings, Names(store))
        return store

    def read(self, file: str) -> Source:
        """A text that is no ontology, such as a query."""
        encoding = self.options.encoding
        source = from_stream(sys.stdin.buffer, encoding) if file == "-" else from_path(file, encoding)
        self.warn([str(each) for each in source.warnings])
        return source

    @cached_property
    def store(self) -> AxiomStore:
        return self.load(self.options.files) if self.options.files else AxiomStore(TermTable(), [Document(None)])

    @cached_property
    def names(self) -> Names:
        return Names(self.store)

    @cached_property
    def knowledge_base(self) -> KnowledgeBase:
        from surnia.reasoning.knowledge_base import KnowledgeBase

        return KnowledgeBase(self.store, self.monitor, self.options.engine, names=self.names)

    @property
    def tasks(self) -> Tasks:
        return self.knowledge_base.tasks

    @cached_property
    def queries(self) -> Queries:
        from surnia.cli.data_options import data_of
        from surnia.querying.queries import Queries, Terminology

        options, data = self.options, data_of(self.options)
        return Queries(Terminology(self.store), data, options.engine, self.monitor)

    def warn(self, warnings: Sequence[str]) -> None:
        if warnings and not self.options.quiet:
            self.terminal.say(*(f"warning: {each}" for each in warnings))

    def stream(self, pieces: Iterable[bytes]) -> None:
        """Write a result of any size. On its way to standard output it waits in a temporary file until it is whole."""
        if self.output:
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

    def write(self, pieces: Iterable[bytes]) -> None:
        with self.monitor.phase("writing"):
            if self.output:
                return write_file(self.output, pieces)
            whole = list(pieces)  # a failure must leave no part of it behind
        return self._print(whole)

    def _print(self, whole: Iterable[bytes]) -> None:
        signals.check()
        self.terminal.clear()
        _stop_timer()
        try:
            sys.stdout.buffer.writelines(escaped_pieces(whole) if sys.stdout.isatty() else whole)
            sys.stdout.buffer.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise OutputError(f"standard output cannot be written: {error.strerror}") from None

    def write_lines(self, lines: Iterable[str]) -> None:
        """Text for people, and JSON, has no control codes wherever it goes."""
        pieces = (f"{line}\n".encode(errors="replace") for line in lines)
        self.write(escaped_pieces(pieces) if self.format in ("text", "markdown", "json") else pieces)

    def write_json(self, content: Mapping[str, Any], provenance: Provenance | None = None) -> None:
        import json

        if provenance:
            content = {**provenance.as_json(), **content}
        self.write_lines([json.dumps(content, ensure_ascii=False, indent=1 if sys.stdout.isatty() else None)])

    def finish(self, provenance: Provenance, status: Status = Status.YES, *, certain: bool = False) -> Status:
        """Show the reasons. `certain` says that the status stands whatever was set aside."""
        self._route = provenance
        return self.qualified(provenance.reasons, status, certain=certain)

    def qualified(self, reasons: Sequence[Reason], status: Status, *, certain: bool = False) -> Status:
        self._reasons = reasons
        self.terminal.show_reasons(reasons, self.names)
        return Status.INCOMPLETE if reasons and not (certain or self.options.allow_incomplete) else status

    def contradicted(self, error: InconsistentOntologyError) -> Status:
        """For data that contradicts the ontology, where the error says how."""
        self.terminal.say(str(error))
        if not self.output or self.options.command == "check":
            self.write_json({"consistent": False}) if self.format == "json" else self.write_lines(["inconsistent"])
        self.point_to_explanation()
        return Status.NO

    def point_to_explanation(self, what: str = "why") -> None:
        """For a command that found the ontology inconsistent. Mapped rows are no axioms, and their error names them."""
        import shlex

        options = self.options
        if options.files and not getattr(options, "mapping", None):
            given = {"--catalog": options.catalog, "--encoding": options.encoding}
            words = [*options.files, *(word for name, value in given.items() if value for word in (name, value))]
            command = shlex.join(["surnia", "explain", *words, *["--fetch-imports"] * options.fetch_imports])
            self.terminal.say(printable(f"hint: `{command}` shows {what}"))

    def _inconsistent(self) -> Status:
        self._route = provenance = self.tasks.inconsistency.provenance._replace(reasons=())
        if self.format == "json":
            self.write_json({"consistent": False}, provenance)
        elif self.format in EXTENSIONS.values():
            from surnia.cli.documents import contradiction

            self.write(contradiction(self.store, self.format))
        else:
            self.write_lines(["inconsistent"])
        self.name_clash()
        self.point_to_explanation()
        return Status.NO

    def name_clash(self) -> None:
        """Say what forward chaining met, if it ran; and the verdict, if that went to a file."""
        try:
            self.tasks.require_consistency()
        except InconsistentOntologyError as error:
            if self.output or isinstance(error, ClashError):
                self.terminal.say(str(error))

    def _unknown(self, cause: str, reasons: Sequence[Reason]) -> Status:
        self.terminal.say(f"unknown: {cause}")
        if reasons:
            self.terminal.show_reasons(reasons, self.names)
        self._reasons = (Reason(cause), *reasons)
        if not self.output and self.format == "json":
            self.write_json(completeness(self._reasons))
        elif not self.output and self.options.command in _VERDICT_COMMANDS:
            self.write_lines(["unknown"])
        return Status.INCOMPLETE

    def _summarise(self, status: Status) -> None:
        self.output, self.format = None, "json"  # they were for the result
        self.write_json({"status": int(status), **completeness(self._reasons)}, self._route)

    @contextmanager
    def _limits(self) -> Iterator[None]:
        """Kernels poll the limits. A timer does so for Python code, where the system has one."""

        def tick(_: int, frame: FrameType | None) -> None:
            if not _is_importing(frame):  # a native module may abort on an exception while it starts
                self.monitor.limits.check()
            signal.setitimer(signal.ITIMER_REAL, 0.02)

        timed = (self.options.timeout or self.options.max_memory) and hasattr(signal, "setitimer")
        earlier = signal.signal(signal.SIGALRM, tick) if timed else None
        try:
            with self.monitor.limits.within(self.options.timeout):
                if timed:
                    signal.setitimer(signal.ITIMER_REAL, 0.02)
                yield
        finally:
            self.monitor.limits.max_memory = None
            if timed:
                _stop_timer()
                signal.signal(signal.SIGALRM, earlier)


def _is_importing(frame: FrameType | None) -> bool:
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None


def _stop_timer() -> None:
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, 0)
