"""An RL engine under random edits and questions, against new ones. Run as a module for a long comparison."""

import random
import sys

from surnia import model as m
from surnia.datatypes.values import IllTypedError, value_of
from surnia.model.arrays import ids
from surnia.model.probes import Subsumption
from surnia.model.store import AxiomStore, Document
from surnia.monitoring.limits import Limits
from surnia.monitoring.monitor import Monitor
from surnia.rl.engine import RlEngine, program_for
from surnia.rl.facts import individuals_of
from tests.differential.generator import Generator
from tests.oracles.syntax import unparse
from tests.rl.random_ontologies import ontology
from tests.rl.support import spelled
from tests.support import read

# Rules that lead on from one another, which those of the grammar seldom do. Each ontology has some.
_RULES = """
TransitiveObjectProperty(:r)
TransitiveObjectProperty(:t) SubObjectPropertyOf(:r :t)
SymmetricObjectProperty(:r)
InverseObjectProperties(:r :t)
SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t)
SubObjectPropertyOf(ObjectPropertyChain(:s :s :r) :r)
FunctionalObjectProperty(:s)
ReflexiveObjectProperty(:t)
ObjectPropertyRange(:r :B)
SubClassOf(ObjectSomeValuesFrom(:r :A) :A)
SubClassOf(ObjectIntersectionOf(:A :B) :C)
SubClassOf(:C ObjectAllValuesFrom(:t ObjectIntersectionOf(:A :D)))
SubClassOf(:D ObjectHasValue(:s :a))
SubClassOf(:B ObjectHasValue(ObjectInverseOf(:r) :b))
SubClassOf(ObjectHasValue(:t :c) :D)
SubClassOf(:E ObjectOneOf(:d))
SubClassOf(:A ObjectMaxCardinality(1 :s :B))
DisjointClasses(:A :D :E)
IrreflexiveObjectProperty(:s)
HasKey(:A () (:p))
HasKey(:B (:s) ())
FunctionalDataProperty(:q)
SubClassOf(DataHasValue(:p #1) :B)
SubClassOf(DataSomeValuesFrom(:q DatatypeRestriction(xsd:decimal xsd:minExclusive #2)) :C)
DLSafeRule(Body(DataPropertyAtom(:p ?x ?v) BuiltInAtom(swrlb:add ?w ?v #1)) Head(DataPropertyAtom(:q ?x ?w)))
DLSafeRule(Body(DataPropertyAtom(:p ?x ?v) DataPropertyAtom(:q ?y ?v)) Head(ObjectPropertyAtom(:s ?x ?y)))
DLSafeRule(Body(DataPropertyAtom(:q ?x ?v) ClassAtom(:A ?x) BuiltInAtom(swrlb:greaterThan ?v #2)) Head())
DLSafeRule(Body(ClassAtom(:C ?x)) Head(ClassAtom(:D :e)))
DLSafeRule(Body(ClassAtom(:D ?x) ObjectPropertyAtom(:t ?x ?y) ClassAtom(:E ?y)) Head(SameIndividualAtom(?x ?y)))
DLSafeRule(Body(DifferentIndividualsAtom(?x ?y)) Head(ObjectPropertyAtom(:t ?x ?y)))
NegativeObjectPropertyAssertion(:t :a :z) ClassAssertion(ObjectAllValuesFrom(:r :E) :z)
""".strip().splitlines()
_FACTS = (
    *["ClassAssertion({A} {i})", "ObjectPropertyAssertion({r} {i} {j})", "DataPropertyAssertion({p} {i} {v})"] * 4,
    *["ObjectPropertyAssertion({r} {i} {j})", "ObjectPropertyAssertion(ObjectInverseOf({r}) {i} {j})"] * 2,
    *("SameIndividual({i} {j})", "DifferentIndividuals({i} {j})", "NegativeObjectPropertyAssertion(:t {i} {j})"),
    *("ClassAssertion(ObjectAllValuesFrom(:r :E) {i})", "Declaration(NamedIndividual(:lone))"),
)
_VALUES = ("#1", "#01", '"1.0"^^xsd:decimal', "#2", "#3", '"x"', '"x"^^xsd:integer', '"1"^^:unknown')


def _fact(chance, size):
    first, second = chance.sample([":a", ":b", ":c", ":d", "_:x", ":e", *(f":n{at}" for at in range(9))][:size], 2)
    names = {key: ":" + chance.choice(each) for key, each in (("A", "ABCDE"), ("r", "rrsst"), ("p", "ppq"))}
    return chance.choice(_FACTS).format(i=first, j=second, v=chance.choice(_VALUES), **names)


def _shown(table, node):
    """A literal by its value, since any of its spellings may stand for that."""
    if isinstance(term := table.term(node), m.Literal):
        try:
            return str(value_of(term.lexical_form, term.datatype.iri, term.language) or term)
        except IllTypedError:
            pass
    return str(term)


