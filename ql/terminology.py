"""What the OWL 2 QL axioms say of classes and properties, for the patterns about them."""

from __future__ import annotations

import numpy as np

from surnia.datatypes.datatype_map import is_subtype
from surnia.model.arrays import Ids, distinct, ids, joined, rows, where
from surnia.monitoring.polling import poll
from surnia.ql.tbox import TBox
from surnia.sparql.schema import all_pairs


class QlTerminology:
    """A `Terminology` of names, inverses and ∃r.⊤."""

    def __init__(self, tbox: TBox) -> None:
        self._tbox = tbox

    def subclasses(self, lower: Ids, upper: Ids) -> Ids:
        tbox, graph = self._tbox, self._tbox.graph
        if len(upper) == 1:
            found = rows(where(graph.below(upper)[lower]), 0)
        else:
            position = np.full(graph.size, -1, dtype=np.int32)
            position[upper] = _positions(upper)
            owners, reached = graph.pairs_above(lower)
            found = rows(owners, position[reached])[position[reached] >= 0]
        universal, empty = where(graph.above([tbox.top])[upper]), where(tbox.unsatisfiable[lower])
        return _united(found, all_pairs(_positions(lower), universal), all_pairs(empty, _positions(upper)))

    def disjoint_classes(self, first: Ids, second: Ids) -> Ids:
        empty = self._tbox.unsatisfiable
        found = [all_pairs(where(empty[first]), _positions(second)), all_pairs(_positions(first), where(empty[second]))]
        for group, _ in self._tbox.form.disjoint:
            for at, operand in enumerate(group):
                if len(own := self._under(first, operand)):
                    others = (self._under(second, other) for other in group[:at] + group[at + 1 :])
                    found.append(all_pairs(own, joined(*others)))
        return _united(*found)

    def subproperties(self, lower: Ids, upper: Ids) -> Ids:
        position = {role: at for at, role in enumerate(upper.tolist())}
        found = [
            (at, position[above])
            for at, role in enumerate(lower.tolist())
            for above in (position if self._is_empty(role) else sorted(self._tbox.roles.supers(role)))
            if above in position
        ]
        return ids(found).reshape(-1, 2)

    def entails(self, axiom: int) -> bool:
        """The range of a data property."""
        role, datatype = self._tbox.table.arguments_of(axiom)
        return self._is_empty(role) or is_subtype(self._tbox.datatypes_of(role), self._tbox.table.string(datatype))

    def _is_empty(self, role: int) -> bool:
        return bool(self._tbox.unsatisfiable[self._tbox.form.some(role)])

    def _under(self, classes: Ids, operand: int) -> Ids:
        poll()
        below = self._tbox.operands[operand]
        return _positions(classes) if self._tbox.top in below else where(np.isin(classes, below))


def _positions(terms: Ids) -> Ids:
    return np.arange(len(terms), dtype=np.int32)


def _united(*pairs: Ids) -> Ids:
    lower, upper = np.concatenate(pairs).T
    keys = distinct(lower.astype(np.int64) << 32 | upper)
    return rows(keys >> 32, keys & 0xFFFFFFFF)
