from collections.abc import Callable

from surnia.model.arrays import Ids

def necessary(
    definitions: object, threads: int, monitor: Callable[[int, int], None], /
) -> tuple[tuple[Ids, Ids], tuple[Ids, Ids]]:
    """From `Definitions`, two `Lists`: the attributes that are left in each group, and the groups of each node."""
