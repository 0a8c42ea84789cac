"""OWL 2 DL's rules for datatypes, literals and facets: sections 5.2, 5.7, 7.5, 9.4 and 11.2 of the specification."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from surnia import model as m
from surnia.datatypes.datatype_map import OWL2_DATATYPES
from surnia.datatypes.facets import facet_problem
from surnia.datatypes.ranges import Ranges
from surnia.datatypes.values import IllTypedError, value_of
from surnia.model.arrays import Ids, ids
from surnia.model.table import TermTable
from surnia.model.vocabulary import RDF, RESERVED, XSD
from surnia.profiles.findings import Finding, Usage, axioms_with

_ANY_TEXT = (XSD + "string", RDF + "PlainLiteral")


def literal_findings(usage: Usage) -> Iterator[Finding]:
    store, table = usage.store, usage.table
    datatypes = usage.anywhere(m.Datatype)
    iris = dict(zip(datatypes.tolist(), table.strings(datatypes), strict=True))
    defined = set(table.argument(usage.in_logic(m.DatatypeDefinition), 0).tolist())
    foreign = {datatype for datatype, iri in iris.items() if iri not in OWL2_DATATYPES}
    unknown = {each for each in foreign if each not in defined or iris[each].startswith(RESERVED)}
    parsed = [datatype for datatype, iri in iris.items() if datatype not in foreign and iri not in _ANY_TEXT]
    literals = usage.anywhere(m.Literal)
    types = table.argument(literals, 1)
    for cause, terms in {
        "a datatype that is neither in OWL 2 nor defined": ids(sorted(unknown)),
        "a literal of a defined datatype": literals[np.isin(types, list(foreign - unknown))],
        "an ill-typed literal": _ill_typed(table, literals[np.isin(types, parsed)], iris),
    }.items():
        yield axioms_with(store, cause, terms)
        yield usage.formal(f"{cause}, outside the logical axioms", usage.outside_logic(terms))
    restrictions, values = usage.in_logic(m.DatatypeRestriction).tolist(), Ranges(table, {})
    wrong = [each for each in restrictions if table.arguments_of(each)[0] not in unknown and not _fits(values, each)]
    yield axioms_with(store, "a facet, or a value for it, that the datatype does not allow", ids(wrong))


def _ill_typed(table: TermTable, literals: Ids, iris: dict[int, str]) -> Ids:
    found, datatypes = [], table.argument(literals, 1).tolist()
    for literal, lexical, datatype in zip(literals.tolist(), table.strings(literals), datatypes, strict=True):
        try:
            value_of(lexical, iris[datatype])
        except IllTypedError:
            found.append(literal)
    return ids(found)


def _fits(values: Ranges, restriction: int) -> bool:
    """Whether each facet and its value are in the facet space of the datatype. An ill-typed one is found apart."""
    table = values.table
    datatype, *constraints = table.arguments_of(restriction)
    pairs = map(table.arguments_of, constraints)
    return not any(facet_problem(table.string(datatype), table.string(f), values.value(v)) for f, v in pairs)
