"""How the time per step grows with the team, with a process for each agent."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from suite import product
from suite.product import header, row


def _micros_per_step(agents: int, steps: int, *flags: str) -> float:
    """Between the last two evaluations, when the JVMs have compiled most of what they run."""
    with tempfile.TemporaryDirectory() as folder:
        product.train(
            Path(folder),
            f"--task-option=agents={agents}",
            "--task-option=centre-width=0.5",
            f"--steps={steps}",
            f"--evaluate-every={steps // 2}",
            "--evaluation-lanes=1",
            "--final-episodes=1",
            "--checkpoint-every=0",
            *flags,
        )
        half, end = product.read_csv(Path(folder, "evaluations.csv"))[-2:]
    seconds = float(end["seconds"]) - float(half["seconds"])
    return 1e6 * seconds / (int(end["step"]) - int(half["step"]))


def measure() -> Iterator[str]:
    yield header("agents on `dg-v1`", "µs per step, `random`", "µs per step, `mmq`")
    for agents in (2, 4, 8, 16):
        playing = _micros_per_step(agents, 40_000, "--learner=random")
        learning = _micros_per_step(agents, 12_000, "--backend=simd", "--learner-option=warmup=0")
        yield row(agents, f"{playing:,.0f}", f"{learning:,.0f}")
