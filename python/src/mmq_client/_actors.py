"""How a saved Java agent acts in an evaluation, in NumPy."""

from __future__ import annotations

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from mmq_client._checkpoint_file import CheckpointFile
from mmq_client._errors import InputError

Rows: TypeAlias = NDArray[np.float32]

_GOLDEN_GAMMA = 0x9E3779B97F4A7C15
_POLICY_FORMAT = "long.policy.format"


class Actor:
    """From flat observations to values around [-1, 1], or to scores for discrete choices."""

    def __init__(self, file: CheckpointFile, discrete: bool) -> None:
        self._discrete = discrete
        self._size = int(file.metadata["action_size"])
        self._sampled = file.metadata.get("option.evaluation-actions") == "sampled"
        self._generator = _Generator(int(file.metadata.get("long.evaluation_rng", 0)))

    def __call__(self, observations: Rows) -> Rows:
        raise NotImplementedError

    def reset(self) -> None:
        """Forgets the episodes so far."""

    def _actions(self, outputs: Rows, log_deviation: Rows | None) -> Rows:
        """The best of some scores with Gumbel noise is a sample of their softmax."""
        if not self._sampled:
            return outputs if self._discrete else _tanh(outputs)
        if self._discrete:
            uniform = np.maximum(self._generator.uniform(outputs.size), 1e-300)
            return np.asarray(outputs - np.log(-np.log(uniform)).reshape(outputs.shape), np.float32)
        if log_deviation is None:
            raise InputError("the checkpoint has no deviations to sample its actions with")
        noise = np.reshape([self._generator.gaussian() for _ in range(outputs.size)], outputs.shape)
        return np.asarray(_tanh(outputs) + np.exp(log_deviation) * noise, np.float32)


