"""A released learner computes the bits that its release does, and continues that release's runs.

Both builds run here, side by side, since pinned values would hold for one kind of processor only.
"""

import csv
import json
import shutil
from dataclasses import dataclass

import pytest
from safetensors.numpy import load_file

from builds import CURRENT, output_of
from teams import option_flags, play

SCHEDULE = [
    *("--steps=1500", "--checkpoint-every=500", "--evaluate-every=500", "--seed=7"),
    *("--evaluation-lanes=4", "--final-episodes=8"),
]
# It has choices, masks, continuous actions, and agents that come and go.
MOTLEY = "python/tests/environments.py:Motley"


@dataclass(frozen=True)
class Case:
    team: str
    task: str
    options: str = ""
    # By `train` and `resume`, with a process for each seat, which costs several times more.
    supervised: bool = False
    # In place of the task's own, of which one round may be longer than the schedule.
    lanes: int | None = None


# A change in one learner alters what the others see. The tasks differ so that they are held too;
# episodes of matrix-v1 terminate.
CASES = [
    Case("mmq,mmq", "cn-v1"),
    Case("mmq,iddpg", "matrix-v1"),
    Case("mmq,hyddpg", "sequential-v1", "model=gaussian"),
    Case("mmq,i2q", "dg-v1", "ensemble=3", supervised=True),
    Case("mmq,i2q-star", "half-cheetah-v1", "reward-input=transition"),
    Case("mmq,random", "tag-v1", "reward-input=observed"),
    Case("mmq-plus,ippo", "cn-v1"),
    Case("mmq-plus,ippo", "dg-v1", "optimistic=true"),
    Case("mmq-plus,ippo", "matrix-v1"),
    Case("mmq-plus,ippo,mmq-plus", MOTLEY),
    Case("ippo,mmq-plus,ippo", MOTLEY),
    Case("tandem,ippo", "cn-v1", "variant=modern"),
    Case("tandem,ippo", "foraging-v1", "memory=gru", lanes=4),
    Case("tandem,tandem,tandem", MOTLEY),
    Case("idqn,bql", "climbing-v1", lanes=4),
    Case("mappo", "foraging-v1", supervised=True, lanes=4),
    Case("qmix", "foraging-v1", supervised=True, lanes=4),
]


def train(build, release, case, run, resume=False):
    """The release says which options the learners are given, and has the environment's source."""
    learners = case.team.split(",")
    env = f"{release.root}/{case.task}" if case.task == MOTLEY else None
    match = [f"--env={env}" if env else f"--task={case.task}", *SCHEDULE, f"--out={run}"]
    match += [f"--lanes={case.lanes}"] if case.lanes else []
    if case.supervised and resume:
        output_of(build.launcher, "resume", run)
    elif case.supervised:
        team = [f"--learner={case.team}", *option_flags(release, learners, case.options)]
        output_of(build.launcher, "train", *match, *team, "--device=cpu")
    else:
        seats = [[f"--learner={it}", *option_flags(release, [it], case.options)] for it in learners]
        play(build, [f"--resume={run}"] if resume else match, build, seats, run, env)


def last_checkpoints(run):
    return [
        max(folder.glob("step-*.safetensors"), key=lambda file: int(file.stem[len("step-") :]))
        for folder in run.glob("agent-*/checkpoints")
    ]


def rows(file):
    with file.open(encoding="utf-8", newline="") as text:
        return list(csv.DictReader(text))


@pytest.fixture(scope="module", params=CASES, ids=lambda case: f"{case.team} {case.task[-15:]}")
def case(request):
    return request.param


@pytest.fixture(scope="module")
def released_run(release, case, tmp_path_factory):
    if not set(case.team.split(",")) <= release.learners.keys():
        pytest.skip("these learners came later")
    run = tmp_path_factory.mktemp("released") / "run"
    train(release, release, case, run)
    return run


def assert_same_end(run, released):
    weights = 0
    for file in last_checkpoints(released):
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


def test_every_released_learner_is_in_a_case_that_the_release_can_play(release):
    teams = [set(case.team.split(",")) for case in CASES]
    played = [team for team in teams if team <= release.learners.keys()]
    assert set().union(*played) == release.learners.keys()


def test_a_new_run_has_the_released_bits(release, case, released_run, tmp_path):
    train(CURRENT, release, case, tmp_path / "run")
    assert_same_end(tmp_path / "run", released_run)


def test_a_run_that_the_release_began_resumes_to_the_same_end(
    release, case, released_run, tmp_path
):
    # As if it had been stopped just before its last checkpoint.
    run = shutil.copytree(released_run, tmp_path / "run")
    for file in last_checkpoints(run):
        file.unlink()
    record = json.loads((run / "run.json").read_text(encoding="utf-8"))
    (run / "run.json").write_text(json.dumps(record | {"status": "interrupted"}), encoding="utf-8")
    first, *_, last = rows(run / "evaluations.csv")

    train(CURRENT, release, case, run, resume=True)

    assert_same_end(run, released_run)
    # The clock shows that it neither started again from step 0, nor left the end as it was.
    assert rows(run / "evaluations.csv")[0] == first
    assert rows(run / "evaluations.csv")[-1] != last
