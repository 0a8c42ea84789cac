"""Starts Spark for a master's address, without its chatter."""

from __future__ import annotations

import os
import re
import socket
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from surnia.errors import InputError, SurniaError
from surnia.model.extras import require

_LOOPBACK = "127.0.0.1"
_TIMEOUTS = 10  # seconds for a master to accept a connection
_HINT = "give a master such as local[*] or spark://host:7077"


def start(master: str) -> Any:
    """A session; the running one, if it has this master. A local master listens on the loopback interface only."""
    require("pyspark", "Spark", "spark")
    import pyspark
    from py4j.protocol import Py4JError  # type: ignore[import-untyped]
    from pyspark.sql import SparkSession

    try:
        if running := SparkSession.getActiveSession():
            if running.sparkContext.master != master:
                raise InputError("Spark is running already, with another master", hint="give that session as `spark`")
            return running
    except (Py4JError, ConnectionError):
        raise lost() from None
    if master.startswith("spark://"):
        _require_listener(master)
    settings = {"spark.ui.enabled": "false", "spark.ui.showConsoleProgress": "false"}
    settings["spark.sql.warehouse.dir"] = os.path.join(tempfile.gettempdir(), "surnia-warehouse")  # it stays empty
    environment = {}
    if master.startswith("local"):
        settings |= {"spark.driver.host": _LOOPBACK, "spark.driver.bindAddress": _LOOPBACK}
        settings["spark.sql.shuffle.partitions"] = str(os.cpu_count() or 1)
        environment = {"SPARK_LOCAL_IP": _LOOPBACK, "PYSPARK_PYTHON": sys.executable, "SPARK_SCALA_VERSION": "2.13"}
        environment["SPARK_HOME"] = os.path.dirname(pyspark.__file__)
    builder = SparkSession.builder.master(master).appName("surnia").config(map=dict(settings))
    with tempfile.TemporaryFile() as log:
        try:
            with _defaults(environment), _errors_to(log):
                session = builder.getOrCreate()
                session.sparkContext.setLogLevel("OFF")
                return session
        except SurniaError:
            raise
        except Exception as error:  # of Java, of the gateway or of pyspark
            log.seek(0)
            lines = f"{getattr(error, 'java_exception', '')}\n{log.read().decode(errors='replace')}\n{error}".strip()
            said = (re.findall(r"(?:Exception|Error): (.*)", lines) or lines.splitlines() or [type(error).__name__])[0]
            raise InputError(f"Spark could not start: {said}", hint=f"{_HINT}; Spark needs Java 17 or later") from None


def lost() -> InputError:
    hint = "its Java process has ended, perhaps for lack of memory; run again, in a new process"
    return InputError("the connection to Spark was lost", hint=hint)


def _require_listener(master: str) -> None:
    """Of a standalone cluster's masters, one must answer. Spark itself would try for a minute, and not say why."""
    said = ""
    for address in master.removeprefix("spark://").split(","):
        if not (parts := re.fullmatch(r"\[?([^@/]+?)\]?:([0-9]{1,5})", address)) or int(parts[2]) > 65535:
            raise InputError("Spark's master needs a host and a port, and nothing else", hint=_HINT)
        try:
            socket.create_connection((parts[1], int(parts[2])), _TIMEOUTS).close()
            return
        except (OSError, UnicodeError) as error:
            said = str(getattr(error, "strerror", None) or error)
    raise InputError(f"cannot connect to Spark's master: {said}", master, hint="check that it runs, at this address")


@contextmanager
def _defaults(environment: dict[str, str]) -> Iterator[None]:
    added = {name: value for name, value in environment.items() if name not in os.environ}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            del os.environ[name]


@contextmanager
def _errors_to(file: IO[bytes]) -> Iterator[None]:
    """Java keeps the standard error that it is started with."""
    sys.stderr.flush()
    earlier = os.dup(2)
    os.dup2(file.fileno(), 2)
    try:
        yield
    finally:
        os.dup2(earlier, 2)
        os.close(earlier)
