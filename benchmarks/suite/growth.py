"""How the time of a whole run grows with the team and with the steps."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from suite import product
from suite.product import Cost, header, row

_STEPS = 100_000
_TURNS = 3


def _cost(agents: int, steps: int) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        return product.train(
            Path(folder),
            f"--task-option=agents={agents}",
            "--task-option=centre-width=0.5",
            "--learner=mmq-plus",
            "--lanes=8",
            f"--steps={steps}",
        )


def measure() -> Iterator[str]:
    yield header("agents of `mmq-plus` on `dg-v1`", "steps", "seconds", "an agent's MB")
    seconds: dict[tuple[int, int], list[float]] = {}
    pair, crowd = (2, _STEPS), (16, _STEPS)
    for agents, steps in [pair, crowd] * _TURNS + [(4, _STEPS), (8, _STEPS), (2, 10 * _STEPS)]:
        cost = _cost(agents, steps)
        seconds.setdefault((agents, steps), []).append(cost.seconds)
        yield row(agents, f"{steps:,}", f"{cost.seconds:.0f}", f"{cost.megabytes:.0f}")
    ratio = median(seconds[crowd]) / median(seconds[pair])
    yield f"\nA team of 16 takes {ratio:.1f} times as long as a team of 2 (medians)."
