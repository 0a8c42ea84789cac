"""Refinements and dotted attributes, by counting the relationships that match."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

import numpy as np

from surnia.model.arrays import Ids, Mask, Numbers, joined, mask_of
from surnia.snomed import identifiers as sct
from surnia.snomed.ecl import search
from surnia.snomed.ecl.concept_set import ConceptSet
from surnia.snomed.ecl.filters import Evaluate
from surnia.snomed.ecl.index import Index, Relationships
from surnia.snomed.ecl.syntax import (
    AlternateIdentifier,
    Attribute,
    Boolean,
    Cardinality,
    Compound,
    Expression,
    Group,
    Hierarchy,
    Number,
    Reference,
    Refinement,
    Strings,
    Wildcard,
)
from surnia.snomed.ecl.values import SCHEME

_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Refinements:
    def __init__(self, index: Index, evaluate: Evaluate, look_up: Callable[[AlternateIdentifier], ConceptSet]) -> None:
        self._index, self._evaluate, self._look_up = index, evaluate, look_up
        self.mixes_directions = False
        """Whether a group has had both plain and reversed attributes."""

    def satisfying(self, refinement: Refinement) -> ConceptSet:
        """Only an active concept has a definition, so no other satisfies even `[0..0]`."""
        return ConceptSet(_combined(refinement, self._of_concepts) & self._index.is_active)

    def values(self, sources: ConceptSet, name: Expression) -> ConceptSet:
        """`sources . name`"""
        size = len(sources.mask)
        targets = joined(*(each.targets[sources.mask.take(each.sources)] for each in self._relationships(name)))
        return ConceptSet(mask_of(targets[targets < size], size))

    def _of_concepts(self, part: Attribute | Group) -> Mask:
        if isinstance(part, Group):
            owners = self._owners_of_groups(part.attributes)
        elif not part.is_reversed:
            (owners,) = self._matching(part, "sources")
        elif _is_counted(part.cardinality):  # what counts is the source, however many rows it has
            owners, _ = _distinct_pairs(*self._matching(part, "targets", "sources"))
        else:
            (owners,) = self._matching(part, "targets")
        return _within(part.cardinality, owners, len(self._index.ids))

    def _owners_of_groups(self, attributes: Refinement) -> Ids:
        """A concept for each group that satisfies the attributes."""
        directions = {each.is_reversed for each in _attributes(attributes)}
        if True in directions:
            self.mixes_directions |= False in directions
            return self._members_of_groups(attributes, has_plain=False in directions)
        sources = self._index.group_sources

        def of_groups(part: Attribute) -> Mask:
            return _within(part.cardinality, self._matching(part, "groups")[0], len(sources) + 1)

        return sources[_combined(attributes, of_groups)[1:]]

    def _members_of_groups(self, attributes: Refinement, *, has_plain: bool) -> Ids:
        """A group is seen from each of its values by reversed attributes, and from its source by plain ones."""
        rows = list(self._relationships(Wildcard()))
        seen = [(each.targets, each.groups) for each in rows] + [(r.sources, r.groups) for r in rows if has_plain]
        concepts, groups = _distinct_pairs(joined(*(each[0] for each in seen)), joined(*(each[1] for each in seen)))
        keys = _paired(concepts, groups)

        def of_pairs(part: Attribute) -> Mask:
            found = _paired(*self._matching(part, "targets" if part.is_reversed else "sources", "groups"))
            return _within(part.cardinality, joined(keys.searchsorted(found[found & 0xFFFFFFFF > 0])), len(keys))

        return concepts[_combined(attributes, of_pairs) & (groups > 0) & (concepts < len(self._index.ids))]

    def _matching(self, attribute: Attribute, *columns: str) -> list[Ids]:
        """Some columns of the relationships that have the name and the value."""
        is_value, size, found = self._value_mask(attribute), len(self._index.ids), []
        for rows in self._relationships(attribute.name):
            self._index.monitor()
            if attribute.is_reversed:
                found.append((rows, (is_value.take(rows.sources) & (rows.targets < size)).nonzero()[0]))
            else:
                found.append((rows, is_value.take(rows.targets).nonzero()[0]))
        return [joined(*(getattr(rows, name).take(chosen) for rows, chosen in found)) for name in columns]

    def _relationships(self, name: Expression) -> Iterator[Relationships]:
        """Is-a is no attribute of a concept's definition, unless it is asked for by its id."""
        types = self._index.types
        if isinstance(name, Wildcard):
            return map(self._index.relationships, types.tolist())
        types = np.append(types, sct.IS_A) if _names_is_a(name) else types
        return map(self._index.relationships, types[self._evaluate(name).has(self._index, types)].tolist())

    def _value_mask(self, attribute: Attribute) -> Mask:
        """Over the concepts and then the concrete values. Values of two types are neither equal nor unequal."""
        compare, written = _COMPARISONS[attribute.operator], self._index.values
        concepts, concrete = np.zeros(len(self._index.ids), dtype=np.bool_), [False] * len(written)
        match attribute.value:
            case Wildcard():
                return np.full(len(concepts) + len(written), attribute.operator == "=")
            case Number(number):
                concrete = [each is not None and compare(each, number) for each in self._index.numbers]
            case Boolean(truth):
                concrete = [
                    each in ("true", "false") and compare(each == "true", truth) for each in map(str.lower, written)
                ]
            case Strings() as strings:
                found = self._matching_strings(strings)
                concrete = [each[:1] == '"' and compare(at in found, True) for at, each in enumerate(written)]
                if identified := self._identified(strings):
                    concepts = compare(identified.mask, True)
            case expression:
                concepts = self._evaluate(expression).mask
                concepts = concepts if attribute.operator == "=" else ~concepts
        return np.concatenate([concepts, np.array(concrete, dtype=np.bool_)])

    def _matching_strings(self, strings: Strings) -> set[int]:
        """Their places among the concrete values."""
        text = r"""regexp_replace(value[2:-2], '\\(["\\])', '\1', 'g')"""
        condition = f"starts_with(value, '\"') AND {search.matches(text, strings)}"
        (positions,) = self._index.fetch(f"SELECT position FROM {self._index.table('ecl_value')} WHERE {condition}")
        return set((positions - len(self._index.ids)).tolist())

    def _identified(self, strings: Strings) -> ConceptSet | None:
        """The grammar cannot tell the string "LOINC#54486-6" from an alternate identifier, so it stands for both."""
        texts = [each.parts[0] for each in strings.alternatives if each.technique == "exact"]
        spelled = [found for text in texts if (found := re.fullmatch(f"({SCHEME})#(.+)", text))]
        sets = [self._look_up(AlternateIdentifier(*each.groups())) for each in spelled]
        return reduce(operator.or_, sets) if any(each.mask.any() for each in sets) else None


