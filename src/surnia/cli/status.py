"""The exit statuses, and the message for a crash."""

from enum import IntEnum


class Status(IntEnum):
    YES = 0  # or done
    NO = 1
    BAD_INPUT = 2
    INCOMPLETE = 3
    CRASH = 70  # EX_SOFTWARE
    INTERRUPTED = 130
    CLOSED_PIPE = 141  # as if by SIGPIPE


def internal_error() -> str:
    """Of the exception that is being handled."""
    import traceback

    return f"{traceback.format_exc()}internal error: this is a fault of Surnia or of its installation"