def state_of(engine):
    """All that the closure says."""
    closure, table = engine.closure, engine.table
    facts = closure.rows(engine.store.entities(m.Class, m.ObjectProperty, m.DataProperty)).tolist()
    facts += closure.tables.run(f"SELECT {engine.program.thing}, s, o FROM ({closure.equality.pairs()}) f")
    found = {tuple(_shown(table, each) for each in row) for row in facts}
    found |= {("individual", _shown(table, each)) for each in closure.individuals.tolist()}
    return found | {
        ("clash", bool(closure.clash)),
        ("complete", engine.is_complete),
        *map(str, engine.closure_reasons()),
    }


def _types(engine):
    individuals = engine.store.entities(m.NamedIndividual)
    found = engine.superclasses(individuals).value
    return {each: set(found.of(at).tolist()) for at, each in enumerate(individuals.tolist())}


def _by_a_new_closure(engine, question):
    """Whether the subject is an instance, and all named individuals that are. None if the rules cannot say."""
    table, name = engine.table, engine.table.intern(m.Class("urn:asked"))
    store = engine.store.extended(ids([*question.given, table.make(m.SubClassOf, question.sup, name)]))
    new = RlEngine(store, Monitor(Limits(1)))
    if not new.is_complete or new.is_consistent().reasons:
        return None
    found = set(individuals_of(table, new.closure.rows([name])[:, 1]).tolist())
    return set(store.entities(m.NamedIndividual).tolist()) if new.clash else found


class Edited:
    """An engine, and the axioms that it is edited with."""

    def __init__(self, seed, monitor=None):
        self.chance = chance = random.Random(seed)
        rules = chance.sample(_RULES, chance.randint(2, 9)) if seed % 3 else list(map(unparse, ontology(seed, "rl")))
        size, generator = chance.choice((5, 8, 15)), Generator("everything", seed)
        generator.features -= {"definition", "anonymous"}
        facts = [_fact(chance, size) for _ in range(4 * size)]
        asked = [f"SubClassOf({unparse(generator.term('C'))} :asked{at})" for at in range(30)]
        store = read(spelled(" ".join([*rules, *facts, *asked])))
        self.table = table = store.table
        recognisers = [each for each in store.of(m.SubClassOf).tolist() if "asked" in str(table.term(each))]
        self.expressions = [table.arguments_of(r)[0] for r in recognisers if program_for(table, ids([r])).is_whole]
        self.facts = store.of(m.Assertion, m.Declaration).tolist()
        self.rules = sorted({*store.bare_axioms.tolist()} - {*self.facts, *recognisers})
        self.stated = {*self.rules, *chance.sample(self.facts, len(self.facts) // 3)}
        self.engine = RlEngine(self._store(), monitor or Monitor(Limits(1)))

    def edit(self):
        """Returns what `revise` does."""
        chance, present = self.chance, sorted(self.stated.intersection(self.facts))
        self.stated -= {*chance.sample(present, min(len(present), chance.choice((0, 1, 1, 2, 4))))}
        self.stated |= {*chance.sample(self.facts, chance.choice((0, 0, 1, 2, 4)))}
        if self.rules and chance.random() < 0.04:
            self.stated ^= {chance.choice(self.rules)}
        return self.engine.revise(self._store().since(self.engine.store))

    def question(self):
        chance, thing = self.chance, self.table.intern(m.THING)
        assertions = self.table.only(ids(self.facts), m.Assertion).tolist()
        subject = chance.choice(
            [*self.engine.store.entities(m.NamedIndividual).tolist(), self.table.intern(m.NamedIndividual("urn:new"))]
        )
        given = (
            *chance.sample(assertions, chance.choice((0, 1, 3))),
            self.table.make(m.ClassAssertion, thing, subject),
        )
        return Subsumption(subject, chance.choice([*self.expressions, thing]), given)

    def _store(self):
        return AxiomStore(self.table, [Document(None, axioms=ids(sorted(self.stated)))])


def compare(seed, steps):
    """Returns the counts of the edited engine."""
    edited = Edited(seed)
    engine, types = edited.engine, _types(edited.engine)
    for step in range(steps):
        affected = set(edited.edit().tolist())
        if step % 2:
            question = edited.question()
            if (expected := _by_a_new_closure(engine, question)) is not None:
                assert engine.holds([question]).value == [question.sub in expected], (seed, step)
            if step % 4 == 1 and (expected := _by_a_new_closure(engine, question._replace(given=()))) is not None:
                named = set(engine.store.entities(m.NamedIndividual).tolist())
                assert {*engine.subsumed(question.sup, m.NamedIndividual).value.tolist()} == expected & named, (
                    seed,
                    step,
                )
        found, expected = state_of(engine), state_of(RlEngine(engine.store, Monitor(Limits(1))))
        assert found == expected, (seed, step, found - expected, expected - found)
        earlier, types = types, _types(engine)
        assert affected >= {each for each in types if types[each] != earlier.get(each)}, (seed, step)
    return engine.monitor.statistics.counts


if __name__ == "__main__":
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        print(seed, dict(compare(seed, 20)), flush=True)
