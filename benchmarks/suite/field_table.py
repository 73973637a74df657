"""The time of the sweep behind the leading table of results."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from suite import product

_SWEEP = product.ROOT / "sweeps/field.toml"


def measure() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        minutes = product.sweep(folder, _SWEEP.read_text()) / 60
        runs = len(list(folder.glob("runs/*/*/seed-*/run.json")))
    yield f"The {runs} runs of {_SWEEP.name} and their report take {minutes:.0f} minutes."
