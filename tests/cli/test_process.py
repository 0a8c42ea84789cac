"""What takes a process of its own: terminals, signals, limits and pipes."""

import os
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

pty = pytest.importorskip("pty")

COMMAND = [sys.executable, "-m", "surnia"]
_N = 6000

# Each is read at once, and then keeps a kernel busy for minutes.
ENDLESS = {
    # Paths of any length compose in every way, as the chains do not regroup.
    "el": "".join(f"SubClassOf(:C{n} ObjectSomeValuesFrom(:r :C{(n + 1) % _N}))" for n in range(_N))
    + "SubObjectPropertyOf(ObjectPropertyChain(:r :r) :s) SubObjectPropertyOf(ObjectPropertyChain(:s :s) :r)"
    + "SubClassOf(ObjectSomeValuesFrom(:s :C0) :D)",
    # Fourteen pigeons in thirteen holes.
    "dl": "".join(
        f"SubClassOf(owl:Thing ObjectUnionOf({' '.join(f':P{p}H{h}' for h in range(13))}))" for p in range(14)
    )
    + "".join(f"DisjointClasses({' '.join(f':P{p}H{h}' for p in range(14))})" for h in range(13)),
}
ENGINES = pytest.mark.parametrize("engine", ENDLESS)


def run(*arguments, **options):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, timeout=60, **options)


@contextmanager
def on_a_terminal(*arguments):
    """The process, and a function that returns its screen once some text is there, or once it has ended."""
    reader, writer = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100"}
    process = subprocess.Popen(
        [*COMMAND, *arguments],
        stdout=writer,
        stderr=writer,
        env=environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
    )
    os.close(writer)
    screen = bytearray()

    def until(text=None):
        deadline = time.monotonic() + 30
        with suppress(OSError):
            while not (text and text.encode() in screen):
                assert select.select([reader], [], [], max(0, deadline - time.monotonic()))[0], screen
                assert time.monotonic() < deadline, screen[-500:]
                if not (more := os.read(reader, 1 << 16)):
                    break
                screen.extend(more)
        return screen.decode(errors="replace")

    try:
        yield process, until
    finally:
        process.kill()
        process.wait()
        os.close(reader)


def test_a_terminal_gets_a_tree(write):
    with on_a_terminal("classify", "clinic.ofn", "--quiet") as (process, until):
        assert "│  └─ heart disease\r\n" in until()
        assert process.wait() == 0


@ENGINES
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "SIGTERM"])
def test_a_signal_stops_a_kernel_and_takes_the_progress_bar_away(write, engine, number):
    with on_a_terminal("classify", write("endless.ofn", ENDLESS[engine], base=""), "-o", "out.tsv") as (process, until):
        assert "━" in until("━")
        time.sleep(0.3)
        process.send_signal(number)
        screen = until()
        assert process.wait() == 128 + number
    assert "Traceback" not in screen
    assert screen.rindex("\x1b[?25h") > screen.rindex("\x1b[?25l")  # the cursor is shown again
    assert sorted(os.listdir()) == ["clinic.ofn", "endless.ofn"]


@ENGINES
def test_a_time_limit_means_unknown(write, engine):
    write("endless.ofn", ENDLESS[engine], base="")
    done = run("check", "endless.ofn", "--timeout", "0.5", "--allow-incomplete")
    assert (done.returncode, done.stdout) == (3, "unknown\n")
    assert done.stderr == "unknown: no answer within the time limit of 0.5 s\n"


def test_a_memory_limit_means_unknown(write):
    done = run("classify", write("endless.ofn", ENDLESS["el"], base=""), "--max-memory", "100M", "-o", "out.tsv")
    assert done.returncode == 3 and done.stderr.startswith("unknown: no answer within the memory limit of 100 MB")
    assert not os.path.exists("out.tsv")


def test_limits_that_are_not_reached_change_nothing(write):
    done = run("check", "clinic.ofn", "--timeout", "60", "--max-memory", "2G")
    assert (done.returncode, done.stdout, done.stderr) == (0, "consistent\n", "")


def test_a_closed_pipe_is_no_error(write):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "classify", "clinic.ofn"], stdout=writer, stderr=subprocess.PIPE, timeout=60)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_an_ascii_locale_gets_utf_8(write):
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = run("classify", "clinic.ofn", "--format", "text", env=environment, encoding="utf-8")
    assert done.returncode == 0 and "Disease ≡ Illness" in done.stdout


