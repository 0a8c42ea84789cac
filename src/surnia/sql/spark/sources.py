"""Parquet, CSV and DataFrames as Spark's tables. Of a CSV file the driver sees the first lines, to find its layout."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from typing import Any

from surnia.errors import InputError
from surnia.formats.files import is_gzip
from surnia.sql.changes import anchored
from surnia.sql.columns import ColumnInfo
from surnia.sql.database import RejectedError
from surnia.sql.dialect import quoted
from surnia.sql.files.cell_types import typed_columns
from surnia.sql.files.cells import Cells
from surnia.sql.files.layout import SAMPLE, Layout, delimited_layout, fitted
from surnia.sql.files.options import Table, require_applicable
from surnia.sql.files.paths import CSV, JSON, PARQUET, matching_files, partitions, sort_of
from surnia.sql.files.shapes import MISSING, SHAPES
from surnia.sql.files.text import TextFile
from surnia.sql.files.totals import non_data_rows
from surnia.sql.spark.database import Frame, Spark

_FIELDS = {"Y": "yyyy", "y": "yy", "m": "M", "d": "d", "b": "MMM", "B": "MMMM", "H": "H", "I": "h", "M": "mm"}
_FIELDS |= {"S": "ss", "f": "SSSSSS", "p": "a"}
_PACKED = _FIELDS | {"m": "MM", "d": "dd", "H": "HH"}
_MISFIT = "surnia_misfit"  # the column that marks rows with too many cells, or too few
_PLAINER = "save it as UTF-8 with the header first, or as Parquet"


def add(spark: Spark, name: str, source: Any, encoding: str | None) -> None:
    spark.require_new(name)
    options = source if isinstance(source, Table) else Table(source)
    is_path = isinstance(options.source, str | os.PathLike)
    origin = os.fspath(options.source) if is_path else name
    if is_path and "://" not in origin:
        spark.watch.add_files(anchored(origin))
        spark.watch.note_reading()  # the list of files, and the types of their columns
    else:
        spark.watch_unknown()
    try:
        with spark.running():
            frame, infos = _files(spark, name, options, encoding) if is_path else (_frame(spark, name, options), {})
            frame.createOrReplaceTempView("`" + name.replace("`", "``") + "`")
    except RejectedError as error:
        raise InputError(f"cannot be read as a table: {error.said}", origin) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", origin) from None
    spark.origins[name.lower()] = origin
    spark.files[name.lower()] = table = spark.table(name)
    table.infos = infos


def _frame(spark: Spark, name: str, options: Table) -> Frame:
    require_applicable(options, "a frame", name)
    if not hasattr(type(frame := options.source), "createGlobalTempView"):
        cause = f"on Spark, the table {name} must be a path or a Spark DataFrame, not a {type(frame).__name__}"
        raise InputError(cause, hint="session.createDataFrame makes one")
    return spark.adopted(frame)


def _files(spark: Spark, name: str, options: Table, encoding: str | None) -> tuple[Frame, dict[str, ColumnInfo]]:
    """A folder is one of Parquet, as Spark writes them. A URL is for Spark's own file systems."""
    if "://" in (pattern := os.fspath(options.source)):
        paths = [pattern]
        is_delimited = re.search(r"(?i)\.(csv|tsv|txt)(\.gz)?$", pattern)
        sort = CSV if is_delimited else JSON if re.search(r"(?i)json\w?(\.gz)?$", pattern) else PARQUET
    else:
        is_folder = os.path.isdir(folder := os.path.expanduser(pattern))
        paths = [os.path.abspath(each) for each in ([folder] if is_folder else matching_files(pattern))]
        sort = PARQUET if is_folder else sort_of(paths)
        if hidden := [each for each in paths if os.path.basename(each)[0] in "._"]:
            raise InputError("Spark skips files whose names begin with . or _", hidden[0], hint="rename it")
    require_applicable(options, sort, pattern)
    spark.paths += paths
    if sort == PARQUET:
        return _parquet(spark, paths), {}
    if sort != CSV:
        raise InputError(f"{sort} is not supported on Spark", pattern, hint="give Parquet or CSV, or a DataFrame")
    if options.comment or int(options.header or 0) > 1 or "%y" in (options.date_format or ""):
        cause = "comments, several rows of header and years of two digits are not supported on Spark"
        raise InputError(cause, pattern, hint=_PLAINER)
    if "://" in pattern:
        from urllib.parse import unquote

        paths = sorted(map(unquote, spark.session.read.text(pattern).inputFiles()))
    return _Delimited(spark, name, pattern, options).load(paths, encoding)


