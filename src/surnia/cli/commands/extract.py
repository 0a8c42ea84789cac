"""`surnia extract`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from surnia.cli.job import Job
from surnia.cli.options import SYNTAXES, add_common
from surnia.cli.parser import Parser
from surnia.cli.prefix_option import iri, prefix
from surnia.cli.status import Status
from surnia.errors import InputError, UnknownNameError
from surnia.formats.saving import EXTENSIONS
from surnia.model.arrays import Ids, ids
from surnia.model.store import AxiomStore
from surnia.reasoning.modules.extraction import METHODS, entities_called, module
from surnia.results.wording import counted

_EXAMPLES = 5


class _Term(NamedTuple):
    name: str
    file: str | None = None
    line: int | None = None


def add_arguments(parser: Parser) -> None:
    add_common(parser, "go.obo --method BOT --term GO:0006915 -o apoptosis.owl", SYNTAXES, files="*")
    add = parser.add_argument
    add("-i", "--input", action="append", default=[], metavar="FILE", help="the same as FILE")
    add(
        "-m",
        "--method",
        type=str.upper,
        choices=METHODS,
        default="STAR",
        help="BOT keeps the terms' superclasses too, TOP their subclasses; STAR, the default, is the smallest",
    )
    add("-t", "--term", action="append", default=[], help="an IRI, CURIE, short name or label")
    add("-T", "--term-file", action="append", default=[], metavar="F", help="a term on each line; # starts a comment")
    add("-p", "--prefix", action="append", default=[], type=prefix, metavar="'P: IRI'", help="for the terms")
    add("-O", "--output-iri", type=iri, metavar="IRI", help="the module's IRI (default: that of the input)")
    for names, meaning in (
        (("-c", "--copy-ontology-annotations"), "keep the annotations of the ontology itself"),
        (("-f", "--force"), "only warn of terms that the ontology lacks, even if it lacks all"),
    ):
        add(*names, type=str.lower, choices=("true", "false"), nargs="?", const="true", help=meaning)


def run(job: Job) -> Status:
    options = job.options
    job.choose_format(EXTENSIONS, "functional")
    options.files += options.input
    if not options.files:
        raise InputError("there is no ontology to extract from", hint="name a file")
    if not options.term and not options.term_file:
        raise InputError("there are no terms to extract", hint="give --term or --term-file")
    terms = [*map(_Term, options.term), *(term for file in options.term_file for term in _read_terms(job, file))]
    seeds = _seeds(job, terms, dict(options.prefix))
    with job.monitor.phase("extracting"):
        first, *others = module(job.store, seeds, options.method).documents
    if options.output_iri:
        first = first._replace(iri=options.output_iri)
    if options.copy_ontology_annotations == "true":
        first = first._replace(annotations=job.store.header.annotations)
    job.output.ontology(AxiomStore(job.store.table, [first, *others]))
    return job.qualified(job.store.reasons)


def _read_terms(job: Job, file: str) -> Iterator[_Term]:
    try:
        text = job.read(file)
    except InputError as error:
        if error.cause == "the file is empty":  # which an ontology must not be, but a list may
            return
        raise
    for number, line in enumerate(text.data.decode().split("\n"), 1):
        if name := re.split(r"(?:^|\s)#", line, maxsplit=1)[0].strip():
            yield _Term(name, text.name, number)


def _seeds(job: Job, terms: list[_Term], prefixes: dict[str, str]) -> Ids:
    """One term file commonly serves several ontologies, so a term of a file may be absent."""
    names, force = job.names, job.options.force == "true"
    prefixes = {"obo": "http://purl.obolibrary.org/obo/", **job.store.prefixes, **prefixes}
    found: list[int] = []
    absent: list[_Term] = []
    for term in terms:
        first, colon, local = term.name.partition(":")
        spellings = [f"<{prefixes[first]}{local}>", term.name] if colon and first in prefixes else [term.name]
        if name := next((each for each in spellings if names.candidates(each)), None):
            found += _resolved(job, term._replace(name=name))
        elif term.file or force:
            absent.append(term)
        else:
            _resolved(job, term)
    if not found and not force:
        if absent:  # it may be no list of terms at all, so nothing of it is quoted
            hint = "give one IRI, CURIE, short name or label on each line; --force allows that none is known"
            raise UnknownNameError("this file names no entity of the ontology", absent[0].file, hint=hint)
        raise InputError("this file has no terms", job.options.term_file[0], hint="--force allows that")
    if absent:
        examples = ", ".join(term.name for term in absent[:_EXAMPLES]) + (", ..." if absent[_EXAMPLES:] else "")
        lack = f"the ontology lacks {len(absent):,} of the {counted(len(terms), 'term')}"
        job.terminal.warn(f"{lack}: {examples}" if found else lack)
    return ids(found)


def _resolved(job: Job, term: _Term) -> list[int]:
    """The term's entities, or an error that tells its place."""
    try:
        return entities_called(job.names, term.name)
    except UnknownNameError as error:
        raise UnknownNameError(error.cause, term.file, term.line, hint=error.hint) from None
