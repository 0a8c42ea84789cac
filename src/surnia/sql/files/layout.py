"""Where a table begins in a file or sheet, and what parts its cells, unless the options say so.

DuckDB's sniffer is not asked: where a row is too short or too long, it takes the rows above it for a title, and drops
them. Here only rows that cannot be a header are passed over, and a header that could be data is an error.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise, takewhile
from typing import NamedTuple

from surnia.errors import InputError
from surnia.sql.files.options import Table, option
from surnia.sql.files.shapes import FIGURE, MISSING
from surnia.sql.files.text import Record, TextFile

SAMPLE = 200  # rows from which a layout is found
_REMARKS = ("#", "!", "//", "%")
_YEAR = "(1[89]|20)[0-9]{2}"
_UNIT = r"[(\[].*[)\]]|[kmµ]?g|[kcm]m|m[lL]|mmHg|°[CF]|%|years|days|\w+/\w+"
# Kinds of cells whose letters differ from row to row: a UUID or a hash, an address, a truth value, a code as in ICD-10.
_KINDS = ("(?i)[0-9a-f-]{32,}", r"\S+@\S+[.]\w+", r"https?://\S+", "(?i)true|false", r"[A-Z]\d\d([.]?\d{1,2})?")


class Layout(NamedTuple):
    names: list[str]
    start: int  # the line of the header, or of the first row if there is none
    skip: int  # lines before the first row of data
    delimiter: str = ","
    unnamed: int = 0  # further cells of the header, with nothing in them or in the first rows below them


def delimited_layout(file: TextFile, text: Iterator[str]) -> Layout:
    """The delimiter is the one that gives most rows the same number of cells, and more than one."""
    options = file.options
    lines = _sampled(text, options)
    if "\0" in "".join(lines[:1]):  # as in UTF-16 without its mark
        raise file.misread()
    declared = re.match(r'"?sep=(.)"?[\r\n]', "".join(lines[:1]))
    skip = options.skip if options.skip is not None else int(bool(declared))
    if options.skip is None and options.header in (None, 1):  # a remark may have an odd quote
        skip = max(skip, next((at for at, line in enumerate(lines) if not line.startswith(_REMARKS)), 0) - 1)
    elif options.skip is None and options.header == 0:
        skip += _remarks_above_data(lines[skip:])
    choices = []
    for delimiter in options.delimiter or (declared[1] if declared else "\t;,|"):
        rows = [(n, [c.strip() for c in cells]) for n, cells in file.records(lines, delimiter, skip, strict=False)]
        _require_rows(rows, file.path)
        width, at = _usual_width(rows), _header_row(rows, options)
        has_words = not all(re.fullmatch(r"[-+\d.]*", cell) for cell in rows[at][1])
        is_plausible = width > 1 and (options.header is not None or has_words)
        share = sum(len(cells) == width for _, cells in rows) / len(rows)
        choices.append(((is_plausible or width == 1, is_plausible, share, width), delimiter, rows))
    _, delimiter, rows = max(choices, key=lambda choice: choice[0])
    layout = layout_of(rows, file.table, options, file.path, trims=True)
    return layout._replace(delimiter=delimiter, skip=min(layout.skip, len(lines)))


def layout_of(rows: list[Record], table: str, options: Table, path: str, *, trims: bool) -> Layout:
    """From the first rows that are not blank. With `trims`, a delimiter that ends each line makes no column."""
    _require_rows(rows, path)
    at, height = _header_row(rows, options), 1 if options.header is None else int(options.header)
    (line, header), body = rows[at], rows[at + height :]
    if options.header is None:
        _require_names(rows[at], body, table, path)
        _require_one_header(rows[at], body, table, path)
    while trims and height and not header[-1] and not any(any(cells[len(header) - 1 :]) for _, cells in body):
        header = header[:-1]  # after a delimiter that ends each line
    names = [cell if cell and height else f"column{number}" for number, cell in enumerate(header, 1)]
    if twice := [each for each, times in Counter(map(str.lower, names)).items() if times > 1]:
        hint = f"rename one, or number the columns: {option(table, 'header', 'false')} {option(table, 'skip', line)}"
        raise InputError(f"two columns are named {twice[0]}", path, line, hint=hint)
    return Layout(names, line, body[0][0] - 1 if body else 1 << 62, unnamed=len(rows[at][1]) - len(names))


def widened(records: Iterable[Record], layout: Layout) -> Layout:
    """With those unnamed columns that have a cell further down."""
    width = len(layout.names)
    rest = (cells[width : width + layout.unnamed] for _, cells in records)
    more = max((at for cells in rest for at, cell in enumerate(cells, 1) if cell.strip()), default=0)
    return layout._replace(names=[*layout.names, *(f"column{width + at + 1}" for at in range(more))])


def fitted(records: Iterable[Record], layout: Layout, table: str, path: str) -> Iterator[list[str]]:
    """The rows of data, each as wide as the header."""
    width = len(layout.names)
    for line, cells in records:
        if len(cells) < width:
            hint = f"an empty cell needs its delimiter too; to leave out notes, give {option(table, 'comment', 'TEXT')}"
        elif "".join(cells[width:]).strip():
            hint = (
                f"quote a cell that holds the delimiter, or name its column; or give {option(table, 'skip', 'LINES')} "
                "for lines above the header, or delimiter=SIGN"
            )
        else:
            yield cells[:width]
            continue
        cause = f"this row has {len(cells)} cell{'s' if len(cells) > 1 else ''}, and the header {width}"
        raise InputError(cause, path, line, hint=hint)


def _sampled(text: Iterator[str], options: Table) -> list[str]:
    """The first lines, however many remarks stand above the table."""
    lines, marks = list(islice(text, options.skip or 0)), (*_REMARKS, options.comment or "#")
    for line in text:
        if line.strip() and not line.startswith(marks):
            return [*lines, line, *islice(text, SAMPLE + int(options.header or 0))]
        lines.append(line)
    return lines


def _remarks_above_data(lines: list[str]) -> int:
    """Where there is no header. A row may begin with # too, but it has as many delimiters as the others."""
    row = next((line for line in lines if line.strip() and not line.startswith(_REMARKS)), "")
    sign = max("\t;,|", key=row.count)
    is_remark = (
        line.startswith(_REMARKS) and (line.count(sign) != row.count(sign) or line.startswith("# ")) for line in lines
    )
    return sum(takewhile(bool, is_remark)) if row else 0


