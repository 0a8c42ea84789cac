"""What the outside suites leave out."""

import pytest

from surnia import InputError, open_release
from surnia.snomed.ecl.scanner import MAX_DEPTH
from tests.snomed.ecl.clinic import IDS, NAMES
from tests.snomed.support import write_release

CASES = {
    "top and bottom": [
        ("!!> (< $Disease)", "Carditis Sicca"),
        ("!!< (<< $Disease)", "Myocarditis Sicca"),
        ("!!> ($Disease OR $Myocarditis OR $Heart)", "Disease Heart"),
        ("bottom ($Disease OR $Myocarditis OR $Heart)", "Myocarditis Heart"),
        ("!!> (< $Myocarditis)", ""),
    ],
    "reference sets that contain": [
        ("^R $Sicca", "Problems Map"),
        ("^R (<< $Carditis)", "Map"),
        ("^R $Carditis {{ M active = 0 }}", "Problems"),
        ("refsetContainingAny * {{ M mapGroup = #2 }}", "Map"),
        ("^ (^R $Same)", "Sicca Same"),
    ],
    "alternate identifiers": [
        ("<< ACME#A-1", "Carditis Myocarditis"),
        ("loinc#A-1", "Organ"),
        ('"ACME#A 2" OR acme#"A-1"', "Heart Carditis"),
        ("ACME#A-3 OR ACME#a-1 OR ACM#A-1", ""),
        ('* : $site = "ACME#A 2"', "Carditis Myocarditis"),
        ('* : $site != "ACME#A 2"', "Sicca"),
        ('* : $brand = "Lot#5"', "Syrup"),
    ],
    "concrete values": [
        ("* : $subsidised = TRUE", "Tablet"),
        ("* : $subsidised = false", "Syrup"),
        ("* : * != true", "Syrup"),
        ("* : $strength = #0.1", "Tablet"),
        ("* : $strength > #9007199254740992", "Syrup"),
        ('* : $brand = ("Cordial" "cordial plus")', ""),
        ('* : $brand = ("Cordial Plus" "it\'s \\"so\\"")', "Tablet Drug"),
        ('* : $brand = match:"plus cord"', "Tablet"),
        ('* : $brand != wild:"*plus"', "Syrup Drug"),
        ("* : $strength != $Heart", ""),
    ],
    "history": [
        ("<< $Carditis {{ + HISTORY-MIN }}", "Carditis Myocarditis Same"),
        ("<< $Carditis {{ + HISTORY-MOD }}", "Carditis Myocarditis Same Replaced"),
        ("$Carditis {{ + HISTORY (*) }}", "Carditis Same"),
        ("$Carditis {{ + HISTORY (< $Associations OR $SameAs) }}", "Carditis Same Vague"),
        ("$Carditis {{ + HISTORY ($Problems) }}", "Carditis"),
        ("$Sicca {{ + HISTORY }}", "Sicca"),
        ("$Carditis {{ C active = 1 }} {{ + HISTORY }}", "Carditis Same"),
        ("($Carditis {{ + HISTORY }}) {{ C active = 0 }}", "Same"),
    ],
    "refinements": [
        ("* : [2..2] $site = $Heart", "Myocarditis"),
        ("* : [2..2] R $site = *", "Heart"),
        ("* : [3..3] { R $site = < $Disease }", "Heart"),
        ("* : { $site = *, R $site = * }", ""),
        ("* : [2..*] { $site = * OR R $site = * }", "Myocarditis Heart"),
        ("* : $IsA = $Carditis", "Myocarditis"),
        ("* : * = $Carditis", ""),
        ("$Myocarditis . $IsA . $site", "Heart"),
        ("^ $Problems : [0..0] $brand = *", "Sicca"),
    ],
    "terms": [
        ('* {{ term = "SJOGREN" }}', "Sicca"),
        ('* {{ term = "SJÖGREN" }}', "Sicca Gland"),
        ('* {{ term = "sjo\u0308gren" }}', "Sicca Gland"),
        ('* {{ term = "syndróme" }}', ""),
        ('* {{ term = "gren" }}', ""),
        ('* {{ term = "sjögren\'s" }}', "Sicca"),
        ('* {{ term = "sjögren\u2019s" }}', "Sicca"),
        ('* {{ term = wild:"old\u00a0carditis" }}', "Same"),
        ('* {{ term = wild:"*结构" }}', "Heart"),
        ('* {{ term = "结构" }}', "Heart"),
        ('* {{ term = wild:"5\\* \\"forte\\"*\\\\pill" }}', "Tablet"),
        ('* {{ term = (wild:"\\*" wild:"Old.carditis" "s%" "\') OR true --") }}', ""),
    ],
    "members": [
        ("^ $Problems {{ M active = * }}", "Sicca Same Carditis"),
        ('^ $Map {{ M MAPTARGET = "" }}', "Sicca"),
        ('^ * {{ M mapGroup = #1, mapTarget = "I40" }}', ""),
        ('^ $Map {{ M reviewed > "20250101" }}', "Carditis"),
        ('^ $Map {{ M reviewed != ("20250101" "20260101") }}', "Sicca"),
        ('^ $Map {{ M reviewed = ("20250101" "20240101" "") }}', "Carditis Sicca"),
        ("< ^ [targetComponentId] $SameAs", "Myocarditis"),
        ("^ $Parts {{ M targetComponentId = < $Disease }}", "Gland"),
        ('^ $Parts {{ M targetComponentId = "ACME#A-1" }}', "Gland"),
        ("^ $Heart {{ M anything = #1 }}", ""),
    ],
}


