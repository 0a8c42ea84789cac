"""Why an axiom follows, why an ontology is inconsistent, or why its classes are unsatisfiable."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

from surnia import model as m
from surnia.explain.findings import Finding, Justification, ProofStep, Repair, Statement
from surnia.explain.presentation import Block, Row, Spell, html, markdown, some_of, speller, text
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.results.result import Provenance, Result, completeness
from surnia.results.wording import counted

_EXAMPLES = 5
_MOST_STEPS = 500  # each may spell out an expression that is as long as the whole proof


class Explanation(Result):
    """What was found, and why it follows.

    There is one of `findings` for an axiom that follows, or for an inconsistent ontology, whatever was asked of it; or
    one for each root unsatisfiable class, those that cause the most others first. There is none if the axiom does not
    follow, or nothing is wrong.
    """

    def __init__(
        self,
        question: m.Axiom | None,
        consistent: bool,
        findings: tuple[Finding, ...],
        repair: Callable[[], Repair | None],
        names: Names,
        provenance: Provenance,
    ) -> None:
        self.question, self.consistent, self.findings = question, consistent, findings
        self._repair, self.names, self.provenance = repair, names, provenance

    @property
    def justifications(self) -> tuple[Justification, ...]:
        """Those of all findings, in their order."""
        return tuple(each for finding in self.findings for each in finding.justifications)

    @cached_property
    def repair(self) -> Repair | None:
        """What to remove so that none of the findings follows, and no class is left that was to be explained.

        It is searched for on first use. None if there are no findings, or one follows from no axioms at all.
        """
        return self._repair()

    def to_text(self, *, notation: str = "manchester", brief: bool = False) -> str:
        """`notation` is "manchester" or "dl". `brief` leaves out the proofs and the repair."""
        return text(_outline(self, notation, brief))

    def to_markdown(self, *, notation: str = "manchester", brief: bool = False) -> str:
        """As `to_text`."""
        return markdown(_outline(self, notation, brief))

    def as_json(self, *, notation: str = "manchester", brief: bool = False) -> dict[str, Any]:
        """Plain data, with each axiom both in functional syntax and as `to_text` shows it."""
        return _data(self, speller(self.names, notation), brief)

    def __getstate__(self) -> dict[str, object]:
        """The search for the repair needs the reasoner, so it is made now."""
        return {"repair": self.repair, **vars(self), "_repair": None}

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return self._described(f"with {counted(len(self.findings), 'finding')}")

    def _repr_html_(self) -> str:
        return html(_outline(self, "manchester", False))


def _outline(explanation: Explanation, notation: str, brief: bool) -> list[Block]:
    spell, findings = speller(explanation.names, notation), explanation.findings
    blocks = [Block(0, _verdict(explanation, spell))]
    for finding in findings:
        if explanation.consistent and explanation.question is None:
            blocks += _class_heading(finding, spell)
        blocks += _justified(finding, spell, brief)
    if not brief and explanation.repair is not None:
        blocks += _repair(explanation.repair, spell)
    if explanation.reasons:
        blocks.append(Block(0, "this may be incomplete", list(_reasons(explanation.reasons, spell))))
    return blocks


def first_finding(explanation: Explanation) -> str:
    spell, finding = speller(explanation.names, "manchester"), explanation.findings[0]
    contradiction = [Block(0, "these axioms contradict each other")]
    heading = _class_heading(finding, spell) if explanation.consistent else contradiction
    return text([*heading, *_justified(finding, spell, True)])


def _class_heading(finding: Finding, spell: Spell) -> list[Block]:
    assert isinstance(finding.axiom, m.SubClassOf)
    words, derived = f"{spell(finding.axiom.sub_class)} is unsatisfiable", sorted(finding.derived, key=lambda c: c.iri)
    if not derived:
        return [Block(0, words)]
    heading = Block(0, f"{words}, and makes {counted(len(derived), 'other class', 'other classes')} so")
    return [heading, Block(1, f"derived: {some_of(map(spell, derived[:_EXAMPLES]), len(derived))}")]


def _justified(finding: Finding, spell: Spell, brief: bool) -> Iterator[Block]:
    if not finding.justifications:
        yield Block(1, "the search stopped before it had a justification")
    for number, each in enumerate(finding.justifications, 1):
        title = f"justification {number}" if len(finding.justifications) > 1 else "justification"
        size = counted(len(each), "axiom") if each.statements else "no axioms, as it holds in every ontology"
        rows = [Row(f"{at}.", spell(axiom.axiom), axiom.place) for at, axiom in enumerate(each.statements, 1)]
        yield Block(1, f"{title} ({size}{'' if each.minimal else ', not proved minimal'})", rows)
        if not brief and each.proof:
            if len(each.proof) <= _MOST_STEPS:
                yield Block(1, "proof", list(_steps(each, each.proof, spell)))
            else:
                yield Block(1, f"the proof has {len(each.proof):,} steps, too many to show")


def _verdict(explanation: Explanation, spell: Spell) -> str:
    findings = explanation.findings
    if not explanation.consistent:
        return "inconsistent"
    if explanation.question is not None:
        return f"{'entailed' if findings else 'not entailed'}: {spell(explanation.question)}"
    if not findings:
        return "consistent, and no class is unsatisfiable"
    count = len(findings) + len(frozenset[m.Class]().union(*(each.derived for each in findings)))
    roots = sum(bool(each.justifications) for each in findings)
    least = "at least " if roots < len(findings) else ""
    return f"{counted(count, 'unsatisfiable class', 'unsatisfiable classes')}, with {least}{counted(roots, 'root')}"


def _steps(justification: Justification, proof: Sequence[ProofStep], spell: Spell) -> Iterator[Row]:
    """Steps are numbered on from the axioms."""
    numbers = {axiom: at for at, axiom in enumerate(justification.axioms, 1)}
    for at, (conclusion, rule, premises) in enumerate(proof, len(numbers) + 1):
        used = ", ".join(str(numbers[each]) for each in premises)
        yield Row(f"{at}.", spell(conclusion), f"{rule}: {used}" if used else rule)
        numbers[conclusion] = at


def _repair(repair: Repair, spell: Spell) -> Iterator[Block]:
    if not repair.statements:
        yield Block(0, "no repair was found in time")
        return
    kind = "a smallest repair" if repair.smallest else "a repair, not proved smallest"
    kind = "a repair, not proved to work" if repair.reasons else kind
    rows = [Row("-", spell(each.axiom), each.place) for each in repair.statements]
    yield Block(0, f"{kind} (remove {counted(len(repair), 'axiom')})", rows)
    if repair.reasons:
        yield Block(1, "it leaves out of account", list(_reasons(repair.reasons, spell)))


def _reasons(reasons: Sequence[Reason], spell: Spell) -> Iterator[Row]:
    for each in reasons[:_EXAMPLES]:
        note = ": ".join(filter(None, (each.place, each.cause, each.detail)))
        yield Row("-", spell(each.axiom) if each.axiom else "", note)
    if len(reasons) > _EXAMPLES:
        yield Row("-", "", f"and {len(reasons) - _EXAMPLES:,} more")


def _data(explanation: Explanation, spell: Spell, brief: bool) -> dict[str, Any]:
    def axiom(each: m.Axiom) -> dict[str, Any]:
        return {"axiom": str(each), "text": spell(each)}

    def stated(statements: Sequence[Statement]) -> list[dict[str, Any]]:
        return [
            {
                **axiom(each.axiom),
                "file": each.file,
                "line": each.line,
                **({"row": each.row.as_json()} if each.row else {}),
            }
            for each in statements
        ]

    def justification(each: Justification) -> dict[str, Any]:
        content = {"axioms": stated(each.statements), "minimal": each.minimal}
        if brief:
            return content
        if each.proof is None or len(each.proof) > _MOST_STEPS:
            return {**content, "proof": None}
        steps = [
            {**axiom(conclusion), "rule": rule, "premises": list(map(str, premises))}
            for conclusion, rule, premises in each.proof
        ]
        return {**content, "proof": steps}

    content: dict[str, Any] = {
        **completeness(explanation.reasons),
        "consistent": explanation.consistent,
        **({} if explanation.question is None else {"entailed": bool(explanation.findings)}),
        "findings": [
            {
                **axiom(finding.axiom),
                "derived": sorted(each.iri for each in finding.derived),
                "justifications": [justification(each) for each in finding.justifications],
            }
            for finding in explanation.findings
        ],
    }
    if not brief:
        content["repair"] = None
        if (repair := explanation.repair) is not None:
            reasons = [each.as_json() for each in repair.reasons]
            content["repair"] = {"axioms": stated(repair.statements), "smallest": repair.smallest, "reasons": reasons}
    return content
