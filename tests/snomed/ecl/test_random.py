"""The evaluator against a naive one. `python -m tests.snomed.ecl.test_random 50` tries more releases."""

import random
import sys
import tempfile
from pathlib import Path

import pytest

from surnia.monitoring.monitor import Monitor
from surnia.snomed.ecl.answering import answer
from surnia.snomed.ecl.parser import parse
from surnia.snomed.rf2.release import Release
from tests.snomed.ecl.naive import World


@pytest.mark.parametrize("seed", range(4))
def test_answers_are_those_of_the_definitions(seed, tmp_path):
    world, sizes = World(random.Random(seed)), set()
    release = Release([world.write(tmp_path)])
    for _ in range(120):
        text, expected = world.expression(2)
        assert list(answer(release, parse(text), Monitor())) == sorted(expected), text
        sizes.add(len(expected))
    assert len(sizes) > 8


if __name__ == "__main__":
    for number in range(int(sys.argv[1])):
        with tempfile.TemporaryDirectory() as folder:
            test_answers_are_those_of_the_definitions(100 + number, Path(folder))
