"""Runs lines, each as a job of its own, on one knowledge base."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from surnia.cli import signals
from surnia.cli.data_options import data_of
from surnia.cli.job import Job
from surnia.cli.shell import browsing
from surnia.cli.shell.editing import Editor
from surnia.cli.shell.grammar import RELATIVES, help_lines, parse, parser_of
from surnia.cli.shell.limits import LineLimits
from surnia.cli.status import Status, internal_error
from surnia.errors import InputError, SurniaError
from surnia.formats.loading import load_rooted
from surnia.formats.source import from_bytes
from surnia.monitoring.monitor import Monitor
from surnia.monitoring.statistics import Statistics
from surnia.reasoning.knowledge_base import KnowledgeBase

_EDITS = ("add", "remove", "undo")


class _Line(Job):
    def __init__(self, options: argparse.Namespace, kb: KnowledgeBase) -> None:
        kb.monitor.statistics, kb.monitor.limits.max_memory = Statistics(), options.max_memory
        super().__init__(options, kb.monitor)
        self.kb, self.names = kb, kb.names

    def point_to_explanation(self, what: str = "why") -> None:
        if not self.options.mapping or self.options.command not in ("check", "query"):
            undo = ", and `undo` takes the edit back" if self.options.command in ("add", "remove") else ""
            self.terminal.say(f"hint: `explain` shows {what}{undo}")


class Session:
    def __init__(self, job: Job, *, interactive: bool) -> None:
        self.options, self.terminal, self.interactive = job.options, job.terminal, interactive
        data = data_of(job.options)
        loaded = job.load(load_rooted, job.options.files, iris=())
        names = job.accept(loaded.store)
        self.terminal.clear()
        self._limits, self._editor = LineLimits(job.options.threads, interactive=interactive), Editor(loaded)
        self.kb = KnowledgeBase(loaded.store, Monitor(self._limits), job.options.engine, data, names)
        self.has_ended = False
        self._was_warned = False  # of unsaved edits, by the last line
        self._failed_line = 0  # of a script: the first that may have been meant as an edit, and made none

    @property
    def is_unsaved(self) -> bool:
        return self.kb.store is not self._editor.saved

    def run_script(self) -> Status:
        """It goes on after an error, and ends with the gravest status of its lines."""
        data = sys.stdin.buffer.read()
        script = from_bytes("<stdin>", data, self.options.encoding).data.decode().split("\n") if data.strip() else []
        statuses = {Status.YES}
        for number, line in joined_lines(script):
            statuses.add(self.run(line, number))
            if self.has_ended:
                break
        if self.is_unsaved:
            self.terminal.warn("the edits were not saved")
        return max(statuses, key=[Status.YES, Status.NO, Status.INCOMPLETE, Status.BAD_INPUT, Status.CRASH].index)

    def run(self, line: str, number: int = 0) -> Status:
        """`number` is that of a script's line."""
        kb, options, status = self.kb, None, Status.CRASH
        if self._limits.was_forced:  # an engine may have been left halfway
            self.kb = KnowledgeBase(kb.store, kb.monitor, kb.engine, kb.data, kb.names)
        earlier, was_warned = kb.store, self._was_warned
        self._limits.was_forced = self._was_warned = False
        try:
            options = parse(line, self.options)
            status = _Line(options, self.kb).perform(self._command(options.command, was_warned))
        except SurniaError as error:
            self.terminal.say(f"error: line {number}: {error}" if number else f"error: {error}")
            status = Status.BAD_INPUT
        except BrokenPipeError:
            raise
        except Exception:  # the edits must not be lost with it
            self.terminal.say(internal_error())
            self._limits.was_forced = True
        if self.kb.store is earlier and (not options or options.command in _EDITS):
            self._failed_line = self._failed_line or number
        signals.check()
        return status

    def _command(self, verb: str, was_warned: bool) -> Callable[[Job], Status]:
        own: dict[str, Callable[[Job], Status]] = {
            **dict.fromkeys(RELATIVES, browsing.relatives),
            **dict.fromkeys(("add", "remove"), self._editor.edit),
            "axioms": browsing.axioms,
            "undo": self._editor.undo,
            "save": self._save,
            "help": _help,
            "quit": partial(self._quit, was_warned),
        }
        return own.get(verb) or parser_of(verb).get_default("run")

    def _save(self, job: Job) -> Status:
        if self._failed_line:
            raise InputError(f"nothing is saved, since line {self._failed_line} failed and an edit may be missing")
        job.lift_limits()  # a memory limit, once reached, would keep the edits from ever being saved
        return self._editor.save(job)

    def _quit(self, was_warned: bool, job: Job) -> Status:
        if self.interactive and self.is_unsaved and not was_warned:
            job.terminal.say("there are unsaved edits: `save FILE` keeps them, and a second `quit` discards them")
            self._was_warned = True
        else:
            self.has_ended = True
        return Status.YES


def joined_lines(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Each with the number of its first line. A final backslash continues one; blank lines and comments are skipped."""
    parts: list[str] = []
    number = 0
    for number, line in enumerate(map(str.strip, lines), 1):
        if parts or (line and not line.startswith("#")):
            parts.append(line.removesuffix("\\"))
        if parts and not line.endswith("\\"):
            if text := "\n".join(parts).strip():
                yield number + 1 - len(parts), text
            parts = []
    if text := "\n".join(parts).strip():
        yield number + 1 - len(parts), text


def _help(job: Job) -> Status:
    job.lift_limits()
    job.output.lines(help_lines(job.options.text))
    return Status.YES
