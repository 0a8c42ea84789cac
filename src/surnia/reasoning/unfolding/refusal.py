"""How unfolding gives way to another plan."""

from __future__ import annotations


class NotUnfoldableError(Exception):
    """One SQL statement cannot be shown to have all answers. The message says why."""
