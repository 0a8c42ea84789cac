from collections.abc import Callable, Sequence

from surnia.model._table import Table
from surnia.model.arrays import Ids

class Scanner:
    def __init__(self, table: Table, vocabulary: Sequence[str], verbatim: bool, /) -> None:
        """`vocabulary` gets the first node numbers. `verbatim` IRIs are neither unescaped nor checked."""
    def scan(self, data: bytes, monitor: Callable[[int, int], None], /) -> None:
        """Scan the next whole lines of N-Triples."""
    def take(self) -> tuple[Ids, Ids, Ids, Ids, Ids]:
        """Subjects, predicates, objects and lines; and for each node its text, its literal, or a negative number."""
    def label(self, blank: int, /) -> str: ...
    def within(self, namespace: str, /) -> Ids:
        """The nodes that are IRIs in a namespace."""
