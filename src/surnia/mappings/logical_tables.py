"""The tables and SQL queries that mappings read, checked against the database.

A query that only picks columns and rows of one table is seen through, so that its scans can be merged with others.
DuckDB's own parser says which queries are of that kind. For another database it has no say beyond that: what it cannot
read, or might take in another sense, goes to the database as it is written.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import nullcontext, suppress
from typing import Any, NamedTuple

from surnia.errors import InputError
from surnia.mappings.fields import Field, in_mapping
from surnia.sql import forms
from surnia.sql import scalars as sql
from surnia.sql.columns import AS_WRITTEN, WITH_ZONE, ColumnInfo, Untraced, UserTable
from surnia.sql.confinement import AllowedPaths
from surnia.sql.database import Database, RejectedError, near
from surnia.sql.dialect import quoted
from surnia.sql.duckdb.database import local_to
from surnia.sql.scalars import Column, Scalar
from surnia.sql.tree import ROW_ID

_Json = dict[str, Any]
_SIGNS = {
    "COMPARE_EQUAL": "=",
    "COMPARE_NOTEQUAL": "<>",
    "COMPARE_LESSTHAN": "<",
    "COMPARE_GREATERTHAN": ">",
    "COMPARE_LESSTHANOREQUALTO": "<=",
    "COMPARE_GREATERTHANOREQUALTO": ">=",
}


class LogicalTable(NamedTuple):
    table: UserTable
    columns: tuple[tuple[str, str], ...]  # each by the name that a mapping uses, and by the table's
    condition: Scalar  # over the scan numbered 0
    description: str
    warnings: list[str]  # to which its columns add as they are read

    def column(self, name: str, scan: int) -> Field:
        """Raises an error whose cause follows the name of the mapping."""
        spellings = [identifier(name)[-1], name]
        for fold in (str, str.lower):
            for spelled in spellings:
                found = {own for shown, own in self.columns if fold(shown) == fold(spelled)}
                if len(found) > 1:
                    raise InputError(
                        f"uses the column {name}, which {self.description} has twice", hint="rename one with AS"
                    )
                if found:
                    return self._field(found.pop(), scan)
        if spellings[0].lower() == ROW_ID and self.table.numbered:
            return self._field(ROW_ID, scan)
        names = [shown for shown, _ in self.columns]
        cause = f"uses the column {name}, which {self.description} does not have\n  columns: {', '.join(names)}"
        raise InputError(cause, hint=near(spellings[0], names) or self._where_to_look())

    def rows(self, scan: int) -> Scalar:
        return sql.replaced(
            self.condition, lambda leaf: leaf._replace(number=scan) if isinstance(leaf, Column) else leaf
        )

    def _where_to_look(self) -> str | None:
        """For a column that a text file seems to lack."""
        if nested := [name for name, info in self.table.infos.items() if info.is_nested]:
            return f"a source can take nested JSON apart, as in SELECT unnest({quoted(nested[0])}, recursive := true)"
        has_header = any(each.is_inferred for each in self.table.infos.values()) and "json" not in self.description
        return "if that is not its header, see skip, header and delimiter of --table-option" if has_header else None

    def _field(self, own: str, scan: int) -> Field:
        types = self.table.types
        written, with_zone = (
            Column(scan, own + suffix, sql.TEXT) if own + suffix in types else None
            for suffix in (AS_WRITTEN, WITH_ZONE)
        )
        value = _readable(Column(scan, own, types.get(own, sql.INTEGER)))
        return Field(value, written, with_zone, self.table.infos.get(own) or ColumnInfo(), self.warnings)


class LogicalTables:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.paths = AllowedPaths([])  # of the mapping that is being read
        self._queries: dict[str, LogicalTable] = {}

    def expect(self, queries: Iterable[str]) -> None:
        local_to(self._database).parse(map(_trimmed, queries))

    def named(self, name: str) -> LogicalTable:
        parts = [name] if name.lower() in self._database.files else identifier(name)
        if self._database.is_ambiguous(parts):  # then case counts only within quotes
            parts = identifier(re.sub(r'("[^"]*")|[^"]+', lambda match: match[1] or match[0].lower(), name))
        return self._whole(self._table(parts))

    def query(self, source: str) -> LogicalTable:
        self._database.require_confined(source := _trimmed(source), self.paths)
        if source not in self._queries:
            self._queries[source] = self._analysed(source)
        return self._queries[source]

    def _table(self, name: list[str]) -> UserTable:
        try:
            return self._database.table(*name)
        except InputError as error:
            raise InputError(f"cannot be used: {error.cause}", hint=error.hint) from None

    def _whole(self, table: UserTable) -> LogicalTable:
        name = ".".join(table.name)
        columns = tuple((column, column) for column in table.visible)
        description = self._database.origins.get(name.lower(), name)
        return LogicalTable(table, columns, sql.TRUE, description, self._database.warnings)

    def _analysed(self, source: str) -> LogicalTable:
        parsed = local_to(self._database).syntax_tree(source)
        is_native = self._database.has_duckdb_syntax
        if (
            not is_native
            and parsed["error"]
            and re.match(r"(?is)(\s|\(|--[^\n]*|/\*.*?\*/)*+(select|with|values)\b", source)
        ):
            return self._opaque(source, None, [])
        if parsed["error"] or len(parsed["statements"]) != 1:
            raise InputError(f"has a source that is not one SELECT query: {parsed.get('error_message') or source}")
        node, base = parsed["statements"][0]["node"], None
        if _reads_one_table(node):
            path = [node["from_table"][part] for part in ("catalog_name", "schema_name", "table_name")]
            if (
                not re.search(r"[./]", "".join(path)) or path[-1].lower() in self._database.files
            ):  # or else it is a file
                base = self._base([part for part in path if part])
        picked = [pair for item in node["select_list"] for pair in _picked(item, base)] if base else []
        if base and all(own for _, own in picked):
            condition = _condition(node["where_clause"], base) if node["where_clause"] else sql.TRUE
            is_plain = is_native and not base.table.readers
            if condition is not None and (is_plain or _means_the_same(condition, base.table)):
                description = (
                    base.description if {own for _, own in picked} >= set(base.table.visible) else "its source"
                )
                return base._replace(columns=tuple(picked), condition=condition, description=description)
        return self._opaque(source, base, picked)

    def _base(self, name: list[str]) -> LogicalTable | None:
        """The parser does not tell which names were in quotes, so none may differ by case alone."""
        if self._database.is_ambiguous(name):
            return None
        table = self._table(name)
        return self._whole(table) if len(set(map(str.lower, table.types))) == len(table.types) else None

    def _opaque(self, source: str, base: LogicalTable | None, picked: list[tuple[str, str]]) -> LogicalTable:
        try:
            shown, table = self._source(source)
        except RejectedError as error:
            raise InputError(f"has a source that the database rejects: {error.said}") from None
        types = table.types
        if hint := self._respelling(source):
            table.infos = {own: Untraced(hint) for own in types if types[own] == sql.DOUBLE} | table.infos
        keys = []
        # A computed column may make several rows of one.
        if base and "unnest" not in source.lower() and (self._database.has_duckdb_syntax or all(o for _, o in picked)):
            renamed = {own: name for name, own in picked if name in types and shown.count(name) == 1}
            keys = [frozenset(renamed[each] for each in key) for key in base.table.keys if key <= renamed.keys()]
        table.name = base.table.name if base else table.name
        table.keys = tuple(dict.fromkeys([*keys, *map(table.as_written, keys)]))
        visible = table.visible
        columns = tuple((name, own) for name, own in zip(shown, types, strict=True) if own in visible)
        return LogicalTable(table, columns, sql.TRUE, "its source", self._database.warnings)

    def _respelling(self, source: str) -> str | None:
        """The remedy, if a source may take numbers that the database has read from text by itself."""
        if re.search(r"""(?i)\.(csv|tsv|txt|(nd)?jsonl?)(\.gz)?['"]""", source):
            return "give the file with --table, or CAST the number to DECIMAL or BIGINT"
        tables = self._database.mentioned(source).values()
        nested = (name for table in tables for name, info in table.infos.items() if info.is_nested)
        hint = "write it as a string in the JSON, or CAST it to DECIMAL or BIGINT"
        return hint if any(name.lower() in source.lower() for name in nested) else None

    def _source(self, source: str) -> tuple[list[str], UserTable]:
        """Cells of text files are followed through it."""
        database = self._database
        infos = [(name, info) for table in database.mentioned(source).values() for name, info in table.infos.items()]
        if not infos:
            return database.source(database.scoped(source, hidden=False))
        from surnia.mappings.cell_tracing import UNTRACED, traced

        if found := traced(source, database):
            with suppress(RejectedError) if found.sql else nullcontext():
                shown, table = database.source(database.scoped(found.sql or source, hidden=bool(found.sql)))
                table.infos = {own: found.infos[own.lower()] for own in table.types if own.lower() in found.infos}
                return shown, table
        has_texts = re.search(r"(?i)[|][|]|\b(varchar|text|string|concat\w*|string_agg)\b", source)
        for name, info in (each for each in infos if re.search(rf"(?i)\b{re.escape(each[0])}\b", source)):
            if info.problem:
                raise in_mapping(info.problem)
            if has_texts and any(name + AS_WRITTEN in each.types for each in database.mentioned(source).values()):
                cause = f"a source that cannot be followed may spell {info.description} anew as text"
                database.warnings.append(f"{cause}; {info.declaring('text')} keeps it as written")
        shown, table = database.source(database.scoped(source, hidden=False))
        if any(len(each.visible) < len(each.types) for each in database.mentioned(source).values()):
            table.infos = dict.fromkeys(table.types, UNTRACED)
        return shown, table


def identifier(text: str) -> list[str]:
    """The parts of a qualified name, without their quotes."""
    parts = re.findall(r'"((?:[^"]|"")*)"|`([^`]*)`|([^.]+)', text.strip())
    return [double.replace('""', '"') or back or bare for double, back, bare in parts] or [text]


def _trimmed(source: str) -> str:
    return re.sub(r";[ \t]*--[^\n']*\Z", "", source.strip()).rstrip("; \t\r\n")


def _readable(column: Column) -> Scalar:
    if column.type == sql.SINGLE:
        return sql.call("single_to_double", sql.DOUBLE, column)
    return sql.call("other_text", sql.TEXT, column) if column.type == sql.OTHER else column


def _means_the_same(condition: Scalar, table: UserTable) -> bool:
    """As the database would have it. Ours is not its order of texts, its padding, or its escapes."""
    if isinstance(condition, Column):
        return condition.name not in table.readers or condition.type != sql.TEXT
    if isinstance(condition, sql.Call):
        orders_text = (
            condition.operator[0] in "<>" and condition.operator != "<>" and condition.arguments[0].type == sql.TEXT
        )
        return not orders_text and all(_means_the_same(each, table) for each in condition.arguments)
    return not (isinstance(condition, sql.Const) and "\\" in str(condition.value))


def _reads_one_table(node: _Json) -> bool:
    if node["type"] != "SELECT_NODE" or node["cte_map"]["map"] or node["aggregate_handling"] != "STANDARD_HANDLING":
        return False
    if any(node.get(clause) for clause in ("group_expressions", "having", "sample", "qualify")):
        return False
    if any(each["type"] != "DISTINCT_MODIFIER" or each.get("distinct_on_targets") for each in node["modifiers"]):
        return False
    source = node["from_table"]
    return source["type"] == "BASE_TABLE" and not any(
        source.get(each) for each in ("sample", "column_name_alias", "at_clause")
    )


def _column(node: _Json, base: LogicalTable) -> Column | None:
    if node["class"] != "COLUMN_REF" or len(names := node["column_names"]) > 2:
        return None
    if len(names) == 2 and names[0].lower() in map(str.lower, base.table.types):
        return None  # it may be a field of a structure
    own = next((each for each in base.table.visible if each.lower() == names[-1].lower()), None)
    if own is None and names[-1].lower() == ROW_ID and base.table.numbered:
        return Column(0, ROW_ID, sql.INTEGER)
    return None if own is None else Column(0, own, base.table.types[own])


def _picked(item: _Json, base: LogicalTable) -> list[tuple[str, str]]:
    """The columns of an item in a SELECT list. One that is computed has no name in the table."""
    plain = {"class", "type", "alias", "relation_name", "query_location", "query_location_length"}
    if item["class"] == "STAR" and not any(value for key, value in item.items() if key not in plain):
        return list(base.columns)
    column = _column(item, base)
    return [(item["alias"] or item["column_names"][-1], column.name)] if column else [(item["alias"], "")]


def _condition(node: _Json, base: LogicalTable) -> Scalar | None:
    if node["type"] in ("CONJUNCTION_AND", "CONJUNCTION_OR"):
        parts = [part for child in node["children"] if (part := _condition(child, base)) is not None]
        combine = sql.all_of if node["type"] == "CONJUNCTION_AND" else sql.any_of
        return combine(parts) if len(parts) == len(node["children"]) else None
    if node["type"] in ("OPERATOR_IS_NULL", "OPERATOR_IS_NOT_NULL") and (column := _column(node["children"][0], base)):
        return sql.not_null(column) if "NOT" in node["type"] else sql.negation(sql.not_null(column))
    operands = [node["left"], node["right"]] if node["type"] in _SIGNS else node.get("children", [])
    if (node["type"] in _SIGNS or node["type"] == "COMPARE_IN") and (column := _column(operands[0], base)):
        if (info := base.table.infos.get(column.name)) and (
            info.problem or info.warning or _orders_doubtful(node, info)
        ):
            return None  # it is told of where the cells are followed
        constants = [each for operand in operands[1:] if (each := _constant(operand, column.type)) is not None]
        if len(constants) == len(operands) - 1:
            return (
                sql.test(_SIGNS[node["type"]], column, constants[0])
                if node["type"] in _SIGNS
                else sql.among(column, constants)
            )
    return None


def _orders_doubtful(node: _Json, info: ColumnInfo) -> bool:
    return "THAN" in node["type"] and info.doubt is not None


def _constant(node: _Json, sql_type: str) -> sql.Const | None:
    literal = node.get("literal") or {} if node["class"] == "CONSTANT" else {}
    kind, text = literal.get("kind"), str(literal.get("text"))
    if kind == "STRING" and (sql_type == sql.TEXT or (sql_type == sql.DATE and forms.is_date(text))):
        return sql.Const(text, sql_type)
    if kind in ("INTEGER", "STRING") and sql_type == sql.INTEGER and re.fullmatch("-?[0-9]{1,18}", text):
        return sql.integer(int(text))
    return None
