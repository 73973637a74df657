import contextlib
import json
import subprocess
import sys
import threading

import numpy as np
import pytest
from pettingzoo.test import api_test, parallel_api_test, parallel_seed_test
from pettingzoo.utils import parallel_to_aec

from mmq_client import InputError, MatchAborted, parallel_env
from support import MMQ, environment, wait_until

STILL = {"agent_0": [0], "agent_1": [0]}


@pytest.fixture
def env(server):
    with contextlib.closing(parallel_env(server, "dg-v1")) as env:
        yield env


def start(env, seed=None):
    return env.reset(seed=seed)[0]["agent_0"].tolist()


def test_every_task_passes_pettingzoos_own_tests(server, client, subtests):
    cases = [(task.name, {}) for task in client.list_tasks() if not task.unavailable]
    assert len(cases) >= 10
    cases.append(("tag-v1", {"prey": "external"}))
    if ("ant-v1", {}) in cases:
        cases.append(("ant-v1", {"reward": "standard", "episode_length": 200}))
    for task, options in cases:
        with subtests.test(task, **options):
            with contextlib.closing(parallel_env(server, task, **options)) as env:
                parallel_api_test(env)
                for agent, observation in env.reset()[0].items():
                    assert observation in env.observation_space(agent)
            parallel_seed_test(
                lambda task=task, options=options: parallel_env(server, task, **options)
            )


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_it_converts_to_an_aec_environment(env):
    api_test(parallel_to_aec(env), num_cycles=60)


def test_an_episode_equals_the_one_that_simulate_plays(server, tmp_path):
    actions = np.random.default_rng(0).uniform(-1, 1, (25, 3, 5)).astype(np.float32)
    with contextlib.closing(parallel_env(server, "cn-v1", agents=3)) as env:
        seen = np.array(list(env.reset(seed=5)[0].values()), float)
        places = {"agents": seen[:, 2:4].tolist(), "targets": [list(seen[0, 2:4] + seen[0, 4:6])]}
        script = {"task": "cn-v1", "options": {"agents": 3}, "start": places}
        (tmp_path / "episode.json").write_text(json.dumps(script | {"actions": actions.tolist()}))
        command = [MMQ, "simulate", tmp_path / "episode.json"]
        lines = subprocess.check_output(command, env=environment()).splitlines()
        for action, expected in zip(actions, map(json.loads, lines), strict=True):
            observations, rewards, _, truncated, _ = env.step(
                dict(zip(env.agents, action, strict=True))
            )
            np.testing.assert_allclose(
                list(observations.values()), expected["observations"], atol=1e-4
            )
            assert rewards["agent_2"] == pytest.approx(expected["reward"], abs=1e-4)
            assert truncated["agent_1"] is expected["truncated"]


def test_a_seed_fixes_every_later_episode_however_the_earlier_ended(env):
    cut_short = [start(env, 1), start(env), start(env)]
    played = [start(env, np.int64(1))]
    for _ in range(2):
        while env.agents:
            env.step({"agent_0": [1], "agent_1": [-1]})
        played.append(start(env))
    assert played == cut_short
    assert len({str(s) for s in [*played, start(env, 2)]}) == 4


def test_without_a_seed_environments_differ(server, env):
    with contextlib.closing(parallel_env(server)) as other:
        assert start(env) != start(other)


@pytest.mark.parametrize(
    ("actions", "words"),
    [
        ({"agent_0": [1], "agent_1": [np.inf]}, "agent_1 must be finite"),
        ({"agent_0": [1], "agent_1": [0, 0]}, r"agent_1 must have shape \(1,\)"),
        ({"agent_0": [1], "agent_1": []}, "agent_1 must have shape"),
        ({"agent_0": [1]}, "agent_1"),
        (STILL | {"agent_2": [0]}, "agent_2"),
    ],
)
def test_wrong_actions_leave_the_world_as_it_was(env, actions, words):
    before = start(env)
    with pytest.raises(InputError, match=words):
        env.step(actions)
    assert env.step(STILL)[0]["agent_0"].tolist() == before


def test_wrong_calls_are_named(server, env):
    with pytest.raises(InputError, match="call reset"):
        env.step(STILL)
    with pytest.raises(InputError, match="seed"):
        env.reset(seed=-1)
    with pytest.raises(InputError, match="agents"):
        parallel_env(server, "dg-v1", agnets=3)
    env.close()
    with pytest.raises(InputError, match="closed"):
        env.reset()


def test_reset_replaces_an_aborted_match(client, env):
    first = start(env, 1)
    match = env._team._match
    client.close_match(match.id, match.key)
    with pytest.raises(MatchAborted):
        env.step(STILL)
    assert start(env) != first


@pytest.mark.usefixtures("either_stream")
def test_closing_or_losing_it_frees_its_match_and_threads(server, client):
    def matches():
        return {match.id for match in client.list_matches()}

    before, threads = matches(), set(threading.enumerate())
    closed, lost = parallel_env(server), parallel_env(server)
    for seed in range(3):
        closed.reset(seed=seed)
    assert len(matches() - before) == 2
    closed.close()
    closed.close()
    del lost
    assert matches() <= before
    wait_until(lambda: set(threading.enumerate()) <= threads)


def test_a_program_that_never_closes_ends_quietly_and_frees_its_match(server, client):
    program = """
import mmq_client
env = mmq_client.parallel_env(agents=5)
env.reset()
"""
    env = environment(MMQ_SERVER=server)
    done = subprocess.run([sys.executable, "-c", program], env=env, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert not [match for match in client.list_matches() if len(match.seats) == 5]
