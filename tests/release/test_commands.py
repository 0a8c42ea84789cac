"""Each option of reason, relax and reduce. The results are ROBOT's, except where a case says why not."""

from pathlib import Path

import pytest

from surnia import model as m
from surnia.formats.loading import load_store
from surnia.formats.saving import EXTENSIONS
from tests.release.cases import axioms_of, long, without_declarations
from tests.support import EX, ROOT, objects, read

PLAIN = """Declaration(Class(:A)) Sub(:A :B) Sub(:B :C) Sub(:A :C) Sub(NOTE :D :B) Sub(NOTE :D :C)
    Eq(:F and(:C some(:r :C))) Sub(:A some(:r :C)) AnnotationAssertion(rdfs:label :A "a")"""
NEW, TOP = "Sub(:A :F) Sub(:F :C) Sub(:D :B)", "Sub(:C owl:Thing)"
FACTS = """Sub(:A :B) ClassAssertion(:A :a) ObjectPropertyAssertion(:r :a :b) SubObjectPropertyOf(:r :s)
    SubObjectPropertyOf(:s :t) DataPropertyAssertion(:p :a "x") SubDataPropertyOf(:p :q)"""
ROLES = """InverseObjectProperties(:r :s) EquivalentObjectProperties(:s :t) ObjectPropertyDomain(:r :A)
    FunctionalObjectProperty(:r) Sub(:A :B) DisjointClasses(:B :C)"""
COUNTED = "Eq(:A and(:B and(:C some(:r and(:D :E))) ObjectMinCardinality(2 :r :F) ObjectAllValuesFrom(:r :G)))"

