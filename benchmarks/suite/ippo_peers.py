"""Whole runs of `ippo` beside IPPO in compiled JAX and in a PyTorch library, taking turns."""

import functools
import json
import subprocess
import sys
import tempfile
import venv
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from statistics import fmean, median

from suite import product, update_round
from suite.jax_settings import Settings, quickest
from suite.ppo_tasks import HIDDEN, ON_EVERY_TASK, TASKS
from suite.product import Curve, header, row

_JAX = "suite.jax_ippo"
_SEEDS = (0, 1, 2)
_STEPS = {"none": 1_000_000, "gru": 500_000}
# A minute or more, so that the library's start counts less than the others'.
_TORCH_STEPS = 100_000
_GOAL = 0.95
# The inputs and the choices of a seat.
_FORAGING = (12, 6)


def _require_peers_schedule(task: str, out: Path) -> None:
    run = json.loads((out / "run.json").read_text())
    options = run["seats"][0]["options"] | {"lanes": run["schedule"]["lanes"]}
    schedule = TASKS[task].schedule._asdict()
    for name, value in (ON_EVERY_TASK | schedule).items():
        if float(options[name.replace("_", "-")]) != value:
            raise ValueError(f"ppo_tasks.py has another {name} on {task} than ippo")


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
        _require_peers_schedule(task, out)
        metrics = product.read_csv(out / "agent-0/metrics.csv")
        updates = [float(line["update_ms"]) / 1000 for line in metrics if line["update_ms"]]
        curve = product.curve_of(out, cost)
        # As for the peers, a score is the mean of the latest training episodes.
        lines = zip(curve.scores, product.read_csv(out / "statistics.csv"), strict=True)
        scores = [(at, float(line["training_return"] or "nan")) for (at, _), line in lines]
        return curve._replace(scores=scores), fmean(updates)


def _best_settings(task: str, memory: str, cache: Path) -> Settings:
    """By the median time of ten updates."""

    def seconds(settings: Settings) -> float:
        steps = 40 * TASKS[task].schedule.rollout
        scores = settings.run(_JAX, cache, task, memory, steps, 100).scores
        return median(later[0] - earlier[0] for earlier, later in pairwise(scores))

    return quickest(seconds)


@functools.cache
def _torch_python() -> str:
    """One of its own, in this one's folder. Installing it fetches several gigabytes."""
    home = Path(sys.prefix, "torch")
    python = str(home / "bin/python")
    if not Path(python).exists():
        venv.create(home, with_pip=True)
    listed = ("-r", str(product.ROOT / "benchmarks/requirements-torch.txt"))
    for packages in (listed, ("--no-deps", "pymarlzooplus==1.1.0")):
        subprocess.run([python, "-m", "pip", "install", "--quiet", *packages], check=True)
    return python


def _torch(task: str, seed: int) -> Curve:
    words = map(str, (task, _TORCH_STEPS, seed))
    return product.follow([_torch_python(), "-m", "suite.torch_ippo", *words])


def _flops_of_an_update() -> int:
    """Of the matrix products on foraging: the critic's values, and then each pass both ways."""
    inputs, choices = _FORAGING
    schedule = TASKS["foraging"].schedule
    actor, critic = HIDDEN * (inputs + HIDDEN + choices), HIDDEN * (inputs + 1 + HIDDEN + 1)
    one_pass = 3 * (actor + critic) - HIDDEN * (2 * inputs + 1)
    return 2 * schedule.rollout * (critic + schedule.epochs * one_pass)


def _rates(task: str, memory: str, cache: Path, goals: dict[str, list[Curve]]) -> Iterator[str]:
    """Adds the peers' runs on plain foraging to `goals`."""
    settings, steps = _best_settings(task, memory, cache), _STEPS[memory]
    ours, jax, torch = list[Curve](), list[Curve](), list[Curve]()
    for seed in _SEEDS:
        ours.append(_ours(task, memory, seed, "--evaluate-every=0", "--final-episodes=1")[0])
        jax.append(settings.run(_JAX, cache, task, memory, steps, seed))
        if memory == "none":
            torch.append(_torch(task, seed))
    if (task, memory) == ("foraging", "none"):
        goals |= {"IPPO in JAX": jax, "PyMARLzoo+": torch}
    own = median(run.steps / run.seconds for run in ours)

    def cell(runs: list[Curve]) -> str:
        if not runs:
            return ""
        rates = [run.steps / run.seconds for run in runs]
        ratio = "" if runs is ours else f"; ours is {own / median(rates):.2f} times"
        return f"{median(rates):,.0f} ({min(rates):,.0f} to {max(rates):,.0f}){ratio}"

    yield row(task, memory, cell(ours), cell(jax), cell(torch), settings)


def _short_of_the_goal(run: Curve) -> str:
    return f"{run.scores[-1][1]:.2f} after {run.seconds:.0f} ({run.steps:,} steps)"


def measure() -> Iterator[str]:
    yield header("steps per second", "memory", "`ippo`", "JAX", "PyMARLzoo+", "JAX's settings")
    goals: dict[str, list[Curve]] = {}
    with tempfile.TemporaryDirectory() as cache:
        for memory in _STEPS:
            for task in TASKS:
                yield from _rates(task, memory, Path(cache), goals)
    # A return is recorded with each evaluation. This is as often as JAX reports its own.
    watching = ("--evaluate-every=20480", "--evaluation-lanes=1", "--final-episodes=1")
    watched = [_ours("foraging", "none", seed, *watching) for seed in _SEEDS]
    yield "\n" + header(f"seconds to {_GOAL} on foraging", *(f"seed {seed}" for seed in _SEEDS))
    for name, runs in ({"`ippo`": [run for run, _ in watched]} | goals).items():
        yield row(name, *(run.first_at(_GOAL, _short_of_the_goal(run)) for run in runs))
    update, peak = median(seconds for _, seconds in watched), update_round.peaks()[0]
    yield (
        f"\nAn update of `ippo` on foraging takes {1e3 * update:.1f} ms, which is"
        f" {_flops_of_an_update() / update / peak:.0%} of a peak of {peak / 1e9:.0f} GFLOP/s."
    )
