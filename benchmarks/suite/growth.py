"""How the time of a whole run grows with the team and with the steps."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from suite import product
from suite.product import header, row

_SIZES = ((2, 100_000), (4, 100_000), (8, 100_000), (16, 100_000), (2, 1_000_000))


def measure() -> Iterator[str]:
    yield header("agents of `mmq-plus` on `dg-v1`", "steps", "seconds", "an agent's MB")
    for agents, steps in _SIZES:
        with tempfile.TemporaryDirectory() as folder:
            cost = product.train(
                Path(folder),
                f"--task-option=agents={agents}",
                "--task-option=centre-width=0.5",
                "--learner=mmq-plus",
                "--lanes=8",
                f"--steps={steps}",
            )
        yield row(agents, f"{steps:,}", f"{cost.seconds:.0f}", f"{cost.megabytes:.0f}")
