"""The RL engine with its closure on Spark. It serves for materialising."""

from __future__ import annotations

from typing import Any

from surnia.model.arrays import Ids
from surnia.model.store import AxiomStore, Change
from surnia.rl.engine import RlEngine
from surnia.rl.program import Program
from surnia.rl.spark.closure import Mapped, SparkClosure


class SparkEngine(RlEngine):
    def __init__(self, store: AxiomStore, mapped: Mapped, rows: Ids, individuals: Ids) -> None:
        super().__init__(store, mapped.spark.monitor, rows, individuals)
        self._mapped = mapped

    def over(self, store: AxiomStore) -> RlEngine:
        return SparkEngine(store, self._mapped, self.rows, self.individuals)

    def revise(self, change: Change) -> None:
        """The nodes were numbered once, for the store that it has."""

    def _empty_closure(self, program: Program) -> Any:
        return SparkClosure(program, self._mapped, self.monitor)
