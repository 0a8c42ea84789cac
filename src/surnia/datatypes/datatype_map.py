"""The datatypes by IRI: which belong to OWL 2 and its profiles, how they nest, and the facets that each allows.

The lists follow section 4 of the OWL 2 structural specification, and sections 2.2.1, 3.2.1 and 4.2.1 of the profiles.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

from surnia.model.vocabulary import OWL, RDF, RDFS, XSD

ANY_LITERAL = RDFS + "Literal"
PLAIN_LITERAL, LANG_STRING = RDF + "PlainLiteral", RDF + "langString"


def _xsd(names: str) -> list[str]:
    return [XSD + name for name in names.split()]


# The least and greatest member of each integer type; None is unbounded.
INTEGER_BOUNDS: dict[str, tuple[int | None, int | None]] = {
    XSD + "integer": (None, None),
    XSD + "nonNegativeInteger": (0, None),
    XSD + "positiveInteger": (1, None),
    XSD + "nonPositiveInteger": (None, 0),
    XSD + "negativeInteger": (None, -1),
    XSD + "long": (-(2**63), 2**63 - 1),
    XSD + "int": (-(2**31), 2**31 - 1),
    XSD + "short": (-(2**15), 2**15 - 1),
    XSD + "byte": (-(2**7), 2**7 - 1),
    XSD + "unsignedLong": (0, 2**64 - 1),
    XSD + "unsignedInt": (0, 2**32 - 1),
    XSD + "unsignedShort": (0, 2**16 - 1),
    XSD + "unsignedByte": (0, 2**8 - 1),
}
NAME_START = (
    "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f\u2c00-\u2fef"
    "\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
NAME_PART = NAME_START + "\\-.0-9\xb7\u0300-\u036f\u203f\u2040"
# The texts of each subtype of xsd:string, in a syntax that XSD, Python and RE2 read alike.
STRING_PATTERNS = {
    XSD + "normalizedString": r"[^\t\n\r]*",
    XSD + "token": r"([^\t\n\r ]+( [^\t\n\r ]+)*)?",
    XSD + "NMTOKEN": f"[{NAME_PART}:]+",
    XSD + "Name": f"[{NAME_START}:][{NAME_PART}:]*",
    XSD + "NCName": f"[{NAME_START}][{NAME_PART}]*",
    XSD + "language": "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
}
_NUMBERS = [OWL + "real", OWL + "rational", XSD + "decimal", *INTEGER_BOUNDS]
_STRINGS = [XSD + "string", *STRING_PATTERNS]
_FLOATS = _xsd("float double")
_INSTANTS = _xsd("dateTime dateTimeStamp")
_SEQUENCES = _xsd("hexBinary base64Binary")

# These, and rdf:langString, have values here, although the OWL 2 datatype map leaves them out.
DURATION_DATATYPES = frozenset(_xsd("duration yearMonthDuration dayTimeDuration"))
CALENDAR_DATATYPES = frozenset(_xsd("date time gYear gYearMonth gMonth gMonthDay gDay"))

# For each datatype with values, their space. Different spaces are disjoint, and rdfs:Literal is the union of all.
DATATYPE_SPACE: dict[str, str] = {
    **dict.fromkeys(_NUMBERS, "real"),
    **dict.fromkeys([PLAIN_LITERAL, LANG_STRING, *_STRINGS], "string"),
    **dict.fromkeys(sorted(DURATION_DATATYPES), "duration"),
    **dict.fromkeys(_INSTANTS, "dateTime"),
    **{iri: iri[len(XSD) :] for iri in (*_FLOATS, *_SEQUENCES, *_xsd("boolean anyURI"), *sorted(CALENDAR_DATATYPES))},
    RDF + "XMLLiteral": "XMLLiteral",
}
# XPath promotes a number of one of these to any later one.
PROMOTION = tuple(_xsd("integer decimal float double"))
NUMBER_SPACES = frozenset({"real", "float", "double"})
CALENDAR_SPACES = frozenset({"dateTime", *(DATATYPE_SPACE[iri] for iri in CALENDAR_DATATYPES)})

OWL2_DATATYPES = frozenset({ANY_LITERAL, *DATATYPE_SPACE}) - CALENDAR_DATATYPES - DURATION_DATATYPES - {LANG_STRING}
_BOUNDED = [iri for iri, ends in INTEGER_BOUNDS.items() if None not in ends]
FINITE_DATATYPES = frozenset([*_BOUNDED, *_FLOATS, *_xsd("boolean gMonth gMonthDay gDay")])
RL_DATATYPES = OWL2_DATATYPES - {OWL + "real", OWL + "rational"}
# Any intersection of these is empty or infinite, which is what keeps reasoning with them tractable.
_OUTSIDE_EL = {*INTEGER_BOUNDS, *_FLOATS, *_xsd("boolean language")} - {*_xsd("integer nonNegativeInteger")}
EL_DATATYPES = OWL2_DATATYPES - _OUTSIDE_EL
QL_DATATYPES = EL_DATATYPES
# Any two of these are nested or disjoint, and each is infinite, so the engines for those two profiles can take them.
TREE_DATATYPES = EL_DATATYPES | {LANG_STRING, *_xsd("duration date time gYear gYearMonth")}

_DESCENDING = (
    [*_NUMBERS[:3], *_xsd("integer nonNegativeInteger unsignedLong unsignedInt unsignedShort unsignedByte")],
    _xsd("nonNegativeInteger positiveInteger"),
    _xsd("integer nonPositiveInteger negativeInteger"),
    _xsd("integer long int short byte"),
    [PLAIN_LITERAL, *_STRINGS],
    [PLAIN_LITERAL, LANG_STRING],
    _xsd("duration yearMonthDuration"),
    _xsd("duration dayTimeDuration"),
    _INSTANTS,
)

# Each datatype's least strict superset. Among TREE_DATATYPES the tree is exact: two are nested or disjoint. The bounded
# integer types overlap across branches (xsd:unsignedByte lies within xsd:short), which only INTEGER_BOUNDS tells.
# The two kinds of duration share one value, that of no length.
DATATYPE_PARENT: dict[str, str] = dict.fromkeys(DATATYPE_SPACE, ANY_LITERAL) | {
    child: parent for line in _DESCENDING for parent, child in pairwise(line)
}

_ORDER_FACETS = frozenset(_xsd("minInclusive maxInclusive minExclusive maxExclusive"))
_LENGTH_FACETS = frozenset(_xsd("length minLength maxLength"))
_TEXT_FACETS = _LENGTH_FACETS | {XSD + "pattern"}

DATATYPE_FACETS: dict[str, frozenset[str]] = {
    **dict.fromkeys([ANY_LITERAL, *DATATYPE_SPACE], frozenset[str]()),
    **dict.fromkeys([*_NUMBERS, *_FLOATS, *_INSTANTS, *CALENDAR_DATATYPES, *DURATION_DATATYPES], _ORDER_FACETS),
    **dict.fromkeys(_SEQUENCES, _LENGTH_FACETS),
    **dict.fromkeys([*_STRINGS, XSD + "anyURI"], _TEXT_FACETS),
    **dict.fromkeys([PLAIN_LITERAL, LANG_STRING], _TEXT_FACETS | {RDF + "langRange"}),
}


def is_subtype(datatypes: Iterable[str], wanted: str) -> bool:
    """Whether one of the datatypes lies within another."""
    for datatype in datatypes:
        current: str | None = datatype
        while current is not None and current != wanted:
            current = DATATYPE_PARENT.get(current)
        if current is not None or _has_narrower_bounds(datatype, wanted):
            return True
    return wanted == ANY_LITERAL


def _has_narrower_bounds(datatype: str, wanted: str) -> bool:
    if datatype not in INTEGER_BOUNDS or wanted not in INTEGER_BOUNDS:
        return False
    (least, most), (floor, ceiling) = INTEGER_BOUNDS[datatype], INTEGER_BOUNDS[wanted]
    fits_below = floor is None or (least is not None and floor <= least)
    return fits_below and (ceiling is None or (most is not None and most <= ceiling))


def are_disjoint(datatypes: Iterable[str]) -> bool:
    """Whether some datatypes have no value in common. It is exact for TREE_DATATYPES, and may miss it for others."""
    known = set(datatypes) - {ANY_LITERAL}
    tagged_and_not = LANG_STRING in known and not known.isdisjoint(_STRINGS)
    return tagged_and_not or len({DATATYPE_SPACE[each] for each in known}) > 1
