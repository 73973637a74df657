"""Step rates of other libraries, with random actions and 25-step episodes like ours."""

import itertools
import os
import sys

import envpool
import grpc
import gymnasium
import numpy as np
from dm_env_rpc.v1 import connection, dm_env_rpc_pb2, tensor_utils
from mpe2 import simple_spread_v4

from suite import product
from suite.navigation import EPISODE_LENGTH
from suite.timing import rate

_POOL = 64


def mpe2() -> float:
    env = simple_spread_v4.parallel_env(N=2, max_cycles=EPISODE_LENGTH, continuous_actions=True)
    env.reset(seed=0)
    actions = itertools.cycle(
        [{name: env.action_space(name).sample() for name in env.agents} for _ in range(_POOL)]
    )

    def advance() -> int:
        env.step(next(actions))
        if not env.agents:
            env.reset()
        return 1

    return rate(advance)


def dm_env_rpc() -> float:
    command = [sys.executable, "-m", "suite.dm_env_rpc_server"]
    with product.first_line_of(command) as address, grpc.insecure_channel(address) as channel:
        link = connection.Connection(channel)
        action = np.zeros(5, np.float32)

        def advance() -> int:
            request = dm_env_rpc_pb2.StepRequest(
                actions={1: tensor_utils.pack_tensor(action)}, requested_observations=[1, 2]
            )
            for tensor in link.send(request).observations.values():
                tensor_utils.unpack_tensor(tensor)
            return 1

        return rate(advance)


def gymnasium_mujoco(name: str) -> float:
    env = gymnasium.make(name, max_episode_steps=EPISODE_LENGTH)
    env.reset(seed=0)
    actions = itertools.cycle([env.action_space.sample() for _ in range(_POOL)])

    def advance() -> int:
        _, _, terminated, truncated, _ = env.step(next(actions))
        if terminated or truncated:
            env.reset()
        return 1

    return rate(advance)


def envpool_mujoco(name: str, lanes: int) -> float:
    env = envpool.make_gymnasium(
        name, num_envs=lanes, num_threads=os.cpu_count(), max_episode_steps=EPISODE_LENGTH
    )
    env.reset()
    shape = (_POOL, lanes, *env.action_space.shape)
    actions = itertools.cycle(np.random.default_rng(0).uniform(-1, 1, shape))

    def advance() -> int:
        # The call after an episode's end only resets it, and is no step.
        return int(np.count_nonzero(env.step(next(actions))[-1]["elapsed_step"]))

    return rate(advance)
