"""A Java agent's checkpoint, read with the safetensors library, acts as that agent does."""

import csv

import numpy as np
import pytest
from safetensors.numpy import load_file

from mmq_client import Client
from support import in_background, play, running

STEPS, SEED, EPISODES = 500, 11, 100


def load_actor(file):
    tensors = load_file(file)
    layers = (0, 2, 4)

    def actor(x):
        for layer in layers:
            x = x @ tensors[f"actor.{layer}.weight"].T + tensors[f"actor.{layer}.bias"]
            x = np.tanh(x) if layer == layers[-1] else np.maximum(x, 0)
        return x

    return actor


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A run of Java's MMQ in seat 0, and all that a Python mate saw from seat 1."""
    folder = tmp_path_factory.mktemp("train") / "run"
    flags = (
        f"--task dg-v1 --learner mmq,external --steps {STEPS} --seed {SEED}"
        f" --final-episodes {EPISODES} --learner-option warmup=400 --learner-option hidden=32"
        " --backend simd"
    )
    with running("train", *flags.split(), "--out", folder, prefix="MMQ_SERVER=") as (mmq, address):
        with Client(address) as client:
            ticks = play(client.join())
        assert mmq.wait() == 0
    return folder, ticks, load_actor(folder / f"agent-0/checkpoints/step-{STEPS}.safetensors")


def action_errors(ticks, actor):
    """In dg-v1 every seat sees all positions, and an action moves one by a tenth of itself."""
    before = np.concatenate([tick.observations for tick in ticks[:-1]])
    after = np.concatenate([tick.observations for tick in ticks[1:]])
    off_the_wall = np.abs(after[:, 0]) < 1
    assert off_the_wall.sum() > 200
    return np.abs(10 * (after - before)[:, 0] - actor(before)[:, 0])[off_the_wall]


def test_it_gives_the_actions_that_java_took_after_training(run):
    _, ticks, actor = run
    assert action_errors(ticks[-26:], actor).max() < 1e-5
    assert action_errors(ticks[:26], actor).max() > 1e-2, "training changed nothing"


def test_it_repeats_the_runs_final_evaluation(run, client, new_match):
    folder, _, actor = run
    match = new_match(steps=0, seed=SEED, final_episodes=EPISODES)
    seat = client.join(match.id, 0)
    mate = in_background(play, client.join(match.id, 1))
    play(seat, actor), mate.result()
    *_, final = csv.DictReader((folder / "evaluations.csv").read_text().splitlines())
    assert seat.result.mean_return == pytest.approx(float(final["mean_return"]), abs=1e-4)
