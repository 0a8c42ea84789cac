"""The command line of reason, relax and reduce, which follows ROBOT's: its options, and its chains of commands."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from surnia.cli.options import SYNTAXES, add_common
from surnia.cli.parser import RELEASE_STEPS, Parser
from surnia.cli.prefix_option import prefix
from surnia.release.generators import GENERATORS
from surnia.release.reasoning import ReasonOptions
from surnia.release.reducing import ReduceOptions
from surnia.release.relaxing import RelaxOptions

REASONERS = ("elk", "hermit", "jfact", "whelk", "emr", "structural")

_EXAMPLES = {
    "reason": "-i go-edit.obo -e asserted-only -t structural relax reduce -o go.owl",
    "relax": "-i go.owl -o go-relaxed.owl",
    "reduce": "-i go-relaxed.owl -o go.obo",
}
# Each option that is true or false: its letter, its name and its help.
_SWITCHES = {
    "reason": (
        ("s", "remove-redundant-subclass-axioms", "remove unannotated axioms between names that are not direct"),
        ("x", "exclude-duplicate-axioms", "add nothing that is stated, here or in an import, or mentions owl:Thing"),
        ("T", "exclude-owl-thing", "add nothing that mentions owl:Thing"),
        ("X", "exclude-external-entities", "add a class axiom only if the input itself declares one of its classes"),
        ("a", "annotate-inferred-axioms", 'annotate what is inferred with is_inferred "true"'),
        ("n", "create-new-ontology", "write the inferred axioms alone"),
        ("m", "create-new-ontology-with-annotations", "write the inferred axioms and the annotation assertions"),
        ("d", "include-indirect", "infer indirect superclasses, types and superproperties too"),
        ("p", "preserve-annotated-axioms", "for --reduce; reason itself never removes an annotated axiom"),
    ),
    "relax": (
        ("", "enforce-obo-format", "add only restrictions of a named property to a named class"),
        ("", "exclude-named-classes", "do not relax an equivalence between two names"),
        ("s", "include-subclass-of", "relax the superclasses of subclass axioms too"),
    ),
    "reduce": (
        ("p", "preserve-annotated-axioms", "keep the axioms that have annotations"),
        ("c", "named-classes-only", "reduce only between named classes, by the whole ontology's hierarchy"),
        ("s", "include-subproperties", "take subproperties and chains into account"),
    ),
}
_DEFAULTS = ReasonOptions._field_defaults | RelaxOptions._field_defaults | ReduceOptions._field_defaults
_NO_PREFIXES = "the input's prefixes are kept, and --add-prefix adds others"
_UNSUPPORTED = {
    **dict.fromkeys(("--prefix", "--prefixes", "-P", "--add-prefixes", "--noprefixes"), _NO_PREFIXES),
    "--strict": "what cannot be read is always reported, with exit status 2 or 3",
    "--xml-entities": "IRIs are always written in full",
}
_OTHER_COMMANDS = (
    *("annotate", "collapse", "convert", "diff", "expand", "explain", "export", "export-prefixes", "extract"),
    *("filter", "materialize", "measure", "merge", "mirror", "query", "remove", "rename", "repair", "report"),
    *("template", "unmerge", "validate-profile", "verify"),
)
_OF_THE_RUN = (
    *("stats", "quiet", "catalog", "fetch_imports", "engine", "threads", "timeout", "max_memory", "allow_incomplete"),
    *("encoding", "as_of", "dialect"),
)


def add_chain(parser: Parser, command: str) -> None:
    """The parsed options get `steps`: a namespace for this command, and for each that is chained to it."""
    _add_step(parser, command)
    alone = parser.parse_known_args

    def parse_chain(words: Sequence[str], _: object = None) -> tuple[argparse.Namespace, list[str]]:
        steps, name, current = list[argparse.Namespace](), command, parser
        while True:
            end = _end_of_step(current, words)
            step, unknown = (alone if current is parser else current.parse_known_args)(words[:end])
            if unknown:
                current.error(f"unrecognized arguments: {' '.join(unknown)}")
            step.step, step.files = name, step.files + step.input
            _check(current, step, first=not steps)
            steps.append(step)
            if end == len(words):
                return _of_the_run(parser, steps), []
            name, words = words[end], words[end + 1 :]
            current = Parser(prog=f"surnia {name}")
            _add_step(current, name)

    parser.parse_known_args = parse_chain  # type: ignore[assignment, method-assign]


def _end_of_step(parser: Parser, words: Sequence[str]) -> int:
    """Where the next command begins. The value of an option is none, whatever it is called."""
    valued = {spelling for action in parser.arguments if action.nargs != 0 for spelling in action.option_strings}
    for position, word in enumerate(words):
        if position and words[position - 1] in valued:
            continue
        if word in RELEASE_STEPS:
            return position
        if word in _OTHER_COMMANDS and not os.path.isfile(word):
            parser.error(f"ROBOT's command {word} cannot be chained here: only {', '.join(RELEASE_STEPS)} can")
    return len(words)


def _check(parser: Parser, step: argparse.Namespace, *, first: bool) -> None:
    if first != bool(step.files or step.input_iri):
        parser.error("no input is given: use -i FILE" if first else "only the first command of a chain takes an input")
    if step.step == "reason" and step.create_new_ontology and step.create_new_ontology_with_annotations:
        parser.error("--create-new-ontology and --create-new-ontology-with-annotations cannot both be true")


def _of_the_run(parser: Parser, steps: list[argparse.Namespace]) -> argparse.Namespace:
    """The first step's input, and the common options of all. Each step has its own outputs."""
    options = argparse.Namespace(**vars(steps[0]), steps=steps)
    options.delta = [path for step in steps for path in step.delta or ()]
    for name in _OF_THE_RUN:
        given = {getattr(step, name) for step in steps} - {parser.get_default(name)}
        if len(given) > 1:
            parser.error(f"--{name.replace('_', '-')} holds for the whole chain, and is given different values")
        setattr(options, name, given.pop() if given else parser.get_default(name))
    return options


