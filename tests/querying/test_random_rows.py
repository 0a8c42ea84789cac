"""Random worlds: the tasks over tables give what they give over the same facts as assertions.

python -m tests.querying.test_random_rows COUNT [--seed S]
"""

import io
import traceback
from collections import Counter
from functools import partial

import pytest

import surnia
from surnia import model as m
from tests.differential import command
from tests.horn.questions import CLASSES, ROLES
from tests.horn.worlds import World
from tests.querying import databases
from tests.support import EX, document

PREFIX = "Prefix(swrlb:=<http://www.w3.org/2003/11/swrlb#>)"


def loaded(*axioms):
    return surnia.Reasoner(surnia.load(io.StringIO(PREFIX + document("\n".join(map(str, axioms))))), threads=1)


def facts_of(world):
    """Each assertion, with the table and the cells of a row that makes it."""
    (first, second, third, same, isa), (p, d, z) = world.tables.values(), (f":{each}" for each in world.prefixes)
    for key, value in first:
        yield f"ClassAssertion(:A {p}{key})", "first", {"id": key}
        if value is not None:
            yield f'DataPropertyAssertion(:v {p}{key} "{value}"^^xsd:integer)', "first", {"id": key, "v": value}
    for table, rows, role, owners, owned in (("second", second, ":r", p, d), ("third", third, ":s", d, z)):
        for key, owner, code in rows:
            yield f"ClassAssertion(:{code} {owned}{key})", table, {"id": key, "code": code}
            yield f"ObjectPropertyAssertion({role} {owners}{owner} {owned}{key})", table, {"id": key, "owner": owner}
    yield from ((f"SameIndividual({d}{a} {d}{b})", "same", {"a": a, "b": b}) for a, b in same)
    yield from ((f"SubClassOf(:{a} :{b})", "isa", {"child": a, "parent": b}) for a, b in isa)


def follows(axioms, conclusion):
    """Rules apply to the individuals that are named, so those stay declared."""
    reasoner = loaded(*axioms, *(f"Declaration(NamedIndividual(:{p}{n}))" for p in "pdzi" for n in range(4)))
    return reasoner.entails(conclusion) if conclusion else not reasoner.is_consistent()


def check_explanation(world, rows, conclusion):
    statements = rows.explain(conclusion).justifications[0].statements
    made = {(table, *sorted((k, str(v)) for k, v in cells.items())): fact for fact, table, cells in facts_of(world)}
    for each in statements:
        if each.row:  # the row is in its table, and makes the fact
            assert each.axiom in loaded(made[each.row.table.split(".")[-1], *sorted(each.row.cells.items())]).ontology
        elif "isa" in (each.file or ""):
            assert each.axiom in loaded(*(fact for key, fact in made.items() if key[0] == "isa")).ontology
        else:
            assert each.axiom in rows.ontology or isinstance(each.axiom, m.Declaration)
    axioms = [each.axiom for each in statements]
    assert follows(axioms, conclusion)
    for at, axiom in enumerate(axioms):
        assert isinstance(axiom, m.Declaration) or not follows(axioms[:at] + axioms[at + 1 :], conclusion), axiom


def check(world, rows):
    """Returns what was explained."""
    chance = world.chance
    stated = loaded(*rows.ontology, *(fact for fact, _, _ in facts_of(world)))
    assert rows.is_consistent() == stated.is_consistent()
    if not stated.is_consistent():
        with pytest.raises(surnia.InconsistentOntologyError) as raised:
            rows.instances("A")
        assert "the row of" in str(raised.value) or not loaded(*rows.ontology).is_consistent()
        check_explanation(world, rows, None)
        return "contradictions"

    found, expected = rows.realize(), stated.realize()
    assert found.complete and {x: found.types(x) for x in found} == {x: expected.types(x) for x in expected}
    individuals = sorted(expected, key=str)
    one, other = chance.choice(individuals), chance.choice(individuals)
    cls, role = m.Class(EX + chance.choice(CLASSES)[1:]), m.ObjectProperty(EX + chance.choice(ROLES)[1:])
    expression = m.ObjectSomeValuesFrom(chance.choice([role, m.ObjectInverseOf(role)]), cls)
    calls = [("instances", cls), ("instances", expression), ("values", one, role), ("values", one, "v")]
    calls += [("same_individuals", one), ("ask", chance.choice([cls, expression]))]
    calls += [("entails", m.ClassAssertion(each, one)) for each in (cls, expression)]
    calls += [("entails", m.ObjectPropertyAssertion(role, one, other)), ("entails", f"{one} v 5")]
    for name, *arguments in calls:
        ours, theirs = (getattr(each, name)(*arguments) for each in (rows, stated))
        assert getattr(ours, "complete", True), (name, arguments, ours.reasons)
        if name == "ask":
            ours, theirs = ((x.instances, x.direct_instances, x.parents, x.children) for x in (ours, theirs))
        assert ours == theirs, (name, arguments)

    typings = [m.ClassAssertion(c, x) for x in individuals for c in sorted(expected.types(x) - {m.THING}, key=str)]
    inferred = [each for each in typings if each not in stated.ontology]
    check_explanation(world, rows, chance.choice(inferred or typings))
    return "inferred types" if inferred else "stated types"


def compare(seeds, places=("duckdb", "sqlite")):
    counts = Counter(differences=0)
    with databases.places() as where:
        for seed in seeds:
            world, place = World(seed), places[seed % len(places)]
            try:
                counts[check(world, world.reasoner(where.copier(place)))] += 1
            except (AssertionError, surnia.SurniaError):
                counts["differences"] += 1
                print(f"\nseed {seed} on {place}:\n{world}\n{traceback.format_exc(limit=-2)}", flush=True)
    return counts


def test_tasks_and_explanations_over_random_tables():
    counts = compare(range(12, 18))
    assert not counts["differences"] and counts["contradictions"] and counts["inferred types"]


if __name__ == "__main__":
    command.run(__spec__.name, __doc__, partial(compare, places=("duckdb", "sqlite", "postgresql")))
