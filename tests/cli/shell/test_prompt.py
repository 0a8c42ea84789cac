import os
import select
import signal
import stat
import subprocess
import sys
import time
from pathlib import Path

import pytest
from prompt_toolkit.application import create_app_session
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput

from surnia import model as m
from surnia.cli import signals
from surnia.cli.job import Job
from surnia.cli.parser import build
from surnia.cli.shell.completion import LineCompleter
from surnia.cli.shell.prompt import converse
from surnia.cli.shell.session import Session
from surnia.formats.phrases import term_of
from tests.support import EX

pty = pytest.importorskip("pty")

LABELS = {
    "Crohn": "Crohn's disease",
    "Twin1": "twin",
    "Twin2": "twin",
    "Some": "some",
    "Odd": "odd \x1b[31m<b>",
    "Quoted": "the '90s' (decade)",
    "Street": "Straße İ",
}
ADD = "add Heart SubClassOf Disease --no-check\r"


@pytest.fixture
def session(write, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setattr(signals, "survive_ctrl_c", lambda: None)
    axioms = [f'Declaration(Class(:{key})) AnnotationAssertion(rdfs:label :{key} "{LABELS[key]}")' for key in LABELS]
    axioms += [f"Declaration(Class(<http://purl.obolibrary.org/obo/GO_{number}>))" for number in range(1000, 1200)]
    return Session(Job(build(["shell"]).parse_args(["shell", write("in.ofn", "\n".join(axioms))])), interactive=True)


@pytest.fixture
def offers(session):
    completer = LineCompleter(session)

    def lines(text):
        found = completer.get_completions(Document(text), CompleteEvent())
        return [text[: len(text) + each.start_position] + each.text for each in found]

    return lines


@pytest.fixture
def typing(session, capsys):
    def run(keys):
        session.has_ended = False
        with create_pipe_input() as pipe, create_app_session(pipe, DummyOutput()):
            pipe.send_text(keys)
            pipe.close()
            assert converse(session) == 0
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("ent", ["entails"]),
        ("help un", ["help undo"]),
        ("explain --no", ["explain --notation"]),
        ("save cli", ["save clinic.ofn"]),
        ("ask 'heart d", ["ask 'heart disease'"]),
        ("ask heart d", ["ask 'heart disease'"]),
        ("ask HeartD", ["ask 'heart disease'"]),
        ("ask site some (HEA", ["ask site some (Heart", "ask site some ('heart disease'"]),
        ("ask 'heart disease' and 's dis", ["ask 'heart disease' and 'Crohn's disease'"]),
        ("ask 'Crohn's d", ["ask 'Crohn's disease'"]),
        ("entails Heart subc", ["entails Heart SubClassOf"]),
        ("ask twi", ["ask Twin1", "ask Twin2"]),
        ("ask GO:1199", ["ask GO_1199"]),
        ("query ASK { ?x a crohn", [f"query ASK {{ ?x a <{EX}Crohn>"]),
        ("ask 'heart disease'", []),
        ('add Heart rdfs:label "hea', []),
        ("ask zzz", []),
        ("nonsense hea", []),
    ],
)
def test_completions(offers, typed, expected):
    assert offers(typed) == expected


@pytest.mark.parametrize("key", LABELS)
def test_a_completed_name_is_read_back(offers, session, key):
    texts = [each.removeprefix("ask ") for each in offers(f"ask '{LABELS[key][:6]}")]
    assert all(text.isprintable() for text in texts)
    assert m.Class(EX + key) in [term_of(f"({text})", session.kb.names, m.ClassExpression) for text in texts]


def test_a_long_list_is_cut_without_choosing_for_the_user(offers):
    assert len(found := offers("ask GO_1")) < 50 and "ask GO_1" in found


def test_completion_follows_the_edits(offers, session):
    session.run("add Declaration(Class(:Valve))")
    assert offers("ask val")[-1] == "ask Valve"
    session.run('add Valve rdfs:label "mitral valve"')
    assert offers("ask mit") == ["ask 'mitral valve'"]
    session.run("""remove Crohn rdfs:label "Crohn's disease" """)
    assert (offers("ask 'Crohn's"), offers("ask cro")) == ([], ["ask Crohn"])
    session.run("remove Class: Crohn")
    assert offers("ask cro") == []
    for _ in range(4):
        session.run("undo")
    assert (offers("ask mit"), offers("ask cro")) == ([], ["ask 'Crohn's disease'"])


