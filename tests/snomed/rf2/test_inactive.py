"""Inactive concepts, in a column of codes and in a question."""

import pickle

import pytest

import surnia
from surnia.errors import UnknownNameError
from surnia.snomed import identifiers as sct
from tests.snomed.rf2.support import axiom, concepts, load
from tests.snomed.support import write_release

POSSIBLY = 900000000000523009
LINKS = [
    (510000, sct.SAME_AS, 200000, 1),
    (520000, sct.REPLACED_BY, 510000, 1),  # by way of another
    (530000, sct.SAME_AS, 200000, 1),
    (530000, sct.REPLACED_BY, 300000, 1),  # so there are two
    (540000, POSSIBLY, 200000, 1),
    (550000, sct.SAME_AS, 200000, 0),
    (550000, sct.SAME_AS, 300000, 1),
    (560000, sct.SAME_AS, 540000, 1),  # which leads nowhere
    (300000, sct.SAME_AS, 200000, 1),  # but it is active again
]
CODES = [200000, 300000, 510000, 520000, 530000, 540000, 550000, 560000, 990000]


@pytest.fixture(scope="module")
def ontology(tmp_path_factory):
    fields = ("referencedComponentId", "refsetId", "targetComponentId", "active")
    return load(
        write_release(
            tmp_path_factory.mktemp("inactive") / "release.zip",
            concept=concepts(100000, 200000, 300000) + concepts(*CODES[2:-1], active=0),
            owl=[axiom("a", "SubClassOf(:200000 :100000)"), axiom("b", "SubClassOf(:300000 :100000)")],
            association=[{"id": f"m{at}", **dict(zip(fields, each, strict=True))} for at, each in enumerate(LINKS)],
        )
    )


@pytest.mark.parametrize("target", ["sct:{code}", "<{code}>"])
@pytest.mark.parametrize("is_copied", [False, True])
def test_a_code_leads_to_its_one_replacement_or_is_reported(ontology, tmp_path, target, is_copied):
    (table := tmp_path / "rows.csv").write_text("code\n" + "\n".join(map(str, CODES)))
    (mapping := tmp_path / "rows.obda").write_text(
        f"[PrefixDeclaration]\nsct: {sct.NAMESPACE}\n\n[MappingDeclaration] @collection [[\nmappingId rows\n"
        f"target <urn:row:{{code}}> a {target} .\nsource SELECT code FROM rows\n]]\n",
    )
    ontology = pickle.loads(pickle.dumps(ontology)) if is_copied else ontology
    reasoner = surnia.Reasoner(ontology, mapping=mapping, tables={"rows": table})
    with pytest.warns(surnia.SurniaWarning) as caught:
        found = {str(row[0])[-6:] for row in reasoner.query("SELECT ?row { ?row a :200000 }")}
    assert found == {"200000", "510000", "520000"}
    inactive = "".join(f"{code} (1 row; an inactive concept, with no one replacement), " for code in (530000, 540000))
    assert "4 of 9 codes" in (report := str(caught[0].message))
    assert inactive in report
    assert report.endswith("990000 (1 row)")


@pytest.mark.filterwarnings("ignore::surnia.SurniaWarning")
def test_tabulate_lists_the_replaced_codes(ontology):
    rows = surnia.Reasoner(ontology).tabulate().to_pandas("identifiers").query("kind == 'replaced'")
    assert dict(zip(rows.identifier, rows.code, strict=True)) == {
        "510000": "200000",
        "520000": "200000",
        "550000": "300000",
    }


@pytest.mark.parametrize("name", ["510000", ":510000", "510000 |Old|", f"<{sct.NAMESPACE}510000>"])
def test_a_name_is_said_to_be_inactive(ontology, name):
    with pytest.raises(UnknownNameError, match=r"it is an inactive concept, replaced by 200000$"):
        ontology.entity(name)


def test_an_unknown_id_is_not(ontology):
    with pytest.raises(UnknownNameError, match=r"it is an inactive concept$"):
        ontology.entity("540000")
    with pytest.raises(UnknownNameError) as caught:
        ontology.entity("990000")
    assert "inactive" not in str(caught.value)
