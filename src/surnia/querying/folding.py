"""A basic graph pattern whose hidden variables may be implied, as a union of patterns over named individuals.

Trees are rolled up into class expressions (Horrocks and Tessaris, 2000), which is exact in any logic. What is left is
split by which variables are named. In a Horn ontology the others lie in a tree below one named individual, so they are
folded into a tree in each way that there is (fork elimination: Lutz, 2008), and rolled up too.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import combinations, product

from surnia import model as m
from surnia.model.expressions import TOP_DATATYPE
from surnia.model.vocabulary import RDF
from surnia.monitoring.polling import poll
from surnia.querying.implied_edges import ImpliedEdges
from surnia.sparql.algebra import TYPE, Slot, Triple, Variable, class_slot, expression_of, fresh, mentioned
from surnia.sparql.schema import EQUALITY, RESERVED, SAME_AS, word_of
from surnia.sql.constants import BLANK, IRI, Constant

_Variables = frozenset[Variable]
_MOST_FOLDED = 5  # variables on cycles; each subset of them is tried, and each partition of that
_MOST_PATTERNS = 64
_ROOT = Variable(" root")


def individual_slots(triple: Triple) -> tuple[Slot, ...]:
    """The places of a pattern in which an individual or a data value can stand."""
    if (word := word_of(triple)) in RESERVED and word not in (*EQUALITY, m.THING.iri):
        return ()
    return (triple.subject,) if triple.predicate == TYPE else (triple.subject, triple.object)


def components(triples: Sequence[Triple], variables: _Variables) -> Iterator[tuple[_Variables, list[Triple]]]:
    """The sets of the variables that triples connect, each with its triples."""
    left = set(variables & mentioned(*triples))
    while left:
        found = frozenset([min(left)])
        while (more := variables & mentioned(*(own := _about(triples, found)))) != found:
            found = more
        left -= found
        yield found, own


def _about(triples: Sequence[Triple], variables: Iterable[Variable]) -> list[Triple]:
    names = frozenset(variables)
    return [each for each in triples if not names.isdisjoint(each)]


def is_link(triple: Triple) -> bool:
    """If not, it describes its subject alone."""
    return triple.predicate != TYPE and (isinstance(triple.object, Variable) or triple.object.kind in (IRI, BLANK))


class Folding:
    """For one pattern. `missed` gathers the variables for which its results may lack a match."""

    def __init__(self, edges: ImpliedEdges, is_horn: bool) -> None:
        self._edges, self._table, self._is_horn = edges, edges.store.table, is_horn
        self.missed: set[Variable] = set()

    def candidates(self, triples: Sequence[Triple], hidden: _Variables) -> _Variables:
        """The hidden variables for which it is not enough to try the named individuals."""
        found = hidden - {slot for each in triples for slot in each if slot not in individual_slots(each)}
        for triple in triples:  # a variable property that is seen nowhere else matches only between named individuals
            if triple.predicate in hidden and len(_about(triples, mentioned(triple.predicate))) == 1:
                found -= mentioned(triple)
        while self._is_horn and (
            named := {name for each in triples for name in found & mentioned(each) if not self._fits(name, each, found)}
        ):
            found -= named
        return found

    def unions(self, triples: Sequence[Triple], candidates: _Variables) -> list[list[Triple]]:
        """Patterns over named individuals, which together have the matches of those that touch a named term."""
        opaque = candidates & mentioned(*(each for each in triples if not self._is_expressible(each)))
        self.missed |= opaque
        triples = self._without_trees(triples, candidates := candidates - opaque)
        candidates &= mentioned(*triples)
        if not self._is_horn or len(candidates) > _MOST_FOLDED:
            self.missed |= candidates
            return [triples]
        found = []
        for size in range(len(candidates) + 1):
            for implied in map(frozenset, combinations(sorted(candidates), size)):
                if all(self._fits(name, each, implied) for each in triples for name in implied & mentioned(each)):
                    rest = [each for each in triples if implied.isdisjoint(each)]
                    ways = product(*(self._folds(own, names) for names, own in components(triples, implied)))
                    found += [[*rest, *(triple for part in way for triple in part)] for way in ways]
        if len(found) > _MOST_PATTERNS:
            self.missed |= candidates
        return found[:_MOST_PATTERNS]

    def anywhere(self, triples: Sequence[Triple], variables: _Variables) -> list[int]:
        """For a connected pattern of candidates alone: classes, one of which has a member if it has a match."""
        found = []
        for each in self.unions(
            triples, variables - {start := min(variables & mentioned(*(each.subject for each in triples)))}
        ):
            if mentioned(*each) == {start} and all(self._is_expressible(t) and not is_link(t) for t in each):
                found.append(self._class_of(each))
            else:
                self.missed |= variables
        return found

    def _fits(self, name: Variable, triple: Triple, implied: _Variables) -> bool:
        """Whether the variable could be implied in a match of the triple, if no others are than those given."""
        edges, (subject, predicate, target) = self._edges, triple
        if isinstance(predicate, Variable) or predicate.text in EQUALITY:
            return bool(edges.entering)
        if predicate == TYPE:
            return edges.has_individuals and (isinstance(target, Variable) or self._is_expressible(triple))
        if (role := edges.properties.get(predicate.text)) is None:
            return False
        if edges.is_data(role):
            if name == target:
                return name != subject and (role in edges.entering or (subject in implied and role in edges.valued))
            return edges.has_individuals and (role in edges.valued or (target in implied and role in edges.entering))
        if not (edges.has_individuals and is_link(triple)):
            return False
        inward = self._towards(name, triple)
        return inward in (edges.touching if subject in implied and target in implied else edges.entering)

    def _is_expressible(self, triple: Triple) -> bool:
        _, predicate, target = triple
        if predicate == TYPE:
            return isinstance(target, Constant) and self._class(target) is not None
        if not isinstance(predicate, Constant) or (role := self._edges.properties.get(predicate.text)) is None:
            return False
        return isinstance(target, Variable) or self._edges.is_data(role) != is_link(triple)

    def _class(self, name: Constant) -> int | None:
        return self._edges.class_named(name.text) if name.kind == IRI else expression_of(name)

    def _role(self, triple: Triple) -> int:
        assert isinstance(triple.predicate, Constant)
        return self._edges.properties[triple.predicate.text]

    def _towards(self, end: Slot, link: Triple) -> int:
        return self._role(link) if link.object == end else self._edges.roles.inverse(self._role(link))

    def _without_trees(self, triples: Sequence[Triple], candidates: _Variables) -> list[Triple]:
        found = list(dict.fromkeys(triples))
        while step := self._leaf(found, candidates) or self._nominal(found, candidates):
            poll()
            found = [*(each for each in found if each not in step[0]), step[1]]
        return found

    def _leaf(self, triples: list[Triple], candidates: _Variables) -> tuple[list[Triple], Triple] | None:
        """The triples of a variable with one link, and what they say of its neighbour."""
        for name in sorted(candidates):
            own = _about(triples, [name])
            if len(links := list(filter(is_link, own))) != 1 or (link := links[0]).subject == link.object:
                continue
            if not self._edges.is_data(self._role(link)) or (own == links and link.object == name):
                filler = self._class_of([each for each in own if each != link])
                neighbour = link.subject if link.object == name else link.object
                return own, Triple(neighbour, TYPE, class_slot(self._some(self._towards(name, link), filler)))
        return None

    def _nominal(self, triples: list[Triple], candidates: _Variables) -> tuple[list[Triple], Triple] | None:
        """A link to a constant as a class, where folding would not be exact. One link to a named term stays."""
        for names, own in components(triples, candidates):
            links = list(filter(is_link, own))
            outer = [each for each in links if not {each.subject, each.object} <= names]
            if len(outer) > 1 and not (self._is_horn and self._edges.off_tree.isdisjoint(map(self._role, links))):
                for link in outer:
                    name, other = (link.subject, link.object) if link.subject in names else (link.object, link.subject)
                    if isinstance(other, Constant) and other.kind == IRI and not self._edges.is_data(self._role(link)):
                        value = self._table.named(m.NamedIndividual, other.text)
                        expression = self._table.make(m.ObjectHasValue, self._towards(other, link), value)
                        return [link], Triple(name, TYPE, class_slot(expression))
        return None

    def _folds(self, triples: list[Triple], implied: _Variables) -> list[list[Triple]]:
        """What must hold of the named neighbours of connected variables that are all implied."""
        links, edges = list(filter(is_link, triples)), self._edges
        roles = set(map(self._role, links))
        if any(edges.is_data(self._role(each)) and each.object not in implied for each in links):
            self.missed |= implied
            return []
        if not (roles.isdisjoint(edges.off_tree) and roles.isdisjoint(edges.valued)):
            if len(implied) == 1 and (forks := self._forks(triples, min(implied))) is not None:
                return forks
            self.missed |= implied
        roots = list(dict.fromkeys(end for each in links for end in (each.subject, each.object) if end not in implied))
        same = [Triple(roots[0], Constant(IRI, SAME_AS), other) for other in roots[1:]]
        found, finer = set[int](), list[list[list[Variable]]]()
        for blocks in sorted(_partitions(sorted(implied)), key=len, reverse=True):
            poll()
            if any(all(any({*part} <= {*block} for block in blocks) for part in each) for each in finer):
                continue  # its matches are among those of a tree that was found
            merged = dict.fromkeys(roots, _ROOT) | {name: block[0] for block in blocks for name in block}
            quotient = [
                Triple(merged[each.subject], each.predicate, merged[each.object] if is_link(each) else each.object)
                for each in triples
            ]
            if trees := self._trees(quotient, _ROOT, frozenset([_ROOT]), implied):
                found.update(trees)
                finer.append(blocks)
        return [[Triple(roots[0], TYPE, class_slot(each)), *same] for each in sorted(found)]

    def _forks(self, triples: list[Triple], name: Variable) -> list[list[Triple]] | None:
        """For one implied variable with transitive links. None if a class expression cannot say it.

        The variable lies below one named individual. Each neighbour is that one, or has a path through it.
        """
        hierarchy, links, ways = self._edges.roles, list(filter(is_link, triples)), []
        for link in links:
            role, neighbour = self._towards(name, link), link.subject if link.object == name else link.object
            transitive = None if self._edges.is_data(role) else self._edges.transitive_below(role)
            if transitive is None or neighbour == name:
                return None
            ways.append([(neighbour, role, True), *((neighbour, each, False) for each in transitive)])
        filler, found = self._class_of([each for each in triples if not is_link(each)]), []
        for chosen in product(*ways):
            poll()
            roles = {role for _, role, _ in chosen}
            if not (lowest := [each for each in sorted(roles) if roles <= hierarchy.supers(each)]):
                return None
            root = next((neighbour for neighbour, _, is_root in chosen if is_root), fresh())
            ties = [
                Triple(neighbour, Constant(IRI, SAME_AS), root) if is_root else self._link(neighbour, role, root)
                for neighbour, role, is_root in chosen
                if not (is_root and neighbour == root)
            ]
            found.append([Triple(root, TYPE, class_slot(self._some(lowest[0], filler))), *ties])
        return found

    def _link(self, start: Slot, role: int, end: Slot) -> Triple:
        if self._table.constructor(role) is m.ObjectInverseOf:
            return self._link(end, self._edges.roles.inverse(role), start)
        return Triple(start, Constant(IRI, self._table.string(role)), end)

    def _trees(self, triples: list[Triple], top: Variable, above: _Variables, implied: _Variables) -> list[int]:
        """The classes that say what the triples do of a variable. There are none unless they are a tree below it."""
        own = _about(triples, [top])
        parts = [[self._class_of([each for each in own if not is_link(each)])]]
        for names, below in components(triples, mentioned(*triples) - above):
            links = [each for each in below if top in each]
            if len(children := names & mentioned(*links)) != 1:
                return []
            (child,) = children
            rest = [each for each in below if each not in links]
            roles = {self._towards(child, each) for each in links}
            if any(self._edges.is_data(self._role(each)) and (rest or each.object != child) for each in links):
                return []
            fillers = self._trees(rest, child, above | children, implied)
            parts.append([self._some(role, each) for each in fillers for role in self._below_all(roles, implied)])
        loops = any(is_link(each) and each.subject == each.object for each in own)
        return [] if loops else [self._all_of(each) for each in product(*parts)]

    def _below_all(self, roles: set[int], implied: _Variables) -> list[int]:
        """The highest properties of which one edge is an edge of each of the roles."""
        hierarchy = self._edges.roles
        common = reduce(frozenset.intersection, map(hierarchy.subs, roles))
        mergeable = frozenset[int]().union(*map(hierarchy.subs, self._edges.merging))
        if common.isdisjoint(roles) and not any(mergeable.isdisjoint(hierarchy.subs(role)) for role in roles):
            self.missed |= implied
        return sorted(each for each in common if hierarchy.supers(each) & common <= hierarchy.subs(each))

    def _class_of(self, descriptions: Sequence[Triple]) -> int:
        parts = []
        for triple in descriptions:
            target = triple.object
            assert isinstance(target, Constant)
            if triple.predicate != TYPE:
                tagged = target.kind.startswith("@")
                datatype = m.Datatype(RDF + "PlainLiteral" if tagged else target.kind)
                value = self._table.intern(m.Literal(target.text, datatype, target.kind[1:] if tagged else ""))
                parts.append(self._table.make(m.DataHasValue, self._role(triple), value))
            elif (found := self._class(target)) is not None:
                parts.append(found)
        return self._all_of(parts)

    def _all_of(self, classes: Iterable[int]) -> int:
        parts = sorted(set(classes) - {thing := self._table.intern(m.THING)})
        return self._table.make(m.ObjectIntersectionOf, *parts) if len(parts) > 1 else parts[0] if parts else thing

    def _some(self, role: int, filler: int) -> int:
        if self._edges.is_data(role):
            return self._table.make(m.DataSomeValuesFrom, role, self._table.intern(TOP_DATATYPE))
        return self._table.make(m.ObjectSomeValuesFrom, role, filler)


def _partitions(names: Sequence[Variable]) -> Iterator[list[list[Variable]]]:
    if not names:
        yield []
        return
    for blocks in _partitions(names[1:]):
        yield [[names[0]], *blocks]
        for at, block in enumerate(blocks):
            yield [*blocks[:at], [names[0], *block], *blocks[at + 1 :]]
