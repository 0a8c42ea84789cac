"""The necessary normal form straight from its definition, with sets, from the hierarchies that a reasoner gives."""

from decimal import Decimal
from functools import cache
from itertools import permutations, product

from surnia.snomed.identifiers import NAMESPACE


class OrderMattersError(Exception):
    """Chains make some attributes or groups cover each other, or do not do so transitively."""


class Naive:
    def __init__(self, terminology, reasoner):
        self.terminology, self.above = terminology, {}
        for each in reasoner.classify(), reasoner.classify_object_properties(), reasoner.classify_data_properties():
            for entity in each:
                iris = [other.iri for other in (entity, *each.ancestors(entity), *each.equivalents(entity))]
                numbers = [int(iri.removeprefix(NAMESPACE)) for iri in iris if iri.startswith(NAMESPACE)]
                self.above[numbers[0]] = set(numbers)
        self.first_form = cache(self.first_form)

    def canonical(self, value):
        """The same for all that are equivalent."""
        if isinstance(value, str):
            return Decimal(value[1:]).normalize()
        return min(other for other in self.above[value] if value in self.above[other])

    def canonical_group(self, group):
        return group[0], frozenset((self.canonical(role), self.canonical(value)) for role, value in group[1])

    def parents(self, concept):
        """One of each set of equivalent ones."""
        strict = {self.canonical(each) for each in self.above[concept]} - {self.canonical(concept)}
        return {each for each in strict if not any(each in self.above[other] for other in strict - {each})}

    def is_below(self, value, other):
        return value == other if Decimal in (type(value), type(other)) else other in self.above[value]

    def implies(self, attribute, other):
        return other[0] in self.above[attribute[0]] and self.is_below(attribute[1], other[1])

    def implies_with_chains(self, attribute, other):
        (s, d), (r, c), chains = attribute, other, self.terminology.chains
        return self.implies(attribute, other) or any(
            any(self.is_below(each, c) for each in self.reached(d, u, (u, u, u) in chains or t in self.above[r]))
            for t, u, implied in chains
            if implied == r and t in self.above[s]
        )

    def reached(self, start, role, repeats):
        def step(concepts):
            groups = (group for concept in concepts for numbered, group in self.first_form(concept) if not numbered)
            return {value for group in groups for each, value in group if each == role}

        found = step({start})
        while repeats and not step(found) <= found:
            found |= step(found)
        return found

    def has_circle(self):
        """Whether a transitive role leads to a concept that inherits the very rows that it makes redundant."""
        roles = [u for t, u, r in self.terminology.chains if t == u == r]
        pairs = product(self.terminology.classes, roles)
        return any(concept in self.above[each] for concept, u in pairs for each in self.reached(concept, u, True))

    def first_form(self, concept):
        groups = (group for ancestor in self.above[concept] for group in self.terminology.own[ancestor])
        return _reduced(set(map(self.canonical_group, groups)), self.implies)

    def form(self, concept):
        return _reduced(self.first_form(concept), self.implies_with_chains)


def covers(group, other, implies):
    return all(any(implies(a, b) for a in group[1]) for b in other[1])


def _reduced(groups, implies):
    groups = {(numbered, _strongest(members, implies)) for numbered, members in groups}
    return _strongest(groups, lambda group, other: covers(group, other, implies))


def _strongest(items, is_stronger):
    pairs = {(a, b) for a, b in permutations(items, 2) if is_stronger(a, b)}
    if any((a, d) not in pairs for (a, b), (c, d) in product(pairs, repeat=2) if b == c):
        raise OrderMattersError
    return frozenset(items) - {weaker for _, weaker in pairs}
