"""Tells a misspelt piece of vocabulary, whose meaning is lost, from a stray name in a reserved namespace."""

from __future__ import annotations

import re
from collections.abc import Sequence

from surnia.errors import did_you_mean
from surnia.formats.rdf import vocabulary as vocab
from surnia.formats.rdf.graph import Graph
from surnia.model.arrays import Ids, Mask, distinct, mask_of

MISSPELT = "a name is not in the vocabulary of RDF or OWL, but resembles one that is"


def misspelt(graph: Graph, nodes: Ids, vocabulary: Sequence[int]) -> Mask:
    """Which of the nodes are reserved IRIs that are not in the vocabulary, but look like one that is."""
    suspects = distinct(nodes[graph.unknown_vocabulary[nodes]]).tolist()
    suspects = [node for node in suspects if resembles(graph.string(node), vocabulary)]
    return mask_of(suspects, graph.size)[nodes]


def resembles(name: str, vocabulary: Sequence[int]) -> bool:
    return bool(did_you_mean(_local(name), [_local(vocab.IRIS[node]) for node in vocabulary], cutoff=0.8))


def _local(iri: str) -> str:
    return re.sub("^[^#]*#|property$", "", iri.lower())[:100]
