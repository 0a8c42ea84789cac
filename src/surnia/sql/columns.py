"""The user's tables, and what is known of their columns beyond a type.

A cell of a text file has a spelling and a value. The column holds the value. Where that does not give the spelling
back, a hidden column does, whose name is the column's with a suffix.
"""

from __future__ import annotations

from collections.abc import Iterable

from surnia.errors import InputError
from surnia.model.vocabulary import XSD
from surnia.sql.tree import Table

AS_WRITTEN = " (as written)"
WITH_ZONE = " (with its zone)"  # the lexical form of a timestamp, since SQL's own forget their zones


class ColumnInfo:
    is_inferred = False  # whether its type comes from its cells, so that another file's may differ by chance
    description = ""
    kind: str | None = None  # the datatype of its literals, if the type does not tell it
    problem: InputError | None = None  # why its values are not known, so that it is only text
    has_text = True  # whether even that is known
    warning: str | None = None
    untraced: InputError | None = None  # why its spelling is not known, though it may come from a text file
    is_nested = False  # whether it has objects or arrays of JSON, whose numbers have lost their spelling
    doubt: InputError | None = None  # why it is text, if it seems to be meant as numbers or dates
    has_two_spellings = False  # of one number, as codes have: 250.0 and 250.00
    warning_for_iris: str | None = None

    @property
    def warning_for_joins(self) -> str:
        """If it has two spellings."""
        cause = f"{self.description} spells a number in two ways, so it is joined, grouped and counted as written"
        return f"{cause}; give {self.declaring('text')} for codes, or the type decimal for amounts"

    def declaring(self, kind: str) -> str:
        """How to give it a type."""
        return f"a CAST to {kind} in the mapping's source"


class Zoned(ColumnInfo):
    """Of timestamps that are read as their lexical forms."""

    kind = XSD + "dateTime"


class Nested(ColumnInfo):
    is_nested = True


class Untraced(ColumnInfo):
    """Of a source's numbers or dates that may have been cells."""

    def __init__(self, hint: str) -> None:
        cause = "puts a number or date into an IRI, and its spelling cannot be followed through the source"
        self.untraced = InputError(cause, hint=hint)


class UserTable(Table):
    """`types` has the hidden columns too."""

    def __init__(
        self, name: tuple[str, ...], columns: Iterable[tuple[str, str, str | None]], query: str | None = None
    ) -> None:
        """From the name, the type and the reader, if any, of each column. A name that comes again gets a number."""
        super().__init__(name, {}, query=query)
        self.infos: dict[str, ColumnInfo] = {}
        for at, (column, sql_type, reader) in enumerate(columns):
            self.types[column := f"{column}:{at}" if column in self.types else column] = sql_type
            self.readers |= {column: reader} if reader else {}

    @property
    def visible(self) -> list[str]:
        hidden = {name + suffix for name in self.infos for suffix in (AS_WRITTEN, WITH_ZONE)}
        return [name for name in self.types if name not in hidden]

    def as_written(self, key: Iterable[str]) -> frozenset[str]:
        """The columns that have the spelling of some columns."""
        return frozenset(name + AS_WRITTEN if name + AS_WRITTEN in self.types else name for name in key)