class _Generator:
    """Goes on with the agent's own SplitMix64 generator."""

    def __init__(self, state: int) -> None:
        self._state = state % 2**64

    def uniform(self, count: int) -> NDArray[np.float64]:
        z = np.arange(1, count + 1, dtype=np.uint64) * np.uint64(_GOLDEN_GAMMA)
        z += np.uint64(self._state)
        self._state = (self._state + count * _GOLDEN_GAMMA) % 2**64
        z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        return np.asarray(((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53, np.float64)

    def gaussian(self) -> float:
        while True:
            x, y = 2 * self.uniform(2) - 1
            if 0 < (square := x * x + y * y) < 1:
                return float(x * math.sqrt(-2 * math.log(square) / square))


class _Described(Actor):
    """The policy of any learner that is built on `mmq.learn.Policy`, whatever its name."""

    def __init__(self, file: CheckpointFile, discrete: bool) -> None:
        super().__init__(file, discrete)
        if (version := file.metadata[_POLICY_FORMAT]) != "1":
            raise InputError(
                f"{file.path} has a policy of format {version}, and this client reads format 1;"
                " upgrade it"
            )
        self._offset = file.tensors["observation.offset"]
        self._factor = file.tensors["observation.factor"]
        self._layers = int(file.metadata["long.policy.hidden-layers"])
        self._memory = int(file.metadata["long.policy.memory"])
        self._weights = {
            name.removeprefix("policy."): tensor
            for name, tensor in file.tensors.items()
            if name.startswith("policy.")
        }
        self._state: Rows | None = None
        self._outputs(self._offset[None])  # So that a missing or misshapen tensor shows at once.
        self.reset()

    def __call__(self, observations: Rows) -> Rows:
        return self._actions(self._outputs(observations), self._weights.get("log_deviation"))

    def reset(self) -> None:
        self._state = None

    def _outputs(self, observations: Rows) -> Rows:
        x = ((observations - self._offset) * self._factor).clip(-10, 10)
        for layer in range(self._layers):
            x = self._linear(f"linear{layer}", x)
            x = (x - x.mean(1, keepdims=True)) / np.sqrt(x.var(1, keepdims=True) + 1e-5)
            x = x * self._weights[f"norm{layer}.weight"] + self._weights[f"norm{layer}.bias"]
            x = np.maximum(x, 0)
        if self._memory:
            x = np.hstack([x, self._remember(x)])
        return self._linear("output", x)[:, : self._size]

    def _remember(self, features: Rows) -> Rows:
        state = self._state
        if state is None:
            state = np.zeros((len(features), self._memory), np.float32)
        elif len(state) != len(features):
            raise InputError(
                f"this policy remembers {len(state)} episodes, one for each row, and was given"
                f" {len(features)}; keep the rows as they were, or call reset() to start new ones"
            )
        x = np.split(self._linear("gru_input", features), 3, axis=1)
        y = np.split(self._linear("gru_state", state), 3, axis=1)
        reset, update = (0.5 + 0.5 * np.tanh((x[i] + y[i]) / 2) for i in range(2))
        state = np.asarray((1 - update) * np.tanh(x[2] + reset * y[2]) + update * state, np.float32)
        self._state = state
        return state

    def _linear(self, name: str, x: Rows) -> Rows:
        bias = self._weights[f"{name}.bias"]
        weight = self._weights[f"{name}.weight"].reshape(len(bias), -1)
        return np.asarray(x @ weight.T + bias, np.float32)


class _Paper(Actor):
    """The paper's learners squash scores too, so two that are both very large can tie."""

    def __init__(self, file: CheckpointFile, discrete: bool) -> None:
        super().__init__(file, discrete)
        self._layers = _layers(file)

    def __call__(self, observations: Rows) -> Rows:
        return _tanh(_forward(self._layers, observations))


class _Scaled(Actor):
    def __init__(self, file: CheckpointFile, discrete: bool) -> None:
        super().__init__(file, discrete)
        self._layers = _layers(file)
        self._offset = file.tensors["observation.offset"]
        self._factor = file.tensors["observation.factor"]
        # Classic ippo learns its deviations as the last biases of a network that is otherwise 0.
        biases = file.tensors.get(f"log_deviation.{2 * len(self._layers) - 2}.bias")
        self._log_deviation = None if biases is None else biases - np.float32(0.5)

    def __call__(self, observations: Rows) -> Rows:
        x = (observations - self._offset) * self._factor
        size = np.abs(x)
        x = np.where(size > 4, np.copysign(8 - 16 / np.maximum(size, 4), x), x)
        return self._actions(_forward(self._layers, x), self._log_deviation)


class _Uniform(Actor):
    def __call__(self, observations: Rows) -> Rows:
        fractions = self._generator.uniform(len(observations) * self._size)
        return np.asarray(2 * fractions - 1, np.float32).reshape(-1, self._size)


ACTORS: dict[str, type[Actor]] = {
    **dict.fromkeys(("mmq", "iddpg", "hyddpg", "i2q", "i2q-star"), _Paper),
    **dict.fromkeys(("mmq-plus", "ippo"), _Scaled),
    **dict.fromkeys(("tandem", "idqn", "bql", "mappo", "qmix"), _Described),
    "random": _Uniform,
}
"""The built-in learners, and how each acts unless its checkpoint describes its policy."""


def can_load(file: CheckpointFile) -> bool:
    return _POLICY_FORMAT in file.metadata or file.metadata.get("learner") in ACTORS


def load_actor(file: CheckpointFile, discrete: bool) -> Actor:
    kind = _Described if _POLICY_FORMAT in file.metadata else ACTORS[file.metadata["learner"]]
    return kind(file, discrete)


def _layers(file: CheckpointFile) -> list[tuple[Rows, Rows]]:
    count = sum(name.startswith("actor.") and name.endswith(".weight") for name in file.tensors)
    names = [f"actor.{2 * layer}" for layer in range(max(1, count))]
    return [(file.tensors[f"{name}.weight"].T, file.tensors[f"{name}.bias"]) for name in names]


def _forward(layers: list[tuple[Rows, Rows]], x: Rows) -> Rows:
    for weight, bias in layers[:-1]:
        x = np.maximum(x @ weight + bias, 0)
    weight, bias = layers[-1]
    return np.asarray(x @ weight + bias, np.float32)


def _tanh(x: Rows) -> Rows:
    return np.asarray(np.tanh(x.astype(np.float64)), np.float32)
