from collections.abc import Callable, Mapping

from surnia.model._table import Table
from surnia.model.arrays import Ids

def scan(
    data: bytes,
    table: Table,
    forms: Mapping[str, Mapping[str, int]],
    monitor: Callable[[int, int], None],
    /,
) -> tuple[list[tuple[str, str]], list[Ids]]:
    """The keys of kernel/obo_scanner.hpp's OboDocument, and its columns in the order of obo.clauses.Columns."""