# The command, the input, what is added and what is removed.
CASES = [
    ("reason", PLAIN, f"{NEW} {TOP}", "Sub(:A :C)"),
    ("reason -r HermiT -s false", PLAIN, f"{NEW} {TOP}", ""),
    ("reason --exclude-owl-thing TRUE", PLAIN, NEW, "Sub(:A :C)"),
    ("reason --exclude-tautologies structural", PLAIN + "Sub(owl:Nothing :A)", NEW, "Sub(:A :C)"),
    ("reason -T true", "Sub(owl:Nothing :A)", "Sub(owl:Nothing owl:Nothing)", ""),
    ("reason --exclude-external-entities true", PLAIN, "Sub(:A :F)", "Sub(:A :C)"),
    ("reason --include-indirect true", PLAIN, f"{NEW} {TOP}", "Sub(:A :C)"),
    ("reason -d true -s false -T true", PLAIN, f"{NEW} Sub(:D :C)", ""),
    ("reason -a true -T true", "Sub(:A :B)", "Sub(INFERRED :A :B)", "Sub(:A :B)"),
    ("reason -a true -x true", PLAIN, NEW.replace("(", "(INFERRED "), "Sub(:A :C)"),
    ("reason -e asserted-only -T true", "Eq(:A :B) Sub(:A :B) Sub(:C :A)", "Sub(:C :B)", "Sub(:A :B)"),
    ("reason -A EquivalentClass", "Sub(:A :B) Sub(:B :A)", "Eq(:A :B)", "Sub(:A :B) Sub(:B :A)"),
    ("reason -A ClassAssertion", FACTS, "ClassAssertion(owl:Thing :b)", ""),
    ("reason -A ClassAssertion -d true -t structural", FACTS, "ClassAssertion(:B :a)", ""),
    (
        "reason -A PropertyAssertion",
        FACTS,
        'ObjectPropertyAssertion(:s :a :b) ObjectPropertyAssertion(:t :a :b) DataPropertyAssertion(:q :a "x")',
        "",
    ),
    ("reason -A SubObjectProperty -t structural", FACTS, "SubObjectPropertyOf(:t owl:topObjectProperty)", ""),
    ("reason -A SubObjectProperty -A SubDataProperty -d true -t all", FACTS, "SubObjectPropertyOf(:r :t)", ""),
    ("reason -A DisjointClasses", ROLES, "DisjointClasses(:A :C)", ""),
    ("reason -A InverseObjectProperties", ROLES, "InverseObjectProperties(:r :t)", ""),
    ("reason -A ObjectPropertyRange", ROLES, "ObjectPropertyRange(:s :A) ObjectPropertyRange(:t :A)", ""),
    ("reason -A ObjectPropertyDomain", FACTS + "ObjectPropertyDomain(:s :A)", "ObjectPropertyDomain(:r :A)", ""),
    (
        "reason -A ObjectPropertyCharacteristic",
        ROLES,
        "InverseFunctionalObjectProperty(:s) InverseFunctionalObjectProperty(:t)",
        "",
    ),
    (
        "reason -A EquivalentObjectProperty,EquivalentDataProperties,DataPropertyCharacteristic",
        FACTS + "SubObjectPropertyOf(:s :r) SubDataPropertyOf(:q :p) FunctionalDataProperty(:q)",
        "EquivalentObjectProperties(:r :s) EquivalentDataProperties(:p :q) FunctionalDataProperty(:p)",
        "",
    ),
    ("relax", COUNTED, "Sub(:A :B) Sub(:A :C) Sub(:A some(:r and(:D :E))) Sub(:A some(:r :F))", ""),
    ("relax --enforce-obo-format true", COUNTED, "Sub(:A :B) Sub(:A :C) Sub(:A some(:r :F))", ""),
    ("relax", "Eq(:A :B) Sub(:C and(:A :D))", "", ""),
    ("relax --exclude-named-classes false", "Eq(:A :B)", "Sub(:A :B) Sub(:B :A)", ""),
    ("relax --include-subclass-of true", "Sub(:C and(:A :D))", "Sub(:C :A) Sub(:C :D)", ""),
    ("reduce", PLAIN, "", "Sub(:A :C) Sub(NOTE :D :C)"),
    ("reduce --preserve-annotated-axioms true", PLAIN, "", "Sub(:A :C)"),
    ("reduce", "Sub(:A some(:r :B)) Sub(:A some(:r :C)) Sub(:B :C)", "", "Sub(:A some(:r :C))"),
    ("reduce", "Sub(:A some(:r :B)) Sub(:A some(:s :B)) SubObjectPropertyOf(:r :s)", "", ""),
    ("reduce -s true", "Sub(:A some(:r :B)) Sub(:A some(:s :B)) SubObjectPropertyOf(:r :s)", "", "Sub(:A some(:s :B))"),
    ("reduce", "Sub(and(:A :B) :C) Sub(:A :C) Eq(:D and(:A :E)) Sub(:D :C)", "", "Sub(and(:A :B) :C)"),
    (
        "reduce --named-classes-only true",
        "Sub(and(:A :B) :C) Sub(:A :C) Eq(:D and(:A :E)) Sub(:D :C)",
        "",
        "Sub(:D :C)",
    ),
    ("reduce", "Sub(:A :B) Sub(:A ObjectUnionOf(:B :C))", "", "Sub(:A ObjectUnionOf(:B :C))"),
    (
        "reason -T true --relax --reduce",
        PLAIN,
        f"{NEW} Sub(:F some(:r :C))",
        "Sub(:A :C) Sub(NOTE :D :C) Sub(:A some(:r :C))",
    ),
    # ROBOT would lose a subsumption in each of these.
    ("reason -T true", "Sub(:A :B) Sub(:B :C) Sub(:C :A)", "", ""),
    (
        "reason -X true",
        "Eq(:B some(:r :D)) Sub(:A some(:r :D)) Sub(:B :C) Sub(:A :C) Sub(:E :F) Sub(:F :E)",
        "",
        "Sub(:A :C)",
    ),
    ("reduce", "Sub(:A :B) Sub(:B :A) Sub(:A :C) Sub(:D :A) Sub(:D :C)", "", "Sub(:D :C)"),
    ("reduce -c true", "Sub(:A :B) Sub(:B :A)", "", ""),
    ("reduce", "TransitiveObjectProperty(:r) Sub(:A some(:r :A)) Sub(:A some(:r :B))", "", ""),
    # ROBOT would add that A has an r, which does not follow.
    ("relax", "Eq(:A and(:B ObjectMaxCardinality(1 :r :C) ObjectMinCardinality(0 :r :D)))", "Sub(:A :B)", ""),
    # ROBOT would refuse this.
    ("reason -e asserted-only -T true", "Eq(:A :B :C)", "", ""),
]


@pytest.fixture
def run(surnia, write):
    def run(command, axioms):
        first, *rest = command.split()
        return surnia(first, "--input", write("in.ofn", long(axioms), base=""), *rest)

    return run


