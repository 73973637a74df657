"""Builds the wheel's Java: the distribution of lab/, and a runtime that jlink makes for it."""

import os
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from xml.etree import ElementTree

# Not java.desktop, which needs a dozen of the system's libraries.
MODULES = (
    "java.base,java.logging,java.management,java.naming,java.net.http,java.sql,java.xml,"
    "jdk.charsets,jdk.crypto.ec,jdk.incubator.vector,jdk.management,jdk.net,jdk.unsupported,"
    "jdk.zipfs"
)
# PyTorch's libraries alone are larger than PyPI allows a wheel to be.
WITHOUT_TORCH = "-P!torch-linux-x86_64,!torch-linux-aarch64,!torch-osx-aarch64"
LIST_LICENCES = "org.codehaus.mojo:license-maven-plugin:2.5.0:aggregate-add-third-party"
INSTALL = (
    "Install a JDK (17 or newer) and Maven: `apt install default-jdk-headless maven g++`,"
    " `brew install maven` or `conda install -c conda-forge openjdk maven`."
    " The client alone needs neither: `pip install ./python`"
)


def find_tools() -> tuple[Path, str]:
    """The JDK's folder and Maven. Ends the build with what to install if either is missing."""
    if os.name != "posix":
        sys.exit("mmq builds on Linux and macOS; on Windows use WSL, or `pip install ./python`")
    jdk, maven = _find_jdk(), shutil.which("mvn")
    if jdk is None or maven is None:
        missing = " and ".join(n for n, found in (("JDK", jdk), ("Maven", maven)) if not found)
        sys.exit(f"Building mmq found no {missing}. {INSTALL}")
    return jdk, maven


def _find_jdk() -> Path | None:
    named = os.environ.get("JAVA_HOME")
    java = shutil.which(f"{named}/bin/java" if named else "java")
    if java is None:
        return None
    command = [java, "-XshowSettings:properties", "-version"]
    said = subprocess.run(command, capture_output=True, text=True, errors="replace").stderr
    home = re.search(r"java\.home = (.+)", said)
    version = re.search(r"java\.specification\.version = (\d+)", said)
    if not home or not version or int(version[1]) < 17:
        return None
    return Path(home[1]) if Path(home[1], "bin/jlink").exists() else None


def build(root: Path, scratch: Path) -> Path:
    """Works on a copy, so that a checkout's own build, which may be running, is left alone."""
    jdk, maven = find_tools()
    sources = _copy_sources(root, scratch / "sources")
    goals = ["package", LIST_LICENCES, "-Dlicense.excludedScopes=test,provided"]
    subprocess.run(
        [maven, "-B", "-q", "-Dmaven.test.skip=true", WITHOUT_TORCH, "-pl", "lab", "-am", *goals],
        cwd=sources,
        env=os.environ | {"JAVA_HOME": str(jdk), "PYTHON": sys.executable},
        stdin=subprocess.DEVNULL,
        check=True,
    )
    home = sources / "lab/target/mmq"
    _link_runtime(jdk, scratch / "linked", home / "runtime")
    _add_licences(jdk, sources, home / "licences")
    return home


def _copy_sources(root: Path, copy: Path) -> Path:
    modules = [m.text or "" for m in ElementTree.parse(root / "pom.xml").iterfind("{*}modules/*")]
    for folder in (".mvn", *modules):
        unwanted = shutil.ignore_patterns("target", "test", ".venv", "__pycache__")
        shutil.copytree(root / folder, copy / folder, ignore=unwanted)
    for file in ("pom.xml", "LICENSE"):
        shutil.copy(root / file, copy)
    return copy


def _link_runtime(jdk: Path, linked: Path, runtime: Path) -> None:
    small = ["--no-header-files", "--no-man-pages", "--strip-java-debug-attributes"]
    command = [str(jdk / "bin/jlink"), "--add-modules", MODULES, *small, "--output", str(linked)]
    if subprocess.run(command).returncode:
        sys.exit(f"jlink failed. Some systems pack {jdk}'s jmods apart from it: install them too")
    # jlink leaves symbolic links, which a wheel cannot hold, and files that cannot be overwritten.
    shutil.copytree(linked, runtime)
    for file in runtime.rglob("*"):
        file.chmod(file.stat().st_mode | 0o200)


def _add_licences(jdk: Path, sources: Path, folder: Path) -> None:
    """Beside those that the jars and the runtime's legal/ carry themselves."""
    folder.mkdir()
    shutil.copy(sources / "target/generated-sources/license/THIRD-PARTY.txt", folder)
    for file in metadata.files("protobuf") or ():
        if file.name == "LICENSE":
            shutil.copy(str(file.locate()), folder / "protobuf.txt")
    if not (jdk / "legal/java.base/LICENSE").exists():  # Debian keeps it elsewhere.
        for text in (jdk / "docs/copyright", Path("/usr/share/common-licenses/GPL-2")):
            if text.exists():
                shutil.copy(text, folder / f"openjdk-{text.name}.txt")
