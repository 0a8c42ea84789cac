"""`surnia relax`."""

from __future__ import annotations

import argparse

from surnia.cli.release_options import add_chain
from surnia.cli.releasing import run

__all__ = ["add_arguments", "run"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_chain(parser, "relax")
