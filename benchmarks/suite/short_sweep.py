"""The share of a sweep of short runs that goes to starting and compiling."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from suite import product

_RUNS = 20
_SWEEP = f"tasks = 'foraging-v1'\nlearners = 'ippo'\nsteps = 300k\nseeds = {list(range(_RUNS))}\n"


def _trial() -> tuple[float, float]:
    """The sweep's seconds, and those of a warm match: the median of the last five."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds = product.sweep(folder, _SWEEP, "--jobs=1")
        last = (
            next(folder.glob(f"runs/*/*/seed-{seed}/evaluations.csv"))
            for seed in range(_RUNS - 5, _RUNS)
        )
        return seconds, median(float(product.read_csv(file)[-1]["seconds"]) for file in last)


def measure() -> Iterator[str]:
    yield product.header(f"{_RUNS} short runs, seconds", "a warm match", "starting and compiling")
    for _ in range(3):
        seconds, warm = _trial()
        yield product.row(f"{seconds:.0f}", f"{warm:.1f}", f"{1 - _RUNS * warm / seconds:.0%}")
