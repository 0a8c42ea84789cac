"""A few terms of a large table, copied to a small one. An engine's passes take time by the size of the table."""

from __future__ import annotations

from collections.abc import Mapping

from surnia.model.arrays import Ids, ids
from surnia.model.table import TermTable
from surnia.model.term import TEXT


class TermCopier:
    def __init__(self, source: TermTable, renamed: Mapping[str, str] | None = None) -> None:
        self.table, self._source, self._renamed = TermTable(), source, renamed or {}
        self._copies: dict[int, int] = {}

    def copies(self, terms: Ids) -> Ids:
        """The ids of terms in the small table, which grows to hold them."""
        source, copies, wanted = self._source, self._copies, terms.tolist()
        stack, new = [term for term in wanted if term not in copies], dict[int, list[int] | None]()
        while stack:
            if (term := stack.pop()) not in copies and term not in new:
                new[term] = arguments = None if source.tag_of(term) == TEXT else source.arguments_of(term)
                stack += arguments or ()
        for term in sorted(new):  # arguments have lower ids
            if (arguments := new[term]) is None:
                text = source.string(term)
                copies[term] = self.table.text(self._renamed.get(text, text))
            else:
                copies[term] = self.table.add(source.tag_of(term), [copies[each] for each in arguments])
        return ids([copies[term] for term in wanted])