@pytest.mark.parametrize(("text", "expected"), [case for cases in CASES.values() for case in cases])
def test_answer(ask, text, expected):
    assert sorted(NAMES[each] for each in ask(text)) == sorted(expected.split())


def test_fields_give_a_row_for_each_member(ask):
    found = ask("^ [referencedComponentId, maptarget] $Map {{ M mapGroup >= #1 }}")
    assert found.names == ["referencedComponentId", "mapTarget", "term"]
    assert [(NAMES[row[0]], row[1] or "") for row in found.rows()] == [
        ("Carditis", "I40"),
        ("Carditis", "I51.8"),
        ("Sicca", ""),
    ]
    assert ask("^ [mapGroup] $Map").rows() == [(1,), (1,), (2,)]
    assert ask("^ [*] $SameAs").rows() == [(IDS["Same"], IDS["Carditis"], "Old carditis")]
    assert ask("^ [mapTarget] $Heart").rows() == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("^ [mapTaget] $Map", "none of these reference sets has the field mapTaget\n  hint: did you mean mapTarget?"),
        ("^ $Problems {{ M mapGroup = #1 }}", "has the field mapGroup"),
        ("^ [mapGroup, targetComponentId] *", "has all of the fields"),
        ("< ^ [*] $Map", "several fields can be selected only as the last step"),
        ("< ^ [mapTarget] $Map", "the field mapTarget holds no concepts"),
    ],
)
def test_a_constraint_without_a_meaning_is_refused(ask, text, cause):
    with pytest.raises(InputError) as error:
        ask(text)
    assert cause in str(error.value)


def test_unknown_and_inactive_concepts_are_named(ask):
    found = ask("<< $Same OR $Vague OR (999999 MINUS 999999) OR (* : 888888 = ACME#9) OR $Heart {{ type = syn }}")
    assert [NAMES[each] for each in found] == ["Heart", "Same", "Vague"]
    assert found.warnings == (
        "3 concepts are not in the release: 999999, 888888, ACME#9",
        f"2 concepts are inactive, and so without relationships: {IDS['Vague']}, {IDS['Same']} |Old carditis|",
    )


def test_each_language_has_its_own_alphabet(tmp_path):
    words = ("blar", "blår", "Blaar", "hor", "hör", "hør", "hœr")
    terms = dict(enumerate(((code, word) for code in ("en", "sv", "da") for word in words), 100_000))
    described = [
        {"id": c + 900, "conceptId": c, "languageCode": code, "term": word} for c, (code, word) in terms.items()
    ]
    release = open_release(write_release(tmp_path, concept=[{"id": each} for each in terms], description=described))
    expected = {
        "blar": ("blar blår", "blar", "blar"),
        "BLÅR": ("blår", "blår", "blår Blaar"),
        "blaar": ("Blaar", "Blaar", "blår Blaar"),
        "hor": ("hor hör hør", "hor", "hor"),
        "hör": ("hör", "hör hør hœr", "hör"),
        "hør": ("hør", "hør", "hör hør"),
    }
    for word, by_language in expected.items():
        found = [terms[each] for each in release.ecl(f'* {{{{ term = "{word}" }}}}')]
        assert tuple(" ".join(w for c, w in found if c == code) for code in ("en", "sv", "da")) == by_language


def test_the_widest_history_needs_no_hierarchy_of_reference_sets(tmp_path):
    link = {"id": 1, "refsetId": 900000000000523009, "referencedComponentId": 100002, "targetComponentId": 100001}
    concepts = [{"id": 100001}, {"id": 100002, "active": 0}]
    release = open_release(write_release(tmp_path, concept=concepts, association=[link]))
    assert list(release.ecl("100001 {{ + HISTORY-MAX }}")) == [100001, 100002]
    assert list(release.ecl("100001 {{ + HISTORY-MOD }}")) == [100001]


def test_a_group_of_both_directions_has_a_warning(ask):
    assert "both plain and reversed" in ask("* : { $site = *, R $site = * }").warnings[0]
    assert ask("* : { $site = * }, { R $site = * }").warnings == ()


def test_the_deepest_and_very_long_constraints_are_answered(ask):
    assert len(ask("<<(*:[0..0]{" * (MAX_DEPTH // 2) + "$site" + "=*})" * (MAX_DEPTH // 2))) > 0
    assert len(ask("(*:[0..0]" * MAX_DEPTH + "$site" + "=$Root)" * MAX_DEPTH)) == len(IDS) - 3
    assert len(ask(" OR ".join(map(str, range(100_000, 105_000))))) == len(IDS) - 1
    assert list(ask("$Myocarditis . $IsA" + " . *" * 1200)) == []
