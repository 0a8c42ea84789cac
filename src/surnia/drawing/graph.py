"""What a picture is made of."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple


class Node(NamedTuple):
    """A box with some lines of text. Its `tooltip` shows under the pointer."""

    id: Hashable
    lines: Sequence[str]
    emphasised: bool = False
    tooltip: str = ""


class Edge(NamedTuple):
    """An arrow between the ids of two nodes."""

    source: Hashable
    target: Hashable
    label: str = ""
    dashed: bool = False
