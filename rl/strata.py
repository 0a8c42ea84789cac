"""A program's rules, in strata by their cost. Each runs only when those before it have nothing left to derive:

1. the rules with one premise, which `hierarchy` applies to every fact as it is admitted;
2. joins, and the tests on literals;
3. equalities, which shrink what follows;
4. transitivity;
5. clashes.
"""

from __future__ import annotations

from functools import cache, partial

from surnia import model as m
from surnia.model.table import TermTable
from surnia.model.term import TEXT
from surnia.rl.hierarchy import Hierarchy, is_linear
from surnia.rl.joins import Shape, by_shape
from surnia.rl.program import Program
from surnia.rl.relations import Relations


class Strata:
    def __init__(self, program: Program, tables: Relations, earlier: Strata | None = None) -> None:
        """With the `earlier` rules too."""
        others = [rule for rule in program.rules if not is_linear(rule)]
        self.shapes: list[Shape] = by_shape(tables, others)
        self.premises: set[int] = {atom.predicate for rule in program.rules for atom in rule.body}
        self.kept: set[int] = {atom.predicate for rule in others for atom in rule.body}
        self.kept |= {*program.tested, *vars(program.internal).values()}
        if earlier:
            self.shapes += earlier.shapes
            self.premises |= earlier.premises
            self.kept |= earlier.kept
        shapes = self.shapes
        self.testing = [shape for shape in shapes if shape.form.tests]
        self.joining = [shape for shape in shapes if shape.form.head and not (shape.form.tests or shape.form.unique)]
        self.merging = [shape for shape in shapes if shape.form.head and shape.form.unique]
        self.clashing = [shape for shape in shapes if not (shape.form.head or shape.form.tests)]
        is_needed = cache(partial(_is_needed, program.table, self.kept))
        steps = earlier.hierarchy.steps if earlier else {}
        self.hierarchy: Hierarchy = Hierarchy(tables, filter(is_linear, program.rules), is_needed, steps)


def _is_needed(table: TermTable, kept: set[int], predicate: int) -> bool:
    return predicate in kept or (table.tag_of(predicate) != TEXT and issubclass(table.constructor(predicate), m.Entity))
