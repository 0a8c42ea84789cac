"""The value spaces of strings, IRIs and binary data (structural specification, sections 4.3, 4.5 and 4.6).

A block is a class of language tags, a class of texts and a band of lengths. A class is what matches the same patterns.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from surnia.datatypes.datatype_map import LANG_STRING, PLAIN_LITERAL, STRING_PATTERNS
from surnia.datatypes.facets import Restriction
from surnia.datatypes.intervals import Intervals, size_of
from surnia.datatypes.partition.blocks import PLENTY, Blocks
from surnia.datatypes.regexes.characters import CHARACTERS
from surnia.errors import LimitError
from surnia.model.arrays import Mask, mask_of

MAX_BLOCKS = 5_000_000


class _Classes(NamedTuple):
    """Sequences, sorted by the patterns that they match."""

    counts: Any  # a row for each class, and a column for each band of lengths
    matching: dict[str, list[int]]  # the classes of each pattern
    locate: Callable[[Any], int]

    def allowed(self, patterns: Sequence[str]) -> Mask:
        mask = np.ones(len(self.counts), dtype=np.bool_)
        for pattern in patterns:
            mask &= mask_of(self.matching[pattern], len(mask))
        return mask


def cut_sequences(space: str, restrictions: Sequence[Restriction]) -> Blocks:
    bands = sorted({0, *(length for each in restrictions for length in each.length_bounds() if length is not None)})
    patterns = [_text_patterns(restriction) for restriction in restrictions]
    ranges = [[key for name, key in restriction.facets if name == "langRange"] for restriction in restrictions]
    texts = _matched(patterns, bands) if any(patterns) else _unmatched(space, bands)
    tags = _tags(ranges)
    # The values without a tag come first, and only strings have any others.
    weights = np.append(1.0, tags.counts if space == "string" else [])
    _check_blocks(len(weights) * texts.counts.size)
    sizes = np.minimum(np.multiply.outer(weights, texts.counts), PLENTY)

    members = []
    for restriction, own_patterns, own_ranges in zip(restrictions, patterns, ranges, strict=True):
        least, beyond = restriction.length_bounds()
        untagged = not own_ranges and restriction.datatype != LANG_STRING
        by_tag = np.append(untagged, tags.allowed(own_ranges) & (restriction.datatype in (PLAIN_LITERAL, LANG_STRING)))
        rows = len(bands) * np.flatnonzero(np.outer(by_tag[: len(weights)], texts.allowed(own_patterns)))
        low, high = bisect_right(bands, least) - 1, len(bands) if beyond is None else bisect_right(bands, beyond) - 1
        members.append(_joined(rows + low, rows + high) if low < high else [])

    def locate(key: Any) -> int:
        text, tag = key if space == "string" else (key, "")
        row = (1 + tags.locate(tag) if tag else 0) * len(texts.counts) + texts.locate(text)
        return row * len(bands) + bisect_right(bands, len(text)) - 1

    return Blocks(sizes.astype(np.int64).ravel().tolist(), members, locate)


def _joined(lows: Any, highs: Any) -> Intervals:
    """Sorted, disjoint intervals, with those that touch made one."""
    return np.setxor1d(lows, highs, assume_unique=True).tolist()  # type: ignore[no-any-return]


def _check_blocks(count: int) -> None:
    if count > MAX_BLOCKS:
        raise LimitError(f"the patterns, lengths and language ranges tell more than {MAX_BLOCKS:,} kinds of text apart")


def _text_patterns(restriction: Restriction) -> list[str]:
    patterns = [key for name, key in restriction.facets if name == "pattern"]
    return [*patterns, STRING_PATTERNS[restriction.datatype]] if restriction.datatype in STRING_PATTERNS else patterns


def _unmatched(space: str, bands: Sequence[int]) -> _Classes:
    letters = size_of(CHARACTERS) if space in ("string", "anyURI") else 256
    # Sequences of four letters are plenty already.
    counts = [
        PLENTY if high > 4 else min(sum(letters**length for length in range(low, high)), PLENTY)
        for low, high in pairwise(bands)
    ]
    return _Classes(np.array([[*counts, PLENTY]], dtype=np.float64), {}, lambda _: 0)


def _matched(patterns: Sequence[Sequence[str]], bands: Sequence[int]) -> _Classes:
    from surnia.datatypes.partition.counting import count_texts
    from surnia.datatypes.partition.product import Product

    product = Product(sorted(set().union(*patterns)))
    _check_blocks(product.class_count * len(bands))
    return _Classes(count_texts(product, bands), product.matching, product.class_of)


def _tags(ranges: Sequence[Sequence[str]]) -> _Classes:
    if not any(ranges):
        return _Classes(np.array([[float(PLENTY)]]), {}, lambda _: 0)
    from surnia.datatypes.regexes.languages import WELL_FORMED

    tags = _matched([*ranges, [WELL_FORMED]], [0])
    # An ill-formed tag makes no value, unless a literal has it.
    tags.counts[~tags.allowed([WELL_FORMED])] = 0
    return tags
