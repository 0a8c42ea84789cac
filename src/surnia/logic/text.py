"""Terms to and from the text that people type and read."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any, TypeAlias

from surnia import model as m
from surnia.errors import InputError, UnknownNameError
from surnia.formats.dl_notation.writing import render
from surnia.formats.manchester.rendering import namer
from surnia.formats.manchester.spelling import is_plain_word
from surnia.formats.phrases import term_of
from surnia.logic.terms import subterms
from surnia.model.names import Names
from surnia.model.store import AxiomStore, store_of
from surnia.model.table import TermTable
from surnia.ontology import Ontology

Axioms: TypeAlias = "Ontology | Iterable[str | m.Axiom] | str | m.Axiom"

NAMESPACE = "urn:surnia:name#"
"""Of the names that are read without an ontology."""


class OpenNames(Names):
    """Any name is valid. One that the store does not have stands for an entity in NAMESPACE."""

    def resolve(self, name: str | m.Entity, *sorts: type[m.Entity]) -> int:
        if isinstance(name, m.Entity):
            return self.table.intern(name)
        if self.candidates(name) or len(sorts) != 1 or sorts[0] is m.Entity:
            return super().resolve(name, *sorts)
        return self.table.named(sorts[0], _iri(name))

    def candidates(self, name: str, *sorts: type[m.Entity]) -> list[int]:
        """Case counts, since `A` and `a` are two names in any textbook."""
        found = super().candidates(name, *sorts)
        exact = super().candidates(f"<{_iri(name)}>", *sorts)
        return exact or [each for each in found if not self.table.string(each).startswith(NAMESPACE)]


def _iri(name: str) -> str:
    from urllib.parse import quote

    if name[:1] + name[-1:] == "<>":
        return name[1:-1]
    name = name[1:-1] if len(name) > 1 and name[0] == name[-1] == "'" else name
    if not name:
        raise UnknownNameError("a name cannot be empty")
    return name if "://" in name else NAMESPACE + "".join(c if c.isalnum() else quote(c, safe="") for c in name)


def parse(text: str, ontology: Ontology | None = None) -> Any:
    """The axiom, class expression or property expression that a text in DL notation or Manchester syntax stands for.

    Names are those of the `ontology`. Without one they are new, in the namespace `urn:surnia:name#`.
    """
    if not isinstance(text, str):
        raise InputError(f"expected text, not {text!r}")
    return term_of(text, names_of(ontology), m.Term)


def to_dl(term: str | m.Term, ontology: Ontology | None = None) -> str:
    """An axiom or expression in DL notation, with the labels of the `ontology` or else with short names."""
    from urllib.parse import unquote

    names = names_of(ontology)
    parsed = term_of(term, names, m.Term)
    known = namer(names if ontology is not None else Names(_store([parsed])))

    def name(entity: m.Entity) -> str:
        if ontology is not None or not entity.iri.startswith(NAMESPACE):
            return known(entity)
        text = unquote(entity.iri.removeprefix(NAMESPACE))
        return text if is_plain_word(text) else "'" + re.sub(r"[\\']", r"\\\g<0>", text) + "'"

    return render(parsed, name)


def names_of(ontology: Ontology | None, known: Iterable[m.Term] = ()) -> Names:
    """The ontology's names; or without one, those of some terms and any others."""
    if ontology is None:
        return OpenNames(_store(known))
    if not isinstance(ontology, Ontology):
        raise InputError(f"expected an Ontology, not {type(ontology).__name__}", hint="surnia.load reads a file")
    return ontology.names


def _store(terms: Iterable[m.Term]) -> AxiomStore:
    """It serves only for its names, so its "axioms" may be any terms."""
    return store_of(table := TermTable(), [table.intern(term) for term in terms])


def axioms_of(given: Axioms, names: Names | None = None) -> tuple[list[m.Axiom], Names]:
    """Axioms as objects, and names that cover them. A text may have several, one on each line."""
    if isinstance(given, Ontology):
        return given.store.table.terms(given.store.logical_axioms.tolist()), names or given.names
    if isinstance(given, str):
        given = [line for line in given.splitlines() if line.strip()]
    listed = list(given) if isinstance(given, Iterable) else [given]
    if names is not None:
        return [term_of(each, names, m.Axiom) for each in listed], names
    # One axiom may show what another leaves open: that a property has data values.
    names = names_of(None, objects := [each for each in listed if isinstance(each, m.Term)])
    used = subterms(term_of(each, names, m.Axiom) for each in listed)
    names = names_of(None, objects + [each for each in used if isinstance(each, m.DataProperty | m.Datatype)])
    axioms = [term_of(each, names, m.Axiom) for each in listed]
    return axioms, names_of(None, axioms)
