"""How each built-in learner acts in an evaluation, in NumPy."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from mmq_client._checkpoint_file import CheckpointFile

Rows: TypeAlias = NDArray[np.float32]
Actor: TypeAlias = Callable[[Rows], Rows]
"""From flat observations to values in [-1, 1], or to scores of any size for discrete choices."""

_GOLDEN_GAMMA = 0x9E3779B97F4A7C15


class _Paper:
    """The paper's learners squash scores too, so two that are both very large can tie."""

    def __init__(self, file: CheckpointFile, discrete: bool) -> None:
        self._layers = _layers(file)

    def __call__(self, observations: Rows) -> Rows:
        return _tanh(_forward(self._layers, observations))


class _Scaled:
    def __init__(self, file: CheckpointFile, discrete: bool) -> None:
        self._layers = _layers(file)
        self._offset = file.tensors["observation.offset"]
        self._factor = file.tensors["observation.factor"]
        self._discrete = discrete

    def __call__(self, observations: Rows) -> Rows:
        x = (observations - self._offset) * self._factor
        size = np.abs(x)
        x = np.where(size > 4, np.copysign(8 - 16 / np.maximum(size, 4), x), x)
        outputs = _forward(self._layers, x)
        return outputs if self._discrete else _tanh(outputs)


class _Uniform:
    """Goes on with the agent's own SplitMix64 generator."""

    def __init__(self, file: CheckpointFile, discrete: bool) -> None:
        self._state = int(file.metadata["long.evaluation_rng"]) % 2**64
        self._size = int(file.metadata["action_size"])

    def __call__(self, observations: Rows) -> Rows:
        count = len(observations) * self._size
        z = np.arange(1, count + 1, dtype=np.uint64) * np.uint64(_GOLDEN_GAMMA)
        z += np.uint64(self._state)
        self._state = (self._state + count * _GOLDEN_GAMMA) % 2**64
        z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        fractions = ((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53
        return np.asarray(2 * fractions - 1, np.float32).reshape(-1, self._size)


ACTORS: dict[str, Callable[[CheckpointFile, bool], Actor]] = {
    **dict.fromkeys(("mmq", "iddpg", "hyddpg", "i2q", "i2q-star"), _Paper),
    **dict.fromkeys(("mmq-plus", "ippo"), _Scaled),
    "random": _Uniform,
}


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
