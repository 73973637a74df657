"""The time from typing `./mmq train`, once built, to the first tick."""

import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from suite import product


def _started(log: Path) -> bool:
    return log.exists() and "the match has started" in log.read_text()


def _seconds() -> float:
    with tempfile.TemporaryDirectory() as folder:
        logs = [Path(folder, f"agent-{seat}/agent.log") for seat in range(2)]
        command = [str(product.ROOT / "mmq"), "train", f"--out={folder}"]
        start = time.perf_counter()
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as train:
            while not all(map(_started, logs)):
                if train.poll() is not None:
                    raise RuntimeError(f"{command} failed")
                time.sleep(0.01)
            seconds = time.perf_counter() - start
            train.terminate()
        return seconds


def measure() -> Iterator[str]:
    times = [_seconds() for _ in range(5)]
    yield (
        f"Both agents have their first tick {statistics.median(times):.2f} s after `./mmq train`"
        f" (the median of five; {min(times):.2f} to {max(times):.2f})."
    )
