"""The restrictions on anonymous individuals in section 11.2 of the OWL 2 structural specification.

The section also asks that some member of each tree have at most one link to a named individual. Its own example of a
legal ontology has one anonymous individual with four such links, so that condition is not applied.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from surnia import model as m
from surnia.model.arrays import ids
from surnia.model.store import AxiomStore
from surnia.profiles.cycles import shortest_path
from surnia.profiles.findings import Finding, Usage, axioms_with, whole_axioms

_NEGATIVE = (m.NegativeObjectPropertyAssertion, m.NegativeDataPropertyAssertion)
_NAMED_ONLY: dict[str, tuple[type[m.Term], ...]] = {
    "an anonymous individual in an equality or inequality": (m.SameIndividual, m.DifferentIndividuals),
    "an anonymous individual in a negative assertion": _NEGATIVE,
    "an anonymous individual in a class expression": (m.ObjectOneOf, m.ObjectHasValue),
}


def anonymous_findings(usage: Usage) -> Iterator[Finding]:
    if not len(usage.in_logic(m.AnonymousIndividual)):
        return
    table = usage.table
    for cause, sorts in _NAMED_ONLY.items():
        terms = usage.in_logic(*sorts)
        positions, arguments = table.all_arguments(terms)
        yield axioms_with(usage.store, cause, terms[positions[table.are(arguments, m.AnonymousIndividual)]])
    yield _cycles(usage.store)


def _cycles(store: AxiomStore) -> Finding:
    """The assertions that join two anonymous individuals which earlier ones have connected already."""
    table = store.table
    links = table.only(store.logical_axioms, m.ObjectPropertyAssertion)
    for end in (1, 2):
        links = links[table.are(table.argument(links, end), m.AnonymousIndividual)]
    leaders: dict[int, int] = {}
    forest: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)

    def leader(node: int) -> int:
        while (above := leaders.get(node, node)) != node:
            leaders[node] = node = leaders.get(above, above)
        return node

    closing = []
    for link in links.tolist():
        _, source, target = table.arguments_of(link)
        if leader(source) == leader(target):
            closing.append(link)
        else:
            leaders[leader(target)] = leader(source)
            forest[source].append((target, link))
            forest[target].append((source, link))

    def because(link: int) -> list[int]:
        _, source, target = table.arguments_of(link)
        return shortest_path(source, forest.__getitem__, lambda node: node == target) or []

    return whole_axioms("a cycle among anonymous individuals", ids(closing), because)
