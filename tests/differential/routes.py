"""Compares the routed answers with those of the tableau alone, on random nearly-EL ontologies.

python -m tests.differential.routes COUNT [--seed S]
"""

from collections import Counter
from contextlib import contextmanager
from unittest import mock

import surnia
from surnia.reasoning.hybrid import dl_engines, retrieval
from surnia.reasoning.planner import questions
from tests.differential import command, generator, subject
from tests.differential.shrinking import shrink


@contextmanager
def always_splitting():
    """Has even a tiny ontology go through the strengthening and the modules."""
    with (
        mock.patch.multiple(questions, _SMALL=0, _NEARLY_EL=1),
        mock.patch.multiple(dl_engines, _LARGEST_MODULE=1),
        mock.patch.multiple(retrieval, _FEW=0),
    ):
        yield


def answers(axioms, engine):
    """The taxonomy, the types and the object property hierarchy; and the engine that classified."""
    reasoner = subject.reasoner(axioms, engine=engine, timeout=10)
    if not reasoner.is_consistent():
        return "inconsistent", "inconsistent"
    roles = reasoner.classify_object_properties()
    hierarchy = {role: (roles.ancestors(role), roles.equivalents(role)) for role in roles}
    return (subject.tables(reasoner), hierarchy), reasoner.classify().engine


def compare(seeds):
    """Prints each difference, shrunk. Returns how often each engine classified, and the "differences"."""
    counts = Counter(differences=0)
    with always_splitting():
        for seed in seeds:
            # Every fourth has more that is outside EL, so that all kinds of stand-in get their turn.
            axioms = generator.ontology("near-el", seed) if seed % 4 else generator.dl_ontology(seed // 4)
            try:
                routed, engine = answers(axioms, "auto")
                counts[engine] += 1
                if routed != answers(axioms, "dl")[0]:
                    counts["differences"] += 1
                    small = shrink(axioms, lambda each: answers(each, "auto")[0] != answers(each, "dl")[0])
                    print(f"\nseed {seed}:\n{subject.shown(small)}", flush=True)
            except surnia.LimitError:
                counts["time-outs"] += 1
                print(f"seed {seed}: no answer in time", flush=True)
    return counts


if __name__ == "__main__":
    command.run(__spec__.name, __doc__, compare)
