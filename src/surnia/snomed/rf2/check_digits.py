"""The last digit of a SNOMED CT identifier, which is a check on the others."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray


def have_check_digits(identifiers: NDArray[Any]) -> NDArray[np.bool_]:
    """By Verhoeff's scheme, as for all SNOMED CT identifiers."""
    product, blocks = _verhoeff_tables()
    check, rest, half = np.zeros(len(identifiers), np.uint8), identifiers.astype(np.int64), 0
    while rest.any():
        higher = rest // 10_000
        check = product[check * 10 + blocks[half][rest - higher * 10_000 + (higher == 0) * 10_000]]
        rest, half = higher, 1 - half
    return np.asarray(check == 0)


@cache
def _verhoeff_tables() -> tuple[NDArray[np.uint8], list[NDArray[np.uint8]]]:
    """The multiplication of the dihedral group D5, and the products of four digits at positions 0 to 3 and 4 to 7.

    The first 10,000 are for a whole block, and the others for the leading one, whose leading zeros are no digits.
    """
    left, right = np.divmod(np.arange(100), 10)
    product = np.where(left < 5, left + right, left - right) % 5 + 5 * ((left < 5) != (right < 5))
    step, permutation = np.array([1, 5, 7, 6, 2, 8, 3, 0, 9, 4]), np.arange(10)
    is_leading, values = np.divmod(np.arange(20_000), 10_000)
    blocks = []
    for _ in range(2):
        check = np.zeros_like(values)
        for power in (1, 10, 100, 1000):
            check = np.where(
                is_leading & (values < power), check, product[check * 10 + permutation[values // power % 10]]
            )
            permutation = step[permutation]
        blocks.append(check.astype(np.uint8))
    return product.astype(np.uint8), blocks
