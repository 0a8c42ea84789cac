"""What work took."""

from __future__ import annotations

from collections import Counter


class Statistics:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}  # spent in each phase, less the phases inside it
        self.counts: Counter[str] = Counter()  # of whatever an engine reports

    def add_time(self, phase: str, outer_phase: str, seconds: float) -> None:
        self.seconds[phase] = self.seconds.get(phase, 0) + seconds
        if outer_phase:
            self.seconds[outer_phase] = self.seconds.get(outer_phase, 0) - seconds
