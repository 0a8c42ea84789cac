"""The `surnia` command. It imports next to nothing before it is ready for a signal."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from surnia.cli import signals
from surnia.cli.status import Status, internal_error
from surnia.errors import SurniaError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    from surnia.cli.parser import build

    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        options = build(arguments[:1]).parse_args(arguments)
        from surnia.cli.job import Job

        return Job(options).perform(options.run)
    except SurniaError as error:
        _say(f"error: {error}", arguments)
        return Status.BAD_INPUT
    except BrokenPipeError:
        return Status.CLOSED_PIPE
    except Exception:  # Python would exit with 1, which is an answer
        _say(internal_error(), arguments)
        return Status.CRASH


def run() -> NoReturn:
    """Be the whole process, and so skip what a short-lived one does not need."""
    status: int = Status.CRASH
    try:
        signals.catch()
        gc.disable()  # little of what a command makes is cyclic, and collecting costs a tenth of the start-up
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no linear algebra is done, and its idle threads spin
        status = main()
    except SystemExit as stop:  # of argparse
        status = Status.BAD_INPUT if stop.code else Status.YES
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    finally:
        signals.end(status)


def _say(message: str, arguments: Sequence[str]) -> None:
    from surnia.cli.parser import without_passwords
    from surnia.printable import escaped

    signals.check()
    has_password = any(without_passwords(each) != each for each in arguments)
    with suppress(OSError):
        print(escaped(without_passwords(message) if has_password else message), file=sys.stderr)
