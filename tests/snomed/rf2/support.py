"""Small releases, and the one in datasets."""

import re
import warnings

import surnia
from surnia import model as m
from surnia.snomed import identifiers as sct
from tests.support import ROOT

DRAGONS = ROOT / "datasets/dragons"
WING_DISORDER, TORN_WING, GRAY_SCALE = 100000169999999103, 100000189999999108, 100000219999999109


def load(*paths, **options):
    with warnings.catch_warnings(action="ignore", category=surnia.SurniaWarning):
        return surnia.load(*paths, **options)


def logical(ontology):
    """Its logical axioms as text, with ids for IRIs."""
    texts = (str(each) for each in ontology if isinstance(each, m.LogicalAxiom))
    return {re.sub(f"<{sct.NAMESPACE}([0-9]+)>", r":\1", text) for text in texts}


def concepts(*ids, **cells):
    return [{"id": each, **cells} for each in ids]


def axiom(id, text, **cells):
    return {"id": id, "referencedComponentId": re.search("[0-9]+", text)[0], "owlExpression": text, **cells}


def file_in(folder, part):
    (path,) = folder.rglob(f"*{part}*.txt")
    return path


def with_cell(path, line, column, value):
    rows = [each.split("\t") for each in path.read_text().splitlines()]
    rows[line - 1][rows[0].index(column)] = value
    path.write_text("".join("\t".join(row) + "\n" for row in rows))
