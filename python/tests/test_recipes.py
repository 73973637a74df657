"""What PettingZoo's users do with an environment: copy it, wrap it and fork."""

import copy
import os
import pickle
import signal
import subprocess
import sys

import numpy as np
import pytest
import supersuit as ss
from pettingzoo.test.state_test import test_parallel_env as check_state

from mmq_client import Client, InputError, MmqError, UnreachableError, parallel_env
from mmq_client._private_server import private_server
from support import environment, open_matches, run_python, wait_until


def rest_of_episode(env):
    """Its observations and rewards, under actions that differ from step to step."""
    rng, seen = np.random.default_rng(0), []
    while env.agents:
        actions = {a: rng.uniform(-1, 1, env.action_space(a).shape) for a in env.agents}
        observations, rewards, *_ = env.step(actions)
        seen.append((observations["agent_0"].tolist(), rewards["agent_0"]))
    return seen


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda e: pickle.loads(pickle.dumps(e))]
)
@pytest.mark.parametrize("episodes", [1, 3])
def test_a_copy_stands_where_the_original_stood(server, duplicate, episodes):
    with parallel_env(server, state_noise=0.1) as env:
        for _ in range(episodes):
            env.reset()
        action = np.zeros(1, np.float32)
        for _ in range(4):
            action += 0.2
            env.step(dict.fromkeys(env.agents, action))
        with duplicate(env) as first, duplicate(first) as second:
            np.testing.assert_array_equal(second.state(), env.state())
            played = rest_of_episode(env)
            assert len(played) == 21
            assert rest_of_episode(first) == rest_of_episode(second) == played
            assert len({e.reset()[0]["agent_0"].tobytes() for e in (env, first, second)}) == 3
        assert len(rest_of_episode(env)) == 25


def test_the_state_is_every_seats_observation(server):
    with parallel_env(server, "cn-v1") as env:
        with pytest.raises(InputError, match="call reset"):
            env.state()
        check_state(env)
        observations = env.reset()[0]
        expected = np.concatenate(list(observations.values()))
        observations["agent_0"][:] = 7
        np.testing.assert_array_equal(env.state(), expected)


def test_max_cycles_is_the_episodes_length(server):
    with parallel_env(server, max_cycles=7, render_mode=None) as env:
        env.reset()
        assert len(rest_of_episode(env)) == env.max_cycles == 7
    with pytest.raises(InputError, match="only one"):
        parallel_env(server, max_cycles=7, episode_length=8)


@pytest.mark.parametrize(
    "wrap",
    [
        ss.clip_actions_v0,
        ss.clip_reward_v0,
        ss.flatten_v0,
        ss.agent_indicator_v0,
        ss.pad_observations_v0,
        ss.pad_action_space_v0,
        ss.normalize_obs_v0,
        lambda env: ss.frame_stack_v1(env, 3),
        lambda env: ss.frame_skip_v0(env, 2),
        lambda env: ss.delay_observations_v0(env, 2),
        lambda env: ss.sticky_actions_v0(env, 0.5),
    ],
)
def test_a_wrapped_environment_can_be_vectorised(server, wrap):
    with parallel_env(server, max_cycles=4) as env:
        env.reset(seed=0)
        vector = ss.concat_vec_envs_v1(ss.pettingzoo_env_to_vec_env_v1(wrap(env)), 2)
    vector.reset()
    infos = [vector.step(np.zeros((4, 1), np.float32))[4] for _ in range(8)][-1]
    vector.close()
    first_copy, second_copy = (infos[seat]["terminal_observation"] for seat in (0, 2))
    assert first_copy in vector.observation_space
    assert first_copy.tolist() != second_copy.tolist()


FORKS = """
import os, sys
import numpy as np, supersuit as ss
from mmq_client import parallel_env

def rest(env):
    return [env.step({a: [1] for a in env.agents})[0]["agent_0"].tolist() for _ in range(25)]

env = parallel_env()
env.reset(seed=1)
expected = rest(env)
for use in (lambda: None, env.close, lambda: sys.exit(rest(env) != expected)):
    env.reset(seed=1)
    if (child := os.fork()) == 0:
        sys.exit(use())
    assert os.waitpid(child, 0)[1] == 0
    assert rest(env) == expected

vector = ss.concat_vec_envs_v1(ss.pettingzoo_env_to_vec_env_v1(env), 2, num_cpus=2)
env.close()
vector.reset()
for _ in range(30):
    vector.step(np.zeros((4, 1), np.float32))
vector.close()
"""


@pytest.mark.parametrize("grpc", [{}, {"GRPC_ENABLE_FORK_SUPPORT": 1}])
def test_a_forked_child_plays_its_own_match(server, client, grpc):
    before = open_matches(client)
    run_python(FORKS, MMQ_SERVER=server, PYTHONWARNINGS="ignore", GRPC_VERBOSITY="NONE", **grpc)
    assert open_matches(client) <= before


@pytest.mark.slow
@pytest.mark.usefixtures("mmq_on_the_path")
def test_a_forked_child_has_its_own_private_server():
    run_python(FORKS, PYTHONWARNINGS="ignore", GRPC_VERBOSITY="NONE")


def is_gone(address):
    try:
        with Client(address, patience=0) as client:
            client.list_tasks()
    except MmqError as error:
        return isinstance(error, UnreachableError)
    return False


@pytest.mark.usefixtures("mmq_on_the_path")
def test_a_private_server_is_shared_guarded_and_stopped_with_its_last_user():
    first, second = parallel_env(), parallel_env(task="cn-v1")
    address = private_server()._address
    with Client(address) as stranger, pytest.raises(MmqError, match="token"):
        stranger.list_tasks()
    first.close()
    second.reset()
    assert len(rest_of_episode(second)) == 25
    assert not is_gone(address)
    del second
    assert is_gone(address)


OWNER = """
import signal, sys, mmq_client
from mmq_client._private_server import private_server
signal.signal(signal.SIGINT, lambda *_: None)
env = mmq_client.parallel_env(patience=0)
for _ in range(2):
    env.reset()
    print(private_server()._address, flush=True)
    sys.stdin.readline()
"""


@pytest.mark.usefixtures("mmq_on_the_path")
def test_a_private_server_outlives_ctrl_c_but_not_its_owner():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", OWNER]
    with subprocess.Popen(command, env=environment(), start_new_session=True, **pipes) as owner:
        address = owner.stdout.readline().strip()
        os.killpg(owner.pid, signal.SIGINT)
        print(file=owner.stdin, flush=True)
        assert owner.stdout.readline().strip() == address
        owner.kill()
    wait_until(lambda: is_gone(address))


def test_without_mmq_it_says_how_to_get_a_server(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match=r"MMQ_SERVER.*pip install"):
        parallel_env()


@pytest.mark.usefixtures("mmq_on_the_path")
def test_a_private_server_that_cannot_start_says_why(monkeypatch):
    monkeypatch.setenv("JAVA_HOME", "/nowhere")
    with pytest.raises(MmqError, match=r"did not start.*/nowhere"):
        parallel_env()
