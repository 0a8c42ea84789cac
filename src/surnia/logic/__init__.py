"""The textbook operations of description logic, on the terms of `surnia.model`. docs/logic.md has examples."""

from surnia.logic.definitions import expand, is_acyclic, is_definitional
from surnia.logic.interpretation import Interpretation
from surnia.logic.normal_form import nnf
from surnia.logic.text import parse, to_dl
from surnia.logic.tptp import to_tptp

__all__ = ["Interpretation", "expand", "is_acyclic", "is_definitional", "nnf", "parse", "to_dl", "to_tptp"]
