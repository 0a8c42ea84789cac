"""Compares a reasoner that is edited with a new one on the same axioms, on random ontologies and edits.

python -m tests.differential.edits COUNT [--seed S]
"""

import sys
from collections import Counter
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from itertools import count
from unittest import mock

import surnia
from surnia import model as m
from surnia.monitoring.limits import Limits
from surnia.results.answers import SETS
from surnia.results.tables import taxonomy_table, types_table
from tests.differential import command, generator, subject
from tests.differential.routes import always_splitting
from tests.oracles.syntax import parse
from tests.rl import random_ontologies
from tests.support import EX

LOGICS = ("el", "near-el", "rl", "dl")
_STEPS = 12
_QUERY = f"PREFIX : <{EX}> SELECT ?s ?o {{ {{ ?s :r ?o }} UNION {{ ?s a :A }} UNION {{ ?s a :B ; :s ?o }} }}"


def material(logic, seed):
    """Axioms to edit with, and a source of class expressions."""
    flavour = {"rl": "el", "dl": generator.DL_FLAVOURS[seed % len(generator.DL_FLAVOURS)]}.get(logic, logic)
    source = generator.Generator(flavour, seed, scale=1 + (logic.endswith("el") and seed % 3 == 0))
    source.features.discard("anonymous")
    terms = random_ontologies.ontology(seed, "rl") if logic == "rl" else source.ontology()
    terms += parse('Declaration(Class(:New)) AnnotationAssertion(rdfs:label :A "a label")')
    return [subject.axiom(term) for term in terms], source


def questions(source, axioms):
    """Each task, as a function from a reasoner to something that can be compared, and a name."""
    expression, claim = subject.expression(source.term("C")), subject.axiom(source.term("axiom"))
    stated, individual = source.random.choice(axioms), m.NamedIndividual(f"{EX}a")
    return {
        "is_consistent": lambda reasoner: reasoner.is_consistent(),
        "classify": lambda reasoner: _hierarchy(reasoner.classify()),
        "realize": lambda reasoner: _types(reasoner.realize(), reasoner.classify()),
        "classify_object_properties": lambda reasoner: _hierarchy(reasoner.classify_object_properties()),
        "classify_data_properties": lambda reasoner: _hierarchy(reasoner.classify_data_properties()),
        f"ask {expression}": lambda reasoner: _sets(reasoner.ask(expression)),
        f"instances {expression}": lambda reasoner: _set(reasoner.instances(expression)),
        f"is_satisfiable {expression}": lambda reasoner: reasoner.is_satisfiable(expression),
        f"entails {claim}": lambda reasoner: reasoner.entails(claim),
        f"entails {stated}": lambda reasoner: reasoner.entails(stated),
        "values": lambda reasoner: _set(reasoner.values(individual, m.ObjectProperty(f"{EX}r"))),
        "same_individuals": lambda reasoner: _set(reasoner.same_individuals(individual)),
        "query": lambda reasoner: _set(reasoner.query(_QUERY, named_only=True)),
        "materialize": lambda reasoner: _facts(reasoner.materialize(inferred_only=True)),
        f"explain {claim}": lambda reasoner: _justifications(reasoner.explain(claim, max=50)),
        "names": lambda reasoner: _names(reasoner.ontology),
    }


def _hierarchy(taxonomy):
    relations = ("parents", "children", "ancestors", "descendants", "equivalents")
    entities = taxonomy.names.table.terms(taxonomy.hierarchy.entities.tolist())
    pointwise = {(each, name): set(getattr(taxonomy, name)(each)) for each in entities for name in relations}
    return pointwise, set(taxonomy.unsatisfiable), b"".join(taxonomy_table([taxonomy])), _state(taxonomy)


def _types(realization, taxonomy):
    ways = (False, True)
    types = {(each, direct): set(realization.types(each, direct=direct)) for each in realization for direct in ways}
    instances = {
        (each, direct): set(realization.instances(each, direct=direct)) for each in taxonomy for direct in ways
    }
    return types, instances, b"".join(types_table(realization)), _state(realization)


def _sets(answer):
    return answer.satisfiable, [set(getattr(answer, name)) for name in SETS], answer.complete


def _set(found):
    return set(found), found.complete


def _facts(materialization):
    triples = materialization
    return {each for each in triples if all(type(node).__name__ == "URIRef" for node in each)}, materialization.complete


def _justifications(explanation):
    found = [{frozenset(each.axioms) for each in finding.justifications} for finding in explanation.findings]
    return [each if len(each) < 50 else "many" for each in found]


def _state(result):
    return {(each.cause, each.axiom) for each in result.reasons}