def _parquet(spark: Spark, paths: list[str]) -> Frame:
    """A folder such as year=2024 adds a column, but never replaces one that the files have."""

    def read(**options: bool) -> Frame:
        return spark.session.read.options(mergeSchema=True, **options).parquet(*map(_address, paths))

    frame = read()
    if not (keys := [key for each in partitions(frame.inputFiles())[:1] for key in each]):
        return frame
    plain = read(recursiveFileLookup=True)
    if (added := [key for key in keys if key.lower() not in map(str.lower, plain.columns)]) == keys:
        return frame
    patterns = {key: spark.dialect.literal(f".*/{re.escape(key)}=([^/]*)/") for key in added if key in frame.columns}
    cells = {key: f"url_decode(regexp_extract(_metadata.file_path, {each}))" for key, each in patterns.items()}
    return plain.selectExpr("*", *(f"{cell} AS {quoted(key)}" for key, cell in cells.items()))


def _address(path: str) -> str:
    """Spark must take a local path neither for a pattern nor for one of its default file system."""
    return path if "://" in path else "file://" + re.sub(r"[\[\]{}*?\\]", r"\\\g<0>", path)


class _Delimited(Cells):
    """The cells are read once, and kept by the executors. Files are matched by the names of their columns."""

    def __init__(self, spark: Spark, name: str, origin: str, options: Table) -> None:
        super().__init__(spark.dialect, name, origin, options)
        self._spark = spark
        self._frame: Frame = None
        self._answers: dict[tuple[str, str], str | None] = {}

    def load(self, paths: list[str], encoding: str | None) -> tuple[Frame, dict[str, ColumnInfo]]:
        layouts = [self._layout(path, encoding) for path in paths]
        groups: defaultdict[tuple[str, ...], list[str]] = defaultdict(list)
        for file, layout in layouts:
            groups[layout.delimiter, *layout.names].append(_address(file.path))
        frames = [self._read(delimiter, names, own) for (delimiter, *names), own in groups.items()]
        self._frame = self._spark.settled(reduce(lambda all_, each: all_.unionByName(each, True), frames))
        names = [name for name in self._frame.columns if name != _MISFIT]
        if self.first("'found'", _MISFIT):
            raise self._misfit(layouts)
        if non_data := non_data_rows(self, names):
            self._frame = self._frame.where(f"NOT {non_data}")
        # One pass answers most questions.
        usual = [(c, f"NOT {self.like(c, shape)}") for c in map(quoted, names) for shape in (MISSING, *SHAPES.values())]
        self._answers = self._ask(usual)
        values, hidden, infos = typed_columns(self, names, {key[0] for key in groups} == {";"})
        self._frame = self._frame.selectExpr(*(f"{value} AS {quoted(name)}" for name, value in values.items()), *hidden)
        self._answers = {}
        return self._frame, infos

    def first(self, cell: str, condition: str) -> str | None:
        if (cell, condition) not in self._answers:
            self._answers |= self._ask([(cell, condition)])
        return self._answers[cell, condition]

    def computed(self, aggregates: Sequence[str]) -> Sequence[Any]:
        with self._spark.running():
            return tuple(self._frame.selectExpr(*aggregates).first())

    def like(self, cell: str, pattern: str) -> str:
        return rf"regexp_like({cell}, r'\A(?:{pattern})\z')"

    def moment(self, cell: str, formats: list[str]) -> str:
        spaced = f"regexp_replace(regexp_replace({cell}, '([0-9])T', '$1 '), '[-/., ]+', ' ')"
        # Where digits run together, a month or a day has two.
        patterns = (re.sub("%(.)", lambda m: (_FIELDS if " " in m.string else _PACKED)[m[1]], each) for each in formats)
        readings = (f"try_to_timestamp({spaced}, '{each}')" for each in patterns)
        return f"CAST(coalesce({', '.join(readings)}) AS TIMESTAMP_NTZ)"

    def _ask(self, questions: list[tuple[str, str]]) -> dict[tuple[str, str], str | None]:
        """Each row gives a cell for each question that it answers; the least for each question is kept."""
        answers = ", ".join(f"CASE WHEN {condition} THEN {cell} END" for cell, condition in questions)
        with self._spark.running():
            found = self._frame.selectExpr(f"posexplode(array({answers}))").where("col IS NOT NULL")
            least = dict(found.groupBy("pos").agg({"col": "min"}).collect())
        return {question: least.get(at) for at, question in enumerate(questions)}

    def _layout(self, path: str, encoding: str | None) -> tuple[TextFile, Layout]:
        if "://" in path:
            file = TextFile(path, self.table, self.options, self.options.encoding or encoding or "utf-8")
        else:
            file = TextFile.of(path, self.table, self.options, encoding, self._spark.warnings)
            if is_gzip(path) != path.endswith(".gz"):
                raise InputError("on Spark, a file must end in .gz if it is compressed, and only then", path)
        if file.codec not in ("utf-8", "utf-8-sig"):
            raise InputError("text that is not UTF-8 is not supported on Spark", path, hint=_PLAINER)
        if "://" in path:
            rows = self._spark.session.read.text(path).head(SAMPLE)
            layout = delimited_layout(file, (f"{line}\n" for (line,) in rows))
        else:
            with file.opened() as text:
                layout = delimited_layout(file, text)
        if layout.start > 1:
            raise InputError("lines above the header are not supported on Spark", path, layout.start, hint=_PLAINER)
        return file, layout

    def _misfit(self, layouts: list[tuple[TextFile, Layout]]) -> InputError:
        """The driver looks for the line, in the files that it can open."""
        for file, layout in (each for each in layouts if "://" not in each[0].path):
            with file.opened() as text:
                records = file.records(text, layout.delimiter, layout.skip, strict=False)
                for _ in fitted(records, layout, self.table, file.path):
                    pass
        hint = "quote a cell that holds the delimiter; an empty cell needs its delimiter too"
        return InputError("a row has more cells than the header, or fewer", self.origin, hint=hint)

    def _read(self, delimiter: str, names: list[str], paths: list[str]) -> Frame:
        read, literal, quote = self._spark.session.read, self.dialect.literal, self.options.quote
        quote = '"' if quote is None else quote
        quotes = f"(length(value) - length(replace(value, {literal(quote)}))) % 2"
        lines = read.text(paths).selectExpr("every(is_valid_utf8(value))", f"coalesce(sum({quotes}), 0)")
        is_utf8, open_quotes = lines.first()
        if is_utf8 is False:
            raise InputError("text that is not UTF-8 is not supported on Spark", self.origin, hint=_PLAINER)
        if open_quotes % 2:
            hint = f'write a " within a quoted cell as ""; if no cell is quoted, give {self.option("quote", "")}'
            raise InputError("the quotes do not match", self.origin, hint=hint)
        if open_quotes and self._spark.session.read.text(paths, lineSep="\n").where(r"value RLIKE r'(?s)\r.'").head():
            cause = "lone carriage returns are not supported on Spark where cells have several lines"
            raise InputError(cause, self.origin, hint=_PLAINER)
        # One column more than the header has catches the cells of rows that are too long.
        cells = [f"c{at}" for at in range(len(names) + 1)]
        frame = self._spark.session.read.csv(
            paths,
            ", ".join(f"{cell} STRING" for cell in [*cells, "line"]),
            sep=delimiter,
            header=self.options.header != 0,
            quote=quote,
            escape=quote,
            multiLine=open_quotes > 0,  # then one task reads a whole file
            lineSep="\n" if open_quotes else None,  # or it would change the line ends within cells
            unescapedQuoteHandling="STOP_AT_DELIMITER",
            columnNameOfCorruptRecord="line",
        )
        if open_quotes:
            frame = frame.selectExpr(*(rf"regexp_replace({cell}, r'\r\z', '') AS {cell}" for cell in cells), "line")
        bare = f"regexp_replace(line, {literal('{0}[^{0}]*{0}'.format(re.escape(quote)))}, '')" if quote else "line"
        is_short = f"length({bare}) - length(replace({bare}, {literal(delimiter)})) < {len(names) - 1}"
        is_misfit = f"{self.trimmed(cells[-1])} IS NOT NULL OR ({cells[-2]} IS NULL AND {is_short})"
        named = (f"{self.emptied(self.trimmed(c))} AS {quoted(name)}" for c, name in zip(cells, names, strict=False))
        filled = frame.where(f"trim(concat_ws('', {', '.join(cells)})) <> ''")
        return filled.selectExpr(*named, f"{is_misfit} AS {_MISFIT}")
