"""cn-v1 for two agents, all lanes at once, for the peer of the whole-run benchmark."""

from typing import Any, NamedTuple

Array = Any  # Of NumPy or of JAX.

EPISODE_LENGTH = 25
_RADIUS = 0.15
_INSIDE = 0.05 + 0.2 + _RADIUS
_SOFTNESS = 0.001


class Navigation(NamedTuple):
    """Arrays are [agent, lane, value], but for the target, which has no agent."""

    positions: Array
    velocities: Array
    target: Array

    @staticmethod
    def at_rest(places: Array) -> "Navigation":
        """From the places of two agents and the target."""
        return Navigation(places[:2], 0 * places[:2], places[2])

    def observe(self) -> Array:
        own = self.positions
        parts = [self.velocities, own, self.target - own, own[::-1] - own]
        return own.__array_namespace__().concatenate(parts, axis=2)

    def step(self, actions: Array) -> tuple["Navigation", Array]:
        """Gives the next world, and each lane's reward."""
        xp = self.positions.__array_namespace__()
        apart = self.positions - self.positions[::-1]
        distance = xp.maximum(xp.linalg.norm(apart, axis=2, keepdims=True), 1e-12)
        overlap = _SOFTNESS * xp.logaddexp(0, (2 * _RADIUS - distance) / _SOFTNESS)
        force = 5 * (actions[..., 1::2] - actions[..., 2::2]) + 100 * overlap * apart / distance
        velocities = 0.75 * self.velocities + 0.1 * force
        positions = self.positions + 0.1 * velocities
        away = xp.linalg.norm(positions - self.target, axis=2)
        inside = away < _INSIDE
        each = xp.where(inside.all(0), -3 * away.min(0), -1.2 - 0.2 * inside.any(0))
        return Navigation(positions, velocities, self.target), 2 * each
