"""The same axioms and annotations as ROBOT, on published ontologies and on random ones."""

import gzip
import subprocess
from pathlib import Path

import pytest

from benchmarks import robot
from benchmarks.release import CHAINS as RELEASES
from benchmarks.release import differences
from surnia.formats.loading import load_store
from tests.oracles import saturation
from tests.release.cases import CHAINS, tangle
from tests.release.test_equivalence import logical
from tests.support import shared

pytestmark = pytest.mark.peers


def command(chain, source, target):
    first, *rest = chain.split()
    return [first, "-i", str(source), *rest, "-o", str(target)]


@pytest.mark.parametrize("chain", RELEASES.values(), ids=RELEASES)
@pytest.mark.parametrize("name", ["pato-base.owl", "fly-anatomy.ofn", "go-2013.obo"])
def test_published_ontologies(name, chain, surnia):
    Path(name).write_bytes(gzip.decompress(shared(f"ontologies/{name}.gz").read_bytes()))
    subprocess.run(robot.command(*command(chain, name, "robot.ofn")), check=True)
    assert surnia(*command(chain, name, "ours.ofn")).status == 0
    assert differences(Path("ours.ofn"), Path("robot.ofn")) == []


def test_random_ontologies_differ_only_where_robot_loses_something(surnia, write):
    cases = [
        (chain, write(f"{number}-{seed}.ofn", tangle(f"{chain} {seed}"), base=""))
        for number, chain in enumerate(CHAINS)
        for seed in range(25)
    ]
    Path("lines").write_text("\n".join("\t".join(command(chain, name, f"robot-{name}")) for chain, name in cases))
    subprocess.run(["java", "-cp", robot.JAR, Path(__file__).with_name("Batch.java"), "lines"], check=True)
    unexplained, same = [], 0
    for chain, name in cases:
        assert surnia(*command(chain, name, "ours.ofn")).status == 0
        if found := differences(Path("ours.ofn"), Path(f"robot-{name}")):
            before, after = (logical(load_store([each])) for each in (name, f"robot-{name}"))
            if all(saturation.entails(list(after), each) for each in before - after):
                unexplained.append((chain, name, found))
        same += not found
    assert not unexplained
    assert same > len(cases) / 2
