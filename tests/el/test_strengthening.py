from surnia import model as m
from surnia.el.fragment import Fragment
from surnia.el.strengthening import Strengthening
from tests.differential.hybrid import Edits


def test_a_revised_strengthening_is_a_new_one():
    revised = 0
    for seed in range(42):
        edits = Edits(seed)
        kept = Strengthening(edits.store, fragment := Fragment(edits.store))
        for _ in range(15):
            before, change = kept.store, edits.step()
            new = Strengthening(edits.store, Fragment(edits.store))
            if (own := kept.revise(change, fragment := fragment.revised(change))) is None:
                kept = new
                continue
            revised += 1
            axioms = set(new.store.logical_axioms.tolist())
            assert set(kept.store.logical_axioms.tolist()) == axioms and own.store is kept.store
            assert axioms == set(before.logical_axioms.tolist()) - set(own.removed.tolist()) | set(own.added.tolist())
            assert (kept.store.entities(m.Class, m.Individual) == new.store.entities(m.Class, m.Individual)).all()
    assert revised > 550
