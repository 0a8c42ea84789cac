from collections.abc import Callable
from typing import TypeAlias

from surnia.el.normal_form import Properties, RuleSet
from surnia.model.arrays import Ids

_Poll: TypeAlias = Callable[[int, int], None]

class Saturation:
    """For one thread at a time, and to be discarded after any exception. It takes and returns terms.

    Call `is_consistent` first: the other methods are for a consistent ontology. An overlay has the rules that define a
    question's new expressions, and is taken back before the answer is returned.
    """

    def __init__(self, properties: Properties, rules: RuleSet, threads: int, /) -> None: ...
    def __len__(self) -> int:
        """How many concepts and long conjunctions there are. A removal leaves them behind."""
    def is_consistent(self, monitor: _Poll, /) -> bool: ...
    def subsumers(self, overlay: RuleSet, subjects: Ids, candidates: Ids, monitor: _Poll, /) -> tuple[Ids, Ids]:
        """This and the next two are as in Engine, but give a Lists as its two arrays."""
    def superclasses(self, overlay: RuleSet, subjects: Ids, monitor: _Poll, /) -> tuple[Ids, Ids]: ...
    def subsumed(self, overlay: RuleSet, expression: int, sort: int, monitor: _Poll, /) -> Ids: ...
    def revise(self, removed: RuleSet, added: RuleSet, monitor: _Poll, /) -> Ids | None:
        """The entities whose named subsumers may have changed, and those below them; None if that may be all."""
