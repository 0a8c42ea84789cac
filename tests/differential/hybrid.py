"""Compares a hybrid engine that is revised with a new one and with the tableau alone, on random ontologies and edits.

python -m tests.differential.hybrid COUNT [--seed S]
"""

from collections import Counter

import surnia
from surnia import model as m
from surnia.dl.engine import DlEngine
from surnia.model.arrays import ids
from surnia.model.probes import Subsumption
from surnia.model.store import AxiomStore, Document
from surnia.model.table import TermTable
from surnia.monitoring.limits import Limits
from surnia.monitoring.monitor import Monitor
from surnia.reasoning.hybrid.engine import HybridEngine
from surnia.reasoning.revisions import Revisions
from tests.differential import command, generator, subject
from tests.differential.edits import running_out
from tests.differential.routes import always_splitting
from tests.oracles.syntax import parse

_STEPS = 20
# With any of these, most modules are the whole ontology.
_GLOBAL = {"nominal", "assertion", "top", "key", "rule", "anonymous"}
_BEYOND_DL = """TransitiveObjectProperty(:r) FunctionalObjectProperty(:r) SubObjectPropertyOf(:s :r)
    SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) SubObjectPropertyOf(ObjectPropertyChain(:t :s) :r)
    SubClassOf(:A0 DataSomeValuesFrom(:p xsd:date)) DataPropertyRange(:p xsd:gYear)"""


