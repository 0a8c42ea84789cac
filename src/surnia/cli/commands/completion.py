"""`surnia completion`. shtab's scripts list what the parser has, so that a key press starts no Python."""

from __future__ import annotations

import re

from surnia.cli.job import Job
from surnia.cli.parser import Parser, build
from surnia.cli.status import Status

_EPILOG = """example:
  surnia completion bash > ~/.local/share/bash-completion/completions/surnia

For one session: `source <(surnia completion bash)`, likewise in zsh, or `surnia completion fish | source`."""

# Bash splits --option=value in three words, and shtab would take the second for the value.
_BASH = """_surnia() {
  local COMP_CWORD=$COMP_CWORD COMP_WORDS=("${COMP_WORDS[@]/#=/}")
  [[ ${COMP_WORDS[COMP_CWORD - 1]} ]] || COMP_WORDS[COMP_CWORD - 1]=${COMP_WORDS[COMP_CWORD - 2]}
  _shtab_surnia
}
complete -o bashdefault -F _surnia surnia"""
_FISH_FILES = "(__fish_complete_path (commandline -ct | string replace -r '^--[a-z-]+=' ''))"  # after --option= too


def add_arguments(parser: Parser) -> None:
    parser.epilog = _EPILOG
    parser.add_argument("shell", choices=("bash", "zsh", "fish"), help="the shell to write the script for")
    parser.set_defaults(quiet=True, stats=False, threads=None, timeout=None, max_memory=None)


def run(job: Job) -> Status:
    import shtab

    from surnia.reasoning.planner.plan import ENGINES

    parser, shell = build(), job.options.shell
    for each in (argument for command in parser.commands.values() for argument in command.arguments):
        if each.dest == "engine":
            each.choices = ENGINES
        elif each.nargs != 0 and not (each.type or each.choices or each.dest in ("format", "host")):
            vars(each)["complete"] = {**shtab.FILE, "fish": _FISH_FILES}
        if shell == "zsh" and each.nargs != 0:  # there a final = allows --option=value, and a colon ends a field
            each.option_strings = [f"{name}=" if name.startswith("--") else name for name in each.option_strings]
            each.metavar = None
    script = shtab.complete(parser, shell)
    if shell == "zsh":  # so that every file is completed, not the first alone, and that `source` works as `eval` does
        script = re.sub(r'"\(\*\)::?', '"*:', script).replace("[-1] == eval", "[-1] != loadautofunc")
    job.output.lines([script, _BASH] if shell == "bash" else [script])
    return Status.YES
