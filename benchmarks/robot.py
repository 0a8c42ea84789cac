"""ROBOT, from the peers' jar."""

from __future__ import annotations

import os
from pathlib import Path

JAR = Path(os.environ.get("PEERS_HOME") or Path.home() / ".cache" / "owl-peers") / "owlapi4" / "lib" / "robot.jar"


def command(*arguments: object) -> list[str]:
    """The words of a command line. The collector and the heap are those that `peer` gives the other Java peers."""
    java = ["java", "-XX:+UseParallelGC", "-Xms1g", "-Xmx12g", "-Dfile.encoding=UTF-8", "-cp", str(JAR)]
    return [*java, "org.obolibrary.robot.CommandLineInterface", *map(str, arguments)]
