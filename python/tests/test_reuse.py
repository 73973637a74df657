"""Hosted runs are extended, evaluated and built on like any others."""

import csv
import json
import shutil
import subprocess
import sys

import numpy as np
import pytest
from safetensors.numpy import load_file

from support import MMQ, ROOT, environment

pytestmark = pytest.mark.slow

SCHEDULE = ["--evaluate-every=100", "--checkpoint-every=100", "--final-episodes=20"]


@pytest.fixture
def mmq(tmp_path):
    def run(*words, code=0):
        done = subprocess.run(
            [MMQ, *words],
            cwd=tmp_path,
            env=environment(
                MMQ_PYTHON=sys.executable,
                MMQ_JAVA_OPTIONS="-XX:TieredStopAtLevel=1",
                XDG_STATE_HOME=tmp_path,
            ),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        assert done.returncode == code, done.stderr
        return done

    return run


def final_return(run):
    return (run / "evaluations.csv").read_text().splitlines()[-1].split(",")[1]


def last_actor(run, seat):
    files = (run / f"agent-{seat}/checkpoints").glob("step-*")
    return load_file(max(files, key=lambda file: int(file.stem[5:])))["actor.0.weight"]


def test_a_stored_hosted_run_is_extended_to_the_end_of_an_unbroken_one(mmq, tmp_path):
    run = shutil.copytree(ROOT / "lab/src/test/resources/runs/format-2-hosted", tmp_path / "run")

    assert "--yes" in mmq("resume", "run", "--steps=300", code=2).stderr
    assert json.loads((run / "run.json").read_text())["status"] == "finished"
    mmq("resume", "run", "--steps=300", "--yes")

    bias = load_file(run / "agent-0/checkpoints/step-321.safetensors")["critic.4.bias"]
    assert bias == pytest.approx([0.0495708], abs=1e-5)


def test_a_hosted_team_is_built_on_and_cross_played(mmq, tmp_path):
    shutil.copy(ROOT / "scripts/kills/corridor.py", tmp_path)
    small = ["--learner-option=hidden=8", "--learner-option=warmup=50", "--steps=200"]
    mmq("train", "--env=corridor.py:Corridor", *small, *SCHEDULE, "--out=first")
    team = "--learner=saved:first/agent-0,mmq-plus"
    mmq("train", "--from=first", team, "--steps=200", *SCHEDULE, "--out=second")

    rows = list(csv.reader(mmq("evaluate", "first", "second").stdout.splitlines()))

    first, second = tmp_path / "first", tmp_path / "second"
    assert np.array_equal(last_actor(second, 0), last_actor(first, 0))
    assert not np.array_equal(last_actor(second, 1), last_actor(first, 1))
    # Seat 0 is the same agent in both runs, so only the column matters.
    assert rows[1][1:] == rows[2][1:] == [final_return(first), final_return(second)]
    assert (tmp_path / "cross-play.svg").exists()
