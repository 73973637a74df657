"""The wheel's platform tag, from what its native files really need."""

import io
import platform
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

from elftools.elf.dynamic import DynamicSection
from elftools.elf.elffile import ELFFile
from elftools.elf.gnuversions import GNUVerNeedSection

# What a manylinux wheel may take from the system.
_SYSTEM = re.compile(r"(ld-linux.*|lib(c|dl|gcc_s|m|pthread|rt|stdc\+\+|z))\.so\.\d+")
# N of GLIBCXX_3.4.N, and the oldest glibc 2.M whose systems all have it.
_GLIBC_BESIDE_GLIBCXX = {19: 17, 22: 24, 24: 28, 28: 31, 29: 34, 30: 35, 33: 39}


def tag_of(home: Path) -> str:
    machine = platform.machine()
    if sys.platform == "darwin":
        # MuJoCo's bridge is compiled for the system that builds it.
        return f"macosx_{platform.mac_ver()[0].split('.')[0]}_0_{machine}"
    binaries = dict(_binaries(home))
    needs = {need for data in binaries.values() for need in _needs(data)}
    glibc = _oldest_glibc(needs, set(binaries))
    return f"manylinux_2_{glibc}_{machine}" if glibc else f"linux_{machine}"


def _oldest_glibc(needs: set[str], carried: set[str]) -> int | None:
    """None if the files need more of a system than manylinux promises."""
    oldest = 17
    for need in needs:
        if found := re.fullmatch(r"GLIBC_2\.(\d+).*", need):
            oldest = max(oldest, int(found[1]))
        elif found := re.fullmatch(r"GLIBCXX_3\.4\.(\d+)", need):
            enough = [m for n, m in _GLIBC_BESIDE_GLIBCXX.items() if n >= int(found[1])]
            if not enough:
                return None
            oldest = max(oldest, enough[0])
        elif ".so" in need and not (
            _SYSTEM.fullmatch(need) or need[: need.index(".so") + 3] in carried
        ):
            return None
    return oldest


def _binaries(home: Path) -> Iterator[tuple[str, bytes]]:
    runtime = home / "runtime"
    for file in (*runtime.rglob("*.so"), runtime / "bin/java", runtime / "lib/jspawnhelper"):
        yield file.name, file.read_bytes()
    for jar in home.glob("lib/mmq-mujoco-*.jar"):
        with zipfile.ZipFile(jar) as archive:
            for name in archive.namelist():
                if name.endswith(".so"):
                    yield Path(name).name, archive.read(name)


def _needs(binary: bytes) -> Iterator[str]:
    """The names of libraries, and of the versions of their symbols."""
    for section in ELFFile(io.BytesIO(binary)).iter_sections():
        if isinstance(section, DynamicSection):
            yield from (vars(tag)["needed"] for tag in section.iter_tags("DT_NEEDED"))
        elif isinstance(section, GNUVerNeedSection):
            for _, versions in section.iter_versions():
                yield from (version.name for version in versions)
