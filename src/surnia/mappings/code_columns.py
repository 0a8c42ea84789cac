"""Which columns of a table hold the codes of a terminology, how they spell them, and which rows deny their code."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import NamedTuple

from surnia.mappings.class_names import ClassNames
from surnia.sql import scalars as sql
from surnia.sql.columns import UserTable
from surnia.sql.database import Database, RejectedError
from surnia.sql.dialect import quoted
from surnia.sql.forms import iri_safe

_MOST_ROWS, _MOST_CELLS = 200_000, 2_000  # of a sample
_SEPARATORS = ";|,"
_DENIED = r"negated|absent|excluded|refuted|ruled[ _-]?out|not[ _-]?(?:present|observed)"
_DENIAL = re.compile(rf"(?i)not(?:\|\w+)?|entered-in-error|{_DENIED}")
_FLAG = re.compile(rf"(?i)(?:is[ _]?)?(?:{_DENIED}|negation)")
_QUALIFIER = re.compile(
    r"(?i)qualifier|negation|assertion|certainty|presence|(?:verification|diagnosis|dx|condition|finding|)[ _]?status"
)
_ORDINALS = re.compile(r"(?i)primary|principal|secondary|tertiary|main|other|first|second|third|[\d\W_]")


def _with_dot(cell: str) -> str:
    plain = cell.replace(".", "")
    return f"{plain[:3]}.{plain[3:]}" if plain[3:] else plain


# How a column may differ from the terminology, each in SQL and in Python. The first of those that fit best is taken.
_PLAIN = "replace({0}, '.', '')"
_CASES: dict[str, Callable[[str], str]] = {
    "{0}": str,
    "trim({0})": lambda cell: cell.strip(" "),
    "upper(trim({0}))": lambda cell: cell.strip(" ").upper(),
}
_PUNCTUATIONS: dict[str, Callable[[str], str]] = {
    "{0}": str,
    "replace({0}, '_', ':')": lambda cell: cell.replace("_", ":"),
    _PLAIN: lambda cell: cell.replace(".", ""),
    f"CASE WHEN length({_PLAIN}) > 3 THEN substr({_PLAIN}, 1, 3) || '.' || substr({_PLAIN}, 4) ELSE {_PLAIN} END": (
        _with_dot
    ),
}


class CodeColumn(NamedTuple):
    name: str
    namespace: str  # empty where a cell stands for the whole IRI
    spelling: str = "{0}"  # the SQL that makes a code of a cell
    separator: str = ""  # where a cell may list several codes
    is_mixed: bool = False  # whether most cells are something else, so that only its CURIEs are meant as codes
    weight: int = 0  # grows with its rows and its distinct codes


def code_column(database: Database, table: UserTable, column: str, names: ClassNames) -> CodeColumn | None:
    cells, is_text = _sample(database, table, column), table.types[column] == sql.TEXT
    separator = _separator(database, cells, names) if is_text else ""
    if separator:
        cells = {part: rows for cell, rows in cells.items() for part in cell.split(separator) if part.strip()}
    spellings = {
        outer.format(inner): {cell: punctuate(case(cell)) for cell in cells}
        for outer, punctuate in _PUNCTUATIONS.items()
        for inner, case in _CASES.items()
        if is_text or outer == inner == "{0}"
    }
    iris = {code: names.of_cell(code, code) for code in {e for codes in spellings.values() for e in codes.values()}}
    spelling = max(spellings, key=lambda each: sum(iris[code] in names.iris for code in spellings[each].values()))
    found = {cell: code for cell, code in spellings[spelling].items() if iris[code] in names.iris}
    if not found or not _is_meant(found, cells):
        return None
    ends = [(iris[code], iri_safe(code)) for code in found.values()]
    namespaces = {iri.removesuffix(end) if iri.endswith(end) else "" for iri, end in ends}
    has_curies = any(":" in code for code in found.values())
    namespace = namespaces.pop() if len(namespaces) == 1 and not has_curies else ""
    is_mixed = has_curies and 2 * sum(":" in code for code in spellings[spelling].values()) < len(cells)
    return CodeColumn(column, namespace, spelling, separator, is_mixed, len(found) * sum(map(cells.__getitem__, found)))


def own_columns(columns: list[CodeColumn]) -> list[CodeColumn]:
    """Those that say what the row itself is: the weightiest, with its like, as dx2 is like dx1.

    The others are about something that the row has, such as a site, an onset or a relative's disease.
    """
    stems = {each: _ORDINALS.sub("", each.name).lower() for each in columns}
    main = max(columns, key=lambda each: each.weight, default=None)
    return [each for each in columns if main and stems[each] == stems[main]]


def denials(database: Database, table: UserTable, columns: list[str]) -> Iterator[tuple[str, list[str]]]:
    """The columns that say that a row's code does not apply, each with the cells that say so, in SQL."""
    for column in columns:
        is_flag, sql_type = _FLAG.fullmatch(column), table.types[column]
        if is_flag and sql_type in (sql.BOOLEAN, sql.INTEGER):
            yield column, ["TRUE" if sql_type == sql.BOOLEAN else "1"]
        elif sql_type == sql.TEXT and (is_flag or _QUALIFIER.fullmatch(column)):
            query = f"SELECT DISTINCT {quoted(column)} FROM {quoted(*table.name)} LIMIT {_MOST_CELLS}"
            affirmations = ("true", "t", "yes", "y", "1") if is_flag else ()
            cells = sorted(cell for (cell,) in database.fetch(query) if isinstance(cell, str))
            words = {cell: unicodedata.normalize("NFKC", cell).strip(" .").lower() for cell in cells}
            if found := [f"'{e}'" for e, word in words.items() if _DENIAL.fullmatch(word) or word in affirmations]:
                yield column, found


