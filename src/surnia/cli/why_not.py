"""What `surnia explain` writes for an axiom that does not follow."""

from __future__ import annotations

from surnia import model as m
from surnia.cli.job import Job
from surnia.cli.status import Status
from surnia.explain.countermodel.counterexample import Counterexample, counterexample

_FORMS = {
    "text": Counterexample.to_text,
    "markdown": Counterexample.to_markdown,
    "svg": Counterexample.to_svg,
    "dot": Counterexample.to_dot,
}


def show(job: Job, axiom: m.Axiom) -> Status:
    found, notation = counterexample(job.tasks, axiom), job.options.notation
    assert found is not None
    if job.format == "json":
        job.write_json(found.as_json(notation=notation), found.provenance)
    else:
        job.write_lines([_FORMS[job.format](found, notation=notation).rstrip("\n")])
    if job.output or job.format in ("svg", "dot"):
        job.terminal.say("not entailed")
    return job.finish(found.provenance, Status.NO)
