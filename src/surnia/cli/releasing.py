"""Runs a chain of reason, relax and reduce on one load. Nothing is written until every step has succeeded."""

from __future__ import annotations

import argparse
import sys
from typing import Any

from surnia.cli.job import Job
from surnia.cli.status import Status
from surnia.errors import InconsistentOntologyError
from surnia.formats.loading import load_rooted
from surnia.formats.saving import EXTENSIONS, serialise
from surnia.model.store import AxiomStore
from surnia.release.reasoning import ReasonOptions, reason
from surnia.release.reducing import ReduceOptions, reduce
from surnia.release.relaxing import RelaxOptions, relax
from surnia.release.release_state import Edition, Resources
from surnia.release.validation import InvalidReleaseError, require_consistency
from surnia.results.result import Provenance

_OTHER_REASONERS = {
    "structural": "--reasoner structural reads only the stated hierarchy, but Surnia infers all of it",
    "emr": "--reasoner emr can infer existential restrictions as superclasses, but Surnia infers named ones only",
}
_INDIRECT = "indirect subclass axioms are removed again, as by ROBOT, without --remove-redundant-subclass-axioms false"


def run(job: Job) -> Status:
    steps: list[argparse.Namespace] = job.options.steps
    outputs = [
        [_target(job, path, step.format) for path in step.output or ["-"] * (step is steps[-1])] for step in steps
    ]
    dumps = [_target(job, path, None) if (path := vars(step).get("dump_unsatisfiable")) else None for step in steps]
    chain, results = _Chain(job), []
    for step, targets, dump in zip(steps, outputs, dumps, strict=True):
        try:
            chain.perform(step)
        except InvalidReleaseError as error:
            from surnia.cli.failed_release import refuse

            return refuse(job, error, dump)
        except InconsistentOntologyError as error:  # proved on a part, by an axiom that was set aside in the whole
            job.terminal.say(f"error: {error}")
            return Status.NO
        results += [(path, syntax, chain.published(syntax)) for path, syntax in targets]
    provenances = chain.provenances
    del chain  # and with it the engines, before the writer needs their memory
    for job.output, job.format, store in results:
        job.write(serialise(store, job.format))
    reasons = tuple(dict.fromkeys((*job.store.reasons, *(one for each in provenances for one in each.reasons))))
    return job.finish(provenances[0]._replace(reasons=reasons)) if provenances else job.qualified(reasons, Status.YES)


def _target(job: Job, path: str, named: str | None) -> tuple[str | None, str]:
    """A file, or standard output, and its syntax."""
    job.output, job.options.format = None if path == "-" else path, named
    job.choose_format(EXTENSIONS, "functional")
    return job.output, job.format


class _Chain:
    def __init__(self, job: Job) -> None:
        self._job, options = job, job.options
        inputs = [sys.stdin.buffer if file == "-" else file for file in options.files]
        loaded = load_rooted(
            inputs,
            options.input_iri,
            job.monitor,
            catalog=options.catalog,
            fetch_imports=options.fetch_imports,
            encoding=options.encoding,
        )
        job.store = loaded.store
        job.terminal.show_warnings(job.store.warnings, job.names)
        self._edition = Edition.of(loaded, Resources(options.engine, job.monitor))
        self._consistent = False  # no step changes that
        self._prefixes: dict[str, str] = {}
        self.provenances: list[Provenance] = []

    def perform(self, step: argparse.Namespace) -> None:
        self._prefixes.update(step.add_prefix)
        if warning := _OTHER_REASONERS.get(vars(step).get("reasoner", "")):
            self._job.warn([warning])
        if step.step == "reason":
            self._reason(step)
        if step.step == "relax" or vars(step).get("relax"):
            self._edition = relax(self._edition, RelaxOptions(**_given(step, RelaxOptions._fields)))
        if step.step == "reduce" or vars(step).get("reduce"):
            if not self._consistent:
                self.provenances.append(require_consistency(self._edition.tasks))
            self._edition, provenance = reduce(self._edition, ReduceOptions(**_given(step, ReduceOptions._fields)))
            self.provenances.append(provenance)
            self._consistent = True

    def published(self, syntax: str) -> AxiomStore:
        """In OBO a declaration would be a stanza of its own."""
        store = self._edition.published(declaring=syntax != "obo")
        return AxiomStore(store.table, [store.documents[0]._replace(prefixes=store.prefixes | self._prefixes)])

    def _reason(self, step: argparse.Namespace) -> None:
        options = ReasonOptions(**_given(step, ReasonOptions._fields))
        lost = options.remove_redundant_subclass_axioms and not options.annotate_inferred_axioms
        if options.include_indirect and lost and "SubClass" in options.axiom_generators:
            self._job.warn([_INDIRECT])
        self._edition, provenances = reason(self._edition, options)
        self.provenances += provenances
        self._consistent = True


def _given(step: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := vars(step).get(name)) is not None}
