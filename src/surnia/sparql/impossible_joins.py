"""Warnings for the joins and constants that the kinds of their terms rule out, whatever the rows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import combinations

from surnia.datatypes.datatype_map import DATATYPE_SPACE
from surnia.model.name_index import short_name
from surnia.model.vocabulary import OWL, RDF, RDFS
from surnia.sparql.algebra import TYPE, Triple, Variable, fresh
from surnia.sparql.solutions import Bindings
from surnia.sql import terms as rdf
from surnia.sql.constants import BLANK, IRI, Constant

Kinds = Mapping[Variable, Set[str]]

_OF_AXIOMS = (TYPE.text, OWL, RDFS + "sub", RDFS + "domain", RDFS + "range")  # too many pairs to list for a warning
_RESOURCES = frozenset({IRI, BLANK})


def mismatches_in(triples: Sequence[Triple], kinds: Callable[[Triple], Kinds], by_value: bool) -> Iterator[str]:
    """Of a basic graph pattern. A pattern with a property that nothing has is no mismatch."""
    uses: dict[Variable, list[tuple[Set[str], str]]] = {}
    for subject, predicate, target in triples:
        if isinstance(predicate, Variable) or predicate.text.startswith(_OF_AXIOMS):
            continue
        start, end = fresh(), fresh()
        found, name = kinds(Triple(start, predicate, end)), short_name(predicate.text)
        for slot, place, own in ((subject, "subject", found.get(start)), (target, "value", found.get(end))):
            if own and isinstance(slot, Variable):
                uses.setdefault(slot, []).append((own, f" as a {place} of {name}"))
            elif own and isinstance(slot, Constant) and _rules_out(own, slot):
                shown = f"<{slot.text}>" if slot.kind == IRI else f'"{slot.text}"'
                yield f"{shown} matches nothing: it is {_named([slot.kind])}, but a {place} of {name} is {_named(own)}"
    for subject, predicate, _ in triples:
        if predicate == TYPE and isinstance(subject, Variable):
            uses.setdefault(subject, []).append((_RESOURCES, " as a member of a class"))
    for variable, places in uses.items():
        apart = ((a, b) for a, b in combinations(places, 2) if _are_apart(a[0], b[0], by_value=by_value))
        if pair := next(apart, None):
            yield _never_joins(variable, *pair)


def mismatched_joins(left: Bindings, right: Bindings) -> Iterator[str]:
    """Of two patterns. A variable that may be unbound joins with anything, as in a fallback by two OPTIONALs."""
    for variable, value in left.items():
        if value.certain and variable in right and right[variable].certain:
            first, second = ({term.kind for term in each.terms} for each in (value, right[variable]))
            if _are_apart(first, second):
                yield _never_joins(variable, (first, " in one pattern"), (second, " in another"))


def _rules_out(kinds: Set[str], constant: Constant) -> bool:
    """A literal in a pattern stands for its value. The text of an rdf:PlainLiteral tells its language."""
    return constant.kind != RDF + "PlainLiteral" and _are_apart(kinds, {constant.kind}, by_value=True)


def _are_apart(first: Set[str], second: Set[str], *, by_value: bool = False) -> bool:
    if first & _RESOURCES and second & _RESOURCES:
        return False
    if by_value:
        first, second = ({DATATYPE_SPACE.get(kind, kind) for kind in each} for each in (first, second))
    return first.isdisjoint(second)


def _never_joins(variable: Variable, first: tuple[Set[str], str], second: tuple[Set[str], str]) -> str:
    name = "a blank node or a step of a path" if variable.name.startswith(" ") else f"?{variable.name}"
    one, other = (_named(kinds) + place for kinds, place in (first, second))
    found = f"the join on {name} matches nothing: it is {one}, but {other}"
    if (first[0] | second[0]) & _RESOURCES:
        return found
    return f"{found}; give both one datatype, or compare two variables in a FILTER, with STR() if one is text"


def _named(kinds: Iterable[str]) -> str:
    names = {IRI: "an IRI", BLANK: "a blank node", rdf.STRING: "text"}
    words = (names.get(k) or (f"text in {k}" if k[0] == "@" else f"of type {short_name(k)}") for k in kinds)
    return " or ".join(sorted(words))