def test_errors_and_ctrl_c_leave_it_alive(typing):
    out, err = typing("nonsense\rask Hea\x03entails Pericarditis \\\rSubClassOf Disease\rquit\r")
    assert out == "entailed\n" and "error: there is no command nonsense" in err


@pytest.mark.parametrize("leave", ["quit\r", "\x04"])
def test_unsaved_edits_take_a_second_quit(typing, leave):
    out, err = typing(f"{ADD}{leave}check\r{leave}{leave}check\r")
    assert out == "added 1 axiom\nconsistent\n" and err.count("there are unsaved edits") == 2


def test_saved_edits_do_not(typing):
    out, err = typing(f"{ADD}save out.ofn\rquit\rcheck\r")
    assert out == "added 1 axiom\n" and "unsaved" not in err


def test_pasted_lines_run_in_turn_until_one_fails(typing):
    pasted = "check\n# next\nquery ASK {\n  :case1 a :Disease\n}\nask Hart\ncheck"
    assert typing(f"\x1b[200~{pasted}\x1b[201~\r").out == "consistent\ntrue\n"


def test_the_history_is_private(typing, tmp_path):
    (folder := tmp_path / "state" / "surnia").mkdir(0o755, parents=True)
    (folder / "history").touch(0o644)
    typing("check\r")
    assert "+check\n" in (folder / "history").read_text()
    assert [stat.S_IMODE(each.stat().st_mode) for each in (folder, folder / "history")] == [0o700, 0o600]


def test_it_works_without_a_history(typing, tmp_path):
    (tmp_path / "state").write_text("no folder")
    out, err = typing("check\r")
    assert out == "consistent\n" and "history will not be kept" in err


# `classify` goes on until it is stopped. An interrupted process would end by itself after the grace.
_ENDLESS = """
import fcntl, termios, time
from surnia import cli
from surnia.cli.commands import classify
from surnia.rl.tables import Tables

def run(job):
    tables = Tables(job.monitor)
    job.terminal.say("working")
    if job.options.properties:
        # With one thread DuckDB does this in one call, during which no signal handler runs.
        with tables.evaluating():
            tables.run("SELECT count(*) FROM range(9000000) a(x), range(9000000) b(y) WHERE hash(x + y) < x * y")
    while True:
        job.monitor()
        time.sleep(0.01)

fcntl.ioctl(0, termios.TIOCSCTTY, 0)
classify.run, cli.signals._GRACE = run, 0.3
cli.run()
"""


def test_in_a_terminal(write, tmp_path):
    keyboard, terminal = pty.openpty()

    def send(keys, awaited):
        os.write(keyboard, keys.encode())
        screen, deadline = b"", time.monotonic() + 60
        while not all(each.encode() in screen for each in awaited):
            assert time.monotonic() < deadline and process.poll() is None, screen
            if select.select([keyboard], [], [], 0.05)[0]:
                screen += os.read(keyboard, 1 << 16)

    def line(keys, awaited):
        """Then the next prompt is there, which a key that it echoes shows."""
        send(keys, [awaited])
        send("§", ["§\x1b"])
        os.write(keyboard, b"\x15")

    (history := tmp_path / "surnia" / "history").parent.mkdir()
    history.write_text("\n# earlier\n+children Disease\n")
    environment = os.environ | {"XDG_STATE_HOME": str(tmp_path), "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    words = [sys.executable, "-c", _ENDLESS, "shell", "clinic.ofn", "--threads", "1"]
    with subprocess.Popen(words, **streams, env=environment, start_new_session=True) as process:
        try:
            line("", "surnia>")
            send("\x1b[A", ["children Disease"])
            line("\r", "direct subclasses (1)")
            send("add Heart SubClassOf heart d\t", ["isease'"])
            line("\r", "surnia*>")
            send("classify\r", ["working"])
            line("\x03", "interrupted")
            send("classify --properties\r", ["working"])
            time.sleep(0.5)
            line("\x03", "interrupted")
            line("save out.ofn\r", "saved out.ofn")
            process.send_signal(signal.SIGTERM)
            assert process.wait(60) == 128 + signal.SIGTERM
        finally:
            process.kill()
            os.close(keyboard)
            os.close(terminal)
    assert "SubClassOf(:Heart :HeartDisease)" in Path("out.ofn").read_text()
