"""What a user of the package and of the command takes for granted."""

import ast
import inspect
import os
import shlex
import subprocess
import sys
from functools import cache, cached_property
from importlib.metadata import version
from importlib.resources import files
from itertools import pairwise

import pytest

import surnia
from surnia import logic, model
from surnia.cli import main
from surnia.cli.parser import COMMANDS, build


@cache
def described_assignments(module):
    """The names whose assignment a string follows, which is how type aliases and constants get a docstring."""
    body = ast.parse(inspect.getsource(module)).body
    return {
        target.id
        for statement, following in pairwise(body)
        if isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant)
        for target in getattr(statement, "targets", [getattr(statement, "target", None)])
        if isinstance(target, ast.Name)
    }


def lacking_docstrings(name, thing):
    if inspect.isclass(thing):
        own = vars(thing).get("__doc__")
        if not own or own.startswith(f"{thing.__name__}("):  # a named tuple makes one up
            yield name
        for owner in (each for each in thing.__mro__ if each.__module__.startswith("surnia")):
            for attribute, member in vars(owner).items():
                is_code = inspect.isfunction(member) or isinstance(
                    member, property | cached_property | classmethod | staticmethod
                )
                if is_code and not attribute.startswith("_") and not inspect.getdoc(getattr(thing, attribute)):
                    yield f"{owner.__name__}.{attribute}"
    elif inspect.isfunction(thing) or inspect.ismodule(thing):
        if not thing.__doc__:
            yield name
    else:
        homes = [each for path, each in list(sys.modules.items()) if path.startswith("surnia") and name in vars(each)]
        if not any(name in described_assignments(home) for home in homes):
            yield name


@pytest.mark.parametrize("package", [surnia, model, logic], ids=lambda package: package.__name__)
def test_everything_public_has_a_docstring(package):
    assert package.__doc__ and package.__all__
    lacking = {each for name in package.__all__ for each in lacking_docstrings(name, getattr(package, name))}
    assert not lacking, " ".join(sorted(lacking))


def test_the_package_says_that_it_is_typed():
    assert files("surnia").joinpath("py.typed").is_file()


@pytest.mark.parametrize("command", COMMANDS)
def test_the_help_of_each_command_has_an_example_that_parses(command, capsys):
    with pytest.raises(SystemExit) as stop:
        main([command, "--help"])
    after = capsys.readouterr().out.partition("\nexample")[2].replace("\\\n", " ")
    examples = [line for line in after.splitlines() if line.startswith(f"  surnia {command} ")]
    assert stop.value.code == 0 and examples
    for example in examples:
        assert build([command]).parse_args(shlex.split(example.partition(" > ")[0])[1:]).command == command


def test_the_version_is_that_of_the_distribution():
    done = subprocess.run([sys.executable, "-m", "surnia", "--version"], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout) == (0, f"surnia {version('surnia')}\n")


@pytest.mark.parametrize(
    ("arguments", "statuses"),
    [(["--help"], {0, 141}), (["completion", "bash"], {141}), (["convert", "--format", "ttl", "-"], {141})],
)
def test_a_closed_pipe_is_quiet(arguments, statuses):
    reader, writer = os.pipe()
    os.close(reader)
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    with open(writer, "wb") as closed:
        words = [sys.executable, "-m", "surnia", *arguments]
        done = subprocess.run(words, input=b"Ontology()", stdout=closed, stderr=subprocess.PIPE, env=buffered)
    assert done.returncode in statuses and done.stderr == b""
