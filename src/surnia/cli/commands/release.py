"""`surnia reason`, `relax` and `reduce`, chained on one load. Nothing is written until every step has succeeded."""

from __future__ import annotations

import argparse
from functools import partial
from typing import Any

from surnia.cli.job import Job
from surnia.cli.parser import Parser
from surnia.cli.release_options import add_chain
from surnia.cli.status import Status
from surnia.errors import InconsistentOntologyError
from surnia.formats.loading import load_rooted
from surnia.formats.saving import EXTENSIONS
from surnia.release.reasoning import ReasonOptions, reason
from surnia.release.reducing import ReduceOptions, reduce
from surnia.release.relaxing import RelaxOptions, relax
from surnia.release.release_state import ReleaseState
from surnia.release.validation import InvalidReleaseError, require_consistency
from surnia.results.result import Provenance

_OTHER_REASONERS = {
    "structural": "--reasoner structural reads only the stated hierarchy, but Surnia infers all of it",
    "emr": "--reasoner emr can infer existential restrictions as superclasses, but Surnia infers named ones only",
}
_INDIRECT = "indirect subclass axioms are removed again, as by ROBOT, without --remove-redundant-subclass-axioms false"


def add_arguments(parser: Parser) -> None:
    add_chain(parser, parser.get_default("command"))


def run(job: Job) -> Status:
    steps: list[argparse.Namespace] = job.options.steps
    target = partial(job.output_to, formats=EXTENSIONS, default="functional")
    outputs = [[target(path, step.format) for path in step.output or ()] for step in steps]
    outputs[-1] = outputs[-1] or [target(None, steps[-1].format)]
    dumps = [target(path, None) if (path := vars(step).get("dump_unsatisfiable")) else None for step in steps]
    job.output = outputs[-1][-1]
    loaded = job.load(load_rooted, job.options.files, iris=job.options.input_iri)
    job.names = job.accept(loaded.store)
    state, results = ReleaseState.of(loaded), []
    prefixes, provenances = dict[str, str](), list[Provenance]()
    for step, targets, dump in zip(steps, outputs, dumps, strict=True):
        try:
            state = _perform(job, state, step, provenances)
        except InvalidReleaseError as error:
            from surnia.cli.failed_release import refuse

            return refuse(job, error, dump)
        except InconsistentOntologyError as error:  # proved on a part, by an axiom that was set aside in the whole
            job.terminal.say(f"error: {error}")
            return Status.NO
        prefixes.update(step.add_prefix)
        results += [(output, state.published(output.format, prefixes)) for output in targets]
    del job.kb  # and with it the engines, before the writer needs their memory
    for output, store in results:
        output.ontology(store)
    reasons = tuple(dict.fromkeys((*job.store.reasons, *(one for each in provenances for one in each.reasons))))
    return job.finish(provenances[0]._replace(reasons=reasons)) if provenances else job.qualified(reasons)


def _perform(job: Job, state: ReleaseState, step: argparse.Namespace, provenances: list[Provenance]) -> ReleaseState:
    """Adds to the provenances of the earlier steps."""
    kb = job.kb
    if warning := _OTHER_REASONERS.get(vars(step).get("reasoner", "")):
        job.terminal.warn(warning)
    if step.step == "reason":
        options = ReasonOptions(**_given(step, ReasonOptions._fields))
        lost = options.remove_redundant_subclass_axioms and not options.annotate_inferred_axioms
        if options.include_indirect and lost and "SubClass" in options.axiom_generators:
            job.terminal.warn(_INDIRECT)
        state, found = reason(kb, state, options)
        provenances += found
    if step.step == "relax" or vars(step).get("relax"):
        with job.monitor.phase("relaxing"):
            state = relax(state, RelaxOptions(**_given(step, RelaxOptions._fields)))
    if step.step == "reduce" or vars(step).get("reduce"):
        if not provenances:  # no step changes whether the ontology is consistent
            provenances.append(require_consistency(state.tasks(kb)))
        state, provenance = reduce(kb, state, ReduceOptions(**_given(step, ReduceOptions._fields)))
        provenances.append(provenance)
    return state


def _given(step: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := vars(step).get(name)) is not None}