def _combined(refinement: Refinement, satisfying: Callable[..., Mask]) -> Mask:
    if not isinstance(refinement, Compound):
        return satisfying(refinement)
    masks = (_combined(each, satisfying) for each in refinement.operands)
    return reduce(operator.and_ if refinement.operator == "AND" else operator.or_, masks)


def _attributes(refinement: Refinement) -> Iterator[Attribute]:
    if isinstance(refinement, Attribute):
        yield refinement
    elif isinstance(refinement, Compound):
        for each in refinement.operands:
            yield from _attributes(each)


def _names_is_a(name: Expression) -> bool:
    match name:
        case Reference(ids):
            return sct.IS_A in ids
        case Hierarchy(_, operand):
            return _names_is_a(operand)
        case Compound(_, operands):
            return any(map(_names_is_a, operands))
    return False


def _is_counted(cardinality: Cardinality) -> bool:
    return cardinality not in ((1, None), (0, 0))


def _within(cardinality: Cardinality, owners: Ids, size: int) -> Mask:
    """Which of `size` things occur as often as the cardinality allows."""
    if not _is_counted(cardinality):
        return mask_of(owners, size) if cardinality.least else ~mask_of(owners, size)
    counts = np.bincount(owners, minlength=size)
    is_enough = counts >= cardinality.least
    return is_enough if cardinality.most is None else is_enough & (counts <= cardinality.most)


def _paired(first: Ids, second: Ids) -> Numbers:
    return first.astype(np.int64) << 32 | second


def _distinct_pairs(first: Ids, second: Ids) -> tuple[Ids, Ids]:
    """In ascending order."""
    keys = np.sort(_paired(first, second))
    keys = keys[np.diff(keys, prepend=-1) != 0]
    return joined(keys >> 32), joined(keys & 0xFFFFFFFF)
