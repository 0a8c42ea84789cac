"""The list of commands, and the parser that their modules fill in."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable, Container
from functools import partial
from importlib import import_module
from typing import Any, NoReturn

import surnia
from surnia.printable import printable

COMMANDS = {
    "classify": "compute the class hierarchy",
    "realize": "compute each individual's direct types",
    "tabulate": "write the classes, their codes and their ancestors as tables for plain SQL",
    "ecl": "answer a SNOMED CT expression constraint",
    "check": "check consistency, also of mapped tables, and list the unsatisfiable classes",
    "entails": "say whether an axiom follows",
    "ask": "place a class expression, and list its instances",
    "explain": "show why an axiom follows or does not, or why classes are unsatisfiable",
    "shell": "load once, then ask, add, remove and explain at a prompt",
    "profile": "say which OWL 2 profiles an ontology is in, and why not the others",
    "report": "write one web page with the profiles, the hierarchy and the errors",
    "convert": "write an ontology and its imports in another syntax",
    "extract": "write the module of an ontology that matters to some terms",
    "reason": "write an ontology with its inferred axioms, for a release",
    "relax": "add the subclass axioms that are the parts of each definition",
    "reduce": "remove the subclass axioms that follow from the others",
    "normal-form": "compute the inferred relationships of a SNOMED CT release, and what has changed",
    "query": "answer a SPARQL query over tables or RDF data",
    "serve": "answer SPARQL queries over HTTP",
    "materialize": "write the input and what follows from it, as RDF",
    "bootstrap": "write a mapping and an ontology to start from",
    "completion": "print a script that completes commands and options in a shell",
}
RELEASE_STEPS = ("reason", "relax", "reduce")

_STATUSES = """exit status:
  0  done, or the answer is yes
  1  the answer is no: inconsistent, not entailed, not in the required profile, unsatisfiable
     classes (check, reason, normal-form), forbidden equivalences (reason)
  2  bad usage or input
  3  the result may be incomplete, for the reasons printed; or time or memory ran out
 70  an internal error"""


def without_passwords(message: str) -> str:
    """An error may quote a misplaced argument, and that may be the URL of a database."""
    message = re.sub(r"(://[^\s:/]*:)\S*@", r"\1***@", message)
    return re.sub(r"(?i)(password=)[^\s&]+", r"\1***", message)


class Parser(argparse.ArgumentParser):
    """It lists its arguments and its commands, which argparse keeps to itself."""

    def __init__(self, **settings: Any) -> None:
        self.arguments: list[argparse.Action] = []
        self.commands: dict[str, Parser] = {}
        # Left to itself, argparse measures the terminal anew for every option.
        formatter = partial(argparse.RawDescriptionHelpFormatter, width=100)
        super().__init__(**settings, formatter_class=formatter, allow_abbrev=False)

    def add_argument(self, *names: str, group: Any = None, **settings: Any) -> argparse.Action:
        add = group.add_argument if group else super().add_argument
        self.arguments.append(add(*names, **settings))
        return self.arguments[-1]

    def group(self, title: str) -> Callable[..., argparse.Action]:
        """The `add_argument` of a new section of the help."""
        return partial(self.add_argument, group=self.add_argument_group(title))

    def error(self, message: str) -> NoReturn:
        super().error(printable(without_passwords(message)))


def build(detailed: Container[str] = COMMANDS) -> Parser:
    """With just the `detailed` commands, as all would take longer than a small job does; or else a bare list."""
    parser = Parser(prog="surnia", description="Reason over OWL 2 ontologies.", epilog=_STATUSES)
    parser.add_argument("--version", action="version", version=f"surnia {surnia.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name in [name for name in COMMANDS if name in detailed] or COMMANDS:
        summary = COMMANDS[name]
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(name, help=summary, description=description, add_help=name in detailed)
        parser.commands[name] = command
        if name in detailed:
            # Deep inside other imports it can straddle two chunks of CPython's frame stack, and take a third longer.
            import_module("numpy")
            module = import_module(
                f"surnia.cli.commands.{'release' if name in RELEASE_STEPS else name.replace('-', '_')}"
            )
            command.set_defaults(command=name, run=module.run)
            module.add_arguments(command)
    return parser