def result(outcome):
    assert outcome.status == 0, outcome.err
    return without_declarations(objects(read(outcome.out)))


@pytest.mark.parametrize(("command", "axioms", "added", "removed"), CASES)
def test_what_is_added_and_removed(run, command, axioms, added, removed):
    assert result(run(command, axioms)) == (axioms_of(axioms) | axioms_of(added)) - axioms_of(removed)


def test_a_new_ontology_has_only_inferences(run):
    inferred = axioms_of(f"{NEW} {TOP} Sub(:A :B) Sub(:B :C)")
    assert result(run("reason --create-new-ontology true", PLAIN)) == inferred
    assert result(run("reason -m true", PLAIN)) == inferred | axioms_of('AnnotationAssertion(rdfs:label :A "a")')


@pytest.mark.parametrize(
    ("command", "axioms", "said"),
    [
        (
            "reason",
            "ClassAssertion(:A :a) Sub(:A owl:Nothing)",
            ["inconsistent", "A SubClassOf owl:Nothing  [in.ofn:3]"],
        ),
        ("reduce", "Sub(owl:Thing owl:Nothing)", ["inconsistent"]),
        ("reason", "Sub(:A :B) Sub(:A :C) DisjointClasses(:B :C)", ["1 unsatisfiable class", "B DisjointWith C"]),
        ("reason", "ObjectPropertyRange(:r owl:Nothing)", ["1 unsatisfiable property", "r Range owl:Nothing"]),
        ("reason", "DataPropertyRange(:p xsd:int) DataPropertyRange(:p xsd:string)", ["1 unsatisfiable property"]),
        ("reason -e none", "Eq(:A :B)", ["1 equivalence", "A EquivalentTo B"]),
        ("reason -e asserted-only", "Eq(:A :B) Eq(:B :C)", ["1 equivalence", "A EquivalentTo C"]),
        ("relax -o first.ofn reason -e false", "Sub(owl:Thing :A)", ["1 equivalence"]),
    ],
)
def test_a_failed_release_is_explained_and_writes_nothing(run, command, axioms, said):
    Path("out.owl").write_text("earlier")
    outcome = run(command + " -o out.owl", axioms)
    assert (outcome.status, outcome.out, Path("out.owl").read_text()) == (1, "", "earlier")
    assert all(each in outcome.err for each in said), outcome.err
    assert not Path("first.ofn").exists()
    assert run(command, axioms)[:2] == (1, "")


@pytest.mark.parametrize(
    "cause",
    ["Sub(:A :B) Sub(:B owl:Nothing)", "ObjectPropertyDomain(:r owl:Nothing)", "ClassAssertion(owl:Nothing :a)"],
)
def test_the_dump_has_the_cause_and_not_the_rest(run, cause):
    assert run("reason --dump-unsatisfiable dump.owl", cause + " Sub(:X :Y)").status == 1
    assert without_declarations(objects(load_store(["dump.owl"]))) == axioms_of(cause)


