"""Results as columns, and those as pandas and Arrow frames."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from surnia.model.arrays import Ids, ids, mask_of, where
from surnia.model.extras import require

if TYPE_CHECKING:
    from surnia.model.names import Names
    from surnia.model.table import TermTable

Column: TypeAlias = "np.ndarray[Any, Any]"  # one of objects holds texts, and None where there is none
Columns: TypeAlias = Mapping[str, Column]


def texts(values: Iterable[str | None]) -> Column:
    return np.fromiter(values, dtype=object)


def strings(table: TermTable, terms: Ids) -> Column:
    """The IRIs or lexical forms, and None for -1. The rows of one term share one object."""
    used = mask_of(terms + 1, int(terms.max(initial=-1)) + 2)
    used[0] = True
    return texts([None, *table.strings(where(used[1:]))])[(np.cumsum(used, dtype=np.int32) - 1)[terms + 1]]


def labels(names: Names, entities: Ids) -> Column:
    return strings(names.table, names.labels(entities))


def languages(table: TermTable, literals: Ids) -> Column:
    tags = table.argument(literals, 2)
    return strings(table, ids(np.where(tags == table.find_text(""), -1, tags)))


def ranks(table: TermTable, terms: Ids) -> Ids:
    """Numbers that order the terms as their strings do, bytewise."""
    used = where(mask_of(terms, len(table)))
    rank = np.zeros(len(table), dtype=np.int32)
    rank[used[table.string_order(used)]] = np.arange(len(used))
    return ids(rank[terms])


def pandas_frame(columns: Columns) -> Any:
    require("pandas", "a DataFrame")
    import pandas  # type: ignore[import-untyped]

    return pandas.DataFrame(dict(columns))


def arrow_table(columns: Columns) -> Any:
    require("pyarrow", "an Arrow table")
    import pyarrow  # type: ignore[import-untyped]

    return pyarrow.table(
        {name: pyarrow.array(each, "string" if each.dtype == object else None) for name, each in columns.items()}
    )


class Tabular:
    """A result that is one table."""

    def to_pandas(self) -> Any:
        """A pandas DataFrame, sorted, with entities as IRIs beside their labels."""
        return pandas_frame(self.columns())

    def to_arrow(self) -> Any:
        """A pyarrow Table, with the same columns."""
        return arrow_table(self.columns())

    def columns(self) -> Columns:
        """For Surnia's own use: the table as arrays."""
        raise NotImplementedError
