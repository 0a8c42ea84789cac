"""An explanation as text, Markdown, HTML or plain data. The first three are spellings of one outline."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from surnia import model as m
from surnia.errors import InputError
from surnia.explain.findings import Finding, Justification, ProofStep, Repair, Statement
from surnia.formats.manchester import rendering
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.results.wording import counted

if TYPE_CHECKING:
    from surnia.explain.explanation import Explanation

NOTATIONS = ("manchester", "dl")

_EXAMPLES = 5
_MOST_STEPS = 500  # each may spell out an expression that is as long as the whole proof
_ALIGNED = 100  # columns, within which the notes of a list stand under one another
_CONTROLS = dict.fromkeys([*range(32), *range(127, 160), 0x2028, 0x2029], " ")

Spell = Callable[[m.Term], str]


class Row(NamedTuple):
    mark: str
    formula: str
    note: str = ""


class Block(NamedTuple):
    """A line of words, and a list under it. One of level 0 is a heading."""

    level: int
    words: str
    rows: Sequence[Row] = ()


def speller(names: Names, notation: str) -> Spell:
    if notation not in NOTATIONS:
        raise InputError(f"there is no notation {notation!r}", hint=f"use {' or '.join(NOTATIONS)}")
    name, render = rendering.namer(names), rendering.render
    if notation == "dl":
        from surnia.formats.dl_notation.writing import render
    return cache(lambda term: render(term, name))


def outline(explanation: Explanation, notation: str, brief: bool) -> list[Block]:
    spell, findings = speller(explanation.names, notation), explanation.findings
    blocks = [Block(0, _verdict(explanation, spell))]
    for finding in findings:
        if explanation.consistent and explanation.question is None:
            blocks += _class_heading(finding, spell)
        blocks += _justified(finding, spell, brief)
    if not brief and explanation.repair is not None:
        blocks += _repair(explanation.repair, spell)
    if explanation.reasons:
        blocks.append(Block(0, "this may be incomplete", _reasons(explanation.reasons, spell)))
    return blocks


def first_finding(explanation: Explanation) -> list[Block]:
    spell, finding = speller(explanation.names, "manchester"), explanation.findings[0]
    heading = (
        _class_heading(finding, spell) if explanation.consistent else [Block(0, "these axioms contradict each other")]
    )
    return [*heading, *_justified(finding, spell, True)]


def _class_heading(finding: Finding, spell: Spell) -> Iterator[Block]:
    assert isinstance(finding.axiom, m.SubClassOf)
    words, derived = f"{spell(finding.axiom.sub_class)} is unsatisfiable", sorted(finding.derived, key=lambda c: c.iri)
    yield Block(
        0, f"{words}, and makes {counted(len(derived), 'other class', 'other classes')} so" if derived else words
    )
    if derived:
        more = f", and {len(derived) - _EXAMPLES:,} more" * (len(derived) > _EXAMPLES)
        yield Block(1, f"derived: {', '.join(map(spell, derived[:_EXAMPLES]))}{more}")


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
    least = "at least " * (roots < len(findings))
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
    rows = [Row("-", spell(each.axiom), each.place) for each in repair.statements]
    yield Block(
        0,
        f"{'a repair, not proved to work' if repair.reasons else kind} (remove {counted(len(repair), 'axiom')})",
        rows,
    )
    if repair.reasons:
        yield Block(1, "it leaves out of account", _reasons(repair.reasons, spell))


def _reasons(reasons: Sequence[Reason], spell: Spell) -> list[Row]:
    rows = [
        Row(
            "-", spell(each.axiom) if each.axiom else "", ": ".join(filter(None, (each.place, each.cause, each.detail)))
        )
        for each in reasons[:_EXAMPLES]
    ]
    return rows + [Row("-", "", f"and {len(reasons) - _EXAMPLES:,} more")] * (len(reasons) > _EXAMPLES)


def text(blocks: Iterable[Block]) -> str:
    lines = list[str]()
    for level, words, rows in blocks:
        lines += [""] * (not level and bool(lines)) + ["  " * level + words + ":" * bool(rows)]
        marks = max((len(row.mark) for row in rows), default=0)
        width = max((len(row.formula) for row in rows if len(row.formula) <= _ALIGNED), default=0)
        for mark, formula, note in rows:
            rest = f"{formula:<{width}}  [{note}]" if formula and note else formula or note
            lines.append(f"{'  ' * level}  {mark:>{marks}} {rest}")
    return "\n".join(line.translate(_CONTROLS) for line in lines)


def markdown(blocks: Iterable[Block]) -> str:
    def plain(words: str) -> str:
        return re.sub(r"[\\`*_\[\]<>&|~#$!]", r"\\\g<0>", words.translate(_CONTROLS))

    def code(formula: str) -> str:
        fence = "`" * (max(map(len, re.findall("`+", formula)), default=0) + 1)
        return f"{fence}{' ' * (len(fence) > 1)}{formula.translate(_CONTROLS)}{' ' * (len(fence) > 1)}{fence}"

    parts = []
    for level, words, rows in blocks:
        parts.append(f"{plain(words)}{':' * bool(rows)}" if level else f"## {plain(words)}")
        items = [
            f"{mark} {code(formula)} ({plain(note)})"
            if formula and note
            else f"{mark} {formula and code(formula)}{plain(note)}"
            for mark, formula, note in rows
        ]
        parts += ["\n".join(items)] * bool(items)
    return "\n\n".join(parts)


def html(blocks: Iterable[Block]) -> str:
    from html import escape

    parts = []
    for level, words, rows in blocks:
        parts.append(f"<p>{escape(words)}</p>" if level else f"<h4>{escape(words)}</h4>")
        if rows:
            opening, closing = (
                ("<ul>", "</ul>") if rows[0].mark == "-" else (f'<ol start="{rows[0].mark[:-1]}">', "</ol>")
            )
            items = (f"<li><code>{escape(row.formula)}</code> <small>{escape(row.note)}</small></li>" for row in rows)
            parts += [opening, *items, closing]
    return f"<div>{''.join(parts)}</div>"


def data(explanation: Explanation, notation: str, brief: bool) -> dict[str, Any]:
    spell = speller(explanation.names, notation)

    def axiom(each: m.Axiom) -> dict[str, Any]:
        return {"axiom": str(each), "text": spell(each)}

    def stated(statements: Sequence[Statement]) -> list[dict[str, Any]]:
        return [{**axiom(each.axiom), "file": each.file, "line": each.line} for each in statements]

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
        "complete": explanation.complete,
        "reasons": [each.as_json() for each in explanation.reasons],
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
