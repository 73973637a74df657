"""An environment that writes down what each agent saw and did."""

import pickle

import numpy as np
from gymnasium.spaces import Box, Dict, Discrete, MultiBinary
from pettingzoo import ParallelEnv

LENGTH = 5


class Witness(ParallelEnv):
    max_cycles = LENGTH

    def __init__(self, diary, agents, discrete):
        self.metadata = {}
        self.possible_agents = [f"robot {i}" for i in range(agents)]
        self.diary, self.discrete = diary, discrete

    def observation_space(self, agent):
        return Dict({"far": Box(-np.inf, np.inf, (2, 2)), "door": Discrete(3, start=1)})

    def action_space(self, agent):
        if self.discrete:
            return Discrete(4, start=-1) if agent != "robot 0" else MultiBinary(2)
        return Box(np.float32([2, -30]), np.float32([3, 10]))

    def reset(self, seed=None, options=None):
        self.rng, self.agents, self.steps = np.random.default_rng(seed), self.possible_agents, 0
        return self._observe()

    def step(self, actions):
        with open(self.diary, "ab") as diary:  # noqa: PTH123
            pickle.dump((*self.shown, dict(actions)), diary)
        self.steps += 1
        rewards = {agent: float(np.sum(actions[agent])) for agent in self.agents}
        never, late = (dict.fromkeys(self.agents, flag) for flag in (False, self.steps == LENGTH))
        observations, infos = self._observe()
        return observations, rewards, never, late, infos

    def _observe(self):
        observations, infos = {}, {}
        for agent in self.agents:
            # Off centre, and now and then far out, so that every part of a scaling matters.
            far = 1 + self.rng.standard_normal((2, 2)) * (8 if self.rng.random() < 0.03 else 0.3)
            observations[agent] = {"far": np.float32(far), "door": self.rng.integers(1, 4)}
            mask = np.ones(4, np.int8)
            mask[self.rng.integers(4)] = 0
            infos[agent] = {"action_mask": mask} if self.discrete else {}
        self.shown = observations, infos
        return self.shown
