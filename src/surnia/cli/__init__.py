"""The `surnia` command."""

from __future__ import annotations

import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from surnia.cli.parser import build, without_passwords
from surnia.cli.status import Status
from surnia.errors import SurniaError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        options = build(arguments[:1]).parse_args(arguments)
        from surnia.cli.job import Job

        return Job(options).perform(options.run)
    except SurniaError as error:
        shown = without_passwords(str(error)) if any(without_passwords(each) != each for each in arguments) else error
        print(f"error: {shown}", file=sys.stderr)
        return Status.BAD_INPUT
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 128 + signal.SIGINT
    except BrokenPipeError:
        return 141  # as if by SIGPIPE


def run() -> NoReturn:
    """Be the whole process, and so skip what a short-lived one does not need."""
    gc.disable()  # little of what a command makes is cyclic, and collecting costs a tenth of the start-up
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no linear algebra is done, and its idle threads spin
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # unwinds, which removes a partial file
    try:
        status = main()
    except SystemExit as stop:  # after --help or SIGTERM; Python's own exit would complain of a closed pipe
        status = stop.code if isinstance(stop.code, int) else 0
        if status == 128 + signal.SIGTERM:
            with suppress(OSError):
                print("terminated", file=sys.stderr)
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)  # freeing a large ontology piece by piece takes longer than writing its taxonomy
