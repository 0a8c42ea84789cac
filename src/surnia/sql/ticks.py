"""Times as microseconds since 1970."""

from datetime import datetime, timedelta

_EPOCH, _TICK = datetime(1970, 1, 1), timedelta(microseconds=1)


def ticks_of(text: str) -> int:
    """The text is that of a date, a time or both, without a zone."""
    return (datetime.fromisoformat(f"1970-01-01T{text}" if text[2] == ":" else text) - _EPOCH) // _TICK


def text_at(ticks: int) -> str | None:
    """The reverse, as a timestamp; None outside the years 1 to 9999."""
    try:
        written = (_EPOCH + ticks * _TICK).isoformat()
    except OverflowError:
        return None
    return written.rstrip("0") if "." in written else written