def _names(ontology):
    return set(ontology), {each: ontology.label(each) for each in ontology.classes}, set(ontology.individuals)


def outcome(question, reasoner):
    try:
        return question(reasoner)
    except surnia.LimitError:
        raise
    except surnia.SurniaError as error:
        return "inconsistent" if isinstance(error, surnia.InconsistentOntologyError) else type(error)


@contextmanager
def running_out(polls):
    """The time limit is reached at the given poll."""
    calls = count()

    def check(_):
        if next(calls) >= polls:
            raise surnia.LimitError("no answer within the time limit")

    with mock.patch.object(Limits, "check", check), suppress(surnia.LimitError):
        yield


class Session:
    """A living reasoner, and what it should hold."""

    def __init__(self, logic, seed):
        self.axioms, self.source = material(logic, seed)
        self.random, self.history = self.source.random, []
        self.stated = {axiom for axiom in self.axioms if self.random.random() < 0.7}
        self.assumed = []  # the open blocks: each one's axioms, and the way out of it
        self.reasoner, self.earlier = self.fresh(), []
        self.history += [f"stated {axiom}" for axiom in self.held()]

    def held(self):
        held = self.stated.union(*(axioms for axioms, _ in self.assumed))
        return [axiom for axiom in self.axioms if axiom in held]

    def fresh(self):
        return surnia.Reasoner(surnia.Ontology(self.held()), threads=1, timeout=10)

    def edit(self):
        kind, size = self.random.choice(["add", "remove"] * 3 + ["assume", "retract"]), self.random.choice([1, 1, 1, 3])
        pool = self.held() if kind == "remove" else self.axioms
        chosen = set(self.random.sample(pool, min(size, len(pool))))
        if kind == "add":
            self.reasoner.add(*sorted(chosen, key=str))
            self.stated |= chosen
        elif kind == "remove":
            self.reasoner.remove(sorted(chosen, key=str))
            for axioms in (self.stated, *(axioms for axioms, _ in self.assumed)):
                axioms -= chosen
        elif kind == "assume":
            self.assumed.append((chosen, block := ExitStack()))
            block.enter_context(self.reasoner.assuming(sorted(chosen, key=str)))
        elif self.assumed:
            chosen, block = self.assumed.pop()
            block.close()
        else:
            return
        self.history += [f"{kind} {axiom}" for axiom in chosen]

    def difference(self, counts):
        """Ask some of the questions, since what is not asked stays out of date for longer. None if all agree."""
        asked = [
            each for each in questions(self.source, self.axioms).items() if self.random.random() < self._chance(each[0])
        ]
        self.random.shuffle(asked)
        fresh = self.fresh()
        for name, question in asked:
            if self.random.random() < 0.15:
                self.history.append(f"time-out at poll {(polls := self.random.randrange(12))} of {name}")
                with running_out(polls):
                    outcome(question, self.reasoner)
                    counts["in time"] += 1
                counts["with a limit"] += 1
            self.history.append(name)
            if (found := outcome(question, self.reasoner)) != (expected := outcome(question, fresh)):
                return f"{name}\n  edited: {found}\n  new:    {expected}"
            counts["inconsistent" if found == "inconsistent" else "answers"] += 1
            if name == "classify" and isinstance(found, tuple):
                self.earlier.append((self.reasoner.classify(), found))
                counts[self.reasoner.classify().engine] += 1
        return None

    def _chance(self, name):
        return (
            0.05 if name.startswith(("query", "materialize", "explain")) else 0.5
        )  # these take a hundred times as long

    def play(self, counts):
        for _ in range(_STEPS):
            if difference := self.difference(counts):
                return difference
            for _ in range(self.random.choice([1, 1, 2])):
                self.edit()
        return next(("an earlier taxonomy changed" for each, was in self.earlier if _hierarchy(each) != was), None)


def compare(seeds, logics=LOGICS):
    """Prints each difference with the steps that led to it. Returns counts, among them that of the "differences"."""
    counts = Counter(differences=0)
    for seed in seeds:
        for logic in logics:
            session = Session(logic, seed)
            try:
                with always_splitting() if logic == "near-el" or (logic == "dl" and seed % 2) else nullcontext():
                    difference = session.play(counts)
            except surnia.LimitError:
                counts["time-outs"] += 1
                continue
            except Exception:
                print(f"\n{logic}, seed {seed}:", *session.history, sep="\n", file=sys.stderr)
                raise
            if difference:
                counts["differences"] += 1
                print(f"\n{logic}, seed {seed}:", *session.history, difference, sep="\n", flush=True)
    return counts


if __name__ == "__main__":
    command.run(__spec__.name, __doc__, compare)
