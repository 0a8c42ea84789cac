"""The writers give the same text whether they spell terms in columns or one by one."""

import pytest

from surnia import model as m
from surnia.errors import OutputError
from surnia.formats import templating
from surnia.formats.saving import serialise
from tests.formats import generator
from tests.support import store_of


@pytest.mark.parametrize("syntax", ["functional", "owlxml"])
def test_columns_change_nothing(syntax, monkeypatch):
    source = generator.Generator(0)
    kinds = (m.AnnotationAssertion, m.SubClassOf, m.ClassAssertion, m.DataPropertyAssertion, m.Axiom)
    store = generator.store([*generator.axioms(1), *(source.term(kind) for kind in kinds for _ in range(150))])
    texts = []
    for few in (1, 10**9):
        monkeypatch.setattr(templating, "_FEW", few)
        texts.append(b"".join(serialise(store, syntax)))
    assert texts[0] == texts[1]


def test_a_refusal_names_its_axiom_among_many():
    many = " ".join(f'AnnotationAssertion(rdfs:label :A{number} "x")' for number in range(300))
    with pytest.raises(OutputError, match=r"Odd>.*U\+0001"):
        list(serialise(store_of(many + ' AnnotationAssertion(rdfs:label :Odd "\x01")'), "owlxml"))
