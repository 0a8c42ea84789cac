"""What a wheel must hold, and what it must not."""

import os
import platform
import re
import subprocess
import zipfile
from pathlib import Path

# Beyond x86-64's first level: AVX and later (all begin with v), BMI, and the commonest of SSE3 to SSE4.2. `tzcnt` is
# no sign of BMI, for older processors read it as `bsf`.
_WIDER = re.compile(
    r":\t(v[a-z]\w+|popcnt|lzcnt|movbe|andn|bextr|bls[ir]|blsmsk|bzhi|mulx|pdep|pext|rorx|s[ah][lr]x|crc32\w?|movddup"
    r"|pshufb|palignr|pabs\w|pblend\w+|p(?:extr|insr)[bdq]|pm(?:ax|in)(?:s[bd]|u[wd])|pmov[sz]x\w+|pmulld|ptest"
    r"|pcmp(?:eq|gt)q|round[ps][sd])\s"
)


def wider_instructions(library):
    words = ["objdump", "--disassemble", "--no-show-raw-insn", library]
    listing = subprocess.run(words, stdout=subprocess.PIPE, text=True, check=True).stdout
    assert ":\tret" in listing, f"{library} has no code"
    return sorted(set(_WIDER.findall(listing)))


def check_wheel(wheel, source, folder):
    """It has each file of the package but the C++, a kernel for each stub, and only instructions that all CPUs have."""
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
    found, expected = _files(folder / "surnia"), _files(source / "src" / "surnia")
    kernels = {path for path in found if path.suffix in (".so", ".pyd")}
    expected = {path for path in expected if path.suffix not in (".cpp", ".hpp")}
    assert found - kernels == expected, f"missing or extra: {(found - kernels) ^ expected}"
    stubs = {path for path in expected if path.suffix == ".pyi"}
    assert stubs and {path.with_name(path.name.partition(".")[0] + ".pyi") for path in kernels} == stubs, kernels
    if (platform.system(), platform.machine()) == ("Linux", "x86_64"):
        for kernel in kernels:
            assert not (wider := wider_instructions(folder / "surnia" / kernel)), f"{kernel} uses {wider}"


def _files(top):
    walked = os.walk(top, followlinks=True)
    return {Path(folder, name).relative_to(top) for folder, _, names in walked for name in names}