def test_classifying_el_imports_nothing_heavy(write):
    code = (
        "import sys; from surnia.cli import main; main(['classify', 'clinic.ofn', '-o', 'o.tsv']); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "surnia.el.engine" in loaded
    assert not {"rdflib", "pyoxigraph", "rich", "difflib", "xml", "surnia.dl.engine"} & set(loaded)


def test_materialising_without_tables_imports_no_rewriting(write):
    call = "main(['materialize', 'clinic.ofn', '-o', 'o.nt'])"
    code = f"import sys; from surnia.cli import main; {call}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "surnia.rl.engine" in loaded and not {"surnia.ql.rewriting", "surnia.reasoning.mapped_data"} & set(loaded)


STEERING = "\x1b[31m\x07\x9b\u202e\u2066"
ODD = f"""
AnnotationAssertion(rdfs:label :Heart "heart{STEERING}") DataPropertyAssertion(:age :case1 "old\r{STEERING}")
SubClassOf(:Heart ObjectUnionOf(:Left :Right)) SubClassOf(:Odd ObjectIntersectionOf(:Heart ObjectComplementOf(:Heart)))
ClassAssertion(:Heart :case1) ClassAssertion(DataHasValue(:age "{STEERING}") :case1)
"""
EVERYTHING = ["--query", "CONSTRUCT WHERE { ?s :age ?o }"]
FOR_PEOPLE = [
    *(["classify", "--format", syntax] for syntax in ("text", "json", "svg", "dot")),
    *([name, "--format", syntax] for name in ("profile", "check", "explain") for syntax in ("text", "json")),
    *(["query", *EVERYTHING, "--format", syntax] for syntax in ("text", "tsv", "json", "turtle")),
    ["classify", "--engine", "el"],
    ["classify", "--root", STEERING],
    ["classify", "--threads", STEERING],
    ["classify", f"absent{STEERING}"],
    ["explain", "--format", "md"],
    ["explain", "--axiom", "Heart SubClassOf Left"],
    ["entails", "--axiom", "Odd SubClassOf Left", "--trace"],
    ["realize", "--format", "text"],
    ["ask", "--expression", "Left or Right"],
    ["reason"],
    ["report"],
]
DATA = [
    *(["convert", "--format", syntax] for syntax in ("ofn", "omn", "obo", "ttl", "nt")),
    *(["query", *EVERYTHING, "--format", syntax] for syntax in ("csv", "sparql-csv", "parquet")),
    ["query", "--query", f'ASK {{ ?s :age "{STEERING}" }}', "--sql"],
    ["materialize"],
]


@pytest.mark.parametrize("command", FOR_PEOPLE + DATA, ids=ascii)
def test_no_control_code_reaches_a_terminal(surnia, write, monkeypatch, command):
    """Nor a pipe, in what is for people or can escape it."""
    monkeypatch.setattr(sys.stdout, "isatty", lambda: command in DATA)
    status, out, err = surnia(command[0], write(f"odd{STEERING}.ofn", ODD), *command[1:])
    assert status != 70 and out + err and not set("\x1b\x07\x9b\u202e\u2066\r") & set((out + err).replace("\r\n", ""))


def test_a_terminal_that_is_named_as_the_output(write):
    with on_a_terminal("convert", write("odd.ofn", ODD), "-q", "--format", "ofn", "-o", "/dev/stdout") as (_, until):
        assert r"heart\u001B[31m\u0007\u009B\u202E\u2066" in until()


def test_data_in_a_pipe_is_unchanged(surnia, write):
    assert f"heart{STEERING}" in surnia("convert", write("odd.ofn", ODD)).out


@pytest.mark.parametrize("hiding", ["sys.modules['pyarrow'] = None", "sys.path.insert(0, {!r})"])
def test_a_missing_extra_is_a_message(tmp_path, hiding):
    (tmp_path / "pyarrow.py").write_text("raise ImportError('its library is missing')")
    code = f"import sys; {hiding.format(str(tmp_path))}; from surnia.cli import run; run()"
    words = [sys.executable, "-c", code, "materialize", "absent.ofn", "-o", "x.parquet"]
    done = subprocess.run(words, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2 and done.stderr.startswith("error: pyarrow is not installed")