@pytest.fixture
def importing(write):
    def ontology(name, body):
        Path(f"{name}.ofn").write_text(f"Prefix(:=<{EX}>) Ontology(<{EX}{name}> <{EX}{name}/1> {long(body)})")

    ontology("root", f'Import(<{EX}part>) Annotation(rdfs:comment "root") Sub(:A :B) Sub(:A :C)')
    ontology("part", 'Annotation(rdfs:comment "part") Declaration(Class(:B)) Sub(:B :C) Eq(:D and(:B :E))')
    entries = "".join(f'<uri name="{EX}{name}" uri="{name}.ofn"/>' for name in ("part", "root"))
    Path("map.xml").write_text(f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>')


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_imports_stay_imports(extension, surnia, importing):
    outcome = surnia(
        "reason", "--catalog", "map.xml", "-i", "root.ofn", "-x", "true", "relax", "-o", f"out.{extension}"
    )
    store = load_store([f"out.{extension}"])
    [header] = store.documents
    assert (outcome.status, header.imports, header.iri) == (0, (EX + "part",), EX + "root")
    assert set(store.table.terms(store.logical_axioms)) == axioms_of("Sub(:A :B) Sub(:D :B) Sub(:D :E)")
    assert {str(each.value) for each in store.table.terms(header.annotations)} - {'"1.2"'} == {'"root"'}


def test_the_ways_to_find_an_import_agree(surnia, importing):
    expected = surnia("reason", "root.ofn", "--catalog", "map.xml")
    assert m.Declaration(m.Class(EX + "A")) in objects(read(expected.out))
    assert m.Declaration(m.Class(EX + "B")) not in objects(read(expected.out))
    assert surnia("reason", "root.ofn", "part.ofn") == expected
    assert surnia("reason", "-I", EX + "root", "--catalog", "map.xml") == expected
    assert surnia("reason", "--input-iri", Path("root.ofn").absolute().as_uri(), "--catalog", "map.xml") == expected


@pytest.mark.parametrize("command", ["reason", "relax", "reduce"])
def test_a_missing_import_is_kept_and_reported(command, surnia, importing):
    outcome = surnia(command, "root.ofn")
    assert (outcome.status, f"Import(<{EX}part>)" in outcome.out, "an import is missing" in outcome.err) == (
        3,
        True,
        True,
    )


def test_a_forced_engine_says_what_it_set_aside(run):
    outcome = run("reason -T true reduce --engine el", "Sub(:A :B) Sub(:A ObjectAllValuesFrom(:r :B))")
    assert (outcome.status, "incomplete" in outcome.err, "ObjectAllValuesFrom" in outcome.out) == (3, True, True)


def test_each_step_of_a_chain_can_write(run):
    outcome = run("reason -T true -o reduce --format ofn relax -o 2.ttl -o 2.owx reduce", PLAIN)
    assert result(outcome) == result(run("reason -T true --relax --reduce", PLAIN))
    assert without_declarations(objects(load_store(["reduce"]))) == result(run("reason -T true", PLAIN))
    for name in ("2.ttl", "2.owx"):
        assert without_declarations(objects(load_store([name]))) == result(run("reason -T true --relax", PLAIN))


def test_an_obo_release(surnia):
    source = str(ROOT / "datasets/release/anatomy-edit.obo")
    outcome = surnia("reason", "-i", source, "-t", "structural", "relax", "reduce", "--format", "obo")
    stanza = "Purkinje cell\nis_a: ANA:5 ! brain neuron\nrelationship: part_of ANA:4 ! cerebellum\n\n"
    assert (outcome.status, stanza in outcome.out, "owl-axioms" in outcome.out) == (0, True, False)


def test_prefixes_can_be_added(surnia):
    assert "Prefix(ex:=<urn:ex:>)" in surnia("relax", "clinic.ofn", "--add-prefix", "ex: urn:ex:").out


@pytest.mark.parametrize(
    ("options", "said"), [("-r emr", "emr"), ("-r structural", "structural"), ("-d true", "indirect")]
)
def test_an_option_that_does_not_do_what_it_says_is_warned_of(run, options, said):
    outcome = run(f"reason {options}", PLAIN)
    assert (outcome.status, outcome.err.startswith("warning: "), said in outcome.err) == (0, True, True)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("reason", "no input is given"),
        ("reason clinic.ofn -T maybe", "maybe is not one of true, false"),
        ("reason clinic.ofn -r pellet", "pellet is not one of elk"),
        ("reason clinic.ofn -A Everything", "there is no generator"),
        ("reason clinic.ofn -n true -m true", "cannot both be true"),
        ("reason clinic.ofn --strict", "--strict is not supported"),
        ("relax clinic.ofn -x", "--xml-entities is not supported"),
        ("reason clinic.ofn annotate --version-iri x", "annotate cannot be chained"),
        ("reason clinic.ofn relax -i clinic.ofn", "only the first command"),
        ("reason clinic.ofn relax --reasoner elk", "unrecognized arguments"),
        ("reason clinic.ofn --threads 1 reduce --threads 2", "different values"),
        ("reason clinic.ofn --add-prefix ex", "not a prefix and an IRI"),
        ("reason clinic.ofn -o out.json", "cannot tell the format"),
        ("reason clinic.ofn -D nowhere/dump.owl", "no such folder"),
        ("reason -I urn:nothing", "no http or https IRI"),
    ],
)
def test_bad_usage(surnia, words, said):
    outcome = surnia(*words.split())
    assert (outcome.status, outcome.out, said in outcome.err) == (2, "", True), outcome.err
