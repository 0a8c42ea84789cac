"""What can be typed: a verb, a text that needs no quoting, and anywhere the options of the verb's command."""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from surnia.cli.options import add_common
from surnia.cli.parser import COMMANDS, Parser, build
from surnia.errors import InputError
from surnia.formats.manchester.tokens import LABEL, STRING_LITERAL, similar


class Verb(NamedTuple):
    operand: str  # what its text is, in brackets if it may be left out
    summary: str
    option: str = "text"  # that the text is the value of


RELATIVES = {
    "parents": "direct superclasses",
    "children": "direct subclasses",
    "ancestors": "superclasses",
    "descendants": "subclasses",
    "equivalents": "equivalent classes",
    "instances": "instances",
}
VERBS = {
    "ask": Verb("EXPRESSION", COMMANDS["ask"], "expression"),
    **{name: Verb("EXPRESSION", f"list its {title}") for name, title in RELATIVES.items()},
    "axioms": Verb("NAME", "list the stated axioms that mention an entity"),
    "entails": Verb("AXIOM", COMMANDS["entails"], "axiom"),
    "explain": Verb("[AXIOM]", COMMANDS["explain"], "axiom"),
    "query": Verb("QUERY", "answer a SPARQL query, which is typed or in a file", "query"),
    **{name: Verb("", COMMANDS[name]) for name in ("check", "classify", "realize", "profile")},
    "add": Verb("AXIOM", "add an axiom, and show what that changes"),
    "remove": Verb("AXIOM", "remove a stated axiom, and show what that changes"),
    "undo": Verb("", "take back the last edit"),
    "save": Verb("FILE", "write the ontology as it is now; its imports stay imports", "output"),
    "convert": Verb("", "write the ontology as it is now, merged with its imports"),
    "help": Verb("[COMMAND]", "list the commands, or the options of one"),
    "quit": Verb("", "leave, as does Ctrl-D"),
}
_ALIASES = {"exit": "quit", "?": "help"}
# The shell's options hold for each line. A line cannot change these, which are about what was loaded.
_FIXED = {
    *("files", "encoding", "catalog", "fetch_imports", "engine", "threads", "assume_consistent"),
    *("mapping", "allow_path", "table", "table_option", "db", "spark", "key"),
}
_WORD = re.compile(rf"(?:{STRING_LITERAL}|(?<!\w){LABEL}|\S)+")
_NOTES = """
Expressions and axioms are in Manchester syntax, DL notation or functional syntax. A label with spaces
goes in single quotes, and Tab completes it. `add Declaration(Class(:Name))` makes a new name known.
`help COMMAND` lists a command's options, such as --json and -o OUT. A final \\ continues a line."""


def verb_named(word: str) -> str:
    if (name := _ALIASES.get(word.lower(), word.lower())) not in VERBS:
        raise InputError(f"there is no command {word}", hint=similar(word, VERBS) or "`help` lists them")
    return name


@cache
def parser_of(verb: str) -> Parser:
    if verb in COMMANDS:
        parser = build([verb]).commands[verb]
    else:
        add_common(parser := Parser(), "", "text (txt) or json" if verb != "save" else "the syntax")
    if verb in ("add", "remove"):
        parser.add_argument("--file", metavar="FILE", help=f"{verb} all the axioms of an ontology file instead")
    if verb in ("add", "remove", "undo"):
        parser.add_argument("--no-check", action="store_true", help="do not classify to show what has changed")
    parser.exit_on_error = False
    return parser


def options_of(verb: str) -> list[argparse.Action]:
    hidden = {*_FIXED, "help", VERBS[verb].option, *(("timeout", "max_memory") if verb == "save" else ())}
    return [] if verb in ("help", "quit") else [each for each in parser_of(verb).arguments if each.dest not in hidden]


def parse(line: str, of_shell: argparse.Namespace) -> argparse.Namespace:
    """The options for a job. `text` has what was typed beside them."""
    first, rest, *_ = (*line.split(maxsplit=1), "")
    verb = verb_named(first)
    words, text = _split(verb, rest)
    if "--help" in words or "-h" in words:
        return parse(f"help {verb}", of_shell)
    operand, _, option = VERBS[verb]
    has_file = any(word.partition("=")[0] in ("--file", "--conclusion") for word in words)
    if text and (has_file or not operand):
        raise InputError(f"{verb} takes no text{' beside a file' if has_file else ''}", hint=f"see `help {verb}`")
    if not (text or has_file) and operand[:1].isalpha():
        raise InputError(f"{verb} needs its {operand.lower()}", hint=f"write {verb} {operand}")
    if text and option != "text":
        words.append(f"--{option}={_path(text) if verb in ('save', 'query') else text}")
    try:
        options = parser_of(verb).parse_args([*words, "FILE"], argparse.Namespace(**vars(of_shell)))
    except argparse.ArgumentError as error:
        raise InputError(str(error), hint=f"see `help {verb}`") from None
    if any(vars(options).get(name) == "-" for name in ("file", "conclusion", "query")):
        raise InputError("standard input has the shell's own lines", hint="name a file")
    if options.output and "--json" not in words and not any(word.startswith("--format") for word in words):
        options.format = None  # the extension decides, and not the shell's format
    options.command, options.text, options.files = verb, text, of_shell.files
    return options


def help_lines(word: str) -> Iterator[str]:
    if not word:
        yield from (f"{f'{name} {verb.operand}':<24}{verb.summary}" for name, verb in VERBS.items())
        yield _NOTES
        return
    verb = verb_named(word)
    yield f"{verb} {VERBS[verb].operand}".rstrip() + f": {VERBS[verb].summary}"
    for each in options_of(verb):
        value = "" if each.nargs == 0 else each.metavar or "|".join(each.choices or ["NAME"])
        yield f"  {', '.join(each.option_strings) + f' {value}':<26}{each.help}"


def _split(verb: str, rest: str) -> tuple[list[str], str]:
    """The options with their values, and the text without them. Nothing within a label or a string is an option."""
    known = {spelling: each for each in parser_of(verb).arguments for spelling in each.option_strings}
    words, text, start, found = list[str](), "", 0, _WORD.finditer(rest)
    for word in found:
        name, sign, value = word[0].partition("=")
        if name not in known:
            if re.fullmatch("--[a-z-]+", name) and verb != "query":
                raise InputError(f"{verb} has no option {name}", hint=similar(name, known) or f"see `help {verb}`")
            continue
        if known[name].dest in _FIXED:
            raise InputError(f"{name} holds for the whole session", hint="give it to `surnia shell`")
        text, start = text + rest[start : word.start()], word.end()
        if known[name].nargs != 0 and not sign and (following := next(found, None)):
            sign, value, start = "=", following[0], following.end()
        words.append(f"{name}={_path(value)}" if sign else name)
    return words, (text + rest[start:]).strip()


def _path(text: str) -> str:
    """Or any other value of an option. It may be quoted, and may begin with ~."""
    is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return os.path.expanduser(text[1:-1] if is_quoted else text)
