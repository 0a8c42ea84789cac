from collections.abc import Callable, Iterable, Sequence
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ids: TypeAlias = NDArray[np.int32]

class Lists(Protocol):
    @property
    def starts(self) -> Ids: ...
    @property
    def members(self) -> Ids: ...

class Table:
    def __init__(self, constructors: Sequence[tuple[str, int]], /) -> None:
        """Each constructor is a name, and the position from which its arguments are a set (-1 if none are)."""
    def __len__(self) -> int: ...
    def text(self, value: str, /) -> int:
        """The term for a string."""
    def texts(self, values: Iterable[str], /) -> NDArray[np.int32]: ...
    def find_text(self, value: str, /) -> int:
        """The term for a string, or -1 if the table has none."""
    def literal(self, lexical: str, datatype: int, language: str, /) -> int:
        """A literal in normal form. `datatype` is a Datatype term, or -1 if none is written."""
    def add(self, tag: int, arguments: Sequence[int], /) -> int: ...
    def add_rows(self, tag: int, rows: NDArray[np.int32], /) -> NDArray[np.int32]:
        """One term for each row of a matrix."""
    def add_lists(self, tag: int, lengths: NDArray[np.int32], members: NDArray[np.int32], /) -> NDArray[np.int32]:
        """One term for each length, with that many of the next members as its arguments."""
    @property
    def tags(self) -> NDArray[np.uint8]:
        """A read-only view, as are `starts` and `arguments`. It stays valid, but does not show later terms."""
    @property
    def starts(self) -> NDArray[np.int32]:
        """Term t has `arguments[starts[t]:starts[t + 1]]`. The one entry of a text is not a term."""
    @property
    def arguments(self) -> NDArray[np.int32]: ...
    def tag_of(self, term: int, /) -> int: ...
    def arguments_of(self, term: int, /) -> list[int]: ...
    def string(self, term: int, /) -> str:
        """A text, or the text that a term begins with: an entity's IRI, a literal's lexical form."""
    def strings(self, terms: NDArray[np.int32], /) -> list[str]: ...
    def concatenate(self, terms: NDArray[np.int32], /) -> bytes:
        """The strings of the terms, one after another, in UTF-8."""
    def string_order(self, terms: NDArray[np.int32], /) -> NDArray[np.int32]:
        """The positions of the terms in the bytewise order of their strings."""
    def inherit(self, own: NDArray[np.uint32], kept: NDArray[np.uint32], /) -> NDArray[np.uint32]:
        """Bottom-up: each term's own bits, and those bits of its arguments that are in `kept[tag of the term]`."""
    def heights(self) -> NDArray[np.int32]:
        """For each term, how many levels lie below it."""
    def _string_sizes(self, terms: NDArray[np.int32], /) -> NDArray[np.int32]: ...
    def refill(
        self, tags: NDArray[np.uint8], lengths: NDArray[np.int32], arguments: NDArray[np.int32], characters: bytes, /
    ) -> None: ...
    def _only(self, terms: NDArray[np.int32], wanted: NDArray[np.bool_], /) -> NDArray[np.int32]: ...
    def _subterms(self, roots: NDArray[np.int32], through: NDArray[np.bool_], /) -> NDArray[np.int32]: ...
    def _inside(self, roots: NDArray[np.int32], through: NDArray[np.bool_], /) -> NDArray[np.bool_]: ...

def pairs(starts: Ids, members: Ids, keys: Ids, /) -> tuple[Ids, Ids]: ...
def representatives(above: Lists, /) -> Ids:
    """The least member of each equivalence class of a preorder, in which `above` lists all that subsumes each key."""

def lowest(
    sets: Lists, above: Lists, representative: Ids, strict: bool, threads: int, monitor: Callable[[int, int], None], /
) -> tuple[Ids, Ids]:
    """The lowest representatives in each upward-closed set. With `strict`, key i's own does not count."""
