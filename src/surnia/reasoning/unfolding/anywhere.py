"""Whether a class has a member at all, named or implied: ∃⊤.C for the top property, which holds of everyone or no one.

The classes that rows state give a lower bound, and all that a row could give, an upper one. They nearly always meet.
"""

from __future__ import annotations

from collections.abc import Sequence

from surnia import model as m
from surnia.el.engine import ElEngine
from surnia.model.arrays import Ids, distinct, ids, joined
from surnia.model.table import TermTable
from surnia.reasoning.unfolding.refusal import NotUnfoldableError


def class_anywhere(table: TermTable, expression: int) -> int | None:
    """C, if the expression says that there is a member of the named class C."""
    if table.constructor(expression) is not m.ObjectSomeValuesFrom:
        return None
    role, filler = table.arguments_of(expression)
    return filler if role == table.intern(m.TOP_OBJECT_PROPERTY) and table.constructor(filler) is m.Class else None


def holding(engine: ElEngine, stated: Ids, possible: Ids, expressions: Sequence[int]) -> set[int]:
    """Those that hold, if each `stated` class has a member, and none but the `possible` ones is given any besides.

    The engine should be a new one, since the top property slows down all its later questions.
    """
    table, top = engine.table, engine.table.intern(m.TOP_OBJECT_PROPERTY)

    def implied_by(classes: Ids) -> set[int]:
        each = table.make_all(m.ObjectSomeValuesFrom, top, distinct(joined(classes, [table.intern(m.THING)])))
        subject = table.make(m.ObjectIntersectionOf, *each.tolist(), table.intern(m.THING))
        found = engine.subsumers(ids([subject]), joined([table.intern(m.NOTHING)], expressions)).value.members
        if 0 in found:
            raise NotUnfoldableError("the classes of the rows cannot all have members")
        return {expressions[at - 1] for at in found.tolist()}

    lower = implied_by(stated)
    if len(lower) < len(expressions) and lower != implied_by(joined(stated, possible)):
        raise NotUnfoldableError("a pattern may match among implied individuals alone")
    return lower
