"""The report on the codes of a column that name no class."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from surnia.mappings.class_names import ClassNames
from surnia.mappings.distinct_codes import Codes
from surnia.model.codes import code_in
from surnia.model.reason import Reason

_MOST_EXAMPLES = 5


class _Code(NamedTuple):
    cell: str
    iri: str
    rows: int


class UnknownCodes(NamedTuple):
    mapping: str
    codes: int
    of_codes: int
    rows: int
    of_rows: int
    examples: tuple[str, ...]  # those with a near match first, and then the most frequent
    is_misread: bool  # whether no code names a class, although some nearly do

    @classmethod
    def among(cls, mapping: str, absent: set[str], codes: Codes, names: ClassNames, mapped: list[str]) -> UnknownCodes:
        """`absent` are the IRIs of no current class, and `mapped` those of the classes that a table has."""
        counts = Counter[tuple[str, str]]()
        for at in (at for at, iri in enumerate(codes.iris) if iri in absent):
            counts[codes.cells[at], codes.iris[at]] += int(codes.rows[at])
        unknown = [_Code(*code, rows) for code, rows in counts.items()]
        live = [each for each in unknown if each.iri not in names.obsolete and each.iri not in names.inactive]
        alike = names.near((name for each in live for name in (each.iri, each.cell)), mapped)
        near = {each.iri: match for each in live if (match := alike.get(each.iri) or alike.get(each.cell))}
        shown = sorted(unknown, key=lambda each: (each.iri not in near, -each.rows, each.cell))[:_MOST_EXAMPLES]
        examples = tuple(_example(each, near.get(each.iri), names) for each in shown)
        rows, of_rows = counts.total(), int(sum(codes.rows))
        return cls(
            mapping, len(unknown), len(set(codes.cells)), rows, of_rows, examples, bool(near) and rows == of_rows
        )

    @property
    def reasons(self) -> list[Reason]:
        cause = "no code of a column names a class, although some nearly do"
        return [Reason(cause, detail=self.mapping)] if self.is_misread else []

    def __str__(self) -> str:
        return (
            f"{self.mapping}: {self.codes:,} of {self.of_codes:,} codes, in {self.rows:,} of {self.of_rows:,} rows, "
            f"{'names' if self.codes == 1 else 'name'} no class: {', '.join(self.examples)}"
            + (", ..." if self.codes > len(self.examples) else "")
        )


def _example(code: _Code, near: str | None, names: ClassNames) -> str:
    remarks = [f"{code.rows:,} row{'' if code.rows == 1 else 's'}"]
    if code.iri in names.inactive:
        remarks.append("an inactive concept, with no one replacement")
    elif code.iri in names.obsolete:
        remarks.append("obsolete, with no one replacement")
    elif near and code_in(near) != code.cell:
        remarks.append(f"did you mean {code_in(near)}?")
    elif near:
        remarks.append(f"the template makes <{code.iri}> of it, and <{{column}}> would give <{near}>")
    return f"{code.cell[:60]} ({'; '.join(remarks)})"
