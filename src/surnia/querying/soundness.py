"""Keeps a row that may be false out of an incomplete result."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from surnia import model as m
from surnia.errors import UnknownAnswerError
from surnia.model.arrays import Ids, ids, joined, where
from surnia.model.reason import Reason
from surnia.model.store import AxiomStore
from surnia.reasoning.modules.locality import NAMES, Locality
from surnia.results.result import Provenance
from surnia.sparql.algebra import Query
from surnia.sparql.output import Output
from surnia.sparql.schema import RESERVED, SAME_AS, word_of

MAY_BE_SHORT = Reason("with matches missing, a count may be too low")
MAY_BE_FALSE = Reason("the rows hold of what was read, but what was not read could make them false")
_UNKNOWN = (
    "any row could be false, as matches may be missing under NOT EXISTS, MINUS, OPTIONAL, an aggregate, "
    "or ORDER BY with LIMIT"
)
_EMPTY = (m.NOTHING, m.BOTTOM_OBJECT_PROPERTY, m.BOTTOM_DATA_PROPERTY)
_Run = tuple[Output, Provenance, list[str]]


def vouched_for(
    run: Callable[[Query], _Run],
    query: Query,
    axioms: Callable[[], AxiomStore],
    unread: Sequence[Reason],
    as_read: bool,
) -> _Run:
    """Raises UnknownAnswerError, unless the patterns that must have all their matches do.

    `run` answers by one plan, under the `axioms`. `unread` is what the input lacks, such as an import. With `as_read`,
    what was read is taken for the whole.
    """
    output, provenance, warnings = run(query)
    if not (provenance := provenance.qualified(unread)).reasons:
        return output, provenance, warnings
    if part := output.plan.must_be_complete:
        gaps = [each for each in provenance.reasons if each not in unread]
        gaps = gaps and [each for each in run(part)[1].reasons if each not in unread]
        if gaps and (gaps := _bearing_on(part, gaps, axioms())):
            raise UnknownAnswerError(_UNKNOWN, gaps)
        if unread and not as_read:
            hint = "--allow-incomplete, or allow_incomplete=True, answers from what was read"
            raise UnknownAnswerError(f"{_UNKNOWN}\n  hint: {hint}", tuple(unread))
        provenance = provenance.qualified([MAY_BE_FALSE] if unread else [])
    return output, provenance.qualified([MAY_BE_SHORT] if output.plan.has_counts else []), warnings


def _bearing_on(query: Query, reasons: list[Reason], store: AxiomStore) -> list[Reason]:
    """Without the axioms outside the query's ⊤-module: a model of that and the data extends to one of them all."""
    table, words = store.table, set(map(word_of, query.triples)) - {SAME_AS, m.THING.iri}
    if None in words or words & RESERVED or not any(each.axiom for each in reasons):
        return reasons
    names = store.entities(*NAMES)
    seeds = names[np.isin(table.argument(names, 0), [table.find_text(each) for each in words if each])]
    idle = set(np.setdiff1d(store.logical_axioms, _top_module(store, seeds)).tolist())
    return [each for each in reasons if not each.axiom or table.bare(ids([table.intern(each.axiom)]))[0] not in idle]


def _top_module(store: AxiomStore, seeds: Ids) -> Ids:
    """A rule is ⊤-local too, if its head has only classes and properties from outside the signature."""
    table, rules = store.table, store.of(m.DLSafeRule)
    locality = Locality(table, store.logical_axioms[~table.are(store.logical_axioms, m.DLSafeRule)], top=True)

    def is_local(rule: int) -> bool:
        head = ids(table.arguments_of(table.arguments_of(rule)[1]))
        if not len(head) or not table.are(head, m.ClassAtom, m.ObjectPropertyAtom, m.DataPropertyAtom).all():
            return False
        concluded = table.argument(head, 0)
        return bool(np.isin(concluded, outside).all())

    used = ids()
    while True:
        module = joined(locality.module(joined(seeds, used)), used)
        outside = np.setdiff1d(
            store.entities(*NAMES), where(table.inside(joined(seeds, module, table.intern_all(_EMPTY))))
        )
        if len(more := ids([each for each in rules.tolist() if not is_local(each)])) == len(used):
            return module
        used = more