def listed(cell: str, separator: str) -> str:
    """SQL for a row for each code of a list."""
    return f"unnest(string_to_array({cell}, '{separator}'))"


def _separator(database: Database, cells: dict[str, int], names: ClassNames) -> str:
    """Where lists cannot be taken apart, as on SQLite, they are reported as codes that name no class."""

    def is_list(cell: str, separator: str) -> bool:
        parts = [part.strip() for part in cell.split(separator)]
        return len(parts) > 1 and all(names.of_cell(part, part) in names.iris for part in parts if part)

    counts = {each: sum(is_list(cell, each) for cell in cells if cell.strip(f"{each} ")) for each in _SEPARATORS}
    if not counts[best := max(counts, key=counts.__getitem__)]:
        return ""
    try:
        database.source(f"SELECT {listed(repr('a'), best)} AS code")
    except RejectedError:
        return ""
    return best


def _is_meant(found: dict[str, str], cells: dict[str, int]) -> bool:
    """A terminology may cover a small part of a column, but words and short numbers name classes by chance."""
    codes, share = found.values(), len(found) / len(cells)
    if any(":" in code for code in codes):
        is_of_curies = 2 * sum(":" in cell for cell in cells) >= len(cells)
        return is_of_curies or share >= 0.5 or 20 * sum(map(cells.__getitem__, found)) >= sum(cells.values())
    if all(code.isdigit() and len(code) < 6 for code in codes):
        return share >= 0.9
    return share >= (0.05 if all(re.search("[0-9]", code) for code in codes) else 0.5)


def _sample(database: Database, table: UserTable, column: str) -> dict[str, int]:
    """The most frequent cells of the first rows, as they go into IRIs, each with the number of its rows."""
    (written,) = table.as_written([column])
    if table.types[written] not in (sql.TEXT, sql.INTEGER, sql.DECIMAL, sql.DOUBLE):
        return {}
    cell = table.readers.get(written, "{0}").format(quoted(written))
    rows = f"SELECT {cell} AS cell FROM {quoted(*table.name)} WHERE {cell} IS NOT NULL LIMIT {_MOST_ROWS}"
    found = database.fetch(
        f"SELECT cell, count(*) FROM ({rows}) sampled GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT {_MOST_CELLS}"
    )
    return {e if isinstance(e, str) else re.sub(r"\.0*$|(\.\d*?)0+$", r"\1", str(e)): times for e, times in found}
