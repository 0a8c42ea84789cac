"""Writes OBO. What no clause can say goes into the header's `owl-axioms`, so that nothing is lost.

The text depends on the axioms alone, not on the order they came in.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from surnia import model as m
from surnia.errors import OutputError
from surnia.formats import functional_writer
from surnia.formats.obo import annotation_clauses, logical_clauses, macros
from surnia.formats.obo.approximations import approximations
from surnia.formats.obo.document import OboDocument
from surnia.formats.obo.header import is_version_iri
from surnia.formats.obo.spelling import is_trimmed, quoted, unquoted
from surnia.formats.obo.tags import MACROS, OBO, SCOPES, TERM, TYPEDEF, VIEW, property_of, property_term
from surnia.formats.saving import encoded
from surnia.formats.templating import are_plain
from surnia.model.arrays import Ids, Mask, distinct, ids, mask_of
from surnia.model.store import AxiomStore, Document, store_of
from surnia.model.table import TermTable

# The header's tags in their usual order. Those that are annotations have a pattern for their value.
_ONCE = {
    "format-version": r"\S+",
    "data-version": None,
    "date": r"\d\d:\d\d:\d{4} \d\d:\d\d",
    "saved-by": ".+",
    "auto-generated-by": ".+",
    "subsetdef": None,
    "synonymtypedef": None,
    "default-namespace": r"\S+",
}
_TAGS = {
    **_ONCE,
    "namespace-id-rule": r"\S+ \S+",
    "idspace": None,
    **{tag: " ".join([r"\S+"] * words) for tag, words in MACROS.items()},
    "remark": "(?s:.+)",
    "import": None,
    "ontology": None,
    VIEW: r"\S+",
    "property_value": None,
    "owl-axioms": None,
}
_TAG_OF = {property_of("comment" if tag == "remark" else tag): tag for tag, pattern in _TAGS.items() if pattern}

_Clauses = dict[str, list[str]]


def write(store: AxiomStore) -> Iterator[bytes]:
    table, header = store.table, store.header
    clauses: _Clauses = {tag: [] for tag in _TAGS}
    name = _name(header, clauses)
    axioms, shown, obo, has_view = _document(store, name)
    notes = approximations(table, header.annotations)
    annotation_clauses.write(obo, _preference(table, axioms, shown))
    logical_clauses.write(obo)
    _subproperties(obo, "subsetdef", "comment", clauses)
    _subproperties(obo, "synonymtypedef", "name", clauses)
    said = _annotations(obo, distinct(notes if has_view else notes[~_are_views(table, notes)]), store, clauses)
    _declarations(obo)
    rest = Document(None, axioms=_left(table, axioms, shown, obo.close()))
    rest = rest._replace(annotations=_left(table, header.annotations, notes, said))
    if len(rest.roots):
        text = b"".join(functional_writer.write(AxiomStore(table, [rest])))
        clauses["owl-axioms"].append(unquoted(text.decode().strip()))
    clauses["idspace"] = [f"{prefix} {namespace}" for prefix, namespace in obo.naming.used_idspaces.items()]
    yield "".join(f"{tag}: {value}\n" for tag, values in clauses.items() for value in sorted(values)).encode()
    yield from encoded(obo.stanzas())


def _document(store: AxiomStore, name: str | None) -> tuple[Ids, Ids, OboDocument, bool]:
    """The axioms to write, their approximations and document; and whether the reader is to apply a view relation.

    It is, if that gives back every definition. Otherwise the annotation goes into `owl-axioms`, where it does nothing.
    """

    def prepared(axioms: Ids) -> tuple[Ids, Ids, OboDocument]:
        shown = approximations(table, axioms)
        return axioms, shown, OboDocument(store_of(table, shown), name, store.prefixes)

    table, notes = store.table, store.header.annotations
    views = distinct(notes[_are_views(table, notes)])
    if len(views) == 1 and table.are(views, m.Annotation)[0]:
        axioms, shown, obo = prepared(macros.unviewed(table, store.axioms))
        relation = table.named(m.ObjectProperty, obo.naming.expanded(table.string(table.arguments_of(views[0])[1])))
        fits = _is_clause(table, VIEW, table.arguments_of(views[0])[1])
        if fits and np.array_equal(macros.viewed(table, axioms, relation), store.axioms):
            return axioms, shown, obo, True
    return *prepared(store.axioms), False


def _are_views(table: TermTable, notes: Ids) -> Mask:
    return np.equal(table.argument(table.bare(notes), 0), property_term(table, VIEW))


def _is_clause(table: TermTable, tag: str, value: int) -> bool:
    """Whether a header tag takes this value."""
    text = table.string(value)
    return bool(are_plain(table, ids([value]))[0] and is_trimmed(text) and re.fullmatch(_TAGS[tag] or "", text))


def _left(table: TermTable, terms: Ids, shown: Ids, expressed: Ids) -> Ids:
    """What the clauses do not give back. That includes an axiom that is also the approximation of another."""
    given = mask_of(expressed, len(table)) & ~mask_of(shown[shown != terms], len(table))
    return terms[~given[terms]]


def _name(header: Document, clauses: _Clauses) -> str | None:
    """Fill in the ontology's name, version and imports."""
    iri, version = header.iri, header.iri and header.version_iri
    for each in filter(None, (iri, version, *header.imports)):
        if not is_trimmed(each) or "\r" in each:
            raise _refusal(each)
    clauses["import"] = list(map(unquoted, set(header.imports)))
    if not iri or (iri == OBO + "TEMP" and not version):
        return None
    short = re.fullmatch(re.escape(OBO) + r"([\w./-]+)\.owl", iri)
    name = short[1] if short else iri
    if not short and ":" not in iri:
        raise _refusal(iri)
    clauses["ontology"].append(unquoted(name))
    if version:
        found = re.fullmatch(rf"{re.escape(OBO + name)}/(\S+)/{re.escape(name)}\.owl", version)
        if found and not is_version_iri(found[1]):
            version = found[1]
        elif not is_version_iri(version):
            raise _refusal(version)
        clauses["data-version"].append(unquoted(version))
    return name


