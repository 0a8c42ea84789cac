"""Runs the main jobs on an installed Surnia. `python jobs.py DATASETS`, with the Python that it is installed for."""

import json
import os
import subprocess
import sys
import sysconfig
import tempfile
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import surnia

SURNIA = os.path.join(sysconfig.get_path("scripts"), "surnia")
CLINICAL = "http://example.org/clinical/"
BIRTH_YEARS = ["1940", "1951", "1951", "1966", "1971", "1973", "1975"]  # of the patients with a heart disease


def run(*arguments):
    return subprocess.run([SURNIA, *arguments], stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def born(table):
    return [line.split(",")[1] for line in table.splitlines()[1:]]


def check_classify(ontology):
    taxonomy = run("classify", ontology, "--format", "tsv")
    assert f"{CLINICAL}Pericarditis\tsubClassOf\t{CLINICAL}Carditis\n" in taxonomy
    assert run("classify", ontology, "--format", "tsv", "--engine", "dl") == taxonomy
    for other in ("copy.nt", "copy.obo"):  # each syntax has a kernel of its own
        run("convert", ontology, "-o", other)
        assert "Pericarditis" in run("classify", other, "--format", "tsv")


def check_serve(data, query):
    with subprocess.Popen([SURNIA, "serve", *data, "--port", "0", "-q"], stdout=subprocess.PIPE, text=True) as server:
        try:
            port = urlsplit(server.stdout.readline().strip()).port
            assert port, "the server did not start"
            connection = HTTPConnection("127.0.0.1", port, timeout=60)

            def get(path):
                connection.request("GET", path, headers={"Accept": "text/csv"})
                return connection.getresponse().read().decode()

            assert "<textarea" in get("/") and "addEventListener" in get("/page.js")
            assert born(get(f"/sparql?{urlencode({'query': query.read_text()})}")) == BIRTH_YEARS
        finally:
            server.terminate()


def main(datasets):
    assert Path(surnia.__file__).resolve().is_relative_to(Path(sys.prefix).resolve()), surnia.__file__
    assert Path(surnia.__file__).with_name("py.typed").is_file()
    assert run("--version") == f"surnia {surnia.__version__}\n"
    ontology, clinic = datasets / "clinical.ofn", datasets / "clinic"
    data = [ontology, "--mapping", clinic / "clinic.obda"]
    data += ["--table", clinic / "patients.csv", "--table", clinic / "diagnoses.csv"]
    check_classify(ontology)
    assert born(run("query", *data, "--query", clinic / "heart.rq", "--format", "csv")) == BIRTH_YEARS
    profiles = json.loads(run("profile", ontology, "--json"))["profiles"]
    assert profiles == {"EL": True, "QL": False, "RL": False, "DL": True}, profiles
    run("report", ontology, "-o", "report.html")
    page = Path("report.html").read_text("utf-8")
    assert "pericarditis" in page and "addEventListener" in page and "<style>" in page
    check_serve(data, clinic / "heart.rq")


if __name__ == "__main__":
    given, start = Path(sys.argv[1]).resolve(), os.getcwd()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        try:
            main(given)
        finally:
            os.chdir(start)
