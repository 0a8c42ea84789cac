"""Gives each column of text the type that all its cells fit, and keeps their spelling beside their values.

What is ambiguous is not guessed. The column stays text, with an error that is raised if its values are ever needed.
"""

from __future__ import annotations

from collections.abc import Sequence

from surnia.errors import InputError
from surnia.model.vocabulary import XSD
from surnia.sql import scalars as sql
from surnia.sql.columns import AS_WRITTEN, WITH_ZONE, ColumnInfo
from surnia.sql.dialect import quoted
from surnia.sql.files.cells import Cells
from surnia.sql.files.dates import as_dates, by_format, from_serials, may_be_serials
from surnia.sql.files.inferred import InferredColumn
from surnia.sql.files.numbers import DecimalSigns, as_numbers
from surnia.sql.files.shapes import UNCALCULATED, AmbiguousError, CellColumn, Typed

_TRUE, _FALSE = "true|t|yes|y|1", "false|f|no|n|0"


def typed_columns(
    cells: Cells, names: Sequence[str], semicolons: bool
) -> tuple[dict[str, str], list[str], dict[str, ColumnInfo]]:
    """The SQL for each column's values; the hidden columns, as items of a SELECT; and what is known of each column."""
    declared = {name.lower(): kind for name, kind in (cells.options.types or {}).items()}
    if unknown := declared.keys() - set(map(str.lower, names)):
        cause = f"a type is given for the column {min(unknown)}, which is not there"
        raise InputError(cause, cells.origin, hint=f"the columns are {', '.join(names)}")
    signs = DecimalSigns(cells, names, semicolons)
    values, hidden, infos = {}, [], {}
    for name in names:
        column = CellColumn(cells, name, declared.get(name.lower()))
        typed, infos[name] = _described(column, signs)
        values[name] = typed.value if typed else quoted(name)
        if typed and not (typed.is_canonical or column.declared):
            hidden.append(f"{column.cell} AS {quoted(name + AS_WRITTEN)}")
        if typed and typed.with_zone:
            hidden.append(f"{typed.with_zone} AS {quoted(name + WITH_ZONE)}")
    return values, hidden, infos


def _described(column: CellColumn, signs: DecimalSigns) -> tuple[Typed | None, ColumnInfo]:
    cells, name, typed, doubt = column.cells, column.name, None, None
    is_lacking = cells.may_be_uncalculated and cells.first(quoted(name), f"{quoted(name)} = '{UNCALCULATED}'")
    try:
        typed = None if is_lacking else _typed(column, signs)
    except AmbiguousError as error:
        doubt = error.args
    info = ColumnInfo() if column.declared else InferredColumn(cells, name, typed)
    if is_lacking:
        doubt, info.has_text = ("formulas without their values", "open it in a spreadsheet, and save it"), False
    if doubt:
        info.problem = InputError(f"the column {name} has {doubt[0]}", cells.origin, hint=doubt[1])
    if typed and column.mark and not column.declared:
        cause = f'{cells.origin}: in the column {name}, "{column.mark}" is read as an empty cell'
        info.warning = f"{cause}; {cells.option('null', column.mark)} confirms that, and types={name}:text keeps it"
    elif typed and not column.declared and may_be_serials(column, typed):
        cause = f"{cells.origin}: the column {name} is read as numbers, such as {column.seen[0]}"
        info.warning = f"{cause}; if they are a spreadsheet's dates, give {column.declaring('date')}"
    info.kind = typed.kind if typed else None
    return typed, info


def _typed(column: CellColumn, signs: DecimalSigns) -> Typed | None:
    """None for text."""
    if column.declared:
        return None if column.declared == "text" else _as_declared(column, signs)
    if not column.seen:
        return None
    if column.has_shape("boolean"):
        return Typed(f"CAST({column.cell} AS BOOLEAN)", sql.BOOLEAN)
    return by_format(column) or as_numbers(column, signs) or as_dates(column)


def _as_declared(column: CellColumn, signs: DecimalSigns) -> Typed:
    typed, types = None, column.cells.dialect.types
    if column.declared == "boolean":
        if column.fits(f"(?i:{_TRUE}|{_FALSE})"):
            typed = Typed(column.cells.like(column.cell, f"(?i:{_TRUE})"), sql.BOOLEAN)
    elif column.declared == "time":
        if column.fits("([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?"):
            hours, minutes, seconds = (f"lpad(split_part({column.cell}, ':', {at}), 2, '0')" for at in (1, 2, 3))
            typed = Typed(f"{hours} || ':' || {minutes} || ':' || {seconds}", sql.TEXT, kind=XSD + "time")
    elif column.declared in ("date", "timestamp"):
        typed = by_format(column) or as_dates(column) or from_serials(column)
        if typed and (column.declared == "date") != (typed.type == sql.DATE):
            local = f"substr({typed.with_zone}, 1, 10)" if typed.with_zone else typed.value
            typed = Typed(f"CAST({local} AS {types[column.declared]})", column.declared)
    elif typed := as_numbers(column, signs):
        if column.declared == "integer" and (odd := column.first(f"{typed.value} <> floor({typed.value})")):
            raise AmbiguousError(f"the cell {odd}, which is no integer", f"give {column.declaring('decimal')}")
        if column.declared == "double":
            typed = Typed(f"CAST({typed.value} AS DOUBLE)", sql.DOUBLE)
        elif column.declared == "decimal":
            is_narrow = typed.type == sql.INTEGER
            value = f"CAST({typed.value} AS DECIMAL(19, 0))" if is_narrow else typed.value
            kind = XSD + "decimal" if typed.type == sql.TEXT else None
            typed = Typed(value, sql.DECIMAL if is_narrow else typed.type, kind=kind)
        elif typed.type != sql.INTEGER and typed.kind != XSD + "integer":
            typed = Typed(f"CAST({typed.value} AS BIGINT)", sql.INTEGER)
    if not typed:
        odd = column.seen[-1]
        hint = f"if it stands for no value, give {column.cells.option('null', odd)}"
        raise AmbiguousError(f'the cell "{odd}", which is no {column.declared}', hint)
    return typed
