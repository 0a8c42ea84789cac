"""The tables of a classified terminology, as docs/tabulate.md gives them.

Users keep these files. A table or a column may be added; any other change needs a new FORMAT_VERSION, and code that
still reads the earlier ones.
"""

from __future__ import annotations

from collections.abc import Sequence
from importlib.metadata import version

import numpy as np

from surnia import model as m
from surnia.model.arrays import Ids, first_positions, ids, joined, mask_of, where
from surnia.model.codes import ClassCodes
from surnia.model.hierarchy import BOTTOM, Hierarchy
from surnia.model.name_index import are_foreign
from surnia.model.reason import Reason
from surnia.model.vocabulary import OBO, OBO_IN_OWL, RDFS, SKOS
from surnia.results.columns import Columns, languages, ranks, strings, texts
from surnia.results.tables import links
from surnia.results.taxonomy import Taxonomy

FORMAT_VERSION = 1
METADATA = "surnia_metadata"
TABLES = ("classes", "identifiers", "synonyms", "parents", "equivalents", "ancestors", "reasons", METADATA)

_FIRST = 2  # in a hierarchy, after owl:Nothing and owl:Thing, which no table has
_DEFINITIONS = (OBO + "IAO_0000115", SKOS + "definition")
_SYNONYMS = {
    "alternative": (SKOS + "altLabel", OBO + "IAO_0000118"),
    "broad": (OBO_IN_OWL + "hasBroadSynonym",),
    "exact": (OBO_IN_OWL + "hasExactSynonym",),
    "label": (RDFS + "label", SKOS + "prefLabel"),
    "narrow": (OBO_IN_OWL + "hasNarrowSynonym",),
    "related": (OBO_IN_OWL + "hasRelatedSynonym",),
}


def terminology_tables(taxonomy: Taxonomy[m.Class], reasons: Sequence[Reason]) -> dict[str, Columns]:
    terms, hierarchy = _Terms(taxonomy), taxonomy.hierarchy
    equal, below = (hierarchy.positions(pairs.ravel()).reshape(-1, 2).T for pairs in links(taxonomy))
    return {
        "classes": terms.classes(),
        "identifiers": terms.identifiers(),
        "synonyms": terms.synonyms(),
        "parents": terms.pairs("parent", *below),
        "equivalents": terms.pairs("equivalent", *equal),
        "ancestors": terms.pairs("ancestor", *_ancestry(hierarchy)),
        "reasons": _reasons(reasons),
        METADATA: _metadata(taxonomy, is_complete=not reasons),
    }


class _Terms:
    """A class is a position in `ClassCodes.classes`, and rows are sorted by the ranks of their codes."""

    def __init__(self, taxonomy: Taxonomy[m.Class]) -> None:
        self._known, self._table = ClassCodes(taxonomy.names.store), taxonomy.names.table
        self._is_unsatisfiable = taxonomy.hierarchy.node[_FIRST:] == BOTTOM
        self._labels = taxonomy.names.labels(self._known.classes)
        codes = self._known.codes
        self._codes, self._order = texts(codes), ids(sorted(range(len(codes)), key=codes.__getitem__))
        self._rank = np.argsort(self._order)

    def classes(self) -> Columns:
        known = self._known
        columns = {
            "code": self._codes,
            "iri": texts(known.iris),
            "label": strings(self._table, self._labels),
            "definition": strings(self._table, self._definitions()),
            "is_obsolete": mask_of(known.obsolete, len(known.classes)),
            "is_unsatisfiable": self._is_unsatisfiable,
        }
        return {name: column[self._order] for name, column in columns.items()}

    def identifiers(self) -> Columns:
        """Each once, so that a join with it never multiplies rows. The classes' own codes come first."""
        old, own = sorted(self._known.redirections.items()), self._codes[self._order]
        own = own[[code not in self._known.redirections for code in own]] if old else own
        kinds = texts("alternative" if new.is_alternative else "replaced" for _, new in old)
        return {
            "identifier": np.concatenate([own, texts(identifier for identifier, _ in old)]),
            "code": np.concatenate([own, self._codes[ids([new.target for _, new in old])]]),
            "kind": np.concatenate([texts(["code"]).repeat(len(own)), kinds]),
        }

    def synonyms(self) -> Columns:
        table, found = self._table, [self._literals(*properties) for properties in _SYNONYMS.values()]
        owners, values = (joined(*each) for each in zip(*found, strict=True))
        kinds = np.repeat(np.arange(len(found)), [len(each) for each, _ in found])
        kept = (kinds != list(_SYNONYMS).index("label")) | (values != self._labels[owners])
        owners, kinds, values = owners[kept], kinds[kept], values[kept]
        words, tags = table.argument(values, 0), table.argument(values, 2)
        keys = np.stack([ranks(table, tags), kinds, ranks(table, words), self._rank[owners]])
        order = np.lexsort(keys)
        order = order[np.diff(keys[:, order], prepend=-1).any(axis=0)]
        return {
            "code": self._codes[owners[order]],
            "synonym": strings(table, words[order]),
            "kind": texts(_SYNONYMS)[kinds[order]],
            "language": languages(table, values[order]),
        }

    def pairs(self, name: str, lower: Ids, upper: Ids) -> Columns:
        """Of positions in the hierarchy. All that is below one class lies together, so a scan can skip the rest."""
        kept = (lower >= _FIRST) & (upper >= _FIRST)
        keys = self._rank[upper[kept] - _FIRST] << 32 | self._rank[lower[kept] - _FIRST]
        keys.sort()
        codes = self._codes[self._order]
        return {"code": codes[keys & 0xFFFFFFFF], name: codes[keys >> 32]}

    def _literals(self, *properties: str) -> tuple[Ids, Ids]:
        owners, values = self._known.annotations(*properties)
        kept = self._table.are(values, m.Literal)
        return owners[kept], values[kept]

    def _definitions(self) -> Ids:
        """A literal for each class, or -1."""
        owners, values = self._literals(*_DEFINITIONS)
        order = np.argsort(are_foreign(self._table, values), kind="stable")
        first = order[first_positions(owners[order])]
        best = np.full(len(self._codes), -1, dtype=np.int32)
        best[owners[first]] = values[first]
        return best


def _ancestry(hierarchy: Hierarchy) -> tuple[Ids, Ids]:
    """Each class is its own ancestor; an unsatisfiable one has no other."""
    satisfiable = where(hierarchy.node != BOTTOM)
    owners, above = hierarchy.above.pairs(satisfiable)
    return joined(satisfiable[owners], hierarchy.unsatisfiable), joined(above, hierarchy.unsatisfiable)


def _reasons(reasons: Sequence[Reason]) -> Columns:
    return {
        "cause": texts(each.cause for each in reasons),
        "axiom": texts(str(each.axiom) if each.axiom else None for each in reasons),
        "detail": texts(_storable(each.detail) for each in reasons),
        "place": texts(_storable(each.place) for each in reasons),
    }


def _storable(text: str | None) -> str | None:
    """A file's name need not be UTF-8."""
    return text.encode(errors="replace").decode() if text else None


def _metadata(taxonomy: Taxonomy[m.Class], *, is_complete: bool) -> Columns:
    header = taxonomy.names.store.header
    return {
        "format_version": ids([FORMAT_VERSION]),
        "surnia_version": texts([version("surnia")]),
        "ontology_iri": texts([header.iri]),
        "version_iri": texts([header.version_iri]),
        "engine": texts([taxonomy.engine]),
        "is_complete": np.array([is_complete]),
    }
