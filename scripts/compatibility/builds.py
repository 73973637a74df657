"""This checkout and the released ones, each with its built distribution."""

import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# Not under target/, so that a clean build keeps it.
CACHE = ROOT / ".venv/compatibility"
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("MMQ_")}


def output_of(*command: object, cwd: Path = ROOT) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(
        words, cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True, timeout=900
    )
    if done.returncode != 0:
        pytest.fail(f"{' '.join(words)}\n{done.stdout}{done.stderr}", pytrace=False)
    return done.stdout


@dataclass(frozen=True)
class Build:
    root: Path

    @property
    def lib(self) -> Path:
        return self.root / "lab/target/mmq/lib"

    @property
    def launcher(self) -> Path:
        return self.root / "lab/target/mmq/bin/mmq"

    def mmq(self, *arguments: object) -> str:
        return output_of(self.launcher, *arguments)


CURRENT = Build(ROOT)


def released_commits() -> list[str]:
    lines = Path(__file__).with_name("releases.txt").read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def build_release(commit: str) -> Build:
    """Builds the commit from this repository's history, unless that has been done before."""
    folder = CACHE / commit
    if (folder / "lab/target/built").is_file():
        return Build(folder)
    known = subprocess.run(["git", "cat-file", "-e", commit], cwd=ROOT, capture_output=True)
    if known.returncode != 0:
        pytest.exit(
            f"the released commit {commit} is not in this checkout's history. In a shallow clone,"
            " run `git fetch --unshallow`. Without git, set MMQ_RELEASED to a built copy of it.",
            returncode=2,
        )
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    output_of("git", "archive", "--output", folder / "source.tar", commit)
    output_of("tar", "-xf", "source.tar", cwd=folder)
    output_of(folder / "mmq", "--version")
    return Build(folder)
