"""Writes OWL/XML, one axiom to a line. The text depends on the axioms alone, not on the order they came in."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from surnia import model as m
from surnia.errors import OutputError
from surnia.formats.abbreviation import Abbreviator
from surnia.formats.owlxml.shapes import ATTRIBUTES
from surnia.formats.templating import spelled
from surnia.formats.unfolding import unfold
from surnia.formats.xml_text import DECLARATION, IN_TEXT, escaped
from surnia.model.arrays import Ids
from surnia.model.store import AxiomStore
from surnia.model.term import constructors
from surnia.model.vocabulary import OWL, XSD, is_absolute


def write(store: AxiomStore) -> Iterator[bytes]:
    writer, table = _Writer(store), store.table
    yield writer.header() + writer.block(store.header.annotations)
    bare = table.bare(store.axioms)
    for constructor in constructors(m.Axiom):
        yield writer.block(store.axioms[table.are(bare, constructor)])
    yield b"</Ontology>\n"


def _refusal(subject: object, error: Exception) -> OutputError:
    hint = "write functional syntax (.ofn) instead"
    return OutputError(f"OWL/XML cannot express {str(subject)[:500]}: {error}\n  hint: {hint}")


def _iri(iri: str) -> str:
    if not is_absolute(iri):
        raise OutputError(f"the relative IRI <{iri}> would be read as another")
    return escaped(iri)


def _string(text: str) -> str:
    return f"<Literal>{escaped(text, IN_TEXT)}</Literal>"


class _Writer:
    def __init__(self, store: AxiomStore) -> None:
        self._store, self._table = store, store.table
        self._abbreviator = Abbreviator({name: iri for name, iri in store.prefixes.items() if is_absolute(iri)})
        self._prefixed = cache(self._abbreviator.prefixed)

    def header(self) -> bytes:
        header = self._store.documents[0]
        iris = {"ontologyIRI": header.iri, "versionIRI": header.iri and header.version_iri}
        try:
            attributes = "".join(f' {name}="{_iri(iri)}"' for name, iri in iris.items() if iri)
            prefixes = self._abbreviator.prefixes.items()
            lines = [f'  <Prefix name="{name}" IRI="{_iri(iri)}"/>\n' for name, iri in prefixes]
            lines += [f"  <Import>{_iri(iri)}</Import>\n" for iri in header.imports]
        except OutputError as error:
            raise _refusal("the ontology's header", error) from None
        return "".join([f'{DECLARATION}<Ontology xmlns="{OWL}"{attributes}>\n', *lines]).encode()

    def block(self, terms: Ids) -> bytes:
        try:
            elements = spelled(self._table, terms, self._element, partial(map, _string))
        except OutputError:
            self._refuse(terms.tolist())
            raise
        return "".join(map("  {}\n".format, sorted(elements))).encode()

    def _refuse(self, roots: list[int]) -> None:
        """One by one is slower, but can name the term that has no form."""
        elements = unfold(self._table, roots, self._element)
        for root in roots:
            try:
                next(elements)
            except OutputError as error:
                raise _refusal(self._table.term(root), error) from None

    def _element(self, constructor: type[m.Term], values: list[Any], term: int) -> str:
        name, fields, table = constructor.__name__, constructor.FIELDS, self._table
        if fields[0].sort == "str":
            return self._leaf(constructor, values, term)
        attribute = ""
        if constructor in ATTRIBUTES:
            arguments = table.arguments_of(term)
            first = table.string(arguments[0])
            attribute = f' {ATTRIBUTES[constructor]}="{first if fields[0].sort == "int" else _iri(first)}"'
            if "filler" in vars(constructor) and arguments[-1] == table.intern(vars(constructor)["filler"]):
                values.pop()
        children = sorted(values[-1]) if constructor.ANNOTATABLE else []
        groups = iter(constructor.GROUP_KEYWORDS)
        for field, value in list(zip(fields, values, strict=False))[bool(attribute) :]:
            if field.collection is None:
                children.append(value)
                continue
            members = sorted(value) if field.collection is frozenset else value
            group = next(groups, "")
            members = members * 2 if not group and len(members) < constructor.LEAST else members
            children += [f"<{group}>", *members, f"</{group}>"] if group else members
        return f"<{name}{attribute}>{''.join(children)}</{name}>"

    def _leaf(self, constructor: type[m.Term], values: list[Any], term: int) -> str:
        text = values[0]
        if constructor is m.Literal:
            datatype = self._table.string(self._table.arguments_of(term)[1])
            typed = "" if datatype == XSD + "string" else f' datatypeIRI="{_iri(datatype)}"'
            attribute = f' xml:lang="{escaped(values[2])}"' if values[2] else typed
            return f"<Literal{attribute}>{escaped(text, IN_TEXT)}</Literal>"
        if constructor is m.AnonymousIndividual:
            return f'<AnonymousIndividual nodeID="{escaped(text)}"/>'
        short = self._prefixed(text)
        if constructor is not m.IRI:
            attribute = f'abbreviatedIRI="{short}"' if short else f'IRI="{_iri(text)}"'
            return f"<{constructor.__name__} {attribute}/>"
        if text != text.strip():
            raise OutputError(f"the IRI <{text}> would lose the white space at its end")
        return f"<AbbreviatedIRI>{short}</AbbreviatedIRI>" if short else f"<IRI>{_iri(text)}</IRI>"
