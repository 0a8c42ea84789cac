"""A PostgreSQL and a Spark cluster of the tests' own, in temporary folders, for this machine only."""

import glob
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from importlib.util import find_spec
from itertools import count
from pathlib import Path

import psycopg
import pytest

PASSWORD = "s3cret-Passw0rd"
CLUSTER = "local-cluster[2,1,1024]"


def missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"{what} is not installed, and CI must test with it")
    pytest.skip(f"{what} is not installed")


class Postgres:
    """It listens on a socket in its folder, and on no port. `reader` has a password, and may only SELECT."""

    def __init__(self, folder, programs):
        self.folder, self._programs, self._numbers = folder, programs, count()

    def run(self, program, *arguments):
        user = {"user": "postgres", "group": "postgres", "extra_groups": []} if os.geteuid() == 0 else {}
        subprocess.run([self._programs / program, *arguments], cwd=self.folder, check=True, capture_output=True, **user)

    def owner(self, name="postgres"):
        return psycopg.connect(host=self.folder, port=1, user="owner", dbname=name, autocommit=True)

    def url(self, name, password=PASSWORD):
        return f"postgresql://reader:{password}@/{name}?host={self.folder}&port=1"

    def database(self, script, fill=None):
        """The URL of a new database. Its collation is a language's, so that text does not sort by code point."""
        name = f"test{next(self._numbers)}"
        with self.owner() as connection:
            connection.execute(f"CREATE DATABASE {name} STRATEGY file_copy")
            connection.execute(f"REVOKE TEMPORARY ON DATABASE {name} FROM PUBLIC")
        with self.owner(name) as connection:
            connection.execute("ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO reader")
            connection.execute("ALTER DEFAULT PRIVILEGES GRANT USAGE ON SCHEMAS TO reader")
            connection.execute(script)
            if fill:
                fill(connection)
                connection.execute("ANALYZE")
        return self.url(name)


@contextmanager
def postgres():
    found = [*sorted(glob.glob("/usr/lib/postgresql/*/bin/initdb"), reverse=True), shutil.which("initdb")][0]
    if not found:
        missing("PostgreSQL")
    with tempfile.TemporaryDirectory(prefix="surnia-") as folder:
        if os.geteuid() == 0:
            shutil.chown(folder, "postgres", "postgres")
        server, data = Postgres(folder, Path(found).parent), f"{folder}/data"
        locale = ("--locale=C", "--locale-provider=icu", "--icu-locale=en", "--encoding=UTF8")
        server.run("initdb", "--no-sync", "--username=owner", "--auth=trust", *locale, data)
        Path(data, "pg_hba.conf").write_text("local all owner trust\nlocal all reader scram-sha-256\n")
        # The port only names the socket. The styles are those that would spoil answers, if anything relied on them.
        settings = f"-c listen_addresses= -p 1 -k {folder} -c fsync=off -c datestyle=German -c extra_float_digits=0"
        server.run("pg_ctl", "start", "-w", "-D", data, "-l", f"{folder}/log", "-o", f"{settings} -c timezone=NZ")
        try:
            with server.owner() as connection:
                connection.execute(f"CREATE ROLE reader LOGIN PASSWORD '{PASSWORD}'")
            yield server
        finally:
            server.run("pg_ctl", "stop", "-m", "immediate", "-D", data)


@contextmanager
def spark(*, brief=True):
    """Workers write below SPARK_HOME, so that is a temporary folder of links."""
    if not (spec := find_spec("pyspark")) or not shutil.which("java"):
        missing("pyspark or Java")
    from surnia.sql.spark.session import start

    with tempfile.TemporaryDirectory(prefix="surnia-") as folder, pytest.MonkeyPatch.context() as patch:
        for name in ("bin", "jars", "python"):
            Path(folder, name).symlink_to(Path(spec.origin).with_name(name))
        patch.setenv("SPARK_HOME", folder)
        if brief:  # a short run ends before Java's better compiler pays
            patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
        session = start(CLUSTER)
        try:
            yield session
        finally:
            session.stop()
