"""Whether the rows and the EL oracle together miss nothing: for the ontology, and then for each part of a query."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from surnia import model as m
from surnia.el.engine import ElEngine
from surnia.model.arrays import Ids, Mask, ids, is_among, joined
from surnia.reasoning.unfolding.abstraction import Abstraction, Bound
from surnia.reasoning.unfolding.features import Oracle
from surnia.reasoning.unfolding.generators import Demands, Generators
from surnia.reasoning.unfolding.paths import LINKS, Paths
from surnia.reasoning.unfolding.places import Places
from surnia.reasoning.unfolding.refusal import NotUnfoldableError


class Scope:
    """Raises NotUnfoldableError."""

    def __init__(
        self, abstraction: Abstraction, places: Places, paths: Paths, engine: Callable[[], ElEngine], undecided: Ids
    ) -> None:
        """`engine` is for the abstraction's EL axioms, and is not made if they or the rows rule unfolding out.

        `undecided` are the names whose axioms have been left out.
        """
        self._abstraction, self._places, self._paths, self._undecided = abstraction, places, paths, undecided
        self._table, self._only_stated = (table := abstraction.table), dict[int, bool]()
        self._demands, self._generators = (demands := Demands(abstraction)), Generators(abstraction)
        atoms = [atom for rules in (abstraction.rules, abstraction.edge_rules) for rule in rules for atom in rule.body]
        read = set(table.argument(table.only(ids(atoms), *LINKS), 0).tolist())
        stated = {role for role in abstraction.store.entities(m.DataProperty).tolist() if paths.ends(role)}
        self.explicit = abstraction.below(abstraction.explicit | (demands.valued & (stated | read)))
        compared = table.only(ids(list(abstraction.restrictions.values())), m.ObjectHasValue)
        bounded = (role for role, _ in abstraction.at_most_one)
        others = map(abstraction.property_of, (*read, *bounded, *table.argument(compared, 0).tolist()))
        if not paths.reflexive.isdisjoint({*self.explicit, *others}):
            raise NotUnfoldableError("a reflexive property is in an axiom outside OWL 2 EL")
        self._found = self._require_idle(demanded := joined(demands.of(self.explicit), demands.of_values(stated)))
        self.datatypes = demands.datatypes

        if not (saturation := engine()).is_consistent().value or len(saturation.fragment.set_aside):
            raise NotUnfoldableError("saturation is not complete for the axioms, or they contradict each other")
        self.oracle = Oracle(saturation, abstraction)
        ranges = [Bound(*table.arguments_of(each)) for each in saturation.partly_used.tolist()]
        if len(more := demands.of_successors(self.oracle, abstraction.universals + ranges)):
            self._found = self._require_idle(joined(demanded, more))
        if any(demands.may_be_implied(self.oracle, each) for each in abstraction.named_only):
            raise NotUnfoldableError("an implied individual may have a named one as a value")

    def require(self, expression: int) -> None:
        """For a class expression of a query."""
        self.require_decided(self._table.subterms([expression]))
        self._require_no_way_back(expression, ())

    def require_property(self, role: int) -> None:
        self.require_decided(ids([role]))
        if role in self._demands.valued and not self.is_only_stated(role):
            raise NotUnfoldableError("an axiom gives a value to a property of the query")

    def require_decided(self, names: Ids) -> None:
        if is_among(self._undecided, names).any():
            raise NotUnfoldableError("the query needs an axiom that was left out")

    def knows_superclasses(self, classes: Ids) -> Mask:
        """For which of them the oracle misses none."""
        return ~is_among(classes, self._found) & (not self._abstraction.named_only)

    def is_only_stated(self, role: int) -> bool:
        """Whether no implied individual or value is needed to match it."""
        if role not in self._only_stated:
            below = self._abstraction.below([self._abstraction.property_of(role)])
            self._only_stated[role] = role in self.explicit
            if role not in self.explicit and below.isdisjoint(self._paths.reflexive):
                with suppress(NotUnfoldableError):
                    self._require_idle(self._demands.of(below))
                    self._only_stated[role] = True
        return self._only_stated[role]

    def _require_idle(self, demands: Ids) -> Ids:
        """Gives their generators."""
        if len(generators := self._generators.of(demands)) and is_among(generators, self._places.mapped_classes).any():
            raise NotUnfoldableError("a row states a class that implies a value, an edge or a choice")
        return generators

    def _require_no_way_back(self, expression: int, steps: tuple[int, ...]) -> None:
        """No inverse may lead back from an implied individual, and no data range test an implied value."""
        table, roles = self._table, self._abstraction.roles
        kind, parts = table.constructor(expression), table.arguments_of(expression)
        if kind is m.ObjectIntersectionOf:
            for part in parts:
                self._require_no_way_back(part, steps)
        elif kind in (m.ObjectSomeValuesFrom, m.ObjectHasValue):
            role, filler = parts
            is_inverse = (forward := self._abstraction.property_of(role)) != role
            if forward in self._paths.reflexive and (is_inverse or kind is m.ObjectHasValue):
                raise NotUnfoldableError("a reflexive property leads back")
            if is_inverse and forward not in self.explicit:
                for step in steps:
                    if {step, forward} & roles.non_simple or roles.subs(step) & roles.subs(forward):
                        raise NotUnfoldableError("a pattern may lead back from an implied individual")
            if kind is m.ObjectSomeValuesFrom:
                self._require_no_way_back(filler, () if is_inverse else (*steps, role))
        elif kind is m.DataHasValue:
            self.require_property(parts[0])
        elif kind in (m.DataSomeValuesFrom, m.ObjectHasSelf):
            if parts[-1] != self._abstraction.any_literal and not self.is_only_stated(parts[0]):
                raise NotUnfoldableError("a data range or a loop may hold of what is implied")
        elif kind is not m.Class:
            raise NotUnfoldableError(f"{kind.__name__} is a condition")
