"""`surnia completion`. The scripts list what the parser has, so that a key press starts no Python."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from shlex import join, quote
from typing import NamedTuple

from surnia.cli.job import Job
from surnia.cli.parser import COMMANDS, build
from surnia.cli.status import Status

_EPILOG = """example:
  surnia completion bash > ~/.local/share/bash-completion/completions/surnia

For one session: `source <(surnia completion bash)`, likewise in zsh, or `surnia completion fish | source`."""


class _Argument(NamedTuple):
    flags: list[str]  # none if it is positional
    help: str
    has_value: bool
    words: list[str]  # the values, where they are few
    is_file: bool


_Commands = dict[str, list[_Argument]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EPILOG
    parser.add_argument("shell", choices=_SCRIPTS, help="the shell to write the script for")
    parser.set_defaults(output=None, quiet=True, stats=False, threads=None, timeout=None, max_memory=None)


def run(job: Job) -> Status:
    (commands,) = (action.choices for action in build()._actions if action.dest == "command")
    assert isinstance(commands, dict)
    arguments = {
        name: [_described(action) for action in parser._actions if action.help != argparse.SUPPRESS]
        for name, parser in commands.items()
    }
    job.write_lines(_SCRIPTS[job.options.shell](arguments))
    return Status.YES


def _described(action: argparse.Action) -> _Argument:
    from surnia.reasoning.planner.plan import ENGINES

    words = [str(each) for each in (ENGINES if action.dest == "engine" else action.choices or ())]
    has_value = action.nargs != 0
    is_file = has_value and not words and action.type is None and action.dest not in ("format", "host")
    return _Argument(list(action.option_strings), " ".join((action.help or "").split()), has_value, words, is_file)


def _bash(commands: _Commands) -> Iterator[str]:
    """An empty reply falls back on file names, unless `words` is set."""
    yield "_surnia() {"
    yield "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} options words"
    yield "    [[ $current == = ]] && current=  # bash splits --option=value in three"
    yield "    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}"
    yield "    if ((COMP_CWORD == 1)); then"
    yield f"        options='--help --version' words={quote(' '.join(commands))}"
    yield "    else"
    yield '        case "${COMP_WORDS[1]}" in'
    for name, arguments in commands.items():
        yield f"        {name})"
        yield f"            options={quote(' '.join(flag for each in arguments for flag in each.flags))}"
        yield '            case "$previous" in'
        for each in sorted(arguments, key=lambda each: not each.flags):
            if each.has_value and (each.flags or each.words):
                action = "" if each.is_file else f"words={quote(' '.join(each.words) or ' ')} "
                yield f"            {'|'.join(each.flags) or '*'}) {action};;"
        yield "            esac ;;"
    yield "        esac"
    yield "    fi"
    yield "    [[ $current == -* ]] && words=$options"
    yield "    COMPREPLY=()"
    yield "    [[ $words ]] || return 0"
    yield "    compopt +o default 2>/dev/null"
    yield '    COMPREPLY=($(compgen -W "$words" -- "$current"))'
    yield "}"
    yield "complete -o default -F _surnia surnia"


def _zsh(commands: _Commands) -> Iterator[str]:
    yield "#compdef surnia"
    yield "_surnia() {"
    yield "    if ((CURRENT == 2)); then"
    yield f"        local -a listed=({join(f'{name}:{COMMANDS[name]}' for name in commands)})"
    yield "        [[ $PREFIX == -* ]] && compadd -- --help --version || _describe command listed"
    yield "        return"
    yield "    fi"
    yield "    shift words && ((CURRENT--))"
    yield "    case $words[1] in"
    for name, arguments in commands.items():
        specifications = []
        for each in arguments:
            action = "_files" if each.is_file else f"({' '.join(each.words)})" if each.words else " "
            value, summary = f":value:{action}" * each.has_value, each.help.replace("\\", "").replace("]", "\\]")
            for flag in each.flags:
                specifications.append(f"*{flag}{'=' * (each.has_value and flag[1] == '-')}[{summary}]{value}")
            if not each.flags:
                specifications.append("*" * each.is_file + value)
        yield f"    {name}) _arguments {join(specifications)} ;;"
    yield "    esac"
    yield "}"
    yield 'if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _surnia "$@"; else compdef _surnia surnia; fi'


def _fish(commands: _Commands) -> Iterator[str]:
    first = "complete -c surnia -n __fish_use_subcommand"
    yield f"{first} -f -l help"
    yield f"{first} -f -l version"
    for name, arguments in commands.items():
        yield f"{first} -f -a {name} -d {quote(COMMANDS[name])}"
        for each in arguments:
            words = [word for flag in each.flags for word in ("-l" if flag[1] == "-" else "-o", flag.lstrip("-"))]
            words += ["-r"] * (each.has_value and bool(each.flags)) + ["-f"] * (each.has_value and not each.is_file)
            words += ["-a", " ".join(each.words)] * bool(each.words)
            if words:
                condition = f"test (commandline -opc)[2..2] = {name} 2>/dev/null"
                yield f"complete -c surnia {join(['-n', condition, *words, '-d', each.help])}"


_SCRIPTS = {"bash": _bash, "zsh": _zsh, "fish": _fish}
