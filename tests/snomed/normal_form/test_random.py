"""Random terminologies, against the naive normal form and against what a delta must do."""

import random
from collections import Counter
from itertools import permutations

import pytest

import surnia
from surnia.snomed.identifiers import IS_A
from tests.snomed.normal_form.naive import Naive, OrderMattersError, covers
from tests.snomed.normal_form.terminologies import groups_in, random_terminology, reasoner_of, release, spelled


def compare(seed):
    """Counts what there was to compare."""
    terminology, counts = random_terminology(seed), Counter()
    reasoner = reasoner_of("\n".join(terminology.lines))
    form, naive = reasoner.normal_form(), Naive(terminology, reasoner)
    groups = groups_in(form.relationships)
    for concept in terminology.classes:
        found = [naive.canonical_group(group) for group in groups[concept]]
        assert [len(members) for _, members in found] == [len(members) for _, members in groups[concept]]
        for group, other in permutations(found, 2):
            assert not covers(group, other, naive.implies_with_chains), (seed, concept)
        for a, b in (pair for _, members in found for pair in permutations(members, 2)):
            assert not naive.implies_with_chains(a, b), (seed, concept)
        try:
            assert set(found) == naive.form(concept), (seed, concept)
            counts["compared"] += 1
            counts["shortened by a chain"] += naive.form(concept) != naive.first_form(concept)
        except OrderMattersError:
            counts["order matters"] += 1
        parents = [row.destination for row in form.relationships.of(concept) if row.type == IS_A]
        if (first := naive.canonical(concept)) == concept:
            assert sorted(parents) == sorted(naive.parents(concept)), (seed, concept)
        else:
            assert parents == [first], (seed, concept)
            assert any({first, concept} <= set(each) for each in form.equivalents)
            counts["equivalent"] += 1
    return counts


def test_it_is_the_naive_normal_form_and_no_row_is_redundant():
    counts = sum(map(compare, range(80)), Counter())
    assert counts["compared"] > 10 * counts["order matters"]
    assert counts["shortened by a chain"] > 40
    assert counts["equivalent"] > 10


def inclusions(form):
    lines = [f"{row.source} < {row.destination}" for row in form.relationships if row.type == IS_A and row.source < 900]
    for concept, groups in groups_in(form.relationships).items():
        for numbered, members in groups:
            lines.append(f"{concept} < " + ("{%s}" if numbered else "%s") % " ".join(f"{r}={c}" for r, c in members))
    return lines


@pytest.mark.parametrize("seed", range(200, 220))
def test_each_row_is_entailed_and_nothing_necessary_is_lost(seed, tmp_path):
    terminology = random_terminology(seed)
    reasoner = reasoner_of("\n".join(terminology.lines))
    form = reasoner.normal_form()
    assert reasoner.entails(reasoner_of("\n".join(inclusions(form))).ontology)

    form.save(tmp_path / "form.ofn")
    written = surnia.load(tmp_path / "form.ofn")
    assert reasoner.entails(written)
    assert set(reasoner_of("\n".join(inclusions(form))).ontology) <= set(written)

    of_roles = [line for line in terminology.lines if "Property" in line]
    cycles = [f"{concepts[0]} == {other}" for concepts in form.equivalents for other in concepts[1:]]
    necessary = [line.replace(" == ", " < ") for line in terminology.lines if line[0].isdigit()]
    rebuilt = reasoner_of("\n".join(of_roles + cycles + inclusions(form)))
    assert rebuilt.entails(reasoner_of("\n".join(necessary)).ontology) or Naive(terminology, reasoner).has_circle()


@pytest.mark.parametrize("seed", range(300, 315))
def test_the_order_of_the_axioms_changes_nothing(seed):
    lines = random_terminology(seed).lines
    one, other = (
        reasoner_of("\n".join(each)).normal_form() for each in (lines, random.Random(0).sample(lines, len(lines)))
    )
    assert list(one.relationships) == list(other.relationships)


def applied(rows, delta):
    """Rows by their ids, after a delta. New ones get the next ids."""
    rows = dict(rows)
    for row in delta:
        assert row.id is None or rows[row.id][2:5] == row[2:5], "an id is used for another relationship"
        number = row.id or 5000 + len(rows)
        rows[number] = row._replace(id=number)
    return rows


def history(seed, folder):
    """A terminology is published, edited and published, and then goes back to its first axioms."""
    chance, first, other = random.Random(seed), random_terminology(seed).lines, random_terminology(seed + 1000).lines
    edited, rows, counts = first + chance.sample([line for line in other if line[0].isdigit()], 4), {}, Counter()
    for step, lines in enumerate([first, edited, first]):
        text, before = "\n".join(lines), rows
        path = release(folder / f"{seed}-{step}", text, spelled(chance.sample(list(rows.values()), len(rows))))
        form = surnia.Reasoner(surnia.load(path)).normal_form()
        rows = applied(rows, form.delta)
        active = [row for row in rows.values() if row.active]
        assert sorted(map(str, (row[1:] for row in active))) == sorted(
            map(str, (row[1:] for row in form.relationships))
        )
        assert all(before.get(row.id) != row for row in form.delta)

        found, fresh = (groups_in(by_value(each)) for each in (active, reasoner_of(text).normal_form().relationships))
        assert {key: Counter(each) for key, each in found.items()} == {
            key: Counter(each) for key, each in fresh.items()
        }
        earlier = groups_in(by_value(row for row in before.values() if row.active))
        touched = {row.source for row in form.delta if row.type != IS_A}
        assert not any(Counter(found[each]) == Counter(earlier[each]) for each in touched)

        form.save(delta := folder / f"{seed}-{step}.zip")
        assert not list(surnia.Reasoner(surnia.load(path, delta=delta)).normal_form().delta)
        counts["retired"] += sum(not row.active for row in form.delta)
        counts["returned"] += sum(row.active and row.id is not None for row in form.delta)
    return counts


def by_value(rows):
    return [row._replace(value=row.value and row.value.removesuffix(".0")) for row in rows]


def test_a_delta_leads_to_the_normal_form_and_a_second_run_changes_nothing(tmp_path):
    counts = sum((history(seed, tmp_path) for seed in range(400, 403)), Counter())
    assert min(counts["retired"], counts["returned"]) > 20
