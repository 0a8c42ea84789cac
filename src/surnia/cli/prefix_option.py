"""Options that give an IRI, or declare a prefix for one as ROBOT spells it: 'ex: http://example.org/'."""

from __future__ import annotations

import argparse

from surnia.model.vocabulary import is_absolute


def iri(text: str) -> str:
    if not _is_iri(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not an IRI, such as http://example.org/name")
    return text


def prefix(text: str) -> tuple[str, str]:
    """The name and the namespace."""
    from surnia.formats.abbreviation import Abbreviator

    name, _, namespace = (part.strip() for part in text.partition(":"))
    if not (_is_iri(namespace) and Abbreviator({name: namespace}).prefixes):
        raise argparse.ArgumentTypeError(f"{text!r} is not a prefix and an IRI, such as 'ex: http://example.org/'")
    return name, namespace


def _is_iri(text: str) -> bool:
    return bool(is_absolute(text)) and text.isprintable() and set(text).isdisjoint('<>" ')
