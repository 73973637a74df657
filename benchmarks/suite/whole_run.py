"""Whole runs on cn-v1 through real processes, beside MMQ in compiled JAX."""

import json
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

from suite import product, update_round
from suite.jax_settings import Settings, quickest
from suite.navigation import EPISODE_LENGTH, Navigation
from suite.product import Curve, header, row

_JAX = "suite.jax_run"
_SEEDS = (0, 1, 2)
_PAPER = -15.66
_PLUS = ("--learner=mmq-plus", "--lanes=8", "--steps=100000")
_STEPS_PER_UPDATE = 50


class Run(NamedTuple):
    curve: Curve
    megabytes: float = 0

    def cells(self) -> tuple[str, str, str]:
        seconds, scores, _ = self.curve
        return f"{seconds:.1f}", self.curve.first_at(_PAPER, "never"), f"{scores[-1][1]:.1f}"


def _check_same_task(folder: Path) -> None:
    """The peer's world must be cn-v1. This start has contacts and all three rewards."""
    places = np.array([[0.1, 0.0], [-0.1, 0.05], [0.0, 0.0]])
    world = Navigation.at_rest(places[:, None])
    actions = np.random.default_rng(0).uniform(-1, 1, (EPISODE_LENGTH, 2, 5))
    start = {"agents": places[:2].tolist(), "targets": places[2:].tolist()}
    episode = folder / "episode.json"
    episode.write_text(json.dumps({"task": "cn-v1", "start": start, "actions": actions.tolist()}))
    lines = subprocess.check_output([product.MMQ, "simulate", episode]).splitlines()
    for action, expected in zip(actions, map(json.loads, lines), strict=True):
        world, reward = world.step(action[:, None])
        np.testing.assert_allclose(reward, expected["reward"], atol=1e-4)
        np.testing.assert_allclose(world.observe()[:, 0], expected["observations"], atol=1e-4)


def _ours(out: Path, seed: int, *flags: str) -> Run:
    cost = product.train(out, "--task=cn-v1", "--backend=simd", f"--seed={seed}", *flags)
    return Run(product.curve_of(out, cost), cost.megabytes)


def _best_settings(cache: Path) -> Settings:
    """By the time of 600 update rounds."""

    def learning(settings: Settings) -> float:
        evaluations = settings.run(_JAX, cache, 50_000, 100).scores
        return evaluations[-1][0] - evaluations[-4][0]

    return quickest(learning)


def _updates(agent: Path) -> tuple[float, float]:
    """Their number and seconds. A row of metrics has the mean time of those since the last row."""
    rounds, seconds, last = 0.0, 0.0, 0
    for metrics in product.read_csv(agent / "metrics.csv"):
        more, last = (int(metrics["step"]) - last) / _STEPS_PER_UPDATE, int(metrics["step"])
        if metrics["update_ms"]:
            rounds += more
            seconds += more * float(metrics["update_ms"]) / 1000
    return rounds, seconds


def measure(steps: int) -> Iterator[str]:
    yield header("on `cn-v1`", "seed", "seconds", "to the paper's score", "final return")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _check_same_task(folder)
        settings = _best_settings(folder / "cache")
        faithful, peer, plus = list[Run](), list[Run](), list[Run]()
        for seed in _SEEDS:
            faithful.append(_ours(folder / f"mmq-{seed}", seed, f"--steps={steps}"))
            yield row(f"`mmq`, {steps:,} steps", seed, *faithful[-1].cells())
            peer.append(Run(settings.run(_JAX, folder / "cache", steps, seed)))
            yield row(f"MMQ in JAX, {settings}", seed, *peer[-1].cells())
            plus.append(_ours(folder / f"plus-{seed}", seed, *_PLUS))
            yield row("`mmq-plus`, 100,000 steps", seed, *plus[-1].cells())
        rounds, updating = np.mean([_updates(each) for each in folder.glob("mmq-*/agent-*")], 0)
        flops = update_round.flops_of_a_round(folder / "mmq-0/agent-0/checkpoints")
    peak = update_round.peaks()[0]
    ours, theirs, short = (
        fmean(run.curve.seconds for run in runs) for runs in (faithful, peer, plus)
    )
    yield (
        f"\n`mmq` is {theirs / ours:.2f} times as fast as JAX, and `mmq-plus` takes"
        f" {short / theirs:.2f} of JAX's time. An agent of `mmq` spends {updating / ours:.0%} of"
        f" the run in updates. A round takes {1e3 * updating / rounds:.1f} ms, which is"
        f" {flops * rounds / updating / peak:.0%} of a peak of {peak / 1e9:.0f} GFLOP/s. At most,"
        f" an agent of `mmq` has {max(run.megabytes for run in faithful):.0f} MB resident, and"
        f" one of `mmq-plus` {max(run.megabytes for run in plus):.0f} MB."
    )
