from collections.abc import Callable

from surnia.el.normal_form import NormalForm
from surnia.model.arrays import Ids

class Saturation:
    """For one thread at a time, and to be discarded after any exception."""

    def __init__(self, form: NormalForm, threads: int, /) -> None: ...
    def is_consistent(self, monitor: Callable[[int, int], None], /) -> bool: ...
    def subsumers(self, subjects: Ids, candidates: Ids, monitor: Callable[[int, int], None], /) -> tuple[Ids, Ids]:
        """For each subject, the positions of the candidates that subsume it, as the two arrays of a Lists.

        The candidates are distinct and begin with ⊥, and an unsatisfiable subject gets that one alone.
        """
