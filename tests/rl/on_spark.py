"""Random RL ontologies on Spark, against DuckDB. Many are closed at once, each in a namespace of its own."""

import io
import re

import duckdb

import surnia
from surnia import model as m
from tests.rl.random_ontologies import as_document, ontology
from tests.support import EX

TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"


def _axioms(seed):
    return list(surnia.load(io.StringIO(as_document(ontology(seed, "rl")).replace(EX, f"{EX}{seed}/"))))


def _row(axiom):
    """The facts that can be rows of a table: a subject, a predicate, an object and its datatype."""
    match axiom:
        case m.ClassAssertion(m.Class(iri), m.NamedIndividual(subject)):
            return subject, TYPE, iri, ""
        case m.ObjectPropertyAssertion(m.ObjectProperty(iri), m.NamedIndividual(subject), m.NamedIndividual(target)):
            return subject, iri, target, ""
        case m.DataPropertyAssertion(m.DataProperty(iri), m.NamedIndividual(subject), value) if not value.language:
            return subject, iri, value.lexical_form, value.datatype.iri
    return None


def _is_consistent(axioms):
    try:
        return surnia.Reasoner(surnia.Ontology(axioms), engine="rl", threads=1).is_consistent()
    except surnia.UnknownAnswerError:
        return True


def outcome(axioms, folder, spark):
    """The inferred triples and the causes of the reasons; or None after a clash."""
    rows = {row for row in map(_row, axioms) if row}
    connection, path = duckdb.connect(), str(folder / "facts.parquet")
    connection.execute("CREATE TABLE facts (s TEXT, p TEXT, o TEXT, kind TEXT)")
    connection.executemany("INSERT INTO facts VALUES (?, ?, ?, ?)", sorted(rows))
    connection.execute("COPY facts TO ? (FORMAT parquet)", [path])
    mapping = "".join(
        f"mappingId {kind or 'links'}\ntarget <{{s}}> <{{p}}> {f'{{o}}^^<{kind}>' if kind else '<{o}>'} .\n"
        f"source SELECT * FROM facts WHERE kind = '{kind}'\n\n"
        for kind in {row[3] for row in rows}
    )
    kept = [each for each in axioms if not _row(each) and "NamedIndividual" not in str(each)[:28]]
    options = {"mapping": io.StringIO(f"[MappingDeclaration] @collection [[\n{mapping}]]"), "tables": {"facts": path}}
    try:
        result = surnia.Reasoner(surnia.Ontology(kept), spark=spark, **options).materialize(inferred_only=True)
    except surnia.ClashError:
        return None
    result.save(out := folder / "inferred.nt")
    return sorted(re.sub(r"_:\S+", "_:", out.read_text()).splitlines()), {each.cause for each in result.reasons}


def samples(count=24):
    """A consistent union of some ontologies, and one that has a clash."""
    merged, clashing = [], []
    for axioms in map(_axioms, range(count)):
        if any(isinstance(each, m.DLSafeRule) or "owl:Thing" in str(each).split(" ")[0] for each in axioms):
            continue
        if _is_consistent(merged + axioms):
            merged += axioms
        elif not _is_consistent(axioms) and _is_consistent([each for each in axioms if not _row(each)]):
            clashing = axioms
    return {"consistent": merged, "clashing": clashing}
