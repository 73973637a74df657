"""cn-v1 for two agents in numpy, all lanes at once, for the PyTorch baseline."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

EPISODE_LENGTH = 25
_RADIUS = 0.15
_INSIDE = 0.05 + 0.2 + _RADIUS
_SOFTNESS = 0.001


class Navigation:
    """Arrays are [agent, lane, value]."""

    def __init__(self, lanes: int, rng: np.random.Generator) -> None:
        self.positions: Array = rng.uniform(-1, 1, (2, lanes, 2))
        self.target: Array = rng.uniform(-1, 1, (lanes, 2))
        self.velocities: Array = np.zeros((2, lanes, 2))

    def observe(self) -> Array:
        own = self.positions
        return np.concatenate([self.velocities, own, self.target - own, own[::-1] - own], axis=2)

    def step(self, actions: Array) -> Array:
        """Gives each lane's reward."""
        apart = self.positions - self.positions[::-1]
        distance = np.maximum(np.linalg.norm(apart, axis=2, keepdims=True), 1e-12)
        overlap = _SOFTNESS * np.logaddexp(0, (2 * _RADIUS - distance) / _SOFTNESS)
        force = 5 * (actions[..., 1::2] - actions[..., 2::2]) + 100 * overlap * apart / distance
        self.velocities = 0.75 * self.velocities + 0.1 * force
        self.positions = self.positions + 0.1 * self.velocities
        away = np.linalg.norm(self.positions - self.target, axis=2)
        inside = away < _INSIDE
        each: Array = np.where(inside.all(0), -3 * away.min(0), -1.2 - 0.2 * inside.any(0))
        return 2 * each
