"""Programs that people use, against the endpoint."""

import subprocess

import pytest
import rdflib
import SPARQLWrapper as wrapper
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from tests.programs import program
from tests.serving.endpoint import HEART, HEART_PATIENTS

CLINICAL = rdflib.Namespace("http://example.org/clinical/")


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.mark.filterwarnings("error::RuntimeWarning")  # which it gives for a format that it did not ask for
@pytest.mark.parametrize(
    ("method", "encoding"),
    [(wrapper.GET, wrapper.URLENCODED), (wrapper.POST, wrapper.URLENCODED), (wrapper.POST, wrapper.POSTDIRECTLY)],
)
def test_sparqlwrapper(clinic, method, encoding):
    def ask(query, syntax):
        client = wrapper.SPARQLWrapper(clinic.url, returnFormat=syntax)
        client.setMethod(method)
        client.setRequestMethod(encoding)
        client.setQuery(query)
        return client.queryAndConvert()

    assert {row["p"]["value"] for row in ask(HEART, wrapper.JSON)["results"]["bindings"]} == HEART_PATIENTS
    assert {each.firstChild.data for each in ask(HEART, wrapper.XML).getElementsByTagName("uri")} == HEART_PATIENTS
    assert set(ask(HEART, wrapper.CSV).decode().split()) == {"p", *HEART_PATIENTS}
    assert ask("ASK { ?d a :HeartDisease }", wrapper.JSON)["boolean"] is True
    assert len(ask("CONSTRUCT WHERE { ?p a :Patient }", wrapper.XML)) == 15
    with pytest.raises(wrapper.SPARQLExceptions.QueryBadFormed, match="expected"):
        ask("SELECT {", wrapper.JSON)


@pytest.mark.parametrize(("method", "syntax"), [("GET", "xml"), ("POST", "json"), ("POST_FORM", "xml")])
def test_the_store_of_rdflib(clinic, method, syntax):
    graph = rdflib.Graph(SPARQLStore(clinic.url, method=method, returnFormat=syntax))
    assert {str(row.p) for row in graph.query(HEART)} == HEART_PATIENTS
    diagnosis = rdflib.URIRef("http://example.org/clinic/diagnosis/115")
    assert CLINICAL.HeartDisease in set(graph.objects(diagnosis, rdflib.RDF.type))
    assert (diagnosis, rdflib.RDF.type, CLINICAL.HeartDisease) in graph
    assert (diagnosis, rdflib.RDF.type, CLINICAL.Asthma) not in graph


def test_curl(clinic):
    def curl(*arguments):
        words = [program("curl"), "-q", "-sS", "--fail-with-body", "-H", "Accept: text/csv", *arguments, clinic.url]
        return subprocess.run(words, capture_output=True, text=True, timeout=60)

    form, direct = ["--data-urlencode", f"query={HEART}"], ["-H", "Content-Type: application/sparql-query", "-d"]
    for arguments in (["-G", *form], form, [*direct, HEART], ["--http1.0", *form]):
        assert set(curl(*arguments).stdout.split()) == {"p", *HEART_PATIENTS}
    failed = curl(*direct, "SELECT {")
    assert failed.returncode == 22 and failed.stdout.startswith("error: query:1:8: expected")
