"""The tables of a release, and their columns as the RF2 specification names them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

ID, NUMBER, TEXT, FLAG = "BIGINT", "INTEGER", "VARCHAR", "BOOLEAN"

_VERSION = {"effectiveTime": NUMBER, "active": FLAG, "moduleId": ID}
MEMBER = {"id": TEXT, **_VERSION, "refsetId": ID, "referencedComponentId": ID}
"""What the members of all reference sets have."""


class Layout(NamedTuple):
    name: str
    columns: Mapping[str, str]  # with their SQL types
    key: tuple[str, ...] = ("id",)

    @property
    def is_reference_set(self) -> bool:
        return "refsetId" in self.columns

    @property
    def definition(self) -> str:
        """The columns as CREATE TABLE lists them."""
        return ", ".join(f'"{name}" {each}' for name, each in self.columns.items())

    @property
    def content(self) -> list[str]:
        """The columns that say something, and do not just tell which version of which row this is."""
        return [name for name in self.columns if name != "id" and name not in _VERSION]

    @property
    def subject(self) -> str:
        """The column that says what a row is about. No version of a row has another value there."""
        return next(each for each in ("referencedComponentId", "sourceId", "conceptId", "id") if each in self.columns)

    @property
    def fields(self) -> dict[str, str]:
        """Of a reference set: the columns that its pattern adds."""
        return {name: each for name, each in self.columns.items() if name not in MEMBER}


def _component(name: str, **columns: str) -> Layout:
    return Layout(name, {"id": ID, **_VERSION, **columns})


def _relationship(name: str, **target: str) -> Layout:
    return _component(
        name, sourceId=ID, **target, relationshipGroup=NUMBER, typeId=ID, characteristicTypeId=ID, modifierId=ID
    )


def _members(name: str, **fields: str) -> Layout:
    return Layout(name, {**MEMBER, **fields})


LAYOUTS = {
    each.name: each
    for each in (
        _component("concept", definitionStatusId=ID),
        _component("description", conceptId=ID, languageCode=TEXT, typeId=ID, term=TEXT, caseSignificanceId=ID),
        _relationship("relationship", destinationId=ID),
        _relationship("concrete_value", value=TEXT),
        _relationship("stated_relationship", destinationId=ID),
        _relationship("stated_concrete_value", value=TEXT),
        Layout(
            "identifier",
            {"alternateIdentifier": TEXT, **_VERSION, "identifierSchemeId": ID, "referencedComponentId": ID},
            ("identifierSchemeId", "alternateIdentifier"),
        ),
        _members("simple"),
        _members("language", acceptabilityId=ID),
        _members("owl", owlExpression=TEXT),
        _members("association", targetComponentId=ID),
        _members("attribute_value", valueId=ID),
        _members("module_dependency", sourceEffectiveTime=NUMBER, targetEffectiveTime=NUMBER),
        _members(
            "attribute_domain",
            domainId=ID,
            grouped=NUMBER,
            attributeCardinality=TEXT,
            attributeInGroupCardinality=TEXT,
            ruleStrengthId=ID,
            contentTypeId=ID,
        ),
    )
}

_BY_FIELDS = {frozenset(map(str.lower, each.fields)): each for each in LAYOUTS.values() if each.is_reference_set}
_BY_LETTER = {"c": ID, "i": NUMBER, "s": TEXT}


def reference_set_layout(header: Sequence[str], letters: str) -> Layout:
    """`letters` is the pattern in the file's name, which gives the types of the fields that no layout here has."""
    common = {name.lower() for name in MEMBER}
    fields = [name for name in header if name.lower() not in common]
    if known := _BY_FIELDS.get(frozenset(map(str.lower, fields))):
        return known
    letters = letters if len(letters) == len(fields) else "s" * len(fields)
    types = {name: _BY_LETTER[letter] for name, letter in zip(fields, letters, strict=True)}
    name = "_".join(each.lower() for each in (letters, *fields))
    return Layout(f"refset_{name}", {**MEMBER, **types})
