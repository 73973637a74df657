import json
import pickle
import shutil
import subprocess

import numpy as np
import pytest

from mmq_client import InputError, load_team, read_runs, train
from mmq_client._actors import ACTORS, load_actor
from mmq_client._checkpoint_file import CheckpointFile
from support import MMQ, ROOT, environment
from witness_env import LENGTH, Witness

FIRST_RELEASE = ROOT / "lab/src/test/resources/runs/format-1"
CHECKPOINT = "agent-1/checkpoints/step-300.safetensors"


@pytest.fixture
def run(tmp_path):
    return shutil.copytree(FIRST_RELEASE, tmp_path / "run")


def edit_record(run, change):
    record = json.loads((run / "run.json").read_text())
    change(record)
    (run / "run.json").write_text(json.dumps(record))


def test_a_run_of_the_first_release_scores_as_it_does_in_java(client, new_match):
    team, record = load_team(FIRST_RELEASE), json.loads((FIRST_RELEASE / "run.json").read_text())
    schedule = {name.replace("-", "_"): int(text) for name, text in record["schedule"].items()}
    match = new_match(record["task"], record["task_options"], **schedule | {"steps": 0})
    seats = [client.join(match.id) for _ in team]
    for ticks in zip(*seats, strict=True):
        for seat, tick in zip(seats, ticks, strict=True):
            seat.answer(team[seat.index](tick.observations[tick.goes_on]))
    assert seats[0].result.mean_return == pytest.approx(-56.166347)  # As `mmq evaluate` prints.


@pytest.mark.parametrize("stored", sorted(FIRST_RELEASE.parent.iterdir()), ids=lambda run: run.name)
def test_a_run_of_every_stored_format_opens(stored):
    runs = read_runs(stored)
    if stored.name == "format-2-program":  # It failed before its first checkpoint.
        assert runs.status.tolist() == ["failed"]
        return
    assert runs.mean_return.notna().all()
    for policy in load_team(stored).values():
        assert policy.action_space.contains(policy(policy.observation_space.sample()))


def test_one_observation_a_batch_and_a_pickled_team_agree():
    team = load_team(FIRST_RELEASE)
    batch = np.random.default_rng(0).normal(size=(3, 8))
    copied = pickle.loads(pickle.dumps(team))
    singly = [copied.act({"agent_1": row.tolist()})["agent_1"] for row in batch]
    np.testing.assert_allclose(singly, team[1](batch), atol=1e-6)
    assert (list(team), team.step) == (["agent_0", "agent_1"], 300)


@pytest.mark.parametrize(
    ("observation", "said"), [([0] * 7, "shape"), ([np.nan] * 8, "finite"), ("near", "numbers")]
)
def test_a_wrong_observation_is_named(observation, said):
    with pytest.raises(InputError, match=f"agent_0.*{said}"):
        load_team(FIRST_RELEASE)[0](observation)


def test_a_seat_of_the_users_own_is_left_out(run):
    edit_record(run, lambda record: record["seats"][0].update(learner="mine"))
    team = load_team(run)
    assert list(team.act({"agent_0": np.zeros(8), "agent_1": np.zeros(8)})) == list(team)
    assert list(team) == ["agent_1"]
    with pytest.raises(InputError, match="seat 0 was played by 'mine'"):
        team[0]


@pytest.mark.parametrize(
    "spoil", [lambda b: b[:-9], lambda b: b"", lambda b: b[:-1] + bytes([b[-1] ^ 1])]
)
def test_a_damaged_checkpoint_is_never_played(run, spoil):
    (run / CHECKPOINT).write_bytes(spoil((run / CHECKPOINT).read_bytes()))
    with pytest.raises(InputError, match=f"{CHECKPOINT} is damaged"):
        load_team(run)


def test_it_falls_back_on_an_older_checkpoint_and_says_so(run):
    shutil.copy(run / CHECKPOINT, run / CHECKPOINT.replace("300", "400"))
    with pytest.warns(UserWarning, match="step-400.safetensors is missing.*at step 300"):
        assert load_team(run).step == 300
    with pytest.raises(InputError, match="no checkpoint at step 7; it has 300, 400"):
        load_team(run, step=7)


