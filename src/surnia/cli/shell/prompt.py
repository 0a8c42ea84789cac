"""The prompt, on prompt_toolkit."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from surnia import model as m
from surnia.cli import signals
from surnia.cli.shell.completion import LineCompleter
from surnia.cli.shell.grammar import VERBS
from surnia.cli.shell.session import Session, joined_lines
from surnia.cli.status import Status
from surnia.results.wording import counted

_NEXT_COMMAND = re.compile(rf"(?<!\\)\n(?=\s*#|(?:{'|'.join(VERBS)})\b)")  # in what is pasted


class _PrivateHistory(FileHistory):
    def __init__(self) -> None:
        """In the user's state folder. What is typed may name patients, so nobody else may read it."""
        named = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_STATE_HOME", "")
        folder = (Path(named) if os.path.isabs(named) else Path.home() / ".local" / "state") / "surnia"
        folder.mkdir(0o700, parents=True, exist_ok=True)
        folder.chmod(0o700)
        (file := folder / "history").touch(0o600)
        file.chmod(0o600)
        super().__init__(file)

    def store_string(self, string: str) -> None:
        with suppress(OSError):  # a full disk must not end a session that has edits
            super().store_string(string)


def converse(session: Session) -> Status:
    signals.survive_ctrl_c()
    prompt = PromptSession[str](
        history=_history(session), completer=LineCompleter(session), complete_while_typing=False
    )
    if not session.options.quiet:
        store = session.kb.store
        classes, axioms = len(store.with_extremes(m.Class)) - 2, len(store.logical_axioms)
        size = f"{counted(classes, 'class', 'classes')}, {counted(axioms, 'logical axiom')}"
        session.terminal.say(f"{size}. `help` lists the commands, and Tab completes names.")
    while not session.has_ended:
        try:
            for line in _read(prompt, "surnia*> " if session.is_unsaved else "surnia> "):
                if session.run(line) > Status.NO or session.has_ended:
                    break  # the rest of what was pasted may depend on it
        except KeyboardInterrupt:
            signals.check()
    return Status.YES


def _read(prompt: PromptSession[str], message: str) -> Iterator[str]:
    try:
        text = prompt.prompt(message)
        while text.endswith("\\"):
            text += "\n" + prompt.prompt("...> ".rjust(len(message)))
    except EOFError:
        text = "quit"
    for command in _NEXT_COMMAND.split(text):
        if line := "\n".join(part for _, part in joined_lines(command.split("\n"))):
            yield line


def _history(session: Session) -> History:
    try:
        return _PrivateHistory()
    except (OSError, RuntimeError) as error:  # the second if there is no home folder
        session.terminal.warn(f"the history will not be kept: {error}")
        return InMemoryHistory()
