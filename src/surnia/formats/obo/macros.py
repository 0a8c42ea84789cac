"""The header tags that change the axioms of the stanzas: `treat-xrefs-as-...` and the view relation.

The first are section 4.4 of the OBO 1.4 specification. Both obo on axioms, so the writer can foresee their effect.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from surnia import model as m
from surnia.formats.obo.tags import MACROS, property_term
from surnia.model.arrays import Ids, first_positions, ids, where
from surnia.model.store import AxiomStore
from surnia.model.table import TermTable


class XrefMacros:
    """A macro is expanded if all its xrefs lead to classes of the ontology itself.

    The others make a bridge to another ontology, which the specification leaves to an optional import.
    """

    def __init__(self, store: AxiomStore, iri: Callable[[str], str]) -> None:
        """`iri` expands an identifier."""
        self._store, self._table, self._iri = store, store.table, iri

    def expansion(self, tag: str, text: str) -> Ids | None:
        """The axioms that a header clause stands for, or None if it is not expanded."""
        table, words, macro = self._table, text.split(), tag.removeprefix("treat-xrefs-as-")
        if len(words) != MACROS[tag]:
            return None
        pairs = []
        for subject, xref in self._xrefs_under(words[0]):
            if subject in self._classes:
                if (target := table.find_text(self._iri(xref))) not in self._classes:
                    return None
                pairs.append((subject, target))
            elif subject in self._roles and table.string(subject) != self._iri(xref):
                return None
        own, others = (table.make_all(m.Class, ids([pair[side] for pair in dict.fromkeys(pairs)])) for side in range(2))
        if macro in ("has-subclass", "reverse-genus-differentia"):
            own, others = others, own
        if len(words) == 1:
            return table.make_all(m.EquivalentClasses if macro == "equivalent" else m.SubClassOf, own, others)
        relation = table.named(m.ObjectProperty, self._iri(words[1]))
        if macro == "relationship":
            return table.make_all(m.SubClassOf, own, table.make_all(m.ObjectSomeValuesFrom, relation, others))
        undefined = ~np.isin(own, self._defined)
        own, others = own[undefined], others[undefined]
        if not first_positions(own).all():  # the specification does not say which xref then defines the class
            return None
        differentia = table.make(m.ObjectSomeValuesFrom, relation, table.named(m.Class, self._iri(words[2])))
        return table.make_all(m.EquivalentClasses, own, table.make_all(m.ObjectIntersectionOf, others, differentia))

    def _xrefs_under(self, prefix: str) -> Iterator[tuple[int, str]]:
        """The text of the subject's IRI, and the xref. One search is faster than a look at each xref."""
        subjects, xrefs, text, starts = self._xrefs
        for found in re.finditer(re.escape(f"\n{prefix}:"), text):
            at = int(starts.searchsorted(found.start()))
            if starts[at] == found.start():
                yield int(subjects[at]), xrefs[at]

    @cached_property
    def _xrefs(self) -> tuple[Ids, list[str], str, np.typing.NDArray[np.int64]]:
        """Their subjects; the xrefs; one text with a line feed before each; and where those are."""
        table, stated = self._table, self._store.of(m.AnnotationAssertion)
        stated = stated[table.argument(stated, 0) == property_term(table, "xref")]
        xrefs = table.strings(table.argument(stated, 2))
        starts = np.cumsum(np.fromiter(map(len, ["", *xrefs]), np.int64) + 1) - 1
        return table.argument(table.argument(stated, 1), 0), xrefs, "\n".join(["", *xrefs]), starts

    @cached_property
    def _classes(self) -> set[int]:
        return set(self._table.argument(self._store.entities(m.Class), 0).tolist())

    @cached_property
    def _roles(self) -> set[int]:
        return set(self._table.argument(self._store.entities(m.ObjectProperty), 0).tolist())

    @cached_property
    def _defined(self) -> Ids:
        table, stated = self._table, self._store.of(m.EquivalentClasses)
        owners, operands = table.all_arguments(stated)
        return operands[np.isin(owners, owners[table.are(operands, m.ObjectIntersectionOf)])]


def viewed(table: TermTable, axioms: Ids, relation: int) -> Ids:
    """With C ≡ ∃r.D in place of each definition C ≡ D."""
    return _redefined(table, axioms, lambda each: table.make(m.ObjectSomeValuesFrom, relation, each))


def unviewed(table: TermTable, axioms: Ids) -> Ids:
    """With C ≡ D in place of each definition C ≡ ∃r.D."""

    def filler(each: int) -> int:
        return table.arguments_of(each)[1] if table.constructor(each) is m.ObjectSomeValuesFrom else each

    return _redefined(table, axioms, filler)


def _redefined(table: TermTable, axioms: Ids, change: Callable[[int], int]) -> Ids:
    """A definition is an equivalence with exactly one named class."""
    bare, result = table.bare(axioms), axioms.copy()
    for at in where(table.are(bare, m.EquivalentClasses)).tolist():
        operands = table.arguments_of(bare[at])
        named = [each for each in operands if table.constructor(each) is m.Class]
        if len(named) == 1:
            changed = table.make(m.EquivalentClasses, *named, *(change(each) for each in operands if each not in named))
            result[at] = table.annotated(changed, table.annotations_of(axioms[at]))
    return result
