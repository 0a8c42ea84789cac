"""The options that all commands have."""

from __future__ import annotations

import argparse
import re
from typing import Any

from surnia.cli.parser import Parser
from surnia.errors import InputError
from surnia.formats.encodings import codec_named

SYNTAXES = "functional (ofn), owlxml (owx), manchester (omn), rdfxml (owl, rdf), turtle (ttl), ntriples (nt), obo"
RESULTS = f"tsv, json, text (txt), {SYNTAXES}; by default text on a terminal, and else tsv"


def add_common(
    parser: Parser,
    example: str,
    formats: str = "text (txt) or json",
    files: str = "+",
    outputs: bool = False,
) -> None:
    """`files` says how many there are, as argparse counts; it is empty for none. With `outputs`, -o gives a list."""
    parser.epilog = f"example:\n  {parser.prog} {example}"
    if files:
        parser.add_argument(
            "files", nargs=files, metavar="FILE", help="ontologies in any syntax, to be merged; - is stdin"
        )
    add = parser.group("output")
    text = "write here, in the format that the extension names; .gz compresses"
    text += "; may be repeated" if outputs else ""
    add("-o", "--output", action="append" if outputs else "store", metavar="OUT", help=text)
    add("--format", help=formats)
    text = "write JSON; if the result has no such form, print as JSON whether OUT is complete"
    add("--json", action="store_const", const="json", dest="format", help=text)
    add("--stats", action="store_true", help="show the engine, and the time of each phase")
    add("-q", "--quiet", action="store_true", help="show no progress, warnings or examples of reasons")
    add = parser.group("input")
    add("--encoding", type=_encoding, metavar="NAME", help="of the files that are not UTF-8, such as windows-1252")
    add("--catalog", metavar="F", help="where imports are (default: catalog-v001.xml beside each file)")
    add("--fetch-imports", action="store_true", help="download the imports that are not found otherwise")
    if files:
        add = parser.group("SNOMED CT, where a FILE is the zip or the folder of an RF2 release")
        add("--delta", action="append", metavar="D", help="RF2 rows that win over the release's; may be repeated")
        add("--as-of", metavar="DATE", help="the version of this date, from the Full files")
        add(
            "--dialect",
            metavar="NAME",
            help="whose preferred terms are the labels: en-us (the default), en-gb, or an id",
        )
    add = parser.group("reasoning")
    add("--engine", type=str.lower, default="auto", metavar="NAME", help="auto (the default), el, ql, rl or dl")
    add("--threads", type=positive(int), metavar="N", help="default: one for each core")
    add("--timeout", type=positive(float), metavar="S", help="give up after S seconds")
    add("--max-memory", type=_size, metavar="SIZE", help="give up beyond this much memory, such as 500M or 2G")
    add("--allow-incomplete", action="store_true", help="exit as if complete when something was set aside")


def positive(kind: type[int] | type[float]) -> Any:
    def convert(text: str) -> float:
        try:
            if 0 < (number := kind(text)) < 1e9:
                return number
        except ValueError:
            pass
        noun = "whole number" if kind is int else "number"
        raise argparse.ArgumentTypeError(f"{text} is not a positive {noun} below a billion")

    return convert


def _encoding(text: str) -> str:
    try:
        codec_named(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(f"{error.cause}; {error.hint}") from None
    return text


def _size(text: str) -> int:
    match = re.fullmatch(r"(\d+\.?\d*) ?([KMGT]?)(I?B)?", text.upper())
    if not match or float(match[1]) == 0:
        raise argparse.ArgumentTypeError(f"{text} is not a size such as 500M or 2G")
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " ")) or 1
