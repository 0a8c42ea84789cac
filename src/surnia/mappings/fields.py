"""A column as a mapping reads it: as written in an IRI or a string, and by its value in any other literal."""

from __future__ import annotations

from dataclasses import dataclass

from surnia.datatypes.datatype_map import INTEGER_BOUNDS
from surnia.errors import InputError
from surnia.model.vocabulary import OWL, XSD
from surnia.sql import scalars as sql
from surnia.sql import terms as rdf
from surnia.sql.columns import ColumnInfo
from surnia.sql.scalars import Scalar

_TIMESTAMPS = (rdf.DATE_TIME, XSD + "dateTimeStamp")
_BY_VALUE = {*INTEGER_BOUNDS, *_TIMESTAMPS, rdf.DECIMAL, rdf.FLOAT, rdf.DOUBLE, rdf.BOOLEAN, rdf.DATE, OWL + "real"}


@dataclass(frozen=True, eq=False)
class Field:
    """Reading it adds what is odd about it to `warnings`."""

    value: Scalar
    written: Scalar | None  # if the value does not give the spelling back
    with_zone: Scalar | None
    info: ColumnInfo
    warnings: list[str]

    @property
    def kind(self) -> str:
        """Its natural datatype."""
        return self.info.kind or rdf.NATURAL_KINDS[self.value.type]

    def in_text(self) -> Scalar:
        if self.info.problem and not self.info.has_text:
            raise in_mapping(self.info.problem)
        self._warn(self.info.warning)
        return self.written or self.with_zone or self.value

    def in_name(self) -> Scalar:
        """A whole number is 42 in an IRI whatever its type, so that it names one thing in every table."""
        if self.info.untraced and self.value.type not in (sql.TEXT, sql.INTEGER):
            raise self.info.untraced
        self._warn(self.info.warning_for_iris)
        text = self.in_text()
        return sql.call("plain_number", sql.TEXT, text) if text.type in (sql.DECIMAL, sql.DOUBLE) else text

    def literal(self, kind: str | None = None) -> rdf.Term:
        if kind is not None and kind not in _BY_VALUE:
            return rdf.literal(kind, self.in_text())
        if self.info.problem:
            raise in_mapping(self.info.problem)
        self._warn(self.info.warning)
        if kind and (doubt := self.info.doubt):
            self._warn(f"{doubt.file}: {doubt.cause}, which is not of the datatype that a mapping gives; {doubt.hint}")
        value = self.with_zone or self.value
        if kind == rdf.DATE and (self.with_zone or value.type == sql.INSTANT):
            value = sql.call("before", sql.TEXT, rdf.lexical(value), sql.text("T"))
        return rdf.literal(kind or self.kind, value)

    def equal(self, other: Field) -> Scalar:
        """In a join. Cells that are written alike are equal, and codes such as 250.0 and 250.00 are not."""
        types = {self.value.type, other.value.type}
        are_codes = bool(self.written and other.written) and any(f.info.has_two_spellings for f in (self, other))
        for each in (self, other) if are_codes else ():
            self._warn(each.info.warning_for_joins if each.info.has_two_spellings else None)
        if are_codes or (sql.TEXT in types and len(types) > 1):
            return sql.equal(rdf.lexical(self.in_name()), rdf.lexical(other.in_name()))
        return sql.equal(self.value, other.value)

    def _warn(self, warning: str | None) -> None:
        if warning and warning not in self.warnings:
            self.warnings.append(warning)


def in_mapping(error: InputError) -> InputError:
    """An error about a column, with a cause that follows the name of a mapping."""
    return InputError(f"reads {error.file}, where {error.cause}", hint=error.hint)