def _refusal(iri: str) -> OutputError:
    return OutputError(f"an OBO header cannot express the IRI {iri!r}\n  hint: write functional syntax (.ofn) instead")


def _preference(table: TermTable, axioms: Ids, shown: Ids) -> dict[int, int]:
    """Among approximations, English comes before other languages."""
    ranks: dict[int, int] = {}
    chosen = ~mask_of(axioms, len(table))[shown] & table.are(table.bare(axioms), m.AnnotationAssertion)
    values = table.argument(table.bare(axioms[chosen]), 2)
    for value, approximation in zip(values.tolist(), shown[chosen].tolist(), strict=True):
        language = table.string(table.arguments_of(value)[2]) if table.constructor(value) is m.Literal else ""
        rank = 1 if not language else 2 if language == "en" else 3 if language.startswith("en-") else 4
        ranks[approximation] = min(rank, ranks.get(approximation, rank))
    return ranks


def _subproperties(obo: OboDocument, tag: str, text_tag: str, clauses: _Clauses) -> None:
    """Subsets and synonym types. Other readers need a text, so one that has none gets the empty one."""
    table, axioms = obo.table, obo.table.only(obo.shown.axioms, m.SubAnnotationPropertyOf)
    axioms = axioms[table.argument(axioms, 1) == property_term(table, tag)]
    iris = table.strings(table.argument(axioms, 0))
    texts = obo.values(text_tag, set(iris)) if iris else {}
    stated = set(obo.shown.axioms.tolist()) if iris and tag == "synonymtypedef" else set()
    for axiom, iri in zip(axioms.tolist(), iris, strict=True):
        if name := obo.naming.identifier(iri):
            text = texts.get(iri, [""])[0]
            words = [name, quoted(text)]
            obo.stated += axiom, obo.assertion(property_of(text_tag), iri, table.literal(text, -1, ""))
            for scope in SCOPES if stated else ():
                scoping = obo.assertion(property_of("scope"), iri, table.named(m.IRI, property_of(scope)))
                if scoping in stated and len(words) == 2:
                    words.append(scope)
                    obo.stated.append(scoping)
                    obo.use(scope)
                    obo.use("scope")
            obo.use(tag)
            obo.use(text_tag)
            clauses[tag].append(" ".join(words))


def _annotations(obo: OboDocument, notes: Ids, store: AxiomStore, clauses: _Clauses) -> Ids:
    """The ontology's annotations that get a clause. A macro gets its own tag unless reading would then add axioms."""
    table, said, xref_macros = obo.table, [], macros.XrefMacros(store, obo.naming.expanded)
    notes = table.only(notes, m.Annotation)
    properties, values = (table.argument(notes, position) for position in range(2))
    columns = table.strings(properties), table.strings(values), values.tolist()
    for property, text, value, note in sorted(zip(*columns, notes.tolist(), strict=True)):
        tag = _TAG_OF.get(property, "")
        free = tag and not (tag in _ONCE and clauses[tag])
        if tag in MACROS and (added := xref_macros.expansion(tag, text)) is not None:
            free = bool(np.isin(added, store.axioms).all())
        if free and _is_clause(table, tag, value):
            clauses[tag].append(unquoted(text))
            if tag != "remark":
                obo.use(tag)
        elif clause := annotation_clauses.property_value(obo, property, value):
            clauses["property_value"].append(clause)
        else:
            continue
        said.append(note)
    if not clauses["format-version"]:
        clauses["format-version"].append("1.2")
        obo.use("format-version")
    return ids(said)


def _declarations(obo: OboDocument) -> None:
    """A class or relation that nothing else declares has a stanza, even if it is empty."""
    table, axioms = obo.table, obo.table.only(obo.shown.axioms, m.Declaration)
    for kind, sort, named in (TERM, m.Class, obo.classes), (TYPEDEF, m.ObjectProperty, obo.roles):
        chosen = axioms[table.are(table.argument(axioms, 0), sort)]
        for axiom, iri in zip(chosen.tolist(), table.strings(table.argument(chosen, 0)), strict=True):
            if iri in named:
                obo.open(kind, iri, axiom)
