"""The identifiers of the concepts that entities stand for."""

from __future__ import annotations

import re

import numpy as np

from surnia.model.arrays import Ids, Numbers, rows
from surnia.model.table import TermTable
from surnia.snomed.identifiers import NAMESPACE

_IRI = re.escape(NAMESPACE) + "[1-9][0-9]{0,17}"


def identifiers_of(table: TermTable, entities: Ids) -> Numbers:
    """With -1 for one that is no concept."""
    text = table.concatenate(rows(entities, table.text(" ")).ravel()).decode()
    if text.count(" ") != len(entities) or not re.fullmatch(f"(?:{_IRI} )*+", text):
        is_concept = re.compile(_IRI).fullmatch
        text = " ".join(iri if is_concept(iri) else "-1" for iri in table.strings(entities))
    return np.fromstring(text.replace(NAMESPACE, ""), dtype=np.int64, sep=" ")
