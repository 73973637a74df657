"""A released learner computes the bits that its release does, and continues that release's runs.

Both builds run here, side by side, since pinned values would hold for one kind of processor only.
"""

import contextlib
import csv
import os
import shutil
import signal
import subprocess
import time

import pytest
from safetensors.numpy import load_file

from builds import CURRENT, ENVIRONMENT

STEPS, STOP = 1500, 500
SCHEDULE = (
    f"--steps {STEPS} --checkpoint-every {STOP} --evaluate-every {STOP} --seed 7"
    " --evaluation-lanes 4 --final-episodes 8 --device cpu"
)
# The replay is full before the end, and wraps round.
SMALL = "hidden=24 batch=20 warmup=200 update-every=20 replay=1200"

# Two learners share a run, since starting its JVMs is most of the cost. A change in one alters what
# the other sees. The tasks differ so that they are held too; episodes of matrix-v1 terminate.
CASES = {
    "mmq,mmq": ("cn-v1", ""),
    "mmq,iddpg": ("matrix-v1", ""),
    "mmq,hyddpg": ("sequential-v1", "model=gaussian"),
    "mmq,i2q": ("dg-v1", "ensemble=3"),
    "mmq,i2q-star": ("half-cheetah-v1", "reward-input=transition"),
    "mmq,random": ("tag-v1", "reward-input=observed"),
}


def flags(case):
    task, variant = CASES[case]
    options = [f"--learner-option={option}" for option in f"{SMALL} {variant}".split()]
    return ["--learner", case, "--task", task, *SCHEDULE.split(), *options]


def checkpoints(run, step):
    return sorted(run.glob(f"agent-*/checkpoints/step-{step}.safetensors"))


def rows(file):
    with file.open(encoding="utf-8", newline="") as text:
        return list(csv.DictReader(text))


@pytest.fixture(scope="module", params=CASES)
def case(request):
    return request.param


@pytest.fixture(scope="module")
def released_runs(release, case, tmp_path_factory):
    """The release's whole run, and a copy of its folder from when it was frozen part of the way."""
    folder = tmp_path_factory.mktemp("released")
    whole, part = folder / "whole", folder / "part"
    command = [release.launcher, "train", *flags(case), "--out", whole]
    with (folder / "log").open("w") as log:
        train = subprocess.Popen(
            command, env=ENVIRONMENT, stdout=log, stderr=log, start_new_session=True
        )
    try:
        while train.poll() is None and len(checkpoints(whole, STOP)) < 2:
            time.sleep(0.002)
        assert train.poll() is None, (folder / "log").read_text()
        os.killpg(train.pid, signal.SIGSTOP)
        # A process stops only when its current system call, perhaps a rename, has returned.
        time.sleep(0.2)
        shutil.copytree(whole, part)
        os.killpg(train.pid, signal.SIGCONT)
        assert train.wait(timeout=300) == 0, (folder / "log").read_text()
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(train.pid, signal.SIGKILL)
    assert not checkpoints(part, STEPS), "the run was over before it could be frozen"
    return whole, part


def assert_same_end(run, released):
    weights = 0
    for file in checkpoints(released, STEPS):
        ours = load_file(run / file.relative_to(released))
        for name, tensor in load_file(file).items():
            if name.endswith((".weight", ".bias")):
                weights += 1
                assert name in ours, f"{file.parts[-3]} has no {name}"
                same = ours[name].tobytes() == tensor.tobytes()
                assert same, f"{name} of {file.parts[-3]} differs"
    assert weights > 0
    for file in [released / "evaluations.csv", *released.glob("agent-*/metrics.csv")]:
        theirs, ours = rows(file), rows(run / file.relative_to(released))
        # The clock's columns never repeat, and later releases may add columns.
        for column in theirs[0].keys() - {"seconds", "update_ms"}:
            assert [row.get(column) for row in ours] == [row[column] for row in theirs], (
                f"{column} of {file.relative_to(released)}"
            )


def test_a_new_run_has_the_released_bits(case, released_runs, tmp_path):
    CURRENT.mmq("train", *flags(case), "--out", tmp_path / "run")
    assert_same_end(tmp_path / "run", released_runs[0])


def test_a_run_that_the_release_began_resumes_to_the_same_end(released_runs):
    whole, part = released_runs
    first = rows(part / "evaluations.csv")[0]
    CURRENT.mmq("resume", part)
    assert_same_end(part, whole)
    # Starting again from step 0 would give the same weights, but another time on the clock.
    assert rows(part / "evaluations.csv")[0] == first
