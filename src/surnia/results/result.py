"""What every result says of itself."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from surnia.model.reason import Reason
from surnia.printable import printable
from surnia.results.wording import counted


def completeness(reasons: Sequence[Reason]) -> dict[str, Any]:
    """As the JSON of every result has it."""
    return {"complete": not reasons, "reasons": [reason.as_json() for reason in reasons]}


class Provenance(NamedTuple):
    engine: str
    why: str
    reasons: tuple[Reason, ...]
    steps: tuple[str, ...] = ()  # of the plan

    def qualified(self, reasons: Sequence[Reason]) -> Provenance:
        """With more reasons, each once."""
        return self._replace(reasons=tuple(dict.fromkeys((*self.reasons, *reasons)))) if reasons else self

    def as_json(self) -> dict[str, Any]:
        return {"engine": self.engine, "engine_reason": self.why, **completeness(self.reasons)}


class Result:
    provenance: Provenance

    @property
    def engine(self) -> str:
        """The engine that answered: "el", "ql", "rl", "dl", or "el+dl" where those two shared the work."""
        return self.provenance.engine

    @property
    def engine_reason(self) -> str:
        """Why that engine was chosen."""
        return self.provenance.why

    @property
    def complete(self) -> bool:
        """Whether nothing is missing. What is there is right in any case."""
        return not self.provenance.reasons

    @property
    def reasons(self) -> tuple[Reason, ...]:
        """Why something may be missing."""
        return self.provenance.reasons

    def _described(self, content: str) -> str:
        state = "complete" if self.complete else f"may be incomplete, for {counted(len(self.reasons), 'reason')}"
        return f"<{type(self).__name__} {printable(content)}; {self.engine} engine; {state}>"
