"""The report: what is computed for it, and the page that shows it."""

from __future__ import annotations

import json
import os
from base64 import b64encode
from collections.abc import Iterable, Iterator
from hashlib import sha256
from html import escape
from importlib.resources import files
from typing import NamedTuple

from surnia import model as m
from surnia.explain.explainer import explain
from surnia.explain.explanation import Explanation
from surnia.model.names import Names
from surnia.model.vocabulary import RDFS
from surnia.printable import escaped_pieces
from surnia.profiles.checking import check_profiles
from surnia.profiles.report import PROFILES, ProfileReport, as_html
from surnia.reasoning.tasks import Tasks
from surnia.report.hierarchy import hierarchy_data
from surnia.report.problems import Formulas, findings, grouped
from surnia.results.result import Provenance
from surnia.results.taxonomy import Taxonomy
from surnia.results.wording import counted

_EXPLAINING = 30.0  # seconds at most
_VIOLATIONS = 20  # shown for each cause
_TITLES = ("http://purl.org/dc/terms/title", "http://purl.org/dc/elements/1.1/title", RDFS + "label")

_EXPLORER = """<section id="hierarchy" aria-labelledby="hierarchy-title"><h2 id="hierarchy-title">Class hierarchy</h2>
<noscript><p>The hierarchy needs JavaScript.</p></noscript>
<div class="tools"><input id="search" type="search" placeholder="Search labels and IRIs" aria-label="Search classes"
autocomplete="off" spellcheck="false"><label><input id="inferred" type="checkbox" autocomplete="off"> with an inferred
parent</label></div><p id="status" role="status"></p>
<div id="tree" role="tree" tabindex="0" aria-label="Classes"><div id="rows" role="none"></div></div>
<div id="details" aria-live="polite"></div></section>"""


class Survey(NamedTuple):
    """All that a report tells."""

    names: Names
    profiles: ProfileReport
    taxonomy: Taxonomy[m.Class] | None  # None if the ontology is inconsistent
    explanation: Explanation
    provenance: Provenance


def survey(tasks: Tasks) -> Survey:
    with tasks.monitor.phase("checking"):
        profiles = check_profiles(tasks.store, {})
    taxonomy = None if tasks.inconsistency.proved else tasks.taxonomy
    explanation = explain(tasks, None, 1, seconds=_EXPLAINING)
    provenance = explanation.provenance if taxonomy is None else taxonomy.provenance
    return Survey(
        tasks.names, profiles, taxonomy, explanation, provenance.qualified((*profiles.reasons, *explanation.reasons))
    )


def written(survey: Survey) -> Iterator[bytes]:
    return escaped_pieces(piece.encode(errors="replace") for piece in _document(survey))


def _document(survey: Survey) -> Iterator[str]:
    style, script = (files(__package__).joinpath(name).read_text("utf-8") for name in ("page.css", "page.js"))
    # The browser is told to fetch nothing, and to run nothing but this script.
    policy = f"default-src 'none'; img-src data:; style-src {_digest(style)}; script-src {_digest(script)}"
    title = escape(_title(survey.names))
    yield '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
    yield f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">\n'
    yield f"<title>{title}</title>\n<style>{style}</style></head>\n<body><header><h1>{title}</h1>\n"
    yield from _summary(survey)
    yield "</header>\n<main>" + ("" if survey.taxonomy is None else _EXPLORER) + "\n<div>"
    yield from _sections(survey)
    yield "</div></main>\n"
    if survey.taxonomy is not None:
        data = json.dumps(hierarchy_data(survey.taxonomy), ensure_ascii=False, separators=(",", ":"))
        yield from ('<script id="data" type="application/json">', data.replace("<", "\\u003c"), "</script>\n")
        yield f"<script>{script}</script>"
    yield "</body></html>\n"


def _summary(survey: Survey) -> Iterator[str]:
    store, taxonomy, provenance = survey.names.store, survey.taxonomy, survey.provenance
    first = store.header
    facts = [first.version_iri or first.iri, counted(len(store.logical_axioms), "logical axiom")]
    if taxonomy is None:
        badges = [("bad", "inconsistent")]
    else:
        facts.insert(1, counted(len(taxonomy), "class", "classes"))
        badges = [("good", "consistent") if taxonomy.complete else ("doubt", "no contradiction found")]
        if unsatisfiable := len(taxonomy.hierarchy.unsatisfiable):
            badges.append(("bad", f"{unsatisfiable:,} unsatisfiable"))
    badges.append(("doubt", "may be incomplete") if provenance.reasons else ("good", "complete"))
    badges += [("plain", f"OWL 2 {name}") for name in PROFILES if name in survey.profiles.profiles]
    yield f"<p>{escape(' · '.join(filter(None, facts)))} · "
    yield f'<span title="{escape(provenance.why)}">Surnia, {escape(provenance.engine)} engine</span></p>'
    yield '<ul id="badges">' + "".join(f'<li class="{kind}">{text}</li>' for kind, text in badges) + "</ul>"


def _sections(survey: Survey) -> Iterator[str]:
    explanation, reasons, warnings = survey.explanation, survey.provenance.reasons, survey.names.store.warnings
    formula = Formulas(survey.names, linked=survey.taxonomy is not None)
    if reasons:
        lead = "<p>What is shown is right, but more may follow, for these reasons.</p>"
        yield from _section("incomplete", "This report may be incomplete", [lead, *grouped(reasons, formula)])
    if not explanation.consistent:
        yield from _section("problems", "The ontology is inconsistent", findings(explanation, formula))
    elif explanation.findings:
        yield from _section("problems", "Unsatisfiable classes", findings(explanation, formula))
    yield from _section("profiles", "Profiles", [as_html(survey.profiles, survey.names, _VIOLATIONS)])
    if warnings:
        yield from _section("warnings", "Warnings from reading", grouped(warnings, formula))


def _section(name: str, title: str, content: Iterable[str]) -> Iterator[str]:
    yield f'<section id="{name}" aria-labelledby="{name}-title"><h2 id="{name}-title">{title}</h2>'
    yield "".join(content) + "</section>\n"


def _title(names: Names) -> str:
    first = names.store.header
    annotations = names.table.terms(first.annotations)
    texts = {each.property.iri: each.value.lexical_form for each in annotations if isinstance(each.value, m.Literal)}
    titles = [*map(texts.get, _TITLES), first.name and os.path.basename(first.name), first.iri]
    return next((title for title in titles if title and title not in ("<stream>", "<stdin>")), "Ontology")


def _digest(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
