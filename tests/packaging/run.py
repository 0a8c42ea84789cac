"""Installs an sdist, a wheel built from it and a git URL, each in a new venv, and runs `jobs.py` there.

`python -m tests.packaging.run`. All happens outside the checkout, on a copy of the files that git does not ignore.
Each build is isolated, as a user's is. They share only the downloads and, if it is installed, ccache.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
import venv
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.packaging.contents import check_wheel

ROOT = Path(__file__).resolve().parents[2]
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]


class Workshop:
    def __init__(self, folder):
        self.folder, self.source, self.downloads = folder, folder / "source", folder / "downloads"
        self.start, self.settings = time.monotonic(), []
        self.environment = {
            name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "GIT_"))
        }
        self.environment |= {"TMPDIR": str(folder), "CCACHE_BASEDIR": str(folder), "CCACHE_NOHASHDIR": "1"}

    def run(self, *words, cwd=None):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        done = subprocess.run(words, cwd=cwd or self.folder, env=self.environment, text=True, **streams)
        if done.returncode:
            sys.exit(f"{done.stdout}\nfailed: {' '.join(map(str, words))}")
        return done.stdout

    def say(self, news):
        print(f"{time.monotonic() - self.start:4.0f} s  {news}", flush=True)

    def copy_source(self):
        listed = self.run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
        for name in filter(None, listed.split("\0")):
            if os.path.lexists(ROOT / name):
                (self.source / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, self.source / name, follow_symlinks=False)
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
        for step in (["init"], ["add", "."], ["commit", "-m", "A copy to install"]):
            self.run(*git, *step, cwd=self.source)

    def download(self):
        project = tomllib.loads((self.source / "pyproject.toml").read_text())
        wanted = [*project["build-system"]["requires"], "cmake", "ninja", *project["project"]["dependencies"]]
        self.run(*PIP, "download", "--dest", self.downloads, *wanted)
        self.settings = ["--no-index", "--find-links", self.downloads, "--no-cache-dir"]

    def share_compilation(self):
        """ccache needs the same relative paths each time, and pip puts each build's nanobind in a random folder."""
        (wheel,) = self.downloads.glob("nanobind-*.whl")
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(self.folder / "headers")
        for setting in (
            "build-dir=build",
            "cmake.define.CMAKE_CXX_COMPILER_LAUNCHER=ccache",
            f"cmake.define.nanobind_DIR={self.folder / 'headers' / 'nanobind' / 'cmake'}",
        ):
            self.settings += ["--config-settings", setting]

    def build(self):
        """The sdist, and the wheel that is built from it."""
        hook = "import sys, scikit_build_core.build as backend; backend.build_sdist(sys.argv[1])"
        self.run(sys.executable, "-c", hook, dist := self.folder / "dist", cwd=self.source)
        (sdist,) = dist.glob("*.tar.gz")
        self.run(*PIP, "wheel", "--no-deps", "--wheel-dir", dist, *self.settings, sdist)
        (wheel,) = dist.glob("*.whl")
        return sdist, wheel

    def try_out(self, name, requirement):
        venv.create(home := self.folder / f"venv-{name}", symlinks=os.name != "nt")
        python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        self.run(*PIP, "--python", python, "install", "--no-compile", *self.settings, requirement)
        self.run(python, "-I", self.source / "tests" / "packaging" / "jobs.py", self.source / "datasets")
        self.say(f"installed from the {name}: classify, query, profile, report and serve work")


def main():
    with tempfile.TemporaryDirectory(prefix="surnia-packages-") as folder, ThreadPoolExecutor() as pool:
        shop = Workshop(Path(folder).resolve())
        shop.copy_source()
        shop.download()
        if shutil.which("ccache"):
            shop.share_compilation()
        else:
            shop.say("ccache is not installed, so the kernels are compiled three times")
        sdist, wheel = shop.build()
        shop.say(", ".join(f"{path.name} ({path.stat().st_size / 1e6:.1f} MB)" for path in (sdist, wheel)))
        ways = {"sdist": sdist, "wheel": wheel, "repository": f"git+{shop.source.as_uri()}"}
        trials = [pool.submit(shop.try_out, name, each) for name, each in ways.items()]
        check_wheel(wheel, shop.source, shop.folder / "unpacked")
        shop.say("the wheel has the right files")
        for trial in trials:
            trial.result()


if __name__ == "__main__":
    main()
