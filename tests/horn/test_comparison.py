"""Random worlds, on DuckDB and SQLite and as RDF data. `make databases` runs more, on PostgreSQL and Spark too."""

from tests.horn import comparison


def test_random_worlds_have_the_answers_of_the_chase_or_the_tableau():
    counts = comparison.compare(range(30))
    assert [counts[each] for each in comparison.FAULTS] == [0, 0]
    assert counts["right, with answers"] > 25
    assert counts["asked: beyond Horn"] > 0
    assert sum(count for what, count in counts.items() if what.startswith("by unfolding")) > 0
