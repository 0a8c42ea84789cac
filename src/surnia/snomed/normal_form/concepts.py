"""The identifiers of the concepts that entities stand for."""

from __future__ import annotations

import re

import numpy as np

from surnia.errors import InputError
from surnia.model.arrays import Ids, rows
from surnia.model.table import TermTable
from surnia.snomed.identifiers import NAMESPACE
from surnia.snomed.normal_form.rows import Numbers

CONCEPT_IRI = re.compile(re.escape(NAMESPACE) + "[1-9][0-9]{0,17}")


def identifiers_of(table: TermTable, entities: Ids) -> Numbers:
    """Raises InputError if one is no concept."""
    text = table.concatenate(rows(entities, table.text(" ")).ravel()).decode()
    if text.count(" ") == len(entities) and re.fullmatch(f"(?:{CONCEPT_IRI.pattern} )*+", text):
        return np.fromstring(text.replace(NAMESPACE, ""), dtype=np.int64, sep=" ")
    other = min(iri for iri in table.strings(entities) if not CONCEPT_IRI.fullmatch(iri))
    hint = f"relationships are between concepts, whose IRIs are {NAMESPACE} and an identifier"
    raise InputError(f"there is no normal form, as <{other}> is not a SNOMED CT concept", hint=hint)
