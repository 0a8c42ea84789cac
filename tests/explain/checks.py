"""What every explanation must satisfy, checked with a fresh reasoner on just the axioms concerned."""

import surnia
from surnia import model as m
from tests.support import parse

INCONSISTENCY = m.SubClassOf(m.THING, m.NOTHING)


def bare(axiom):
    return type(axiom)(*(getattr(axiom, name) for name in axiom.__match_args__[:-1]))


def named(axiom):
    """Within a proof, an anonymous individual is the same one throughout."""
    return next(iter(parse(str(axiom).replace("_:", ":anonymous-")))) if "_:" in str(axiom) else axiom


def follows(axioms, axiom, engine="dl"):
    """A datatype whose definition is left out is not understood, and then nothing is proved from it."""
    reasoner = surnia.Reasoner(surnia.Ontology(axioms), engine=engine, threads=1, timeout=20)
    try:
        return not reasoner.is_consistent() if axiom == INCONSISTENCY else reasoner.entails(axiom)
    except surnia.UnknownAnswerError as error:
        if not error.reasons or any("unknown datatype" not in reason.cause for reason in error.reasons):
            raise
        return False


def check_justification(ontology, axiom, justification, engine="dl"):
    axioms = set(justification)
    assert axioms <= ontology.axioms and justification.minimal
    assert follows(axioms, axiom, engine)
    for member in axioms:
        assert not follows(axioms - {member}, axiom, engine), member


def check_proof(axiom, justification):
    """Each step follows from its premises, each premise is known by then, and every axiom is used."""
    known, used = set(justification), set()
    for conclusion, rule, premises in justification.proof:
        assert known.issuperset(premises) and conclusion not in known
        if rule == "generalisation":  # from a class that nothing is known of, to all
            assert conclusion == axiom and not any("arbitrary" in str(each) for each in justification)
        else:
            assert follows(map(named, premises), named(conclusion)), (conclusion, premises)
        known.add(conclusion)
        used.update(premises)
    if justification.proof:
        assert justification.proof[-1].conclusion == axiom
        assert used == known - {axiom}
    else:
        assert list(map(bare, justification)) == [axiom]


def targets(explanation):
    """All that the repair is to end."""
    derived = {m.SubClassOf(cls, m.NOTHING) for finding in explanation.findings for cls in finding.derived}
    return derived | {finding.axiom for finding in explanation.findings}


def repairs(ontology, removed, axioms, engine="dl"):
    rest = ontology.axioms - set(removed)
    return not any(follows(rest, axiom, engine) for axiom in axioms)
