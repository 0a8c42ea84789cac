from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from surnia.model._table import Table
from surnia.model.arrays import Ids

# The fields of the structs in kernel/functional_grammar.hpp.
Sort: TypeAlias = tuple[str, Sequence[int], int]
Shape: TypeAlias = tuple[int, Sequence[int], int, int, str, bool, Sequence[str], bool]
Grammar: TypeAlias = tuple[Sequence[Sort], Sequence[Shape], int, int]

def scan(
    data: bytes,
    table: Table,
    grammar: Grammar,
    prefixes: Mapping[str, str],
    scope: str,
    threads: int,
    monitor: Callable[[int, int], None],
    read_short: Callable[[int, list[int], int], int],
    /,
) -> tuple[Ids, Ids, Ids, list[str], list[str], list[tuple[str, str]]]:
    """The axioms, their lines, the ontology's annotations, its IRI and version, its imports and its prefixes.

    `read_short` gets the tag, arguments and line of a list that is too short. It gives a term, or -1 to drop the axiom.
    """
