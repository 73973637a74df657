"""A quick environment with what makes resuming hard: chance, masks and episodes of any length."""

from typing import Any

import numpy as np
from gymnasium import spaces
from pettingzoo import ParallelEnv

ByAgent = dict[str, Any]


class Corridor(ParallelEnv[str, Any, int]):
    """Two agents slip along a corridor, and are to meet in it."""

    def __init__(self, cells: int = 9, max_cycles: int = 20) -> None:
        self.metadata = {"name": "corridor"}
        self.possible_agents = ["left", "right"]
        self.cells = cells
        self.max_cycles = max_cycles
        self._observations = spaces.Box(0, cells, (2,), np.float32)
        self._actions = spaces.Discrete(3)

    def observation_space(self, agent: str) -> Any:
        return self._observations

    def action_space(self, agent: str) -> Any:
        return self._actions

    def reset(self, seed: int | None = None, options: Any = None) -> tuple[ByAgent, ByAgent]:
        self._random = np.random.default_rng(seed)
        self._places = self._random.choice(self.cells, 2, replace=False)
        self._steps = 0
        self.agents = list(self.possible_agents)
        return self._seen(), self._infos()

    def step(self, actions: ByAgent) -> tuple[ByAgent, ByAgent, ByAgent, ByAgent, ByAgent]:
        moves = np.array([actions[agent] - 1 for agent in self.agents])
        self._places += moves * (self._random.random(2) > 0.2)
        self._steps += 1
        gap = abs(int(self._places[0] - self._places[1]))
        rewards, met, late = (
            dict.fromkeys(self.agents, value)
            for value in (-gap / self.cells, gap == 0, self._steps == self.max_cycles)
        )
        if gap == 0 or self._steps == self.max_cycles:
            self.agents = []
        return self._seen(), rewards, met, late, self._infos()

    def _seen(self) -> ByAgent:
        places = self._places.astype(np.float32)
        return {"left": places, "right": places[::-1].copy()}

    def _infos(self) -> ByAgent:
        return {
            agent: {"action_mask": np.array([place > 0, 1, place < self.cells - 1], np.int8)}
            for agent, place in zip(self.possible_agents, self._places, strict=True)
        }
