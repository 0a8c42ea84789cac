"""Random ontologies, data and queries: Horn ones against the chase, and the others against the tableau.

python -m tests.horn.comparison COUNT [--seed S] [--on duckdb sqlite rdf postgresql spark]
"""

import argparse
import copy
import traceback
import warnings
from collections import Counter

import surnia
from surnia.querying.rolling_up import IMPLIED
from tests.horn.chase import ClashError, TooLargeError
from tests.horn.questions import CLASSES, Question, Questions
from tests.horn.worlds import World
from tests.querying import databases
from tests.support import EX

LOCAL = ("duckdb", "sqlite", "rdf")
FAULTS = ("differences", "incomplete")
INCONSISTENT, TOO_LARGE = "inconsistent", "too large for the chase"


def oracle_of(world):
    """A chase, or a reasoner with the tableau alone. None if the world is inconsistent."""
    if not world.is_horn:
        tableau = world.tableau()
        return tableau if tableau.is_consistent() else None
    try:
        return world.chase()
    except ClashError:
        return None


def questions_for(world, oracle, count):
    def instances(name):
        def answers(tableau):
            return {(each.iri.replace(EX, ":"),) for each in tableau.instances(name)}

        return Question("beyond Horn", f"SELECT ?a {{ ?a a {name} }}", answers)

    if oracle is None or not world.is_horn:
        return [instances(name) for name in world.chance.sample(CLASSES, count if oracle else 1)]
    return [Questions(world.chance).any(oracle) for _ in range(count)]


def outcome(reasoner, question, oracle):
    """Its kind, and what shows it; or for a right answer, the plan's last step."""
    try:
        expected = question.answers(oracle) if oracle else INCONSISTENT
    except TooLargeError:
        return TOO_LARGE, ""
    try:
        result = reasoner.query(question.text)
        rows = (tuple(None if each is None else str(each).replace(EX, ":") for each in row) for row in result)
        found, reasons = {row for row in rows if "/owl#" not in str(row)}, result.reasons
    except surnia.InconsistentOntologyError:
        found, reasons = INCONSISTENT, ()
    except surnia.UnknownAnswerError as error:
        found, reasons = set(), error.reasons or [error]
    except Exception as error:
        return "differences", f"{question.text}\n{''.join(traceback.format_exception(error)[-4:])}"
    if found == expected and not reasons:
        if not oracle:
            return INCONSISTENT, ""
        return "right, with answers" if expected else "right, without", result.provenance.steps[-1]
    has_counts = "COUNT" in question.text and "a count may be too low" in str(reasons)
    if reasons and found != INCONSISTENT and (not oracle or has_counts or found <= expected):
        is_foreseen = not question.is_tree and all(each.cause == IMPLIED for each in reasons)
        return "shapes that cannot be folded" if is_foreseen else "incomplete", f"{question.text}\n  {reasons[0]}"
    shown = f"{question.text}\n  found    {found}\n  expected {expected}"
    return "differences", shown + ("" if found == INCONSISTENT else f"\n  {result.provenance.steps}")


def shrunk(world, question, kind, opened):
    """Without the axioms and rows that the fault does not need."""

    def still_fails(smaller):
        try:
            return outcome(opened(smaller), question, oracle_of(smaller))[0] == kind
        except (TooLargeError, StopIteration):  # the latter, where a nominal has lost its row
            return False

    for table in (None, *world.tables):
        for each in list(world.tables[table] if table else world.axioms):
            smaller = copy.deepcopy(world)
            (smaller.tables[table] if table else smaller.axioms).remove(each)
            world = smaller if still_fails(smaller) else world
    return world


def compare(seeds, places=LOCAL, *, shrink=False, questions=4):
    """Prints each fault. Returns counts, among them those of the FAULTS."""
    counts = Counter(dict.fromkeys(FAULTS, 0))
    with databases.places() as where, warnings.catch_warnings(action="ignore", category=surnia.SurniaWarning):
        for seed in seeds:
            world, place = World(seed), places[seed % len(places)]

            def opened(world, place=place):
                return world.reasoner(None if place == "rdf" else where.copier(place))

            try:
                oracle = oracle_of(world)
            except TooLargeError:
                counts[TOO_LARGE] += 1
                continue
            reasoner = opened(world)
            for question in questions_for(world, oracle, questions):
                kind, shown = outcome(reasoner, question, oracle)
                counts.update([kind, f"asked: {question.kind}", *([f"by {shown}"] if "right" in kind else [])])
                if kind in FAULTS:
                    small = shrunk(world, question, kind, opened) if shrink else world
                    shown = outcome(opened(small), question, oracle_of(small))[1] if shrink else shown
                    print(f"\nseed {seed} on {place}, {kind}:\n{small}\n{shown}", flush=True)
                    break
    return counts


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog=f"python -m {__spec__.name}", description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int)
    parser.add_argument("--seed", type=int, default=0, help="of the first world")
    parser.add_argument("--on", nargs="+", default=LOCAL, help="where the data is, in turn")
    parser.add_argument("--shrink", action="store_true", help="show the smallest world that has each fault")
    options = parser.parse_args()
    counts = compare(range(options.seed, options.seed + options.count), options.on, shrink=options.shrink)
    print(*(f"{count:>6,}  {what}" for what, count in sorted(counts.items())), sep="\n")
    raise SystemExit(int(any(counts[each] for each in FAULTS)))
