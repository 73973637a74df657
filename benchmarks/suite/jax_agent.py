"""One agent of MMQ in JAX, with the product's defaults for cn-v1."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import jax
import optax
from jax import Array
from jax import numpy as jnp

STATE, ACTION, HIDDEN = 8, 5, 256
BATCH, SAMPLES, CRITIC_STEPS = 100, 15, 10
DISCOUNT, TARGET_RATE, REWARD_SHIFT = 0.99, 0.005, 2
_ADAM = optax.adam(0.001)

Layers = list[tuple[Array, Array]]


def _forward(layers: Layers, values: Array) -> Array:
    for weight, bias in layers[:-1]:
        values = jax.nn.relu(values @ weight + bias)
    weight, bias = layers[-1]
    return values @ weight + bias


def act(actor: Layers, states: Array) -> Array:
    return jnp.tanh(_forward(actor, states))


class Network(NamedTuple):
    layers: Layers
    moments: Any

    @staticmethod
    def start(key: Array, inputs: int, outputs: int) -> "Network":
        shapes = pairwise((inputs, HIDDEN, HIDDEN, outputs))
        layers = [
            (jax.nn.initializers.xavier_uniform()(own, shape), jnp.zeros(shape[1]))
            for own, shape in zip(jax.random.split(key, 3), shapes, strict=True)
        ]
        return Network(layers, _ADAM.init(layers))

    def descend(self, loss: Callable[[Layers], Array]) -> "Network":
        change, moments = _ADAM.update(jax.grad(loss)(self.layers), self.moments)
        return Network(optax.apply_updates(self.layers, change), moments)

    def fit(self, inputs: Array, targets: Array) -> "Network":
        return self.descend(lambda layers: jnp.mean((_forward(layers, inputs) - targets) ** 2))

    def fit_quantile(self, inputs: Array, targets: Array, level: float) -> "Network":
        def pinball(layers: Layers) -> Array:
            error = targets - _forward(layers, inputs)
            return jnp.maximum(level * error, (level - 1) * error).mean()

        return self.descend(pinball)


class Agent(NamedTuple):
    actor: Network
    critic: Network
    low: Network
    high: Network
    reward: Network
    target_actor: Layers
    target_critic: Layers

    @staticmethod
    def start(key: Array) -> "Agent":
        pair = STATE + ACTION
        sizes = ((STATE, ACTION), (pair, 1), (pair, STATE), (pair, STATE), (STATE, 1))
        actor, critic, low, high, reward = (
            Network.start(own, *size)
            for own, size in zip(jax.random.split(key, 5), sizes, strict=True)
        )
        return Agent(actor, critic, low, high, reward, actor.layers, critic.layers)

    def update(self, key: Array, batch: Array) -> "Agent":
        """A row of the batch is a state, an action, a reward and the following state."""
        pair, paid, following = jnp.split(batch, [STATE + ACTION, STATE + ACTION + 1], axis=1)
        state, paid = pair[:, :STATE], paid - REWARD_SHIFT
        low = self.low.fit_quantile(pair, following - state, 0.05)
        high = self.high.fit_quantile(pair, following - state, 0.95)
        reward = self.reward.fit(following, paid)

        least, most = (state + _forward(bound.layers, pair) for bound in (low, high))
        drawn = least + (most - least) * jax.random.uniform(key, (SAMPLES, BATCH, STATE))
        candidates = drawn.reshape(-1, STATE)
        states = jnp.concatenate([following, candidates])
        rewards = jnp.concatenate([paid, _forward(reward.layers, candidates)])
        values = _forward(self.target_critic, jnp.hstack([states, act(self.target_actor, states)]))
        target = (rewards + DISCOUNT * values).reshape(-1, BATCH, 1).max(axis=0)

        critic = jax.lax.fori_loop(0, CRITIC_STEPS, lambda _, q: q.fit(pair, target), self.critic)
        actor = self.actor.descend(
            lambda own: -_forward(critic.layers, jnp.hstack([state, act(own, state)])).mean()
        )
        targets = optax.incremental_update(
            (actor.layers, critic.layers), (self.target_actor, self.target_critic), TARGET_RATE
        )
        return Agent(actor, critic, low, high, reward, *targets)
