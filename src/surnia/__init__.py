"""Surnia: an OWL 2 reasoner suite. Start with `load` and `Reasoner`."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from surnia.errors import (
    ClashError,
    IncompleteWarning,
    InconsistentOntologyError,
    InputError,
    LimitError,
    OutputError,
    SurniaError,
    SurniaWarning,
    UnknownAnswerError,
    UnknownNameError,
    UnsatisfiableConceptError,
)

if TYPE_CHECKING:
    from surnia import logic, model
    from surnia.explain.countermodel.counterexample import Counterexample
    from surnia.explain.explanation import Explanation
    from surnia.explain.findings import Finding, Justification, ProofStep, Repair, Statement
    from surnia.model.reason import Reason
    from surnia.ontology import Ontology, load
    from surnia.profiles.report import ProfileReport
    from surnia.profiles.violations import Violation, ViolationGroup
    from surnia.querying.materialization import Materialization
    from surnia.querying.result import QueryResult
    from surnia.reasoner import Reasoner, profile
    from surnia.results.answers import Answer, ResultSet
    from surnia.results.realization import Realization
    from surnia.results.taxonomy import Taxonomy
    from surnia.snomed.ecl.opening import OpenRelease, open_release
    from surnia.snomed.ecl.result import EclResult
    from surnia.snomed.normal_form.result import NormalForm
    from surnia.sql.files.options import Table
    from surnia.tabulation.result import Tabulation

__version__ = "0.1.0"

__all__ = [
    "Answer",
    "ClashError",
    "Counterexample",
    "EclResult",
    "Explanation",
    "Finding",
    "IncompleteWarning",
    "InconsistentOntologyError",
    "InputError",
    "Justification",
    "LimitError",
    "Materialization",
    "NormalForm",
    "Ontology",
    "OpenRelease",
    "OutputError",
    "ProfileReport",
    "ProofStep",
    "QueryResult",
    "Realization",
    "Reason",
    "Reasoner",
    "Repair",
    "ResultSet",
    "Statement",
    "SurniaError",
    "SurniaWarning",
    "Table",
    "Tabulation",
    "Taxonomy",
    "UnknownAnswerError",
    "UnknownNameError",
    "UnsatisfiableConceptError",
    "Violation",
    "ViolationGroup",
    "load",
    "logic",
    "model",
    "open_release",
    "profile",
]

# Imported on first use, so that a command pays only for what it needs.
_HOMES = {
    "Answer": "results.answers",
    "Counterexample": "explain.countermodel.counterexample",
    "EclResult": "snomed.ecl.result",
    "Explanation": "explain.explanation",
    "Finding": "explain.findings",
    "Justification": "explain.findings",
    "Materialization": "querying.materialization",
    "NormalForm": "snomed.normal_form.result",
    "Ontology": "ontology",
    "OpenRelease": "snomed.ecl.opening",
    "ProfileReport": "profiles.report",
    "ProofStep": "explain.findings",
    "QueryResult": "querying.result",
    "Realization": "results.realization",
    "Reason": "model.reason",
    "Reasoner": "reasoner",
    "Repair": "explain.findings",
    "ResultSet": "results.answers",
    "Statement": "explain.findings",
    "Table": "sql.files.options",
    "Tabulation": "tabulation.result",
    "Taxonomy": "results.taxonomy",
    "Violation": "profiles.violations",
    "ViolationGroup": "profiles.violations",
    "load": "ontology",
    "open_release": "snomed.ecl.opening",
    "profile": "reasoner",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in ("logic", "model"):
            import_module("numpy")  # first, for the reason that cli/parser.py gives
            return import_module(f"surnia.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'surnia' has no attribute {name!r}")
        return getattr(import_module(f"surnia.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
