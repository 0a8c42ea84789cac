"""The command line of a comparison that takes only seeds."""

import argparse


def run(name, description, compare):
    """Prints the counts that `compare` returns. The exit status is 1 if there are differences or time-outs."""
    parser = argparse.ArgumentParser(prog=f"python -m {name}", description=description.splitlines()[0])
    parser.add_argument("count", type=int)
    parser.add_argument("--seed", type=int, default=0, help="of the first ontology")
    options = parser.parse_args()
    counts = compare(range(options.seed, options.seed + options.count))
    print(*(f"{count:>6,}  {what}" for what, count in counts.items()), sep="\n")
    raise SystemExit(int(bool(counts["differences"] or counts["time-outs"])))
