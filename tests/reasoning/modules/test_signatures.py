"""The locality index and the signatures, through random edits, against modules that are extracted afresh."""

from unittest import mock

import pytest

from surnia import model as m
from surnia.model.arrays import ids
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.modules import locality, signatures
from surnia.reasoning.modules.locality import Locality
from surnia.reasoning.modules.signatures import Signatures
from tests.differential.hybrid import Edits
from tests.support import EX, store_of


def modules(index, classes):
    return {each: set(index.module(ids([each])).tolist()) for each in classes}


@pytest.mark.parametrize(("bits", "unindexed"), [(signatures._MOST_BITS, 10_000), (3, 8)])
def test_a_class_whose_module_changes_is_among_those_that_support_the_change(bits, unindexed):
    spared = 0
    for seed in range(bits % 2 * 16, bits % 2 * 16 + 16):
        edits = Edits(seed)
        table, index = edits.table, Locality(edits.table, edits.store.logical_axioms)
        classes = table.only(table.subterms(edits.axioms), m.Class).tolist()
        classes = [each for each in classes if table.string(each).startswith(EX)][::2]
        with (
            mock.patch.object(signatures, "_MOST_BITS", bits),
            mock.patch.object(locality, "_MOST_UNINDEXED", unindexed),
        ):
            known, before = Signatures(table, index, Monitor()), modules(index, classes)
            known.include(classes)
            for _ in range(10):
                change = edits.step()
                stale = known.supporting(ids([*change.added, *change.removed]))
                index.revise(change)
                known.add(change.added)
                now = modules(index, classes)
                assert now == modules(Locality(table, edits.store.logical_axioms), classes)
                if stale is not None:
                    assert {each for each in classes if now[each] != before[each]} <= set(stale)
                    spared += len(classes) - len(stale)
                before = now
    assert spared > 100


def test_a_definition_counts_only_for_the_classes_that_reach_all_its_parts():
    store = store_of("""EquivalentClasses(:D ObjectIntersectionOf(:B ObjectSomeValuesFrom(:r :C))) SubClassOf(:D :E)
        SubClassOf(:Both :B) SubClassOf(:Both ObjectSomeValuesFrom(:r :C)) SubClassOf(:One :B) SubClassOf(:Other :C)""")
    table = store.table
    known = Signatures(table, Locality(table, store.logical_axioms), Monitor())
    known.include(store.entities(m.Class).tolist())
    found = known.supporting(ids([table.intern(m.Class(EX + "E"))]))
    assert {table.string(each).removeprefix(EX) for each in found} == {"Both", "D", "E"}
