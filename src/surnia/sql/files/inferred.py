"""What is odd about a column whose type its cells gave. It is looked for only if a mapping reads the column."""

from __future__ import annotations

from functools import cached_property

from surnia.errors import InputError
from surnia.sql import scalars as sql
from surnia.sql.columns import AS_WRITTEN, ColumnInfo
from surnia.sql.dialect import quoted
from surnia.sql.files.cells import Cells
from surnia.sql.files.shapes import MISSING, SHAPES, Typed

_NUMBER = "[0-9\uff10-\uff19]([0-9\uff10-\uff19.,\uff0e\u00a0 ]*[0-9\uff10-\uff19])?"
_BEFORE, _UNIT = "[-+\u2212(<>≤≥=~≈$€£¥ ]*|[a-z]+[.]? ", " ?(?i:[kmµ]?g|[kcm]m|m?l|°[CF]|[$€£¥%])| [a-zµ][^ ]{0,7}"
_DECORATED = f"({_BEFORE}){_NUMBER}[-)%*]?({_UNIT})?"
_DATES = "|".join(SHAPES[each] for each in ("iso", "year first", "year last", "month by name", "short year"))
_FIGURES = "|".join([_DATES, *(SHAPES[each] for each in ("exponent", "grouped point", "comma"))])


class InferredColumn(ColumnInfo):
    """Its questions are asked of the final table."""

    is_inferred = True

    def __init__(self, cells: Cells, name: str, typed: Typed | None) -> None:
        self._cells, self._name, self._typed = cells, name, typed
        self._written = quoted(name + AS_WRITTEN)
        self.description = f"the column {name} of {cells.origin}"

    def declaring(self, kind: str) -> str:
        return self._cells.option("types", f"{self._name}:{kind}")

    @cached_property
    def doubt(self) -> InputError | None:  # type: ignore[override]
        """Most cells are numbers or dates, perhaps with a unit or a sign such as <, and none is a code such as V10."""
        if self._typed or self.problem:
            return None
        cells, cell = self._cells, quoted(self._name)
        plain = f"{SHAPES['exponent']}|{SHAPES['iso']}"
        figure, code = cells.like(cell, f"{_FIGURES}|{_DECORATED}"), cells.like(cell, "[^ ]*[0-9][^ ]*")
        if cells.first(cell, f"{cells.like(cell, '0[0-9][^ /]*|[+][0-9]{8,}')} AND NOT {cells.like(cell, _DATES)}"):
            return None
        if cells.first(cell, f"{code} AND NOT {figure}"):
            return None
        figures, total = cells.computed([f"count(CASE WHEN {figure} THEN 1 END)", f"count({cell})"])
        if not figures or 2 * figures < total:
            return None
        if not (odd := cells.unlike(cell, f"{_FIGURES}|{MISSING}") or cells.unlike(cell, f"{plain}|{MISSING}")):
            return None
        hint = f"correct it, or give {cells.option('null', odd)} if it stands for no value; "
        hint += f"{self.declaring('text')} says that the column is text"
        return InputError(f'the column {self._name} is text because of the cell "{odd}"', cells.origin, hint=hint)

    @cached_property
    def has_two_spellings(self) -> bool:  # type: ignore[override]
        if not self._typed or self._typed.type != sql.DECIMAL:
            return False
        question = f"count(DISTINCT {quoted(self._name)}) < count(DISTINCT {self._written})"
        return bool(self._cells.computed([question])[0])

    @cached_property
    def warning_for_iris(self) -> str | None:  # type: ignore[override]
        if not self._typed or self._typed.type not in (sql.DECIMAL, sql.DOUBLE):
            return None
        cells, written = self._cells, self._written
        if rounded := cells.first(written, cells.like(written, "[0-9.,]+[eE][+][0-9]+")):
            return f"{self.description} has {rounded}, which goes into IRIs so; a spreadsheet may have rounded a code"
        if cells.unlike(written, "-?[0-9]+[.]0") is None:
            cause = f"{self.description} has {cells.first(written, 'true')}, which goes into IRIs so"
            return f"{cause}; for whole numbers, give {self.declaring('integer')}"
        return None
