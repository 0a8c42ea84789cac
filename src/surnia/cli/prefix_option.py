"""An option that declares a prefix, as ROBOT spells it: 'ex: http://example.org/'."""

from __future__ import annotations

import argparse

from surnia.model.vocabulary import is_absolute


def prefix(text: str) -> tuple[str, str]:
    """The name and the namespace."""
    from surnia.formats.abbreviation import Abbreviator

    name, _, namespace = (part.strip() for part in text.partition(":"))
    is_iri = is_absolute(namespace) and namespace.isprintable() and set(namespace).isdisjoint('<>" ')
    if not (is_iri and Abbreviator({name: namespace}).prefixes):
        raise argparse.ArgumentTypeError(f"{text!r} is not a prefix and an IRI, such as 'ex: http://example.org/'")
    return name, namespace
