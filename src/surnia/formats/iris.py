"""Resolves relative IRIs."""

from __future__ import annotations

from surnia.errors import InputError
from surnia.model.vocabulary import is_absolute


def resolve(base: str, reference: str) -> str:
    """As RFC 3986, section 5.2, has it."""
    if is_absolute(reference):
        return reference
    base = base.partition("#")[0]
    path, mark, fragment = reference.partition("#")
    if path:
        from urllib.parse import urljoin

        # urljoin leaves the schemes that it does not know alone.
        scheme, _, rest = base.partition(":")
        try:
            base = scheme + urljoin(f"file:{rest}" if scheme == "file" else f"http:{rest}", path)[4:]
        except ValueError:
            raise InputError(f"the IRI {reference[:100]!r} cannot be resolved against {base[:100]!r}") from None
    return base + mark + fragment
