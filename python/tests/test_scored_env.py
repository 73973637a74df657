"""A single-agent library's habits, and whether the seat is scored fairly under them."""

import threading

import gymnasium as gym
import numpy as np
import pytest
from gymnasium import wrappers

from mmq_client import InputError, MatchFinished, scored_env, seat_env
from support import NO_EVALUATION, in_background, play, to_centre, wait_until

SHORT = {"steps": 50, "evaluate_every": 25, "evaluation_lanes": 4, "final_episodes": 8}


@pytest.fixture
def sit(server, client, new_match):
    def sit(policy=None, wrap=None, lanes=1, **schedule):
        match = new_match(lanes=lanes, **SHORT | schedule)
        env = scored_env(server, match.id, 0, policy=policy or to_centre(0), wrap=wrap)
        return env, in_background(play, client.join(match.id, 1))

    return sit


def learn(env, steps, policy=lambda _: np.zeros((1, 1), np.float32)):
    """As Stable-Baselines3 does, it resets within the step that ends an episode."""
    observation, _ = env.reset()
    for _ in range(steps):
        observation, _, terminated, truncated, _ = env.step(policy(observation[None])[0])
        if terminated or truncated:
            observation, _ = env.reset()


class Twice(gym.Wrapper):
    def step(self, action):
        result = self.env.step(action)
        return result if any(result[2:4]) else self.env.step(action)


def stack_and_scale(env):
    env = wrappers.TransformObservation(Twice(env), lambda o: 100 * o, None)
    return wrappers.FrameStackObservation(wrappers.TransformAction(env, np.negative, None), 2)


def by_stack(stacks):
    return np.clip(stacks[:, 1, :1] / 20 + stacks[:, 0, :1] / 50, -1, 1)


@pytest.mark.filterwarnings("ignore:the match trains in")
@pytest.mark.parametrize("lanes", [1, 2])
def test_the_policy_plays_through_the_wrappers_in_every_lane(sit, lanes):
    threads = set(threading.enumerate())
    env, mate = sit(by_stack, stack_and_scale, lanes)
    with env:
        learn(env, 100, by_stack)
    rounds = {}
    for tick in mate.result():
        rounds.setdefault((tick.training, tick.round), []).append(tick.observations[:, 0])
    assert {training for training, _ in rounds} == {False, True}
    for positions in rounds.values():
        for step in range(25):
            latest = step - step % 2
            stacks = 100 * np.stack([positions[max(latest - 2, 0)], positions[latest]], 1)
            moved = positions[step] - 0.1 * by_stack(stacks[..., None])[:, 0]
            np.testing.assert_allclose(positions[step + 1], np.clip(moved, -1, 1), atol=1e-5)
    wait_until(lambda: set(threading.enumerate()) <= threads)


def test_evaluation_uses_the_learners_statistics_and_leaves_them_alone(sit):
    given = []

    def policy(observations):
        given.append(observations)
        return np.zeros((len(observations), 1))

    env, mate = sit(policy, wrappers.NormalizeObservation)
    with env:
        learn(env, 50)
        statistics = env.get_wrapper_attr("obs_rms")
        count = statistics.count
    raw = mate.result()[-2].observations
    normalised = (raw - statistics.mean) / np.sqrt(statistics.var + 1e-8)
    np.testing.assert_allclose(given[-1], normalised, rtol=1e-5)
    assert statistics.count == count == pytest.approx(53, abs=0.01)


def test_every_step_arrives_and_the_last_update_is_scored(sit):
    gain = 0

    def policy(observations):
        return gain * to_centre(0)(observations)

    env, mate = sit(policy)
    with env:
        learn(env, 50)
        gain = 1
        with pytest.raises(MatchFinished):
            env.step([0])
    assert np.abs(mate.result()[-1].observations).max() < 1e-6
    assert env.seat.result.episodes == 8


@pytest.mark.parametrize("steps", [10, 25])
def test_a_librarys_own_evaluation_is_refused_and_spends_nothing(sit, client, steps):
    env, _ = sit()
    with env:
        env.reset()
        learn(env, steps)
        with pytest.raises(InputError, match="own evaluation"):
            env.reset()
        assert client.get_match(env.seat.match_id).steps == steps


def test_a_learner_that_crashes_gets_no_score(sit, client):
    env, _ = sit()
    with pytest.raises(ZeroDivisionError), env:
        learn(env, 50)
        raise ZeroDivisionError
    assert client.get_match(env.seat.match_id).state == "running"


def test_mistakes_in_the_wrappers_or_the_policy_are_named(sit):
    def with_a_lock(env):
        env = gym.Wrapper(env)
        env.lock = threading.Lock()
        return env

    with pytest.raises(InputError, match="outside `wrap`"):
        sit(wrap=with_a_lock)
    with pytest.raises(InputError, match="must return"):
        sit(wrap=lambda _: None)
    answers = iter([np.zeros((3, 1))])
    env, _ = sit(lambda o: next(answers, np.zeros((len(o), 1))), gym.Wrapper)
    with env:
        with pytest.raises(InputError, match="4 actions"):
            env.reset()
        learn(env, 50)
    assert env.seat.result.step == 50


@pytest.mark.parametrize("make", [seat_env, scored_env])
@pytest.mark.parametrize("schedule", [SHORT, NO_EVALUATION])
def test_two_seats_in_one_vector_are_refused_at_once(server, new_match, make, schedule):
    match = new_match(lanes=1, **schedule)
    envs = gym.vector.SyncVectorEnv([lambda: make(server, match.id, policy=to_centre(0))] * 2)

    def use():
        envs.reset()
        envs.step(np.zeros((2, 1), np.float32))

    with pytest.raises(InputError, match="two seats"):
        in_background(use).result()
    envs.close()


def test_two_seats_may_have_a_thread_each(server, new_match):
    match = new_match(lanes=1, **SHORT)
    envs = [scored_env(server, match.id, seat, policy=to_centre(seat)) for seat in range(2)]

    def use(env):
        with env:
            learn(env, 50)
        return env.seat.result

    other = in_background(use, envs[1])
    assert use(envs[0]) == other.result()
