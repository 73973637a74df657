"""One seat of independent PPO in JAX, with the networks and the loss of the product's `ippo`.

Arrays have time first and lanes second.
"""

from typing import Any, NamedTuple

import jax
import optax
from jax import Array
from jax import numpy as jnp

from suite.ppo_tasks import CLIP, FINAL_RATE, HIDDEN, MAX_NORM, RATE, Schedule

Network = dict[str, Array]


class Moments(NamedTuple):
    """Of all the values so far."""

    samples: Array
    mean: Array
    variance: Array

    @staticmethod
    def start(*shape: int) -> "Moments":
        return Moments(jnp.zeros(()), jnp.zeros(shape), jnp.ones(shape))

    def including(self, values: Array) -> "Moments":
        added = values.shape[0] * values.shape[1]
        share, gap = added / (self.samples + added), values.mean((0, 1)) - self.mean
        variance = (1 - share) * (self.variance + share * gap**2) + share * values.var((0, 1))
        return Moments(self.samples + added, self.mean + share * gap, variance)


class Rollout(NamedTuple):
    observations: Array
    """Has one more step than the others, for the last value."""
    starts: Array
    """Whether each of those begins an episode."""
    actions: Array
    log_probabilities: Array
    rewards: Array
    truncated: Array


def _network(key: Array, inputs: int, outputs: int, has_memory: bool) -> Network:
    shapes = {"first": (inputs, HIDDEN), "second": (HIDDEN, HIDDEN)}
    if has_memory:
        shapes |= {"gru_input": (HIDDEN, 3 * HIDDEN), "gru_state": (HIDDEN, 3 * HIDDEN)}
    shapes["output"] = (HIDDEN * (1 + has_memory), outputs)
    network = {}
    for part, (name, shape) in zip(jax.random.split(key, len(shapes)), shapes.items(), strict=True):
        scale = {"output": 0.01, "gru_input": 0.7, "gru_state": 0.4}.get(name, 1)
        network[name] = scale * jax.nn.initializers.he_uniform()(part, shape)
        network[f"{name}.bias"] = jnp.zeros(shape[1])
    for name in ("first", "second"):
        network[f"{name}.gain"], network[f"{name}.shift"] = jnp.ones(HIDDEN), jnp.zeros(HIDDEN)
    return network


def _unroll(network: Network, inputs: Array, starts: Array, state: Array) -> tuple[Array, Array]:
    """The outputs at each step, and the memory after each. Without a GRU, memory has no width."""

    def linear(name: str, x: Array) -> Array:
        return x @ network[name] + network[f"{name}.bias"]

    def recur(state: Array, step: tuple[Array, Array]) -> tuple[Array, Array]:
        state = jnp.where(step[1][:, None], 0, state)
        reset, keep, new = jnp.split(step[0], 3, -1)
        own_reset, own_keep, own_new = jnp.split(linear("gru_state", state), 3, -1)
        keep = jax.nn.sigmoid(keep + own_keep)
        new = jnp.tanh(new + jax.nn.sigmoid(reset + own_reset) * own_new)
        state = keep * state + (1 - keep) * new
        return state, state

    x = inputs
    for name in ("first", "second"):
        normal = jax.nn.standardize(linear(name, x))
        x = jax.nn.relu(normal * network[f"{name}.gain"] + network[f"{name}.shift"])
    if "gru_input" not in network:
        return linear("output", x), x[..., :0]
    states = jax.lax.scan(recur, state, (linear("gru_input", x), starts))[1]
    return linear("output", jnp.concatenate([x, states], -1)), states


def _taken(logs: Array, actions: Array) -> Array:
    return (logs * jax.nn.one_hot(actions, logs.shape[-1])).sum(-1)


_ADAM = optax.chain(optax.clip_by_global_norm(MAX_NORM), optax.scale_by_adam())