def test_it_does_not_guess_the_bounds_of_a_task_that_it_does_not_know(run):
    edit_record(run, lambda record: record.update(task="mine-v1"))
    with pytest.raises(InputError, match=r"cannot read .*environment\.json"):
        load_team(run)


@pytest.mark.slow
@pytest.mark.usefixtures("mmq_on_the_path")
@pytest.mark.parametrize("discrete", [False, True])
def test_every_learner_acts_as_it_did_in_the_final_evaluation(tmp_path, discrete):
    listed = subprocess.check_output([MMQ, "learners", "--json"], env=environment())
    learners = [learner["name"] for learner in json.loads(listed)]
    assert ACTORS.keys() <= set(learners)
    if discrete:  # One for each way to act is enough.
        learners = ["idqn", "mmq", "ippo", "random", "mmq-plus", "bql"]
    else:
        learners = [
            name for name in ACTORS if name not in ("tandem", "idqn", "bql", "mappo", "qmix")
        ]
    options = {"warmup": 200, "hidden": 16, "rollout": 100}
    team, observations = replay_final_evaluation(tmp_path, learners, options, discrete)
    if discrete:
        assert team[1](observations["robot 1"], [0, 0, 0, 0]) is None


@pytest.mark.slow
@pytest.mark.usefixtures("mmq_on_the_path")
def test_memory_and_sampled_actions_are_as_they_were_in_the_final_evaluation(tmp_path):
    options = {"memory": "gru", "hidden": 16, "rollout": 50, "evaluation-actions": "sampled"}
    team, _ = replay_final_evaluation(tmp_path, ["ippo"], options, discrete=False)
    with pytest.raises(InputError, match=r"remembers 1 episodes.*reset\(\)"):
        team[0].flat(np.zeros((2, 7)))
    team[0].reset()
    assert team[0].flat(np.zeros((2, 7))).shape == (2, 2)


def test_a_sampled_choice_follows_the_softmax_of_a_described_policy():
    metadata = {
        "action_size": "3",
        "option.evaluation-actions": "sampled",
        "long.policy.format": "1",
        "long.policy.hidden-layers": "0",
        "long.policy.memory": "0",
    }
    tensors = {
        "observation.offset": np.float32([0]),
        "observation.factor": np.float32([1]),
        "policy.output.weight": np.log(np.float32([1, 3, 6])),
        "policy.output.bias": np.float32([0, 0, 0]),
    }
    actor = load_actor(CheckpointFile(FIRST_RELEASE, metadata, tensors), discrete=True)
    choices = actor(np.ones((20_000, 1), np.float32)).argmax(1)
    np.testing.assert_allclose(np.bincount(choices) / len(choices), [0.1, 0.3, 0.6], atol=0.015)
    metadata["long.policy.format"] = "2"
    with pytest.raises(InputError, match="policy of format 2"):
        load_actor(CheckpointFile(FIRST_RELEASE, metadata, tensors), discrete=True)


def replay_final_evaluation(tmp_path, learners, options, discrete):
    """Trains a team, and checks that its loaded policies play as the environment saw them play."""
    episodes, diary = 40, tmp_path / "diary"
    run = train(
        env=Witness,
        env_options={"diary": diary, "agents": len(learners), "discrete": discrete},
        learner=learners,
        learner_options=options,
        steps=400,
        evaluate_every=0,
        evaluation_lanes=1,
        final_episodes=episodes,
        backend="simd",
        out=tmp_path / "run",
        progress=False,
    )
    steps = []
    with diary.open("rb") as file:
        while file.peek(1):
            steps.append(pickle.load(file))
    team = load_team(run)
    for step, (observations, infos, played) in enumerate(steps[-episodes * LENGTH :]):
        if step % LENGTH == 0:
            for policy in team.values():
                policy.reset()
        actions = team.act(observations, infos)
        assert actions.keys() == played.keys()
        for agent, action in actions.items():
            np.testing.assert_allclose(action, played[agent], atol=1e-4, err_msg=repr(team[agent]))
            assert team[agent].action_space.contains(action)
    return team, observations
