"""How the benchmarks start the product, and how they print."""

import contextlib
import csv
import os
import platform
import re
import subprocess
import time
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).resolve().parents[2]
HOME = ROOT / "lab/target/mmq"
MMQ = str(HOME / "bin/mmq")
_CLASSES = ROOT / "benchmarks/target/classes"
_JAVA = str(Path(os.environ["JAVA_HOME"], "bin/java")) if os.environ.get("JAVA_HOME") else "java"


def java(main_class: str, *arguments: str) -> list[str]:
    """A command that runs a class with the product's libraries and JVM options."""
    path = [HOME / "lib/*", _CLASSES, ROOT / "benchmarks/target/dependency/*"]
    options = [f"@{HOME}/lib/jvm.options", "-cp", os.pathsep.join(map(str, path))]
    return [_JAVA, *options, main_class, *arguments]


@contextlib.contextmanager
def first_line_of(command: list[str]) -> Iterator[str]:
    """Starts a server, gives the last word of its first line, and stops it."""
    environment = os.environ | {"MMQ_CLASSPATH": str(_CLASSES)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            assert process.stdout
            yield process.stdout.readline().split()[-1]
        finally:
            process.terminate()


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The most that an agent had resident, looking once a second."""


def train(out: Path, *flags: str, launcher: str = MMQ) -> Cost:
    most = 0
    command = [launcher, "train", f"--out={out}", *flags]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.returncode is None:
            with contextlib.suppress(psutil.Error):
                for child in psutil.Process(process.pid).children():
                    if "agent" in child.cmdline():
                        most = max(most, child.memory_info().rss)
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(1)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(time.perf_counter() - start, most / 2**20)


def sweep(folder: Path, text: str, *flags: str) -> float:
    """Runs a sweep file's text into the folder's `runs`, and gives the seconds."""
    (folder / "sweep.toml").write_text(text)
    command = [MMQ, "sweep", "sweep.toml", "--out=runs", *flags]
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


class Curve(NamedTuple):
    """A whole run, ours or a peer's."""

    seconds: float
    scores: list[tuple[float, float]]
    """The seconds since the command was given, and the return."""
    steps: int
    """Those that it really played, which may be a little over its budget."""

    def first_at(self, goal: float, otherwise: str) -> str:
        return next((f"{at:.0f}" for at, score in self.scores if score >= goal), otherwise)


def curve_of(out: Path, cost: Cost) -> Curve:
    lines = read_csv(out / "evaluations.csv")
    # The file's clock starts with the match. All the time outside it is counted as start-up.
    outside = cost.seconds - float(lines[-1]["seconds"])
    scores = [(outside + float(line["seconds"]), float(line["mean_return"])) for line in lines]
    return Curve(cost.seconds, scores, int(lines[-1]["step"]))


def follow(command: list[str], variables: dict[str, str] | None = None) -> Curve:
    """Runs a peer. Its lines that start with a digit have a step and a return."""
    environment = os.environ | (variables or {})
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        assert process.stdout
        lines = [
            (time.perf_counter() - start, line.split())
            for line in process.stdout
            if line[0].isdigit()
        ]
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    scores = [(at, float(words[1])) for at, words in lines]
    return Curve(time.perf_counter() - start, scores, int(lines[-1][1][0]))


def read_csv(file: Path) -> list[dict[str, str]]:
    with file.open(newline="") as text:
        return list(csv.DictReader(text))


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def header(*cells: str) -> str:
    return row(*cells) + "\n" + row(*["---"] * len(cells))


def machine() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    model = re.search(r"model name\s*: (.*)", text)
    vectors = next((name for name in ("avx512f", "avx2") if name in text), platform.machine())
    jdk = subprocess.run([_JAVA, "--version"], capture_output=True, text=True, check=True).stdout
    peers = ("jax", "jumanji", "mpe2", "dm-env-rpc", "gymnasium", "mujoco", "envpool")
    return (
        f"{os.cpu_count()} cores of {model[1] if model else platform.processor()} ({vectors}); "
        f"{jdk.splitlines()[0]}; Python {platform.python_version()}; "
        + ", ".join(f"{name} {metadata.version(name)}" for name in peers)
    )
