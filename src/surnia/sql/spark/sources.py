"""Parquet, CSV and DataFrames as Spark's tables. Of a CSV file the driver sees the first lines, to find its layout."""

from __future__ import annotations

import codecs
import csv
import os
import re
import zlib
from collections import defaultdict
from functools import reduce
from typing import TYPE_CHECKING, Any

from surnia.errors import InputError
from surnia.sql.cell_types import Cells
from surnia.sql.database import RejectedError
from surnia.sql.dialect import quoted
from surnia.sql.files import SAMPLE, Layout, chunks, layout_of, matching_files, sort_of

if TYPE_CHECKING:
    from surnia.sql.spark.database import Frame, Spark

_FIELDS = {"Y": "yyyy", "m": "M", "d": "d", "b": "MMM", "B": "MMMM", "H": "H", "I": "h", "M": "mm", "S": "ss"}
_FIELDS |= {"f": "SSSSSS", "p": "a"}
_SAMPLED = 500  # lines
_OVERFLOW = "surnia_overflow"  # the column that catches the cells of rows that are too long
_PLAINER = "save it as UTF-8 with the header first, or as Parquet"


def add(spark: Spark, name: str, source: Any) -> None:
    is_path = isinstance(source, str | os.PathLike)
    spark.origins[name.lower()] = origin = os.fspath(source) if is_path else name
    try:
        with spark.running():
            frame = _files(spark, origin) if is_path else _frame(spark, name, source)
            frame.createOrReplaceTempView("`" + name.replace("`", "``") + "`")
    except RejectedError as error:
        raise InputError(f"cannot be read as a table: {error.said}", origin) from None
    except (OSError, EOFError, zlib.error, csv.Error) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}", origin) from None


def _frame(spark: Spark, name: str, frame: Any) -> Frame:
    if not hasattr(type(frame), "createGlobalTempView"):
        cause = f"on Spark, the table {name} must be a path or a Spark DataFrame, not a {type(frame).__name__}"
        raise InputError(cause, hint="session.createDataFrame makes one")
    return spark.adopted(frame)


def _files(spark: Spark, pattern: str) -> Frame:
    """A folder is one of Parquet, as Spark writes them. A URL is for Spark's own file systems."""
    if "://" in pattern:
        paths = [pattern]
        is_delimited = re.search(r"(?i)\.(csv|tsv|txt)(\.gz)?$", pattern)
        sort = "csv" if is_delimited else "json" if re.search(r"(?i)json\w?(\.gz)?$", pattern) else "parquet"
    else:
        is_folder = os.path.isdir(folder := os.path.expanduser(pattern))
        paths = [os.path.abspath(each) for each in ([folder] if is_folder else matching_files(pattern))]
        sort = "parquet" if is_folder else sort_of(paths[0])
        if hidden := [each for each in paths if os.path.basename(each)[0] in "._"]:
            raise InputError("Spark skips files whose names begin with . or _", hidden[0], hint="rename it")
    if sort == "json":
        raise InputError("JSON is not supported on Spark", pattern, hint="give Parquet or CSV, or a DataFrame")
    if sort == "parquet":
        return spark.session.read.option("mergeSchema", True).parquet(*map(_address, paths))
    if "://" in pattern:
        from urllib.parse import unquote

        paths = sorted(map(unquote, spark.session.read.text(pattern).inputFiles()))
    return _delimited(spark, paths, pattern)


def _address(path: str) -> str:
    """Spark must take a local path neither for a pattern nor for one of its default file system."""
    return path if "://" in path else "file://" + re.sub(r"[\[\]{}*?\\]", r"\\\g<0>", path)


def _delimited(spark: Spark, paths: list[str], origin: str) -> Frame:
    """The cells are read once, and kept by the executors. Files are matched by the names of their columns."""
    groups: defaultdict[tuple[str, ...], list[str]] = defaultdict(list)
    for path in paths:
        layout = _layout(spark, path)
        spark.warnings += layout.warnings
        groups[layout.delimiter, *layout.names].append(_address(path))
    frames = [_cells(spark, delimiter, names, own, origin) for (delimiter, *names), own in groups.items()]
    frame = spark.settled(reduce(lambda all_, each: all_.unionByName(each, allowMissingColumns=True), frames))
    names = [name for name in frame.columns if name != _OVERFLOW]
    cells = _Cells(spark, frame, origin, names)
    if extra := cells.first(_OVERFLOW, "true"):
        hint = "put a cell that holds the delimiter in double quotes"
        raise InputError(f"a row has more cells than the header, such as {extra}", origin, hint=hint)
    return frame.selectExpr(*cells.typed_columns(names, {key[0] for key in groups} == {";"}))


