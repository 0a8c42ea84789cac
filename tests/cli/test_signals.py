"""However a process ends, its status is no answer, and it leaves nothing behind."""

import os
import signal
import subprocess
import sys

import pytest

# The command is replaced by some lines.
SCRIPT = """
import os, signal, sys, tempfile, threading, time
from surnia import cli
from surnia.cli.commands import classify
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
NUMBER = {number}
def run(job):
    job.folder = tempfile.TemporaryDirectory()
{lines}
    job.output.lines(["an answer"])
    return 1
classify.run = run
cli.run()
"""
LATER = "threading.Timer(0.1, os.kill, [os.getpid(), NUMBER]).start()"
RECURSIVE = "WITH RECURSIVE t(n) AS (SELECT 1 UNION SELECT n + 1 FROM t) SELECT count(*) FROM t"
PHASES = {
    "swallowed": ["try: signal.raise_signal(NUMBER)", "except BaseException: pass"],
    "replaced": ["try: signal.raise_signal(NUMBER)", "finally: raise RuntimeError"],
    "in a finaliser": ["type('T', (), {'__del__': lambda _: signal.raise_signal(NUMBER)})()"],
    "twice": ["try: signal.raise_signal(NUMBER)", "finally: signal.raise_signal(NUMBER); os.remove('clinic.ofn')"],
    **{
        f"forward chaining on {threads} threads": [
            "from surnia.rl.tables import Tables",
            f"job.monitor.limits.max_threads = {threads}",
            "tables = Tables(job.monitor)",
            LATER,
            f"with tables.evaluating(): tables.run({RECURSIVE!r})",
        ]
        for threads in (1, 2)
    },
}


def ended(folder, lines, number=0):
    (folder / "tmp").mkdir()
    script = SCRIPT.format(number=int(number), lines="\n".join(f"    {line}" for line in lines))
    words, environment = [sys.executable, "-c", script, "classify", "clinic.ofn"], {"TMPDIR": str(folder / "tmp")}
    done = subprocess.run(words, capture_output=True, text=True, timeout=60, env=os.environ | environment)
    assert not done.stdout and not os.listdir(folder / "tmp")
    return done.returncode, done.stderr


@pytest.mark.parametrize("phase", PHASES)
@pytest.mark.parametrize(("number", "word"), [(signal.SIGINT, "interrupted"), (signal.SIGTERM, "terminated")])
def test_a_signal_decides_the_status(write, tmp_path, phase, number, word):
    assert ended(tmp_path, PHASES[phase], number) == (128 + number, f"{word}\n")
    assert os.path.exists("clinic.ofn") == (phase != "twice")


def test_a_hang_up_cleans_up_too(write, tmp_path):
    assert ended(tmp_path, ["signal.raise_signal(NUMBER)"], signal.SIGHUP) == (129, "hung up\n")


@pytest.mark.parametrize("line", ["1 / 0", "import surnia_absent", "raise RecursionError('\\x1b[2J')"])
def test_a_crash_is_no_answer(write, tmp_path, line):
    status, message = ended(tmp_path, [line])
    assert status == 70 and "Traceback" in message and "internal error" in message and "\x1b" not in message
