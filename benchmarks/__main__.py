"""Times whole processes beside the peers, checks the answers, and prints tables. Run nothing else meanwhile."""

from __future__ import annotations

import argparse
import sys

from benchmarks import (
    classification,
    cohorts,
    ecl,
    edits,
    explanation,
    extraction,
    materialization,
    queries,
    release,
    scaling,
    serving,
    snomed,
)
from benchmarks.harness import WORK, WrongAnswerError

BENCHMARKS = {
    "clinical": classification.clinical,
    "published": classification.published,
    "start-up": classification.start_up,
    "profile": classification.profile,
    "konclude": classification.konclude,
    "uberon": classification.uberon,
    "hermit": classification.hermit,
    "normal-form": snomed.main,
    "ecl": ecl.main,
    "edits": edits.main,
    "queries": queries.main,
    "cohorts": cohorts.main,
    "materialization": materialization.main,
    "explanation": explanation.main,
    "extraction": extraction.main,
    "release": release.main,
    "serving": serving.main,
    "scaling": scaling.main,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=f"default: all of {', '.join(BENCHMARKS)}")
names = parser.parse_args().names or list(BENCHMARKS)
if unknown := [name for name in names if name not in BENCHMARKS]:
    parser.error(f"there is no benchmark {unknown[0]}")
WORK.mkdir(parents=True, exist_ok=True)
try:
    for name in names:
        BENCHMARKS[name]()
except WrongAnswerError as error:
    sys.exit(f"wrong answer: {error}")
