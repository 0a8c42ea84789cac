"""Compares the search that shares nodes with the search for trees, on random ontologies.

python -m tests.differential.sharing COUNT [--seed S]
"""

import random
from collections import Counter

from surnia import LimitError
from surnia import model as m
from surnia.dl.engine import DlEngine
from surnia.model.arrays import joined
from surnia.monitoring.limits import Limits
from surnia.monitoring.monitor import Monitor
from tests.differential import command, generator, subject
from tests.differential.shrinking import shrink
from tests.oracles.syntax import parse

_ROLE_AXIOMS = [
    "InverseObjectProperties(:partOf :hasPart)",
    "TransitiveObjectProperty(:partOf)",
    "TransitiveObjectProperty(:from)",
    "SubObjectPropertyOf(ObjectPropertyChain(:from :partOf) :from)",
    "SubObjectPropertyOf(ObjectPropertyChain(:partOf :in) :in)",
    "SubObjectPropertyOf(ObjectPropertyChain(:hasPart :in) :in)",
    "SubObjectPropertyOf(:joins :partOf)",
]
_CLASS_AXIOMS = {
    "SubClassOf({A} {A})": 6,
    "SubClassOf({A} ObjectSomeValuesFrom({r} {A}))": 22,
    "EquivalentClasses({A} ObjectIntersectionOf({A} ObjectSomeValuesFrom({r} {A})))": 7,
    "SubClassOf(ObjectSomeValuesFrom({r} {A}) {A})": 2,
    "SubClassOf({A} ObjectUnionOf({A} {A}))": 3,
    "SubClassOf(ObjectSomeValuesFrom({r} {A}) ObjectUnionOf(ObjectSomeValuesFrom({r} {A}) {A}))": 2,
    "EquivalentClasses({A} ObjectIntersectionOf({A} ObjectAllValuesFrom({r} {A})))": 0.4,
    "DisjointClasses({A} {A})": 1.5,
    "DisjointClasses(ObjectSomeValuesFrom({r} {A}) ObjectSomeValuesFrom({r} {A}))": 1,
    "SubClassOf({A} ObjectAllValuesFrom({r} {A}))": 2,
    "SubClassOf({A} ObjectMinCardinality(2 {s} {A}))": 1,
    "SubClassOf({A} ObjectMaxCardinality({n} {s} {A}))": 2,
    "SubClassOf({A} ObjectHasSelf(:joins))": 0.3,
    "SubClassOf(ObjectHasSelf(:joins) {A})": 0.3,
    'SubClassOf({A} DataHasValue(:p "{n}"^^xsd:integer))': 0.7,
    "SubClassOf({A} DataMaxCardinality(1 :p))": 0.5,
}


def anatomy(seed):
    """Many classes that have each other as successors, and atoms that travel far in both directions."""
    chance = random.Random(seed)
    size = chance.randint(8, 24)
    simple = [":joins", "ObjectInverseOf(:joins)"]
    choices = {"A": [f":A{i}" for i in range(size)], "s": simple, "n": "12"}
    choices["r"] = [":partOf", ":partOf", ":hasPart", ":from", "ObjectInverseOf(:from)", ":in", *simple]

    class Filler(dict):
        def __missing__(self, key):
            return chance.choice(choices[key])

    shapes = chance.choices(list(_CLASS_AXIOMS), list(_CLASS_AXIOMS.values()), k=int(size * chance.uniform(1.2, 2.2)))
    lines = [each for each in _ROLE_AXIOMS if chance.random() < 0.8] + [each.format_map(Filler()) for each in shapes]
    return parse("\n".join(lines))


def echoes(seed):
    """Few fillers, which many classes share and tell different things, and which answer."""
    chance = random.Random(seed)
    roles, fillers, marks = [":r", ":s"], [":F0", ":F1", ":F2"], [f":M{i}" for i in range(7)]

    def pick(*sorts):
        return chance.choice([each for sort in sorts for each in sort])

    def either_way():
        return pick(roles, [f"ObjectInverseOf({role})" for role in roles])

    def consequence():
        return chance.choice(
            [f"ObjectAllValuesFrom({either_way()} {pick(marks)})"] * 6
            + [f"ObjectUnionOf({' '.join(chance.sample(marks, 2))})", f"ObjectComplementOf({pick(marks)})"]
            + [f"ObjectSomeValuesFrom({pick(roles)} {pick(fillers)})", pick(marks)]
            + [f"ObjectMaxCardinality(1 {pick([':s', 'ObjectInverseOf(:s)'])} {pick(marks)})"]
        )

    lines = ["TransitiveObjectProperty(:r)"] * chance.randint(0, 1)
    for name in [f":A{i}" for i in range(8)] + fillers[:2]:
        lines.append(f"SubClassOf({name} ObjectSomeValuesFrom({pick(roles)} {pick(fillers)}))")
        lines += [f"SubClassOf({name} {consequence()})" for _ in range(chance.randint(0, 2))]
    for _ in range(9):
        mark = pick(marks)
        condition = chance.choice([mark, f"ObjectIntersectionOf({mark} {pick(sorted({*marks, *fillers} - {mark}))})"])
        lines.append(f"SubClassOf({condition} {consequence()})")
    return parse("\n".join(lines))


def subsumers(axioms, *, sharing, threads=1, seconds=20):
    store, monitor = subject.reasoner(axioms).ontology.store, Monitor(Limits(threads))
    extremes = [store.table.intern(each) for each in (m.NOTHING, m.THING)]
    classes = joined(extremes, [each for each in store.entities(m.Class).tolist() if each not in extremes])
    with monitor.limits.within(seconds):
        found = DlEngine(store, monitor, alone=True, sharing=sharing).subsumers(classes, classes).value
    return [sorted(found.of(i).tolist()) for i in range(len(classes))]


def compare(seeds, threads=1, seconds=20):
    """Prints each difference, shrunk. Returns how many were "compared", and the "differences"."""
    counts = Counter(differences=0)

    def differs(axioms):
        return subsumers(axioms, sharing=True, threads=threads, seconds=seconds) != subsumers(
            axioms, sharing=False, seconds=seconds
        )

    for seed in seeds:
        axioms = (generator.dl_ontology, anatomy, echoes)[seed % 3](seed // 3)
        try:
            if differs(axioms):
                counts["differences"] += 1
                print(f"\nseed {seed}:\n{subject.shown(shrink(axioms, differs))}", flush=True)
            counts["compared"] += 1
        except LimitError:
            counts["time-outs"] += 1
            print(f"seed {seed}: no answer in time", flush=True)
    return counts


if __name__ == "__main__":
    command.run(__spec__.name, __doc__, compare)