def _require_rows(rows: list[Record], path: str) -> None:
    if not rows:
        raise InputError("is empty, and a table needs at least a header", path)


def _usual_width(rows: list[Record]) -> int:
    widths = Counter(len(cells) for _, cells in rows)
    return max(widths, key=lambda each: (widths[each], each))


def _header_row(rows: list[Record], options: Table) -> int:
    """Titles and notes are short. One of several cells must not be a header that is too short for its rows."""
    if options.skip is not None or options.header == 0:
        return 0
    width, most = _usual_width(rows), max(sum(map(bool, cells)) for _, cells in rows)
    short = [
        len(cells) < width or (most > 1 and bool(cells[0]) and not any(cells[max(most // 2, 1) :])) for _, cells in rows
    ]
    for at, (line, cells) in enumerate(rows):
        if (below := next((n for n in range(at + 1, len(rows)) if not short[n]), None)) is None:
            return 0 if short[at] else at
        is_remark = cells[0].startswith(_REMARKS) or rows[below][0] - line > below - at  # or a blank line follows
        is_header_below = _names_figures(rows[below][1], rows[below + 1 :])
        if short[at]:
            is_plain = not any(cells[1:]) or cells[0].endswith(":") or any(re.fullmatch(FIGURE, c) for c in cells)
            is_note = is_plain or is_remark or is_header_below
        else:
            is_remark = is_remark or sum(map(bool, cells)) == 1
            is_comment = width == 1 and cells[0].startswith("# ")
            is_note = is_comment or (is_remark and is_header_below and _are_names(rows[below][1]))
        if not is_note:
            return at
    return 0


def _are_names(cells: list[str]) -> bool:
    """And not units."""
    return all(cells) and not any(re.fullmatch(_UNIT, cell) for cell in cells)


def _below(body: list[Record], at: int) -> list[str]:
    return [cells[at] for _, cells in body if at < len(cells) and not re.fullmatch(MISSING, cells[at])]


def _above_figures(cells: list[str], body: list[Record]) -> list[str]:
    """The words among some cells that have only figures below them."""
    return [
        cell
        for at, cell in enumerate(cells)
        if not re.fullmatch(f"{MISSING}|[^/]*[0-9][0-9.].*|[^a-z]*[0-9].*", cell)
        and (below := _below(body, at))
        and all(re.fullmatch(FIGURE, each) for each in below)
    ]


def _names_figures(cells: list[str], body: list[Record]) -> bool:
    """Whether a row is evidently a header."""
    return bool(_above_figures(cells, body)) and not any(re.fullmatch(FIGURE, cell) for cell in cells)


def _shape(cell: str) -> str:
    """The same for all numbers, and for dates or codes that differ in their digits alone."""
    if re.fullmatch(r"[-+]?\d*[.,]?\d+", cell):
        return "0"
    return next((kind for kind in _KINDS if re.fullmatch(kind, cell)), None) or re.sub(r"\d+", "0", cell)


def _require_names(header: Record, body: list[Record], table: str, path: str) -> None:
    """A name is unlike the cells below it. Years and dates do name columns of numbers."""
    line, names = header
    numbers = [float(name) for name in names if re.fullmatch(r"[0-9]+([.][0-9]+)?", name)]
    are_steps = len(numbers) > 1 and all(first < second for first, second in pairwise(numbers))  # as ages or doses are
    if _names_figures(names, body) or (are_steps and _above_figures(names, body)):
        return
    for at, name in enumerate(names):
        below = _below(body, at)
        if re.fullmatch(_YEAR, name):
            is_alike = bool(below) and all(re.fullmatch(_YEAR, each) for each in below)
        elif _shape(name) != name or name == "0":
            is_alike = 2 * sum(_shape(each) == _shape(name) for each in below) > len(below)
        else:
            is_alike = below.count(name) > max(len(below) // 4, 1) and all(cells != names for _, cells in body)
        if is_alike or (not body and re.fullmatch(FIGURE, name)):
            hint = f"give {option(table, 'header', 'false')} if there is no header, or header=true if this is one"
            raise InputError(f"the header looks like a row of data, in column {at + 1}", path, line, hint=hint)


def _require_one_header(header: Record, body: list[Record], table: str, path: str) -> None:
    """A first row with no figures, and with words above columns of figures, holds units or the real header."""
    if len(body) < 2 or not _names_figures(body[0][1], body[1:]):
        return
    line, first = body[0]
    words = _above_figures(first, body[1:])
    has_gaps = not all(header[1]) or not first[0] or len(words) == sum(map(bool, first)) < len(first)
    if len(words) > 1 or has_gaps or re.fullmatch(_UNIT, words[0]):
        cause = f"this row has {', '.join(map(repr, words[:3]))} above figures, as units or a second header would"
        units = option(table, "header", 2)
        hint = f"give {units} for units, skip={line - 1} if it has the names, or header=true if data"
        raise InputError(cause, path, line, hint=hint)
