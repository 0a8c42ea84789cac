"""Evaluates a constraint from the inside out, as sets of concepts."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import reduce

import numpy as np

from surnia.printable import printable
from surnia.results.wording import counted
from surnia.snomed import identifiers as sct
from surnia.snomed.ecl.concept_set import ConceptSet, related
from surnia.snomed.ecl.filters import filtered, is_listed
from surnia.snomed.ecl.index import Index
from surnia.snomed.ecl.members import Members
from surnia.snomed.ecl.refinements import Refinements
from surnia.snomed.ecl.search import matches
from surnia.snomed.ecl.syntax import (
    AlternateIdentifier,
    Compound,
    Containing,
    Dotted,
    Expression,
    Filtered,
    Hierarchy,
    History,
    MemberOf,
    Reference,
    Refined,
    SearchTerm,
    Strings,
    Wildcard,
)

_SET_OPERATORS = {"AND": operator.and_, "OR": operator.or_, "MINUS": operator.sub}
_MIXED_GROUP = (
    "a group has both plain and reversed attributes: the plain ones match in a concept's own groups, "
    "and the reversed ones in the groups that have it as a value"
)


class Evaluation:
    """Of one constraint."""

    def __init__(self, index: Index) -> None:
        self._index, self._written, self._unidentified = index, list[int](), list[str]()
        self.members = Members(index, self.concepts)
        self._refinements = Refinements(index, self.concepts, self._look_up)

    def concepts(self, expression: Expression) -> ConceptSet:
        index = self._index
        index.monitor()
        match expression:
            case Reference():
                return self._referred([expression])
            case Wildcard():
                return ConceptSet(index.is_present)
            case AlternateIdentifier(scheme, code):
                if not (found := self._look_up(expression)).mask.any():
                    self._unidentified.append(f"{scheme}#{code}")
                return found
            case Hierarchy(symbol, operand):
                return related(index, symbol, self.concepts(operand))
            case MemberOf():
                return self.members.concepts(expression)
            case Containing():
                return self.members.containing(expression)
            case Compound("OR", operands):  # a value set may list thousands of ids
                listed = self._referred([each for each in operands if isinstance(each, Reference)])
                others = (self.concepts(each) for each in operands if not isinstance(each, Reference))
                return reduce(operator.or_, others, listed)
            case Compound(name, operands):
                return reduce(_SET_OPERATORS[name], map(self.concepts, operands))
            case Refined(focus, refinement):
                return self.concepts(focus) & self._refinements.satisfying(refinement)
            case Dotted(focus, attributes):
                return reduce(self._refinements.values, attributes, self.concepts(focus))
            case Filtered(focus, constraints):
                found = self.concepts(focus)
                for constraint in constraints:
                    found = filtered(index, self.concepts, found, constraint)
                return found
            case History(focus, associations):
                return (found := self.concepts(focus)) | self.members.history(found, associations)

    def warnings(self) -> list[str]:
        """They name the unknown and the inactive among the concepts that were written."""
        index, written = self._index, np.array(list(dict.fromkeys(self._written)), dtype=np.int64)
        is_present, is_active = (ConceptSet(each).has(index, written) for each in (index.is_present, index.is_active))
        unknown = [*map(str, written[~is_present].tolist()), *dict.fromkeys(self._unidentified)]
        inactive = written[is_present & ~is_active].tolist()
        terms = index.release.preferred_terms(inactive) if inactive else {}
        named = [f"{each} |{terms[each]}|" if terms.get(each) else str(each) for each in inactive]
        lists = {"not in the release": unknown, "inactive, and so without relationships": named}
        found = [
            printable(f"{counted(len(names), 'concept is', 'concepts are')} {state}: {', '.join(names)}")
            for state, names in lists.items()
            if names
        ]
        return [*found, _MIXED_GROUP] if self._refinements.mixes_directions else found

    def _referred(self, references: Sequence[Reference]) -> ConceptSet:
        self._written += [each for reference in references if reference.is_written for each in reference.ids]
        ids = np.array([each for reference in references for each in reference.ids], dtype=np.int64)
        return ConceptSet.of_ids(self._index, ids)

    def _look_up(self, identifier: AlternateIdentifier) -> ConceptSet:
        """A scheme's alias is a well-known one, or the first word of one of its terms."""
        release, alias = self._index.release, identifier.scheme
        if known := sct.IDENTIFIER_SCHEMES.get(alias.lower()):
            is_scheme = is_listed("identifierSchemeId", known)
        else:
            is_named = matches("term", Strings((SearchTerm("wild", (alias,)), SearchTerm("wild", (f"{alias} ", "")))))
            is_scheme = f"""EXISTS (FROM {release.table("description")} d
                WHERE conceptId = identifierSchemeId AND d.active AND {is_named})"""
        is_code = matches("alternateIdentifier", Strings((SearchTerm("exact", (identifier.code,)),)))
        table = release.table("identifier")
        (found,) = self._index.fetch(
            f"SELECT referencedComponentId FROM {table} WHERE active AND {is_code} AND {is_scheme}"
        )
        return ConceptSet.of_ids(self._index, found)
