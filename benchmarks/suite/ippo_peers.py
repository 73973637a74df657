"""Whole runs of `ippo` beside IPPO in compiled JAX and in a PyTorch library, taking turns."""

import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean, median

from suite import product, update_round
from suite.ppo_tasks import HIDDEN, TASKS
from suite.product import Curve, header, row

_SEEDS = (0, 1, 2)
_STEPS = {"none": 1_000_000, "gru": 500_000}
# About a minute, so that the library's start counts no more than the others'.
_TORCH_STEPS = 40_000
_GOAL = 0.95
# The inputs and the choices of a seat.
_FORAGING = (12, 6)


def _ours(task: str, memory: str, seed: int, *flags: str) -> tuple[Curve, float]:
    """Also gives the mean seconds of an update."""
    with tempfile.TemporaryDirectory() as name:
        out = Path(name)
        cost = product.train(
            out,
            *TASKS[task].flags,
            *("--learner=ippo", f"--learner-option=memory={memory}", "--backend=simd"),
            *(f"--steps={_STEPS[memory]}", f"--seed={seed}", *flags),
        )
        metrics = product.read_csv(out / "agent-0/metrics.csv")
        updates = [float(line["update_ms"]) / 1000 for line in metrics if line["update_ms"]]
        return product.curve_of(out, cost), fmean(updates)


def _jax(task: str, memory: str, devices: int, steps: int, seed: int, cache: Path) -> Curve:
    words = map(str, (task, memory, devices, steps, seed))
    return product.follow(
        [sys.executable, "-m", "suite.jax_ippo", *words], product.jax_cache(cache)
    )


def _best_devices(task: str, memory: str, cache: Path) -> int:
    """By the time of ten updates. The trial also fills JAX's cache of compiled code."""

    def seconds(devices: int) -> float:
        steps = 30 * TASKS[task].schedule.rollout
        scores = _jax(task, memory, devices, steps, 100, cache).scores
        return scores[-1][0] - scores[-2][0]

    return min((1, 2), key=seconds)


def _torch(task: str, seed: int) -> Curve:
    python = os.environ["MMQ_BENCHMARK_TORCH_PYTHON"]
    return product.follow([python, "-m", "suite.torch_ippo", task, str(_TORCH_STEPS), str(seed)])


def _flops_of_an_update() -> int:
    """Of the matrix products on foraging: the critic's values, and then each pass both ways."""
    inputs, choices = _FORAGING
    schedule = TASKS["foraging"].schedule
    actor, critic = HIDDEN * (inputs + HIDDEN + choices), HIDDEN * (inputs + 1 + HIDDEN + 1)
    one_pass = 3 * (actor + critic) - HIDDEN * (2 * inputs + 1)
    return 2 * schedule.rollout * (critic + schedule.epochs * one_pass)


def _rates(task: str, memory: str, cache: Path, goals: dict[str, list[Curve]]) -> Iterator[str]:
    """Adds the peers' runs on plain foraging to `goals`."""
    devices, steps = _best_devices(task, memory, cache), _STEPS[memory]
    ours, jax, torch = list[Curve](), list[Curve](), list[Curve]()
    for seed in _SEEDS:
        ours.append(_ours(task, memory, seed, "--evaluate-every=0", "--final-episodes=1")[0])
        jax.append(_jax(task, memory, devices, steps, seed, cache))
        if memory == "none":
            torch.append(_torch(task, seed))
    if (task, memory) == ("foraging", "none"):
        goals |= {"IPPO in JAX": jax, "PyMARLzoo+": torch}
    own = steps / median(run.seconds for run in ours)

    def beside(runs: list[Curve], steps: int) -> str:
        if not runs:
            return ""
        rate = steps / median(run.seconds for run in runs)
        return f"{rate:,.0f} (ours is {own / rate:.2f} times)"

    yield row(task, memory, f"{own:,.0f}", beside(jax, steps), beside(torch, _TORCH_STEPS), devices)


def measure() -> Iterator[str]:
    yield header("steps per second", "memory", "`ippo`", "JAX", "PyMARLzoo+", "JAX's devices")
    goals: dict[str, list[Curve]] = {}
    with tempfile.TemporaryDirectory() as cache:
        for memory in _STEPS:
            for task in TASKS:
                yield from _rates(task, memory, Path(cache), goals)
    watched = [_ours("foraging", "none", seed, "--evaluate-every=20480") for seed in _SEEDS]
    yield "\n" + header(f"seconds to {_GOAL} on foraging", *(f"seed {seed}" for seed in _SEEDS))
    for name, runs in ({"`ippo`": [run for run, _ in watched]} | goals).items():
        yield row(name, *(run.first_at(_GOAL, f"not in {run.seconds:.0f}") for run in runs))
    update, peak = median(seconds for _, seconds in watched), update_round.peaks()[0]
    yield (
        f"\nAn update of `ippo` on foraging takes {1e3 * update:.1f} ms, which is"
        f" {_flops_of_an_update() / update / peak:.0%} of a peak of {peak / 1e9:.0f} GFLOP/s."
    )
