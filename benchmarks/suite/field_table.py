"""The time of the sweep behind the leading table of results, from one seed of each cell."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import tomllib

from suite import product

_SWEEP = product.ROOT / "sweeps/field.toml"


def _runs(text: str) -> int:
    sweep = tomllib.loads(text)
    return sum(
        len(group["tasks"]) * len(group["learners"]) * len(group.get("seeds", sweep["seeds"]))
        for group in sweep["groups"]
    )


def measure() -> Iterator[str]:
    whole = _SWEEP.read_text()
    sample = re.sub(r"(?m)^seeds = .*", "seeds = [0]", whole)
    with tempfile.TemporaryDirectory() as folder:
        minutes = product.sweep(Path(folder), sample) / 60
    most = len(tomllib.loads(whole)["seeds"])
    yield (
        f"One seed of each cell of {_SWEEP.name}, {_runs(sample)} runs, takes {minutes:.1f}"
        f" minutes. So its {_runs(whole)} runs, of up to {most} seeds, take about"
        f" {most * minutes:.0f}."
    )