def _add_step(parser: Parser, command: str) -> None:
    add_common(parser, _EXAMPLES[command], SYNTAXES, files="*", outputs=True)
    add = parser.group("as in ROBOT; reason, relax and reduce can follow one another")
    add("-i", "--input", action="append", default=[], metavar="FILE", help="the same as FILE")
    add(
        "-I", "--input-iri", action="append", default=[], metavar="IRI", help="find the input by --catalog, or fetch it"
    )
    add("--input-format", metavar="NAME", help="has no effect: the syntax is told from the content")
    add("--add-prefix", action="append", default=[], type=prefix, metavar="'P: IRI'", help="a prefix for the output")
    add("-v", "-vv", "-vvv", "--verbose", action="store_true", dest="stats", help="the same as --stats")
    add("--very-verbose", "--very-very-verbose", action="store_true", dest="stats", help=argparse.SUPPRESS)
    if command != "relax":
        text = f"{', '.join(REASONERS)}; whichever is named, the engine is chosen as --engine says"
        add("-r", "--reasoner", type=_one_of(*REASONERS), default="elk", metavar="NAME", help=text)
    if command == "reason":
        _add_reason(add)
    for letter, name, text in _SWITCHES[command]:
        default, spellings = _DEFAULTS[name.replace("-", "_")], [f"-{letter}"] if letter else []
        text += f" (default: {str(default).lower()})"
        add(*spellings, f"--{name}", type=_truth, default=default, metavar="BOOL", help=text)
    unused = [] if command == "reason" else ["-x", "-p"] if command == "relax" else ["-x"]
    add(*_UNSUPPORTED, *unused, action=_Unsupported, nargs="?", dest="unsupported", help=argparse.SUPPRESS)


def _add_reason(add: Callable[..., object]) -> None:
    add(
        *("-e", "--equivalent-classes-allowed"),
        type=_one_of("all", "none", "asserted-only", true="all", false="none"),
        default="all",
        metavar="WHICH",
        help="all (the default), none or asserted-only",
    )
    add(
        *("-t", "--exclude-tautologies"),
        type=_one_of("false", "structural", "all", true="all"),
        default="false",
        metavar="WHICH",
        help="false (the default), structural or all",
    )
    text = f"what to infer, separated by spaces: {', '.join(GENERATORS)} (default: SubClass)"
    add("-A", "--axiom-generators", action="extend", type=_generators, metavar="NAMES", help=text)
    add("-D", "--dump-unsatisfiable", metavar="OUT", help="if something is unsatisfiable, write a module that shows it")
    add("--relax", action="store_true", help="then relax")
    add("--reduce", action="store_true", help="then reduce, after relaxing")


class _Unsupported(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, _: Any, __: Any, option_string: str | None = None) -> NoReturn:
        name = {"-x": "--xml-entities", "-p": "--prefix"}.get(option_string or "", option_string or "")
        parser.error(f"ROBOT's option {name} is not supported: {_UNSUPPORTED[name]}")


def _one_of(*choices: str, **aliases: str) -> Callable[[str], str]:
    def convert(text: str) -> str:
        if (word := aliases.get(text.strip().lower(), text.strip().lower())) not in choices:
            raise argparse.ArgumentTypeError(f"{text} is not one of {', '.join(choices)}")
        return word

    return convert


def _truth(text: str) -> bool:
    return _one_of("true", "false", yes="true", no="false")(text) == "true"


def _generators(text: str) -> list[str]:
    known, words = {name.lower(): name for name in GENERATORS}, text.replace(",", " ").split() or [text]
    for word in words:
        if word.lower() not in known:
            raise argparse.ArgumentTypeError(f"there is no generator {word!r}: use {', '.join(GENERATORS)}")
    return [known[word.lower()] for word in words]
