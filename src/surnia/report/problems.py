"""What is wrong with an ontology, and what was left out of account, as HTML."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from urllib.parse import quote

from surnia import model as m
from surnia.explain.explanation import Explanation
from surnia.explain.findings import Finding
from surnia.explain.presentation import some_of
from surnia.formats.manchester.rendering import namer, render
from surnia.model.names import Names
from surnia.model.reason import Reason
from surnia.results.wording import counted

_SHOWN, _OPEN = 500, 3  # findings, and those that start unfolded
_EXAMPLES = 20  # of derived classes, and of reasons with one cause
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|\0([0-9a-f.]+)\0|([A-Za-z]+:?)|[^"\0A-Za-z]+|.', re.DOTALL)


class Formulas:
    """Manchester syntax with its keywords marked. With `linked`, each class leads to its place in the hierarchy."""

    def __init__(self, names: Names, *, linked: bool) -> None:
        self._name, self._linked = namer(names), linked

    def __call__(self, term: m.Term) -> str:
        entities: dict[str, m.Entity] = {}

        def stand_in(entity: m.Entity) -> str:
            """Harmless wherever it stands, and sorted as the name is."""
            entities[key := f"{self._name(entity).encode().hex()}.{entity.TAG}"] = entity
            return f"\0{key}\0"

        def marked(token: re.Match[str]) -> str:
            if token[1] in entities:
                return self.entity(entities[token[1]])
            return f"<b>{token[2]}</b>" if token[2] else escape(token[0])

        return f"<code>{_TOKEN.sub(marked, render(term, stand_in))}</code>"

    def entity(self, entity: m.Entity) -> str:
        name, iri = escape(self._name(entity)), escape(entity.iri)
        if self._linked and isinstance(entity, m.Class):
            return f'<a href="#class={quote(entity.iri, safe=":/")}" title="{iri}">{name}</a>'
        return f'<span title="{iri}">{name}</span>'


def findings(explanation: Explanation, formula: Formulas) -> Iterator[str]:
    if not explanation.consistent:
        yield "<p>These axioms contradict one another, so there is no model and no meaningful hierarchy.</p>"
        for finding in explanation.findings:
            yield from _justification(finding, formula)
        return
    for number, finding in enumerate(explanation.findings[:_SHOWN]):
        assert isinstance(finding.axiom, m.SubClassOf) and isinstance(finding.axiom.sub_class, m.Class)
        derived = sorted(finding.derived, key=lambda each: each.iri)
        effect = f"causes {counted(len(derived), 'other')}" if derived else ""
        yield f'<details class="finding"{" open" if number < _OPEN else ""}><summary>'
        yield f"<strong>{formula.entity(finding.axiom.sub_class)}</strong> <small>{effect}</small></summary>"
        yield from _justification(finding, formula)
        if derived:
            examples = some_of(map(formula.entity, derived[:_EXAMPLES]), len(derived))
            yield f"<p>Unsatisfiable because of it: {examples}</p>"
        yield "</details>"
    if (rest := len(explanation.findings) - _SHOWN) > 0:
        yield f"<p>And {rest:,} more. The hierarchy lists all under owl:Nothing.</p>"


def _justification(finding: Finding, formula: Formulas) -> Iterator[str]:
    if not finding.justifications:
        yield "<p>No justification was found in time. <code>surnia explain</code> searches for longer.</p>"
    for justification in finding.justifications:
        yield '<ol class="axioms">'
        for statement in justification.statements:
            yield f"<li>{formula(statement.axiom)} {_place(statement.place)}</li>"
        yield "</ol>" if justification.minimal else "</ol><p>Some of these axioms may not be needed.</p>"


def grouped(reasons: Sequence[Reason], formula: Formulas) -> Iterator[str]:
    by_cause = defaultdict[str, list[Reason]](list)
    for reason in reasons:
        by_cause[reason.cause].append(reason)
    for cause, alike in sorted(by_cause.items(), key=lambda item: -len(item[1])):
        yield f"<details><summary>{escape(cause)} ({len(alike):,})</summary><ul>"
        for reason in alike[:_EXAMPLES]:
            what = formula(reason.axiom) if reason.axiom else f"<code>{escape(reason.detail or '')}</code>"
            yield f"<li>{what} {_place(reason.place)}</li>"
        if len(alike) > _EXAMPLES:
            yield f"<li>and {len(alike) - _EXAMPLES:,} more</li>"
        yield "</ul></details>"


def _place(place: str) -> str:
    return f'<small title="{escape(place)}">{escape(place.rpartition("/")[2])}</small>'
