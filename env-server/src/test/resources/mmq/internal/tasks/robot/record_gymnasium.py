"""Plays random episodes in Gymnasium and saves them for GymnasiumTest.

Arguments: the environment, its joints in the order of mmq's actions, the output file.
"""

import json
import sys
from pathlib import Path

import gymnasium
import mujoco
import numpy as np

name, joints, out = sys.argv[1:]
options = {"include_cfrc_ext_in_observation": False} if name == "Ant-v5" else {}
env = gymnasium.make(name, **options).unwrapped
driven = [env.model.joint(joint).name for joint in env.model.actuator_trnid[:, 0]]
order = [joints.split().index(joint) for joint in driven]


def state():
    return {"qpos": env.data.qpos.tolist(), "qvel": env.data.qvel.tolist()}


def step(action):
    observation, reward, terminated, _, info = env.step(action[order])
    return state() | {
        "action": action.tolist(),
        "observation": observation.tolist(),
        "reward": float(reward),
        "forward": float(info["x_velocity"] * env.dt),
        "terminated": bool(terminated),
    }


def episode(seed):
    env.reset(seed=seed)
    actions = np.random.default_rng(seed).uniform(-1, 1, (25, len(order)))
    return state() | {"steps": [step(action) for action in actions]}


episodes = [episode(seed) for seed in range(10)]
Path(out).write_text(json.dumps({"mujoco": mujoco.__version__, "episodes": episodes}))
