"""The header of an OBO file: the ontology's name, imports and annotations, and the axioms that stand there."""

from __future__ import annotations

import re

import numpy as np

from surnia import model as m
from surnia.errors import InputError
from surnia.formats.obo import common_tags, macros
from surnia.formats.obo.clauses import Clauses
from surnia.formats.obo.screening import screened
from surnia.formats.obo.tags import HEADER, MACROS, OBO, OBO_IN_OWL, TERM, TYPEDEF, VIEW, property_term
from surnia.formats.obo.translation import Translation
from surnia.model.arrays import Ids, ids, joined
from surnia.model.store import Document
from surnia.monitoring.monitor import Monitor

_NOT_ANNOTATIONS = ("ontology", "data-version", "import", "idspace", "owl-axioms", "subsetdef", "synonymtypedef")
_PREFIXES = {"obo": OBO, "oboInOwl": OBO_IN_OWL}

# What the specification declares for `owl-axioms` that are not a whole document.
_AXIOM_PREFIXES = f"Prefix(:=<{OBO}>) Prefix(oboInOwl:=<{OBO_IN_OWL}>) Prefix(dc:=<http://purl.org/dc/elements/1.1/>)"


def translate(obo: Translation, monitor: Monitor) -> Document:
    """The document without its axioms, which go to `obo`."""
    scan, name = obo.scan, obo.identifiers.ontology
    iri, version = OBO + "TEMP", None
    if name:
        iri = name if ":" in name else f"{OBO}{name}.owl"
        for each in scan.clauses(HEADER, "data-version").strings()[:1]:
            version = each if is_version_iri(each) else f"{OBO}{name}/{each}/{name}.owl"
    imports = scan.clauses(HEADER, "import")
    imports.refuse(imports.value() == obo.table.text(""), "import needs an IRI or a file name")
    subsets, types = (screened(obo, HEADER, scan.clauses(HEADER, tag)) for tag in ("subsetdef", "synonymtypedef"))
    _subproperties(obo, subsets.expecting("a name and a quoted text", 1, 2), "comment")
    _synonym_types(obo, types.expecting("a name, a quoted text and a scope", 1, 3))
    _default_namespace(obo)
    embedded = _owl_axioms(obo, scan.clauses(HEADER, "owl-axioms"), monitor)
    notes = [_annotations(obo, clauses) for clauses in scan.batches(HEADER) if clauses.tag not in _NOT_ANNOTATIONS]
    stated, exact = joined(*notes), joined(*(part.annotations for part in embedded))
    prefixes = {prefix: namespace for prefix, namespace in obo.identifiers.idspaces.items() if prefix.isidentifier()}
    return Document(
        scan.source.name,
        "obo",
        iri=iri,
        version_iri=version,
        imports=(*imports.strings(), *(each for part in embedded for each in part.imports)),
        annotations=joined(stated[~obo.are_approximations(stated, exact)], exact),
        prefixes=_PREFIXES | prefixes,
    )


def is_version_iri(data_version: str) -> bool:
    return data_version.startswith(("http://", "https://", "ftp://", "file:/", "urn:"))


def _annotations(obo: Translation, clauses: Clauses) -> Ids:
    if clauses.tag == "property_value":
        clauses = screened(obo, HEADER, clauses)
        values = common_tags.property_values(obo, clauses)
        notes = obo.table.make_all(m.Annotation, obo.named(m.AnnotationProperty, clauses.value()), values)
    else:
        is_comment = clauses.tag == "remark"
        property = property_term(obo.table, "comment") if is_comment else obo.property(clauses.tag, clauses.lines[0])
        notes = obo.table.make_all(m.Annotation, property, obo.strings(clauses.value()))
    if clauses.tag not in (VIEW, *MACROS):
        common_tags.report_if_misplaced(obo, clauses)
    return obo.annotated(notes, obo.qualifier_notes(clauses))


def _subproperties(obo: Translation, clauses: Clauses, text_tag: str) -> None:
    """Subsets and synonym types are annotation properties, below the property of their tag."""
    if len(clauses):
        above = obo.property(clauses.tag, clauses.lines[0])
        obo.state(clauses, m.SubAnnotationPropertyOf, obo.named(m.AnnotationProperty, clauses.value()), above)
        described = clauses[clauses.counts > 1]
        _assertions(obo, described, text_tag, obo.named(m.IRI, described.value()), obo.strings(described.value(1)))


def _synonym_types(obo: Translation, clauses: Clauses) -> None:
    _subproperties(obo, clauses, "name")
    scoped = clauses[clauses.counts == 3]
    scopes = [common_tags.scope_property(obo, *each) for each in zip(scoped.strings(2), scoped.lines, strict=True)]
    iris = obo.table.make_all(m.IRI, obo.table.argument(ids(scopes), 0))
    _assertions(obo, scoped, "scope", obo.named(m.IRI, scoped.value()), iris)


def _default_namespace(obo: Translation) -> None:
    default = obo.scan.clauses(HEADER, "default-namespace").value()[:1]
    for kind in (TERM, TYPEDEF) if len(default) else ():
        stanzas, placed = obo.scan.clauses(kind, "id"), obo.scan.clauses(kind, "namespace")
        rest = stanzas[~np.isin(stanzas.value(), obo.stanza_ids[placed.stanzas], kind="table")]
        _assertions(obo, rest, "namespace", obo.subject(m.IRI, rest), obo.strings(default))


def _assertions(obo: Translation, clauses: Clauses, tag: str, subjects: Ids, values: Ids) -> None:
    """Annotation assertions that do not take the clauses' qualifiers."""
    if len(clauses):
        property = obo.property(tag, clauses.lines[0])
        obo.add(obo.table.make_all(m.AnnotationAssertion, property, subjects, values), clauses.lines)


def _owl_axioms(obo: Translation, clauses: Clauses, monitor: Monitor) -> list[Document]:
    """Read functional syntax: a whole document in one clause, or bare axioms spread over any number."""
    whole, bare = [], []
    for line, text in zip(clauses.lines.tolist(), clauses.strings(), strict=True):
        text = re.sub(r'(?<=\))[ \t]+![^()"]*\Z', "", text)
        if re.match(r"\s*(Prefix|Ontology)\s*\(", text):
            whole.append([(line, text)])
        else:
            bare.append((line, text))
    if bare:
        whole.append([(bare[0][0], _AXIOM_PREFIXES + " Ontology("), *bare, (bare[-1][0], ")")])
    return [_functional(obo, pieces, monitor) for pieces in whole]


def _functional(obo: Translation, pieces: list[tuple[int, str]], monitor: Monitor) -> Document:
    from surnia.formats import functional

    lines = ids([0, *(line for line, text in pieces for _ in range(text.count("\n") + 1))])
    source = obo.scan.source._replace(data="\n".join(text for _, text in pieces).encode())
    try:
        document = functional.read(source, obo.table, monitor).document
    except InputError as error:
        raise obo.scan.error(int(lines[error.line or 1]), f"in owl-axioms: {error.cause}", error.hint) from None
    axioms = document.axioms if obo.view is None else macros.viewed(obo.table, document.axioms, obo.view)
    obo.embed(axioms, lines[1 if document.lines is None else document.lines])
    for reported, found in (obo.reasons, document.reasons), (obo.warnings, document.warnings):
        reported += [each._replace(line=int(lines[each.line or 1])) for each in found]
    return document