def _layout(spark: Spark, path: str) -> Layout:
    if "://" in path:
        lines = [line for (line,) in spark.session.read.text(path).head(_SAMPLED)]
        sample, is_whole = "\n".join(lines), len(lines) < _SAMPLED
    else:
        start = next(chunks(path), b"")
        sample = codecs.getincrementaldecoder("utf-8-sig")("replace").decode(start[:SAMPLE])
        is_whole = len(start) <= SAMPLE
        with open(path, "rb") as file:
            if (file.read(2) == b"\x1f\x8b") != path.endswith(".gz"):
                raise InputError("on Spark, a file must end in .gz if it is compressed, and only then", path)
    if "\0" in sample:
        raise InputError("text that is not UTF-8 is not supported on Spark", path, hint=_PLAINER)
    layout = layout_of(sample, path, is_whole)
    if layout.skip > 1:
        raise InputError("lines above the header are not supported on Spark", path, layout.skip, hint=_PLAINER)
    return layout


def _cells(spark: Spark, delimiter: str, names: list[str], paths: list[str], origin: str) -> Frame:
    quotes = "(length(value) - length(replace(value, '\"'))) % 2"
    lines = spark.session.read.text(paths).selectExpr("every(is_valid_utf8(value))", f"coalesce(sum({quotes}), 0)")
    is_utf8, open_quotes = lines.first()
    if is_utf8 is False:
        raise InputError("text that is not UTF-8 is not supported on Spark", origin, hint=_PLAINER)
    if open_quotes % 2:
        raise InputError("the quotes do not match", origin, hint='write a " within a cell as "", and quote the cell')
    if open_quotes and spark.session.read.text(paths, lineSep="\n").where(r"value RLIKE r'(?s)\r.'").head():
        cause = "lone carriage returns are not supported on Spark where cells have several lines"
        raise InputError(cause, origin, hint=_PLAINER)
    cells = [f"c{at}" for at in range(len(names) + 1)]
    frame = spark.session.read.csv(
        paths,
        ", ".join(f"{cell} STRING" for cell in cells),
        sep=delimiter,
        header=True,
        escape='"',
        multiLine=open_quotes > 0,  # then one task reads a whole file
        lineSep="\n" if open_quotes else None,  # or it would change the line ends within cells
        unescapedQuoteHandling="STOP_AT_DELIMITER",
    )
    if open_quotes:
        frame = frame.selectExpr(*(rf"regexp_replace({cell}, r'\r\z', '') AS {cell}" for cell in cells))
    named = (
        f"nullif(btrim({cell}, ' \u00a0'), '') AS {quoted(name)}"
        for cell, name in zip(cells, [*names, _OVERFLOW], strict=True)
    )
    return frame.where(f"trim(concat_ws('', {', '.join(cells)})) <> ''").selectExpr(*named)


class _Cells(Cells):
    """One pass answers most questions."""

    def __init__(self, spark: Spark, frame: Frame, file: str, names: list[str]) -> None:
        super().__init__(file, spark.warnings)
        self._frame = frame
        self._answers = self._ask([(_OVERFLOW, "true"), *self.usual_questions(names)])

    def first(self, cell: str, condition: str) -> str | None:
        if (cell, condition) not in self._answers:
            self._answers |= self._ask([(cell, condition)])
        return self._answers[cell, condition]

    def like(self, cell: str, pattern: str) -> str:
        return rf"regexp_like({cell}, r'\A(?:{pattern})\z')"

    def moment(self, cell: str, formats: list[str]) -> str:
        spaced = f"regexp_replace(regexp_replace({cell}, '([0-9])T', '$1 '), '[-/., ]+', ' ')"
        patterns = (re.sub("%(.)", lambda match: _FIELDS[match[1]], each) for each in formats)
        readings = (f"try_to_timestamp({spaced}, '{each}')" for each in patterns)
        return f"CAST(coalesce({', '.join(readings)}) AS TIMESTAMP_NTZ)"

    def instant(self, cell: str) -> str:
        return f"try_cast({cell} AS TIMESTAMP_LTZ)"

    def _ask(self, questions: list[tuple[str, str]]) -> dict[tuple[str, str], str | None]:
        """Each row gives a cell for each question that it answers; the least for each question is kept."""
        answers = ", ".join(f"CASE WHEN {condition} THEN {cell} END" for cell, condition in questions)
        found = self._frame.selectExpr(f"posexplode(array({answers}))").where("col IS NOT NULL")
        least = dict(found.groupBy("pos").agg({"col": "min"}).collect())
        return {question: least.get(at) for at, question in enumerate(questions)}
