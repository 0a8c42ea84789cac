"""Runs the W3C's OWL 2 test cases for the Direct Semantics."""

from typing import NamedTuple

import surnia
from surnia.formats.loading import load_store
from tests.support import manifest, shared

_VERDICTS = {"consistency", "inconsistency", "positive-entailment", "negative-entailment"}


class Case(NamedTuple):
    """One case in one of its syntaxes."""

    name: str
    extension: str
    types: frozenset

    def __str__(self):
        return f"{self.name}.{self.extension}"

    def wrong_verdicts(self, **options):
        """Raises UnknownAnswerError where there is no verdict."""
        folder = shared("conformance/owl2/cases") / self.name
        premise = surnia.load(folder / f"premise.{self.extension}")
        reasoner = surnia.Reasoner(premise, **options)

        def follows(stem):
            store = load_store([folder / f"{stem}.{self.extension}"], context=premise.store)
            return reasoner.entails(surnia.Ontology.of_store(store))

        checks = {
            "consistency": reasoner.is_consistent,
            "inconsistency": lambda: not reasoner.is_consistent(),
            "positive-entailment": lambda: follows("conclusion"),
            "negative-entailment": lambda: not follows("nonconclusion"),
        }
        return [kind for kind in sorted(self.types) if not checks[kind]()]


def cases(status):
    """The DL cases of a status that have a verdict."""
    return [
        Case(row["id"], file.removeprefix("premise."), types)
        for row in manifest("conformance/owl2/manifest.tsv")
        if row["status"] == status and "direct" in row["semantics"] and "DL" in row["species"]
        if (types := frozenset(row["types"].split(",")) & _VERDICTS)
        for file in row["files"].split(",")
        if file.startswith("premise.")
    ]