class Seat(NamedTuple):
    networks: tuple[Network, Network]
    """The actor and the critic."""
    adam: Any
    observations: Moments
    returns: Moments
    memories: tuple[Array, Array]
    """The actor's and the critic's, at the start of the rollout."""

    @staticmethod
    def start(key: Array, inputs: int, choices: int, lanes: int, has_memory: bool) -> "Seat":
        first, second = jax.random.split(key)
        networks = (
            _network(first, inputs, choices, has_memory),
            _network(second, inputs, 1, has_memory),
        )
        blank = jnp.zeros((lanes, HIDDEN * has_memory))
        moments = Moments.start(inputs), Moments.start()
        return Seat(networks, _ADAM.init(networks), *moments, (blank, blank))

    def _standard(self, observations: Array) -> Array:
        seen = self.observations
        return (observations - seen.mean) * jax.lax.rsqrt(seen.variance + 0.01)

    def act(
        self, key: Array, observations: Array, starts: Array, memory: Array
    ) -> tuple[Array, Array, Array]:
        """One tick's actions, their log probabilities, and the new memory."""
        inputs = self._standard(observations)[None]
        outputs, memories = _unroll(self.networks[0], inputs, starts[None], memory)
        actions = jax.random.categorical(key, outputs[0])
        return actions, _taken(jax.nn.log_softmax(outputs[0]), actions), memories[0]

    def update(
        self, key: Array, rollout: Rollout, memory: Array, schedule: Schedule, progress: Array
    ) -> "Seat":
        """`memory` is the actor's after the rollout."""
        inputs = self._standard(rollout.observations)
        scaled, memories = _unroll(self.networks[1], inputs, rollout.starts, self.memories[1])
        values = scaled[..., 0] * jnp.sqrt(self.returns.variance) + self.returns.mean
        discounts = schedule.discount * ~rollout.starts[1:]
        # At a time limit the step's own value stands for that of the last observation.
        ahead = discounts * values[1:] + schedule.discount * rollout.truncated * values[:-1]
        errors = rollout.rewards + ahead - values[:-1]

        def back(later: Array, step: tuple[Array, Array]) -> tuple[Array, Array]:
            advantage = step[0] + schedule.gae_lambda * step[1] * later
            return advantage, advantage

        advantages = jax.lax.scan(back, 0 * errors[0], (errors, discounts), reverse=True)[1]
        returns = self.returns.including(advantages + values[:-1])
        targets = (advantages + values[:-1] - returns.mean) / jnp.sqrt(returns.variance + 1e-12)
        advantages = (advantages - advantages.mean()) / (advantages.std() + 1e-12)
        steps = (inputs[:-1], rollout.starts[:-1], *rollout[2:4], advantages, targets)
        first = self.memories
        if not memory.size:
            # Without memory a minibatch takes single steps, and not whole lanes.
            steps = jax.tree.map(lambda x: x.reshape(1, -1, *x.shape[2:]), steps)
            first = (jnp.zeros((advantages.size, 0)),) * 2
        share = 1 - progress * (1 - FINAL_RATE)

        def loss(networks: tuple[Network, Network], lanes: Array) -> Array:
            inputs, starts, actions, before, advantages, targets = (x[:, lanes] for x in steps)
            logs = jax.nn.log_softmax(_unroll(networks[0], inputs, starts, first[0][lanes])[0])
            values = _unroll(networks[1], inputs, starts, first[1][lanes])[0][..., 0]
            ratios = jnp.exp(_taken(logs, actions) - before)
            gains = jnp.minimum(ratios * advantages, ratios.clip(1 - CLIP, 1 + CLIP) * advantages)
            entropies = -(jnp.exp(logs) * logs).sum(-1)
            bonus = schedule.entropy * share * entropies
            return jnp.mean(0.5 * (values - targets) ** 2 - gains - bonus)

        def descend(learnt: tuple[Any, Any], lanes: Array) -> tuple[tuple[Any, Any], None]:
            moves, adam = _ADAM.update(jax.grad(loss)(learnt[0], lanes), learnt[1])
            return (jax.tree.map(lambda x, m: x - RATE * share * m, learnt[0], moves), adam), None

        order = jax.vmap(lambda part: jax.random.permutation(part, len(first[0])))(
            jax.random.split(key, schedule.epochs)
        ).reshape(schedule.epochs * schedule.minibatches, -1)
        networks, adam = jax.lax.scan(descend, (self.networks, self.adam), order)[0]
        seen = self.observations.including(rollout.observations[:-1])
        return Seat(networks, adam, seen, returns, (memory, memories[-2]))
