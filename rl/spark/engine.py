"""The RL engine with its closure on Spark. It serves for materialising."""

from __future__ import annotations

from typing import Any

from surnia.formats.rdf.bulk import Loaded
from surnia.model.store import AxiomStore
from surnia.rl.engine import RlEngine
from surnia.rl.program import Program
from surnia.rl.spark.closure import SparkClosure
from surnia.rl.spark.mapped import Mapped


class SparkEngine(RlEngine):
    def __init__(self, given: Loaded, mapped: Mapped) -> None:
        super().__init__(given.store, mapped.spark.monitor, given.rows, given.individuals)
        self._given, self._mapped = given, mapped

    def over(self, store: AxiomStore) -> RlEngine:
        return SparkEngine(self._given._replace(store=store), self._mapped)

    def _empty_closure(self, program: Program) -> Any:
        return SparkClosure(program, self.store, self._mapped, self.monitor)
