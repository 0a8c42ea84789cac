"""The variables that stand for what an implied individual has: a class, a data value, or a nominal.

A class expression cannot have a variable, so each value is tried in turn. The ontology has them all.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from surnia.ql.candidates import Candidates
from surnia.querying.implied_edges import ImpliedEdges
from surnia.sparql.algebra import TYPE, Triple, Variable, fresh, mentioned
from surnia.sparql.schema import SAME_AS
from surnia.sql.constants import IRI, Constant

_Variables = frozenset[Variable]
_FEW = 50  # classes, which cost less to try than to rule out


class Case(NamedTuple):
    """A pattern in which some variables have been given values."""

    triples: list[Triple]
    values: dict[Variable, Constant]


class Grounding:
    def __init__(
        self, edges: ImpliedEdges, triples: Sequence[Triple], implied: _Variables, allowed: Candidates, is_horn: bool
    ) -> None:
        """The `implied` variables may match implied individuals. The rest of the query keeps only `allowed` IRIs."""
        self._edges, self._triples, self._implied = edges, triples, implied
        self._aliases: dict[Triple, Triple] = {}
        self._open: dict[Triple, Variable] = {}
        self._options: dict[Variable, set[Constant]] = {}
        for triple in triples:
            subject, predicate, target = triple
            if not (subject in implied and isinstance(target, Variable) and target not in implied):
                continue
            if predicate == TYPE:
                options = [Constant(IRI, iri) for iri in self._classes(triple, allowed.get(target))]
            elif not is_horn or not isinstance(predicate, Constant) or (found := edges.values(predicate.text)) is None:
                continue
            else:
                options = found
                if any(each.kind == IRI for each in found):  # an individual may have other names
                    self._aliases[triple] = Triple(name := fresh(), Constant(IRI, SAME_AS), target)
                    target = name
            self._open[triple] = target
            self._options.setdefault(target, set()).update(options)

    @property
    def variables(self) -> _Variables:
        return mentioned(*(each.object for each in self._open))

    @property
    def owners(self) -> _Variables:
        """The variables whose classes or values are asked for."""
        return frozenset(each.subject for each in self._open if isinstance(each.subject, Variable))

    @property
    def size(self) -> int:
        """At most how many cases there are."""
        return prod(len(self._options[each]) + 1 for each in self._open.values())

    def only_variable_in(self, triples: Sequence[Triple]) -> Variable | None:
        """The class, if they have no other variable that cannot be implied, and it is the class of nothing else."""
        own = [each for each in triples if each in self._open]
        if len(own) != 1 or own[0].predicate != TYPE or [*self._open.values()].count(name := self._open[own[0]]) > 1:
            return None
        return name if mentioned(*triples) - self._implied == {name} else None

    def options(self, name: Variable) -> set[Constant]:
        return self._options[name]

    def leave_out(self, name: Variable, values: set[Constant]) -> None:
        self._options[name] -= values

    def cases(self) -> Iterator[tuple[Case, _Variables]]:
        """Each with the variables that may be implied in it. The first gives no value.

        Each triple either has a named subject, and keeps its variable; or is given one of the values.
        """
        for chosen in product(*([None, *sorted(self._options[each])] for each in self._open.values())):
            given = {triple: value for triple, value in zip(self._open, chosen, strict=True) if value}
            values = {self._open[triple]: value for triple, value in given.items()}
            if all(values[self._open[triple]] == value for triple, value in given.items()):
                ground = [each._replace(object=given.get(each, each.object)) for each in self._triples]
                ground += [self._aliases[each] for each in given if each in self._aliases]
                yield Case(ground, values), self._implied - {each.subject for each in self._open if each not in given}

    def _classes(self, typing: Triple, allowed: frozenset[str] | None) -> frozenset[str]:
        edges = self._edges
        found = frozenset(filter(edges.is_concluded, allowed)) if allowed is not None else None
        if found is not None and len(found) <= _FEW:
            return found
        entering = (each.predicate for each in self._triples if each.object == typing.subject)
        possible = edges.classes(next((each.text for each in entering if isinstance(each, Constant)), None), _FEW)
        return possible if found is None else found & possible