class Edits:
    """A random ontology that changes."""

    def __init__(self, seed):
        flavour = ("near-el", "near-el", "el", generator.DL_FLAVOURS[seed // 4 % len(generator.DL_FLAVOURS)])[seed % 4]
        self.source = source = generator.Generator(flavour, seed, scale=1 + (flavour.endswith("el") and seed % 3))
        self.random, self.table = source.random, TermTable()
        source.features -= ({"anonymous"}, {"anonymous", "nominal", "top"}, _GLOBAL)[min(seed % 5, 2)]
        terms = source.ontology() + parse("Declaration(Class(:New)) Declaration(NamedIndividual(:new))")
        terms += parse(_BEYOND_DL if seed % 7 == 0 else "InverseObjectProperties(:r :s)" if seed % 7 == 1 else "")
        source.features |= {"union", "all"}
        self.axioms = list(dict.fromkeys(self.table.intern(subject.axiom(term)) for term in terms))
        self.stated = {axiom for axiom in self.axioms if self.random.random() < 0.5}
        store = AxiomStore(self.table, [Document(None, axioms=ids(sorted(self.stated)))])
        self.revisions = Revisions(store, Monitor(Limits(threads=1)))

    @property
    def store(self):
        return self.revisions.store

    def step(self):
        before = self.store
        for axiom in self.random.sample(self.axioms, self.random.choice([1, 1, 1, 3])):
            if axiom in self.stated:
                self.revisions.remove([Document(None, axioms=ids([axiom]))])
            else:
                self.revisions.add([Document(None, axioms=ids([axiom]))])
            self.stated ^= {axiom}
        return self.store.since(before)

    def expression(self):
        return self.table.intern(subject.expression(self.source.term("C")))


def sets(lists):
    return [set(lists.of(at).tolist()) for at in range(len(lists.lengths))]


def superclasses(engine):
    """Of every entity, as the classifier asks; with the engines' names and the reasons. None if inconsistent."""
    if not engine.is_consistent().value:
        return None
    classes, found, provenance = engine.store.with_extremes(m.Class), {}, []
    for subjects in (classes, engine.store.entities(m.NamedIndividual)):
        lists, name, reasons = engine.subsumers(subjects, classes)
        found |= dict(zip(subjects.tolist(), sets(lists._replace(members=classes[lists.members])), strict=True))
        provenance.append((name, set(reasons)))
    return found, provenance


def questions(edits, above):
    """Each gives a value that can be compared, and reasons."""
    one, other, bottom = edits.expression(), edits.expression(), edits.table.intern(m.NOTHING)
    empty = {each for each, its in above.items() if bottom in its}
    some = ids(edits.random.sample(sorted(above), 2))
    shown = f"{edits.table.term(one)}, {edits.table.term(other)}"
    return {
        f"superclasses {shown}": lambda engine: _mapped(sets, engine.superclasses(ids([one]))),
        f"superclasses {edits.table.terms(some.tolist())}": lambda engine: _mapped(sets, engine.superclasses(some)),
        f"holds {shown}": lambda engine: _mapped(
            list, engine.holds([Subsumption(one, other), Subsumption(one, bottom)])
        ),
        f"subclasses {shown}": lambda engine: _mapped(lambda x: set(x.tolist()) - empty, engine.subsumed(one, m.Class)),
        f"instances {shown}": lambda engine: _mapped(sorted, engine.subsumed(other, m.NamedIndividual)),
    }


def _mapped(function, outcome):
    return function(outcome.value), set(outcome.reasons)


def _answer(question, engine):
    try:
        return question(engine)
    except surnia.LimitError:
        raise
    except surnia.UnknownAnswerError:
        return None, {"outside OWL 2 DL"}


def play(edits, counts, **options):
    """The first difference, if there is one."""
    monitor, before, affected = edits.revisions.monitor, None, None
    engine = HybridEngine(edits.store, monitor, **options)
    for _ in range(_STEPS):
        fresh, alone = HybridEngine(edits.store, monitor, **options), DlEngine(edits.store, monitor, alone=True)
        if edits.random.random() < 0.2:
            with running_out(edits.random.randrange(12)):
                superclasses(engine)
        if (now := superclasses(engine)) != (expected := superclasses(fresh)):
            return f"classification\n  revised: {now}\n  new:     {expected}"
        exact = superclasses(alone)
        is_understood = not alone.is_consistent().reasons
        if is_understood and (now and now[0]) != (exact and exact[0]):
            return f"classification\n  revised: {now}\n  tableau: {exact}"
        if now and before:
            changed = {each for each, above in now[0].items() if above != before[0].get(each)}
            below = {each for each in now[0] if changed & (now[0][each] | before[0].get(each, set()))}
            renamed = {edits.table.intern(m.THING)} if now[1][0][0] != before[1][0][0] or now[1][0][1] else set()
            if missed := (changed | below | renamed) - affected:
                return f"not reported: {edits.table.terms(missed)}"
            counts["spared"] += len(now[0].keys() - affected)
            counts[now[1][0][0]] += 1
            counts["with reasons"] += bool(now[1][0][1])
        for name, question in edits.random.sample(list(questions(edits, now[0]).items()), 2) if now else ():
            if edits.random.random() < 0.2:
                with running_out(edits.random.randrange(8)):
                    _answer(question, engine)
            found, expected = _answer(question, engine), _answer(question, fresh)
            if found != expected:
                return f"{name}\n  revised: {found}\n  new:     {expected}"
            if not (found[1] or (exact := _answer(question, alone))[1]) and found != exact:
                return f"{name}\n  revised: {found}\n  tableau: {exact}"
            counts["questions"] += 1
        before, affected = now, set(engine.revise(edits.step()).tolist())
    return None


def compare(seeds):
    counts = Counter(differences=0)
    with always_splitting():
        for seed in seeds:
            try:
                edits = Edits(seed)
                with edits.revisions.monitor.limits.within(20):
                    difference = play(edits, counts, bounds=seed % 11 > 2, modules=seed % 13 > 1)
            except surnia.LimitError:
                counts["time-outs"] += 1
                print(f"seed {seed}: no answer in time", flush=True)
                continue
            if difference:
                counts["differences"] += 1
                print(f"\nseed {seed}: {difference}", *edits.table.terms(sorted(edits.stated)), sep="\n", flush=True)
    return counts


if __name__ == "__main__":
    command.run(__spec__.name, __doc__, compare)
