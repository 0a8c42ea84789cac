"""The errors that Surnia raises, and the warnings that it issues."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Self

from surnia.printable import escaped


class SurniaError(Exception):
    """The base of every error that Surnia raises."""

    def __str__(self) -> str:
        return escaped(super().__str__())


class InputError(SurniaError):
    """A file, text or argument that cannot be used: where, why, and what to do about it."""

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        hint: str | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause, self.file, self.line, self.column, self.hint = cause, file, line, column, hint

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.line and self.column) if part)
        message = f"{place}: {self.cause}" if place else self.cause
        return escaped(f"{message}\n  hint: {self.hint}" if self.hint else message)


class UnknownNameError(InputError):
    """A name that stands for no entity of the ontology, or for several."""


def did_you_mean(word: str, known: Iterable[str], count: int = 1, cutoff: float = 0.6) -> str | None:
    """A hint that names the nearest of the known words, if any is near. A mapping says how each is shown."""
    from difflib import get_close_matches

    close = get_close_matches(word, known, count, cutoff)
    shown = [known[each] for each in close] if isinstance(known, Mapping) else close
    return f"did you mean {' or '.join(shown)}?" if shown else None


class OutputError(SurniaError):
    """A result that could not be written. An earlier file of that name is left as it was."""


class InconsistentOntologyError(SurniaError):
    """The ontology has no model, so the question has no useful answer."""

    individuals: tuple[str, ...] = ()
    """The IRIs of some that a contradiction in mapped rows is about, where they are known."""
    needs_rows = False
    """Whether the message has a minimal contradiction that includes a mapped row."""
    _account = ""

    def __str__(self) -> str:
        return self._account or super().__str__()

    @property
    def names_rows(self) -> bool:
        """Whether the message says which mapped rows or assertions contradict which axioms."""
        return bool(self._account)

    def in_rows(self, lines: Sequence[str], individuals: Sequence[str], *, minimal: bool = True) -> Self:
        """The same error, with these lines for its message."""
        self._account = "\n".join(["the data contradicts the ontology", *(f"  {line}" for line in lines)])
        self.individuals, self.needs_rows = tuple(individuals), minimal
        return self


class ClashError(InconsistentOntologyError):
    """Forward chaining met a contradiction: the `rule` by its W3C name, its `axiom`, and the `facts` that match it."""

    def __init__(self, rule: str, axiom: object | None, facts: Sequence[object]) -> None:
        super().__init__(rule, axiom, facts)
        self.rule, self.axiom, self.facts = rule, axiom, tuple(facts)

    def __str__(self) -> str:
        parts = [f"  axiom: {self.axiom}"] * (self.axiom is not None) + [f"  fact: {fact}" for fact in self.facts]
        return self._account or escaped("\n".join([f"the ontology is inconsistent, by the rule {self.rule}", *parts]))


class UnsatisfiableConceptError(SurniaError):
    """There is no normal form, because some `concepts` can have no instance."""

    def __init__(self, message: str, concepts: Sequence[object] = ()) -> None:
        super().__init__(message)
        self.concepts = tuple(concepts)


class UnknownAnswerError(SurniaError):
    """The answer could be yes or no, for the given `reasons`."""

    def __init__(self, message: str, reasons: Sequence[object] = ()) -> None:
        super().__init__(message)
        self.reasons = tuple(reasons)


class LimitError(UnknownAnswerError):
    """The time or memory allowed ran out before there was an answer."""


class SurniaWarning(UserWarning):
    """Something in the input is odd, or was repaired. Where it is about axioms or lines, it has them as `reasons`."""

    def __init__(self, message: str, reasons: Sequence[object] = ()) -> None:
        super().__init__(escaped(message))
        self.reasons = tuple(reasons)


class IncompleteWarning(SurniaWarning):
    """A result may lack something, for the given `reasons`."""
