"""The completion scripts, in the shells themselves."""

import os
import select
import subprocess
import time

import pytest

from surnia.cli import main
from surnia.cli.parser import COMMANDS
from tests.programs import program

pty = pytest.importorskip("pty")

# What is typed before the tab key, and what the line is afterwards.
LINES = {
    "surnia clas": "surnia classify",
    "surnia --ver": "surnia --version",
    "surnia classify cli": "surnia classify clinic.ofn",
    "surnia classify a.ofn b.ofn cli": "surnia classify a.ofn b.ofn clinic.ofn",
    "surnia query a.ofn --query q.rq --catalog=cli": "surnia query a.ofn --query q.rq --catalog=clinic.ofn",
    "surnia extract --prefix p a.ofn cli": "surnia extract --prefix p a.ofn clinic.ofn",
    "surnia reason -i a.ofn --rel": "surnia reason -i a.ofn --relax",
    "surnia classify clinic.ofn --prop": "surnia classify clinic.ofn --properties",
    "surnia check clinic.ofn --properti": "surnia check clinic.ofn --properti",
    "surnia classify --engine a": "surnia classify --engine auto",
    "surnia classify --engine=a": "surnia classify --engine=auto",
    "surnia classify --threads cli": "surnia classify --threads cli",
    "surnia classify --stats cli": "surnia classify --stats clinic.ofn",
    "surnia profile --require Q": "surnia profile --require QL",
    "surnia serve --mapping cli": "surnia serve --mapping clinic.ofn",
    "surnia completion fi": "surnia completion fish",
}
SHELLS = {
    "bash": (["--norc", "--noprofile"], ""),
    "zsh": (["-f"], "autoload -U compinit; compinit -u -D; "),
}


@pytest.fixture
def script(write, tmp_path, capsys):
    def script(shell):
        assert main(["completion", shell]) == 0
        (path := tmp_path / "script").write_text(capsys.readouterr().out)
        return path

    return script


def environment(home):
    return {"PATH": os.environ["PATH"], "HOME": str(home), "TERM": "dumb"}


@pytest.mark.parametrize("shell", SHELLS)
def test_the_tab_key_completes(shell, script, tmp_path):
    """A function stands in for the command, and records the line that it is called with."""
    arguments, setting_up = SHELLS[shell]
    typed = [f'{setting_up}source {script(shell)}; surnia() {{ echo "surnia $*" >> lines; }}']
    typed += [f"{line}\t" for line in LINES]
    keyboard, terminal = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    words = [program(shell), *arguments, "-i"]
    with subprocess.Popen(words, **streams, env=environment(tmp_path), start_new_session=True) as process:
        try:
            deadline, screen = time.monotonic() + 60, b""
            os.write(keyboard, "".join(f"{line}\n" for line in [*typed, "exit"]).encode())
            while process.poll() is None:
                assert time.monotonic() < deadline, screen
                if select.select([keyboard], [], [], 0.05)[0]:
                    screen += os.read(keyboard, 1 << 16)
        finally:
            process.kill()
            os.close(keyboard)
            os.close(terminal)
    assert (tmp_path / "lines").read_text().splitlines() == list(LINES.values()), screen


def test_fish_completes(script, tmp_path):
    asking = "; ".join(f"echo (complete -C '{line}' | string split -f1 \\t)" for line in [*LINES, "surnia "])
    words = [program("fish"), "--no-config", "-c", f"function surnia; end; source {script('fish')}; {asking}"]
    done = subprocess.run(words, capture_output=True, text=True, env=environment(tmp_path), timeout=60)
    *offers, commands = done.stdout.splitlines()
    assert offers == ["" if after == before else after.split()[-1] for before, after in LINES.items()]
    assert (set(commands.split()), done.stderr) == (set(COMMANDS), "")
