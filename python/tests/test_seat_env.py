import numpy as np
import pytest
from gymnasium.utils import env_checker

from mmq_client import InputError, MatchAborted, MatchFinished, seat_env
from support import NO_EVALUATION, in_background, play, to_centre

SHORT = {"steps": 50, "evaluate_every": 25, "evaluation_lanes": 4, "final_episodes": 8}


@pytest.fixture
def sit(server, client, new_match):
    """Seat 0 as an environment, beside a mate who plays by itself."""
    envs = []

    def sit(policy=None, task="dg-v1", options=None, lanes=1, **schedule):
        match = new_match(task, options, lanes=lanes, **schedule)
        envs.append(seat_env(server, match.id, 0, policy=policy))
        seat = client.join(match.id, 1)

        def pushing(observations):
            return np.ones((len(observations), *seat.action_space.shape))

        return envs[-1], in_background(play, seat, None if task == "dg-v1" else pushing), match

    yield sit
    for env in envs:
        env.close()


def episode(env, policy):
    observation, _ = env.reset()
    rewards, over = [], False
    while not over:
        observation, reward, terminated, truncated, _ = env.step(policy(observation[None])[0])
        rewards.append(reward)
        over = terminated or truncated
    return rewards


@pytest.mark.filterwarnings("ignore:.*infinity")
@pytest.mark.parametrize("task", ["dg-v1", "matrix-v1", "cn-v1"])
def test_it_passes_gymnasiums_checker(sit, task):
    env, *_ = sit(task=task, **NO_EVALUATION)
    env_checker.check_env(env, skip_close_check=True)


def test_a_seed_cannot_rewind_a_shared_world(sit):
    env, *_ = sit(**NO_EVALUATION)
    assert env.spec.nondeterministic
    env.spec.nondeterministic = False
    with pytest.raises(AssertionError, match="not equivalent"):
        env_checker.check_step_determinism(env)


def test_the_learner_gets_training_and_the_policy_evaluation(sit, client):
    batches = []

    def policy(observations):
        batches.append(len(observations))
        return to_centre(0)(observations)

    env, mate, match = sit(policy, **SHORT)
    assert batches == []
    rewards = episode(env, to_centre(0)) + episode(env, to_centre(0))
    for _ in range(2):
        with pytest.raises(MatchFinished):
            env.reset()
    assert batches == [4] * 25 * 4
    assert rewards == [t.rewards[0] for t in mate.result() if t.training and t.episode_step]
    assert env.seat.result == client.get_match(match.id).latest_evaluation
    assert env.seat.result.episodes == 8


@pytest.mark.parametrize(("episodes", "ending"), [(2, "close"), (1, "finish"), (0, "finish")])
def test_the_final_evaluation_is_played_without_a_last_reset(sit, client, episodes, ending):
    env, _, match = sit(to_centre(0), **SHORT)
    for _ in range(episodes):
        episode(env, to_centre(0))
    getattr(env, ending)()
    assert client.get_match(match.id).state == "finished"


def test_closing_early_plays_nothing(sit, client):
    env, _, match = sit(to_centre(0), **SHORT)
    episode(env, to_centre(0))
    env.close()
    assert client.get_match(match.id).steps == 25


def test_a_reset_in_mid_episode_lets_the_mate_finish_it(sit):
    env, mate, _ = sit(lambda o: np.full((len(o), 1), 0.25), steps=50, **NO_EVALUATION)
    first = env.reset()[0]
    np.testing.assert_array_equal(env.reset()[0], first)
    env.step([0])
    second = env.reset()[0]
    env.finish()
    ticks = mate.result()
    assert [tick.episode_step for tick in ticks] == [*range(26), *range(26)]
    assert ticks[25].observations[0, 0] == pytest.approx(min(first[0] + 24 * 0.025, 1), abs=1e-6)
    np.testing.assert_array_equal(ticks[26].observations[0], second)


def test_the_policy_plays_the_other_lanes(sit):
    with pytest.warns(UserWarning, match="1 in 3.*--lanes 1"):
        env, mate, _ = sit(lambda o: -np.ones((len(o), 1)), lanes=3, steps=75, **NO_EVALUATION)
    rewards = episode(env, lambda _: [[1]])
    env.close()
    assert mate.result()[-1].observations[:, 0].tolist() == [1, -1, -1]
    assert rewards == [tick.rewards[0] for tick in mate.result()[1:]]


@pytest.mark.filterwarnings("ignore:the match trains in")
def test_lanes_may_end_at_different_times(sit, client):
    if next(task for task in client.list_tasks() if task.name == "ant-v1").unavailable:
        pytest.skip("the server was built without MuJoCo")
    rng = np.random.default_rng(0)

    def flail(observations):
        return rng.choice([-1, 1], (len(observations), 4))

    options = {"reward": "standard", "episode_length": 60}
    env, mate, _ = sit(flail, "ant-v1", options, lanes=4, steps=600, **NO_EVALUATION)
    rewards = []
    with pytest.raises(MatchFinished):
        while True:
            rewards += episode(env, flail)
    ticks = [tick for tick in mate.result() if tick.episode_step]
    assert any(tick.lanes[0] != 0 for tick in ticks), "lane 0 never ended first"
    assert rewards == [tick.rewards[0] for tick in ticks if tick.lanes[0] == 0]


@pytest.mark.parametrize("schedule", [{"lanes": 1}, NO_EVALUATION])
def test_a_missing_policy_is_noticed_before_the_match_starts(server, client, new_match, schedule):
    match = new_match(**schedule)
    _mate = client.join(match.id)
    with pytest.raises(InputError, match=r"policy.*--lanes 1"):
        seat_env(server)
    assert client.get_match(match.id).state == "waiting"


def test_mistakes_lose_nothing(sit):
    answers = iter([np.zeros(4), np.full((4, 1), np.nan)])
    env, *_ = sit(lambda o: next(answers, np.zeros((4, 1))), **SHORT)
    with pytest.raises(InputError, match="call reset"):
        env.step([0])
    for words in (r"policy's actions must have shape \(4, 1\)", "NaN"):
        with pytest.raises(InputError, match=words):
            env.reset()
    start = env.reset()[0]
    for action, words in (([0, 0], "shape"), ([np.nan], "NaN")):
        with pytest.raises(InputError, match=words):
            env.step(action)
    assert env.step([0])[0][0] == start[0]


def test_an_abort_reaches_the_learner(sit, client):
    env, _, match = sit(**NO_EVALUATION)
    env.reset()
    client.close_match(match.id, match.key)
    with pytest.raises(MatchAborted):
        env.step([0])
