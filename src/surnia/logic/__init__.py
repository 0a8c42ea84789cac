"""The textbook operations of description logic, on the terms of `surnia.model`. docs/logic.md has examples."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from surnia.logic.definitions import expand, is_acyclic, is_definitional
    from surnia.logic.interpretation import Interpretation
    from surnia.logic.normal_form import nnf
    from surnia.logic.text import parse, to_dl
    from surnia.logic.tptp import to_tptp

__all__ = ["Interpretation", "expand", "is_acyclic", "is_definitional", "nnf", "parse", "to_dl", "to_tptp"]

# Imported on first use, so that a command pays only for what it needs.
_HOMES = {
    **dict.fromkeys(("expand", "is_acyclic", "is_definitional"), "definitions"),
    **dict.fromkeys(("parse", "to_dl"), "text"),
    "Interpretation": "interpretation",
    "nnf": "normal_form",
    "to_tptp": "tptp",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'surnia.logic' has no attribute {name!r}")
        return getattr(import_module(f"surnia.logic.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
