"""The shared suites, or for the slow ones a sample. `python -m tests.querying.suites` runs them all."""

import pytest

from tests.querying import suites

SLOW = ("destination/", "two-phase")
CASES = {
    "lubm": list(suites.lubm()),
    "ql-rewriting": [case for case in suites.ql_rewriting() if not case.named_only],
    "dllite": list(suites.dllite())[::4],
    "ontop": [case for case in suites.ontop(languages=["mapping"]) if not case.name.startswith(SLOW)],
    "ontop, beside QUDT": [case for case in suites.ontop(languages=["mapping"]) if case.name.startswith(SLOW[1])][:2],
    "owl2bench": list(suites.owl2bench()),
}


@pytest.mark.parametrize(
    "case", [pytest.param(case, id=f"{name}/{case.name}") for name, cases in CASES.items() for case in cases]
)
def test_case(case):
    suites.run(case)
