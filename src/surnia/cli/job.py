"""One run of a command: its knowledge base, its output, and the status that it earns."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from surnia import model as m
from surnia.cli.data_options import data_of
from surnia.cli.limits import CommandLimits
from surnia.cli.output import Output
from surnia.cli.status import Status
from surnia.cli.terminal import Terminal
from surnia.errors import (
    ClashError,
    InconsistentOntologyError,
    InputError,
    OutputError,
    UnknownAnswerError,
    UnsatisfiableConceptError,
)
from surnia.formats.loading import load_store
from surnia.formats.saving import EXTENSIONS, choose_format
from surnia.formats.source import Source, from_path, from_stream
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.monitoring.monitor import Monitor
from surnia.printable import printable
from surnia.results.result import Provenance, completeness
from surnia.snomed.rf2.inputs import ReleaseOptions, with_release

if TYPE_CHECKING:
    from surnia.questions import Questions
    from surnia.reasoning.knowledge_base import KnowledgeBase
    from surnia.snomed.rf2.release import Release

_T = TypeVar("_T")
_VERDICT_COMMANDS = ("check", "entails", "explain")


class Job:
    def __init__(self, options: argparse.Namespace, monitor: Monitor | None = None) -> None:
        self.options, self.terminal = options, Terminal(quiet=options.quiet)
        self.monitor = monitor or Monitor(CommandLimits(options.threads, options.max_memory))
        self.monitor.progress.listener = self.terminal.show_progress
        self._limited = ExitStack()
        self.lift_limits = self._limited.close  # once the answer is certain, no limit may keep it from being written
        self.output = Output(self.terminal, self.monitor, self.lift_limits)
        self._provenance: Provenance | None = None
        self._reasons: Sequence[Reason] = ()
        self._warned = set[str]()
        self.needs_terms = True  # if not, an RF2 release's descriptions are no axioms, and are read only for labels
        self._summarised = False  # --json was given, and the result has no such form

    def perform(self, command: Callable[[Job], Status]) -> Status:
        assert isinstance(self.monitor.limits, CommandLimits)
        try:
            with self._limited:
                self._limited.enter_context(self.monitor.limits.enforced(self.options.timeout))
                status = command(self)
        except InconsistentOntologyError as error:
            status = self.contradicted(error) if self.is_of_rows(error) else self._inconsistent()
        except UnsatisfiableConceptError as error:  # wherever a release's inferred relationships are computed
            self.terminal.say(f"error: {error}")
            self.point_to_explanation()
            status = Status.NO
        except UnknownAnswerError as error:
            status = self._unknown(str(error), [each for each in error.reasons if isinstance(each, Reason)])
        except MemoryError:
            status = self._unknown("memory ran out", [])
        finally:
            self.terminal.clear()
        if self._summarised:
            summary = {"status": int(status), **completeness(self._reasons)}
            self.output._replace(path=None, format="json").json(summary, self._provenance)
        if self.options.stats:
            self.terminal.show_stats(self.monitor.statistics, self._provenance)
        return status

    def choose_format(self, formats: Mapping[str, str], default: str) -> Output:
        """Settle this before any work, so that a mistake costs no time."""
        self.output = self.output_to(self.options.output, self.options.format, formats, default)
        return self.output

    def output_to(self, path: str | None, named: str | None, formats: Mapping[str, str], default: str) -> Output:
        path = None if path == "-" else path
        if named == "json" and "json" not in formats:
            named, self._summarised = None, True
        if self._summarised and not path:
            hint = "with -o OUT, --json prints whether OUT is complete, and all the reasons"
            raise InputError("this result cannot be written as JSON", hint=hint)
        chosen = choose_format(path, named, formats, default)
        if chosen == "parquet" and not path and sys.stdout.isatty():
            raise InputError("Parquet is binary, and cannot be shown on a terminal", hint="give -o OUT.parquet")
        if path and not os.path.isdir(os.path.dirname(path) or "."):
            raise OutputError(f"{path}: cannot be written: there is no such folder")
        return self.output._replace(path=path, format=chosen)

    def load(self, loader: Callable[..., _T], files: Sequence[str], **more: Any) -> _T:
        """Call `load_store`, or one of its kind, as the options say."""
        inputs = [sys.stdin.buffer if file == "-" else file for file in files]
        is_input = files is self.options.files
        inputs = with_release(inputs, self._release_options if is_input else None)
        reading = {name: getattr(self.options, name) for name in ("catalog", "fetch_imports", "encoding")}
        return loader(inputs, monitor=self.monitor, **reading, **more)

    @property
    def _release_options(self) -> ReleaseOptions:
        given = vars(self.options)
        return ReleaseOptions(given.get("delta") or (), given.get("as_of"), given.get("dialect"), self.needs_terms)

    def accept(self, store: AxiomStore) -> Names:
        """Show the warnings of what was loaded."""
        self.terminal.show_warnings(store.warnings, names := Names(store))
        return names

    def read(self, file: str) -> Source:
        """A text that is no ontology, such as a query."""
        encoding = self.options.encoding
        source = from_stream(sys.stdin.buffer, encoding) if file == "-" else from_path(file, encoding)
        self.terminal.warn(*map(str, source.warnings))
        return source

    @cached_property
    def names(self) -> Names:
        """Of the input. A command that needs no more does not import the engines."""
        files = self.options.files
        return self.accept(self.load(load_store, files) if files else AxiomStore(TermTable(), [Document(None)]))

    @property
    def _names_so_far(self) -> Names:
        """A message is no cause to load a release as an ontology."""
        is_unloaded = "release" in vars(self) and "names" not in vars(self)
        return Names(AxiomStore(TermTable(), [])) if is_unloaded else self.names

    @property
    def store(self) -> AxiomStore:
        return self.names.store

    @cached_property
    def kb(self) -> KnowledgeBase:
        from surnia.reasoning.knowledge_base import KnowledgeBase

        data = data_of(self.options) if "table" in self.options else None
        return KnowledgeBase(self.store, self.monitor, self.options.engine, data, self.names)

    @cached_property
    def release(self) -> Release:
        """For a command that reads an RF2 release as tables, and not as an ontology."""
        from surnia.snomed.rf2.release import Release

        (deltas, as_of, dialect, _), encoding = self._release_options, self.options.encoding
        return Release(
            self.options.files, deltas, as_of=as_of, dialect=dialect, encoding=encoding, monitor=self.monitor
        )

    @property
    def has_tables(self) -> bool:
        return bool(getattr(self.options, "mapping", None))

    @property
    def questions(self) -> Questions:
        from surnia.questions import Questions

        return Questions(self.kb, self._warn_once)

    def _warn_once(self, warnings: Sequence[str]) -> None:
        self.terminal.warn(*(each for each in warnings if each not in self._warned))
        self._warned.update(warnings)

    def term(self, text: str, sort: Any) -> Any:
        from surnia.formats.phrases import term_of

        def parse(names: Names) -> Any:
            return term_of(text, names, sort)

        return self.questions.read(parse) if self.has_tables else parse(self.names)

    def conclusion(self) -> tuple[list[m.Axiom], tuple[Reason, ...]]:
        """The axioms of --axiom or --conclusion, and what of them could not be read."""
        if self.options.conclusion is None:
            return [self.term(self.options.axiom, m.Axiom)], ()
        self.accept(store := self.load(load_store, [self.options.conclusion], context=self.store))
        return store.table.terms(store.logical_axioms), store.reasons

    def finish(self, provenance: Provenance, status: Status = Status.YES, *, certain: bool = False) -> Status:
        """Show the reasons. `certain` says that the status stands whatever was set aside."""
        self._provenance = provenance
        return self.qualified(provenance.reasons, status, certain=certain)

    def qualified(self, reasons: Sequence[Reason], status: Status = Status.YES, *, certain: bool = False) -> Status:
        self._reasons = reasons
        if "release" in vars(self):
            self.terminal.show_warnings(self.release.warnings, self._names_so_far)
        self.terminal.show_reasons(reasons, self._names_so_far)
        return Status.INCOMPLETE if reasons and not (certain or self.options.allow_incomplete) else status

    def is_of_rows(self, error: InconsistentOntologyError) -> bool:
        return self.has_tables and (error.needs_rows or not self.kb.tasks.inconsistency.proved)

    def contradicted(self, error: InconsistentOntologyError) -> Status:
        """For data that contradicts the ontology, where the error says how."""
        self.terminal.say(str(error))
        if not self.output.path or self.options.command == "check":
            self.output.either(["inconsistent"], {"consistent": False})
        self.point_to_explanation()
        return Status.NO

    def point_to_explanation(self, what: str = "why") -> None:
        """For a command that found the ontology inconsistent. Mapped rows are no axioms, and their error names them."""
        import shlex

        options = self.options
        if options.files and not self.has_tables:
            given = {"--catalog": options.catalog, "--encoding": options.encoding}
            deltas, given["--as-of"], given["--dialect"], _ = self._release_options
            pairs = [*given.items(), *(("--delta", each) for each in deltas)]
            words = [*options.files, *(str(word) for pair in pairs if pair[1] for word in pair)]
            command = shlex.join(["surnia", "explain", *words, *(["--fetch-imports"] if options.fetch_imports else [])])
            self.terminal.say(printable(f"hint: `{command}` shows {what}"))

    def name_clash(self) -> None:
        """Say what forward chaining met, if it ran; and the verdict, if that went to a file."""
        try:
            self.kb.tasks.require_consistency()
        except InconsistentOntologyError as error:
            if self.output.path or isinstance(error, ClashError):
                self.terminal.say(str(error))

    def _inconsistent(self) -> Status:
        self._provenance = self.kb.tasks.inconsistency.provenance._replace(reasons=())
        if self.output.format in EXTENSIONS.values():
            self.output.axioms(self.store, self.kb.table.intern_all([m.SubClassOf(m.THING, m.NOTHING)]))
        else:
            self.output.either(["inconsistent"], {"consistent": False}, self._provenance)
        self.name_clash()
        self.point_to_explanation()
        return Status.NO

    def _unknown(self, cause: str, reasons: Sequence[Reason]) -> Status:
        self.terminal.say(f"unknown: {cause}")
        if reasons:
            self.terminal.show_reasons(reasons, self._names_so_far)
        self._reasons = (Reason(cause), *reasons)
        if not self.output.path and (self.output.format == "json" or self.options.command in _VERDICT_COMMANDS):
            self.output.either(["unknown"], completeness(self._reasons))
        return Status.INCOMPLETE
