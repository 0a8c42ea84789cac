"""The answers to a query."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import TYPE_CHECKING, Any

from surnia.errors import InputError, UnknownAnswerError
from surnia.formats.saving import choose_format, write_file
from surnia.model.extras import require
from surnia.monitoring.interruption import interruptible
from surnia.monitoring.monitor import Monitor
from surnia.printable import escaped_pieces
from surnia.querying.soundness import MAY_BE_FALSE
from surnia.results.result import Provenance, Result
from surnia.sparql.output import FORMATS, Output
from surnia.sql.constants import BLANK, IRI, Constant
from surnia.sql.terms import STRING

if TYPE_CHECKING:
    import rdflib

GRAPH_FORMATS = {"nt": "ntriples", "ttl": "turtle", "rdf": "rdfxml", "owl": "rdfxml"}


class Answers:
    """A statement that is ready to run. It belongs to the revision that made it."""

    def __init__(
        self,
        output: Output,
        provenance: Provenance,
        warnings: tuple[str, ...],
        again: Callable[[], Answers | None] | None,
    ) -> None:
        """`again` plans the query anew, if it reads a database that others write to, and no axiom has changed."""
        self.output, self.provenance, self.warnings = output, provenance, warnings
        self._again, self._was_read = again, False

    @property
    def is_outdated(self) -> bool:
        """Whether reading it would fail at once."""
        return not self._again and self.output.database.watch.has_changed(copies=False)

    def reading(self, turn: Callable[[], AbstractContextManager[object]]) -> Output:
        """What to run now. New rows are never read under a plan that was made for old ones.

        Others write to a shared database at any time, so to refuse would leave no way to read a busy one. There the
        query is planned again. A server does not tell which tables changed, so that goes for later readings too.
        """
        database, was_read, self._was_read = self.output.database, self._was_read, True
        with turn():
            if not (database.is_local or database.watch.has_read_rows) or not database.watch.has_changed(copies=False):
                return self.output
            anew = self._again() if self._again and not (was_read and database.is_local) else None
        if anew is None or anew.provenance.reasons != self.provenance.reasons:
            hint = "ask again; to keep answers, read them first, as with list(result) or result.save(path)"
            raise InputError("the tables have changed since this query was asked", hint=hint)
        self.output = anew.output
        return self.output


class QueryResult(Result):
    """A query that is ready to run. Each way of reading it runs it, and streams the rows.

    Once its tables have changed, reading it may raise InputError; it never gives new rows under a plan for the old.

    Iterating gives tuples of rdflib terms, with None where a variable is unbound; for a CONSTRUCT, triples. `bool`
    gives the answer to an ASK. If the result is not `complete`, rows may be missing and counts too low.
    """

    def __init__(
        self, answers: Answers, timeout: float | None, turn: Callable[[], AbstractContextManager[object]]
    ) -> None:
        """`turn` is taken to look at the fingerprints of the tables."""
        self._answers, self._timeout, self._turn = answers, timeout, turn
        self._output, self.provenance = answers.output, answers.provenance

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is odd about the query or the data: a name that nothing uses, a datatype that a range does not allow."""
        return self._answers.warnings

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the columns, without question marks."""
        return tuple(self._output.names)

    @property
    def sql(self) -> str:
        """The one statement that computes the answers."""
        return self._output.watched_by(Monitor()).sql()

    def __iter__(self) -> Iterator[tuple[rdflib.term.Identifier | None, ...]]:
        return self._rows()

    def _rows(self) -> Generator[tuple[rdflib.term.Identifier | None, ...], None, None]:
        from rdflib import BNode, Literal, URIRef

        def term(cell: Constant) -> rdflib.term.Identifier:
            kind, text = cell
            if kind in (IRI, BLANK):
                return URIRef(text) if kind == IRI else BNode(text)
            return (
                Literal(text, lang=kind[1:])
                if kind[0] == "@"
                else Literal(text, datatype=None if kind == STRING else kind, normalize=False)
            )

        with self._limited() as output:
            for row in output.rows():
                yield tuple([None if cell is None else term(cell) for cell in row])

    def __bool__(self) -> bool:
        """Whether there is an answer. Raises UnknownAnswerError if what is missing could change that."""
        with interruptible(), self._limited() as output:
            found = output.holds()
        if not self.is_certain(found):
            raise UnknownAnswerError(f"it is unknown whether there is an answer: {self.reasons[0]}", self.reasons)
        return found

    def __repr__(self) -> str:
        return self._described(" ".join([self._output.plan.form, *(f"?{name}" for name in self.variables)]))

    def _repr_html_(self) -> str:
        from surnia.results.notebook import table

        if self._output.plan.form == "ASK":
            with self._limited() as output:
                found = output.holds()
            return table(self, ("yes" if found else "no") if self.is_certain(found) else "unknown", (), ())
        with closing(self._rows()) as rows:
            return table(self, "Answers", self.variables, rows)

    def to_spark(self) -> Any:
        """A Spark DataFrame with a column for each variable, if the reasoner has `spark`. Its rows stay there."""
        with self._limited() as output:
            return output.spark_frame()

    def to_pandas(self) -> Any:
        """A pandas DataFrame. Numbers, truth values and dates get types that lose nothing; all else is text."""
        require("pandas", "a DataFrame")
        with interruptible(), self._limited() as output, output.answers() as answers:
            return answers.to_pandas()

    def to_arrow(self) -> Any:
        """A pyarrow Table, with the same columns."""
        require("pyarrow", "an Arrow table")
        with interruptible(), self._limited() as output, output.answers() as answers:
            return answers.to_arrow()

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write the file whole or not at all, in the format that is named or that its extension names."""
        target = os.fspath(path)
        syntax = choose_format(target, format, formats_for(self._output.plan.form), "tsv")
        with interruptible(), self._limited() as output:
            write_file(target, written(output, syntax))

    def is_certain(self, found: bool) -> bool:
        """Whether it is certain that there is an answer, if one was `found`; or else that there is none."""
        return MAY_BE_FALSE not in self.reasons if found else self.complete

    @contextmanager
    def _limited(self) -> Iterator[Output]:
        """Each run has its own clock, for several may be under way."""
        monitor = Monitor()
        with monitor.limits.within(self._timeout):
            yield self._answers.reading(self._turn).watched_by(monitor)


def formats_for(form: str) -> dict[str, str]:
    return FORMATS | GRAPH_FORMATS if form == "CONSTRUCT" else FORMATS


def written(output: Output, syntax: str, extra: dict[str, Any] | None = None) -> Iterator[bytes]:
    if syntax not in ("turtle", "rdfxml"):
        return output.written(syntax, extra)
    from surnia.formats.rdf.triple_writer import as_rdfxml, as_turtle

    triples, prefixes = output.written("ntriples"), output.plan.prefixes
    return escaped_pieces(as_turtle(triples, prefixes)) if syntax == "turtle" else as_rdfxml(triples, prefixes)
