import random
from itertools import combinations

from surnia.explain.justifications import hitting_sets


def test_the_smallest_is_that_of_a_search_through_all_subsets():
    chance, beats_greedy = random.Random(1), 0
    for _ in range(300):
        sets = [frozenset(chance.sample(range(10), chance.randint(2, 3))) for _ in range(chance.randint(1, 14))]
        least = next(
            size
            for size in range(11)
            if any(all(not each.isdisjoint(some) for each in sets) for some in combinations(range(10), size))
        )
        greedy, smallest = hitting_sets.greedy(sets), hitting_sets.smallest(sets, lambda: None)
        assert all(each & greedy and each & smallest for each in sets)
        assert len(smallest) == least
        beats_greedy += least < len(greedy)
    assert beats_greedy
