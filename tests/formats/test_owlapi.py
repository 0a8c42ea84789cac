"""OWLAPI 4.5 finds the same axioms in what we write, and we in what it writes."""

import subprocess

import pytest

from surnia import model as m
from surnia.formats.loading import load_store
from surnia.formats.obo.approximations import approximations
from surnia.formats.saving import EXTENSIONS, WRITERS, serialise
from surnia.model.arrays import ids
from surnia.model.table import TermTable
from tests.formats import generator
from tests.formats.constructs import CONSTRUCTS, Construct, documents
from tests.formats.normalising import RDF_SYNTAXES, as_owlapi_holds, as_read, difference, for_syntax
from tests.support import manifest, objects, read, shared

pytestmark = pytest.mark.peers

EXTENSION = {syntax: extension for extension, syntax in EXTENSIONS.items()}


def converted(source, target):
    done = subprocess.run([shared("peers/peer"), "convert", source, target], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return objects(load_store([target]))


def assert_same(found, expected):
    found = generator.renamed_like(found, expected)
    assert not found ^ expected, difference(found, expected)


def assert_owlapi_reads(axioms, syntax, folder):
    axioms = [axiom for axiom in axioms if not beyond_owlapi(axiom, syntax)]
    path = folder / f"ours.{EXTENSION[syntax]}"
    path.write_bytes(b"".join(serialise(generator.store(axioms), syntax)))
    found = converted(path, folder / "theirs.ofn")
    if syntax == "obo":  # OWLAPI keeps the approximations too
        table = TermTable()
        simpler = set(table.terms(approximations(table, ids(list(map(table.intern, axioms)))))) - set(axioms)
        found = as_read(found - simpler, axioms, syntax)
    assert_same(*(as_owlapi_holds(for_syntax(each, syntax)) for each in (found, axioms)))


def is_unusual_atom(atom):
    match atom:
        case m.ObjectPropertyAtom(m.ObjectInverseOf()) | m.DataRangeAtom(argument=m.Literal()):
            return True
        case m.DataRangeAtom(range):
            return not isinstance(range, m.Datatype)
    return False


def beyond_owlapi(axiom, syntax):
    """Whether OWLAPI changes an axiom, or misreads its correct form in this syntax."""
    if isinstance(axiom, m.DisjointClasses) and len(axiom.operands) == 1:
        return True  # it becomes DisjointClasses(A owl:Thing)
    if syntax in RDF_SYNTAXES:
        inside = generator.subterms([axiom])
        if isinstance(axiom, m.HasKey | m.InverseObjectProperties):
            return any(isinstance(term, m.ObjectInverseOf) for term in inside)
        # In some orders of the triples, it takes a restriction to a defined datatype for an object restriction.
        restrictions = [term for term in inside if isinstance(term, m.DataSomeValuesFrom | m.DataAllValuesFrom)]
        return any(term.filler in generator.ENTITIES[m.Datatype] for term in restrictions)
    if syntax != "manchester":
        return False
    match axiom:
        case m.DatatypeDefinition(annotations=annotations):
            return bool(annotations)
        case m.DLSafeRule(body, head, annotations):
            return bool(annotations) or any(map(is_unusual_atom, body | head))
        case m.SubObjectPropertyOf(m.ObjectPropertyChain(), subject):
            return isinstance(subject, m.ObjectInverseOf)
    subject = getattr(axiom, axiom.FIELDS[0].name)
    return isinstance(axiom, m.ObjectPropertyAxiom) and isinstance(subject, m.ObjectInverseOf)


@pytest.mark.parametrize("syntax", WRITERS)
def test_owlapi_reads_every_construct(syntax, tmp_path):
    together = Construct("all", "\n".join(construct.functional for construct in CONSTRUCTS), "", "", "")
    axioms = objects(read(documents(together)["functional"]))
    assert_owlapi_reads(axioms, syntax, tmp_path)


@pytest.mark.parametrize("syntax", WRITERS)
def test_owlapi_reads_a_random_ontology(syntax, tmp_path):
    # From RDF, it loses or mixes up the annotations of many kinds of axiom.
    without = [m.AnonymousIndividual, *[m.Annotation] * (syntax in RDF_SYNTAXES)]
    assert_owlapi_reads(generator.axioms(0, 400, without, plain=True), syntax, tmp_path)


@pytest.mark.parametrize("name", ["go-extract", "go-lego-module", "inoh-event", "oeo-physical", "roberts-family"])
def test_we_find_what_owlapi_finds_in_real_files(name, tmp_path):
    [row] = [row for row in manifest("ontologies/manifest.tsv") if row["name"] == name]
    path = shared("ontologies") / row["file"]
    ours, theirs = as_owlapi_holds(objects(load_store([path]))), as_owlapi_holds(converted(path, tmp_path / "o.ofn"))
    # OWLAPI adds missing declarations as it writes.
    assert_same(ours, {axiom for axiom in theirs if axiom in ours or not isinstance(axiom, m.Declaration)})


@pytest.mark.parametrize("name", ["pizza", "wine", "sio"])
def test_we_read_what_owlapi_writes(name, tmp_path):
    source = shared(f"ontologies/{name}.owl.gz")
    expected, *others = (as_owlapi_holds(converted(source, tmp_path / f"o.{e}")) for e in ("ofn", "omn", "owx"))
    for found in others:
        assert_same(found, expected)
