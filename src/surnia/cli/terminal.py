"""What goes to standard error: progress, warnings, reasons and statistics."""

from __future__ import annotations

import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from surnia.cli import signals
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.monitoring.statistics import Statistics
from surnia.printable import escaped, printable
from surnia.results.result import Provenance
from surnia.results.wording import counted

if TYPE_CHECKING:
    import rich.progress

_EXAMPLES = 3
_WIDTH = 200
_DELAY = 0.5  # seconds before a progress bar appears


class Terminal:
    def __init__(self, *, quiet: bool) -> None:
        self._quiet, self._start = quiet, time.monotonic()
        self._animated = not quiet and sys.stderr.isatty()
        self._bar: rich.progress.Progress | None = None

    def say(self, *lines: str) -> None:
        signals.check()
        self.clear()
        print(*map(escaped, lines), sep="\n", file=sys.stderr)

    def warn(self, *warnings: str) -> None:
        if warnings and not self._quiet:
            self.say(*(f"warning: {each}" for each in warnings))

    def show_progress(self, phase: str, done: int, total: int) -> None:
        if not self._animated or time.monotonic() - self._start < _DELAY:
            return
        if self._bar is None:
            from rich import console, progress

            columns = (
                progress.TextColumn("{task.description:<12}"),
                progress.BarColumn(),
                progress.TaskProgressColumn(),
            )
            self._bar = progress.Progress(
                *columns,
                console=console.Console(stderr=True),
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._bar.add_task(phase)
            self._bar.start()
        task = self._bar.tasks[0]
        task.total = total or None
        self._bar.update(task.id, description=phase, completed=done)

    def clear(self) -> None:
        """Take the progress bar away."""
        if self._bar is not None:
            self._bar.stop()
            self._bar = None

    def show_warnings(self, warnings: Sequence[Reason], names: Names) -> None:
        if warnings and not self._quiet:
            self.say(*_grouped(warnings, names, "warning: "))

    def show_reasons(self, reasons: Sequence[Reason], names: Names) -> None:
        if reasons:
            causes = counted(len(reasons), "reason")
            self.say(f"incomplete: the result may lack something, for {causes} (--json lists all)")
            if not self._quiet:
                self.say(*_grouped(reasons, names, "  "))

    def show_stats(self, statistics: Statistics, provenance: Provenance | None) -> None:
        rows = [("engine", f"{provenance.engine} ({provenance.why})")] if provenance else []
        rows += [("plan", ", then ".join(provenance.steps))] if provenance and provenance.steps else []
        rows += [(name, f"{count:,}") for name, count in statistics.counts.items()]
        rows += [(phase, f"{seconds:.3f} s") for phase, seconds in statistics.seconds.items()]
        rows.append(("in all", f"{time.monotonic() - self._start:.3f} s"))
        width = max(len(name) for name, _ in rows)
        self.say(*(f"{name:<{width}}  {value}" for name, value in rows))


def _grouped(reasons: Sequence[Reason], names: Names, lead: str) -> Iterator[str]:
    from surnia.formats.manchester.rendering import namer, render

    name = namer(names)
    by_cause = defaultdict(list)
    for reason in reasons:
        by_cause[reason.cause].append(reason)
    for cause, alike in sorted(by_cause.items(), key=lambda item: -len(item[1])):
        yield f"{lead}{cause}" + (f" ({len(alike):,} times)" if len(alike) > 1 else "")
        for reason in alike[:_EXAMPLES]:
            what = render(reason.axiom, name) if reason.axiom else reason.detail or ""
            what = what if len(what) <= _WIDTH or not reason.axiom else what[: _WIDTH - 3] + "..."
            if example := ": ".join(filter(None, (reason.place, what))):
                yield f"    {printable(example)}"
