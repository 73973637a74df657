"""Compares ours.json with what rliable makes of the final returns in runs.json."""

import json
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose
from rliable import library, metrics

ours = json.loads(Path("ours.json").read_text())
tasks = json.loads(Path("runs.json").read_text())["mmq"].values()
names = [entry["learner"] for entry in ours["entries"]]


def finals(runs):
    return [run["absolute_metrics"]["return"][0] for run in runs.values()]


returns = np.array([[finals(task[name]) for task in tasks] for name in names]).transpose(0, 2, 1)
low, high = returns.min(axis=(0, 1)), returns.max(axis=(0, 1))
scores = dict(zip(names, (returns - low) / (high - low), strict=True))


def check(estimates, values, ends, slack):
    """The ends come from other random resamples, so they agree only to within `slack`."""
    assert_allclose([estimate["value"] for estimate in estimates], np.ravel(values), atol=1e-12)
    found = [[estimate[end] for estimate in estimates] for end in ("low", "high")]
    assert_allclose(found, np.reshape(ends, (2, -1)), atol=slack, rtol=0)


np.random.seed(0)  # noqa: NPY002 - rliable resamples with NumPy's global generator.
iqm, iqm_ends = library.get_interval_estimates(
    scores, lambda runs: np.array([metrics.aggregate_iqm(runs)]), reps=3000
)
profile, profile_ends = library.create_performance_profile(scores, np.arange(101) / 100, reps=1000)
for entry in ours["entries"]:
    name = entry["learner"]
    check([entry["iqm"]], iqm[name], iqm_ends[name], 0.015)
    # A profile moves in steps of one run in 21.
    check(entry["profile"], profile[name], profile_ends[name], 1.01 / 21)

for pair in ours["pairs"]:
    both = {"pair": (scores[pair["learner"]["learner"]], scores[pair["other"]["learner"]])}
    chance, ends = library.get_interval_estimates(
        both, metrics.probability_of_improvement, reps=1000
    )
    check([pair["probability"]], chance["pair"], ends["pair"], 0.025)
print(f"{len(names)} learners and {len(ours['pairs'])} pairs agree")
