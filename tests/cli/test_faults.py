"""Whatever stops a command, it says so, and an earlier output file stays whole."""

import os
import re
import signal
import subprocess
import sys

import pytest

from tests.support import ROOT

resource = pytest.importorskip("resource")

DATA = ROOT / "datasets"
CLINICAL = str(DATA / "clinical.ofn")
TABLES = [
    f"--mapping={DATA}/clinic/clinic.obda",
    *(f"--table={DATA}/clinic/{n}.csv" for n in ("patients", "diagnoses")),
]
COMMANDS = {
    "out.tsv": ["classify", CLINICAL, "--engine=dl"],
    "out.obo": ["reason", CLINICAL, "--relax", "--reduce"],
    "out.owl": ["extract", CLINICAL, "--method=BOT", "--term=pericarditis"],
    "out.html": ["report", CLINICAL],
    "out.md": ["explain", str(DATA / "faulty" / "zoo.ofn")],
    "out.csv": ["query", CLINICAL, *TABLES, f"--query={DATA}/clinic/heart.rq"],
    "out.nt": ["materialize", str(DATA / "building.ttl")],
}
EACH_COMMAND = pytest.mark.parametrize("output", COMMANDS, ids=[words[0] for words in COMMANDS.values()])
EARLIER = "an earlier result\n"

# Sends itself a signal just within the phase that it is told.
_SIGNALLED = """
import contextlib, os, signal, sys
from surnia import cli
from surnia.monitoring.monitor import Monitor

number, wanted, phase = int(sys.argv.pop(1)), sys.argv.pop(1), Monitor.phase
signal.signal(signal.SIGINT, signal.default_int_handler)

@contextlib.contextmanager
def signalled(self, name):
    with phase(self, name):
        if name == wanted:
            os.kill(os.getpid(), number)
        yield

Monitor.phase = signalled
cli.run()
"""


@pytest.fixture
def attempt(output, tmp_path):
    """Runs the command over an earlier result, which must survive. Returns the status and standard error."""

    def attempt(*options, start=("-m", "surnia"), **settings):
        (tmp_path / output).write_text(EARLIER)
        words = [sys.executable, *start, *COMMANDS[output], "-o", output, *options]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, timeout=120, **settings)
        assert "Traceback" not in done.stderr
        assert (os.listdir(tmp_path), (tmp_path / output).read_text()) == ([output], EARLIER), done.stderr
        return done.returncode, done.stderr

    return attempt


@EACH_COMMAND
def test_a_full_disk(attempt, output):
    # Python would leave a module's cached bytecode cut short, for all later runs.
    start = ("-c", "import sys; sys.dont_write_bytecode = True; from surnia.cli import run; run()")
    status, message = attempt(start=start, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40, 40)))
    assert status == 2 and re.search(r"^error: .*cannot be written", message, re.MULTILINE), message


@EACH_COMMAND
def test_a_memory_limit(attempt):
    status, message = attempt("--max-memory=1M")
    assert status == 3 and "memory limit" in message, message


@EACH_COMMAND
def test_a_target_that_cannot_be_written(output, surnia):
    os.mkdir(output)
    status, _, message = surnia(*COMMANDS[output], "-o", output)
    assert status == 2 and re.search(rf"^error: {output}: ", message, re.MULTILINE), message
    assert os.listdir(output) == []


@pytest.mark.slow
@EACH_COMMAND
def test_a_signal_in_each_phase(attempt, output, surnia):
    stats = surnia(*COMMANDS[output], "-o", output, "--stats").err
    os.remove("clinic.ofn")
    phases = [name for name in re.findall(r"^(\w.*?) +[\d.]+ s$", stats, re.MULTILINE) if name != "in all"]
    assert {"reading", "writing"} <= set(phases)
    for turn, phase in enumerate(phases):
        number = (signal.SIGINT, signal.SIGTERM)[(turn + len(output)) % 2]
        status, message = attempt(start=("-c", _SIGNALLED, str(int(number)), phase))
        assert status == 128 + number, phase
        assert message.endswith("interrupted\n" if number == signal.SIGINT else "terminated\n"), phase
