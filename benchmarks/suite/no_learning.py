"""A whole run of `random`, which costs only start-up and ticks, beside another build's."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from suite import product
from suite.product import header, row

_REPEATS = 3


def _seconds(launcher: str) -> float:
    flags = ("--task=cn-v1", "--learner=random", "--lanes=8", "--steps=100000")
    with tempfile.TemporaryDirectory() as folder:
        return product.train(Path(folder), *flags, launcher=launcher).seconds


def measure(against: str | None) -> Iterator[str]:
    builds = {"this build": product.MMQ} | ({"the other build": against} if against else {})
    turns = [[_seconds(launcher) for launcher in builds.values()] for _ in range(_REPEATS)]
    yield header("100,000 steps of `random` on `cn-v1`", "seconds", "mean")
    for name, times in zip(builds, zip(*turns, strict=True), strict=True):
        yield row(name, ", ".join(f"{t:.1f}" for t in times), f"{statistics.fmean(times):.1f}")
