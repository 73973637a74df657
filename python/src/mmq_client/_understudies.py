"""Plays lanes with a policy that sees and acts through a learner's Gymnasium wrappers."""

from __future__ import annotations

import copy
import queue
import threading
from collections.abc import Iterable
from typing import Any, NoReturn

import gymnasium
import numpy as np
from numpy.typing import NDArray

from mmq_client._errors import InputError
from mmq_client._lane_view import Policy, ask
from mmq_client._seat_env import SeatEnv
from mmq_client._tick import Tick

Env = gymnasium.Env[Any, Any]

_OBSERVED, _ACTED, _FAILED = range(3)


class _Dismissed(BaseException):
    """Unwinds a lane's thread through wrappers that may catch Exception."""


class _Lane(Env):
    """Stands in for the seat beneath one copy of the wrappers.

    A wrapper's `step` cannot return before every lane has acted, and may call the one beneath it
    any number of times. So each copy has a thread, which runs only while `resume` waits for it.
    """

    def __init__(self, wrapped: Env, seat: SeatEnv, first: tuple[Any, dict[str, Any]]) -> None:
        self.observation_space, self.action_space = seat.observation_space, seat.action_space
        self.metadata, self.spec = seat.metadata, seat.spec
        self.np_random = seat.np_random.spawn(1)[0]
        self._latest = first
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()
        threading.Thread(target=self._play, args=[copy_onto(self, wrapped)], daemon=True).start()

    def resume(self, value: object) -> tuple[int, Any]:
        """Runs until the wrappers have an observation for the policy or an action for the seat."""
        self._inbox.put(value)
        kind, result = self._outbox.get()
        if kind == _FAILED:
            raise result
        return kind, result

    def dismiss(self) -> None:
        self._inbox.put(_Dismissed)

    def reset(self, *, seed: int | None = None, options: Any = None) -> tuple[Any, dict[str, Any]]:
        return self._latest

    def step(self, action: Any) -> Any:
        result = self._pause(_ACTED, action)
        self._latest = result[0], result[4]
        return result

    def _play(self, wrapped: Env) -> None:
        try:
            self._receive()
            self._loop(wrapped)
        except _Dismissed:
            pass
        except BaseException as error:
            self._outbox.put((_FAILED, error))

    def _loop(self, wrapped: Env) -> NoReturn:
        while True:  # A wrapper may end its episode before the lane's has ended.
            observation, over = wrapped.reset()[0], False
            while not over:
                observation, _, *ends, _ = wrapped.step(self._pause(_OBSERVED, observation))
                over = any(ends)

    def _pause(self, kind: int, value: object) -> Any:
        self._outbox.put((kind, value))
        return self._receive()

    def _receive(self) -> Any:
        if (value := self._inbox.get()) is _Dismissed:
            raise _Dismissed
        return value


def copy_onto(base: object, wrapped: Env) -> Env:
    """The wrappers as they are now, around another environment, with their statistics frozen."""
    try:
        copied = layer = copy.deepcopy(wrapped, {id(wrapped.unwrapped): base})
    except (TypeError, RuntimeError) as error:
        raise InputError(
            f"the wrappers of `wrap` cannot be copied for the evaluation's lanes: {error}."
            " Apply those that only log or record outside `wrap`"
        ) from error
    while isinstance(layer, gymnasium.Wrapper):
        if hasattr(type(layer), "update_running_mean"):
            layer.update_running_mean = False  # type: ignore[attr-defined]
        layer = layer.env
    return copied


class Understudies:
    """One copy of the wrappers for each lane of a round, and one call of the policy for all."""

    def __init__(self, wrapped: Env, seat: SeatEnv, policy: Policy) -> None:
        self._wrapped = wrapped
        self._seat = seat
        self._policy = policy
        self._lanes: dict[int, _Lane] = {}
        self._due: tuple[bool, int, int] | None = None

    def act(self, tick: Tick, rows: Iterable[int]) -> list[NDArray[np.float32]]:
        # After a new round, an error or a refused answer, the copies are of no more use.
        if self._due != (tick.training, tick.round, tick.episode_step):
            self.dismiss()
        self._due = None
        spaces = (self._wrapped.observation_space, self._wrapped.action_space)
        stops = {row: self._show(tick, row) for row in rows}
        while asking := [row for row, (kind, _) in stops.items() if kind == _OBSERVED]:
            masks = None if tick.action_mask is None else tick.action_mask[asking]
            actions = ask(self._policy, spaces, [stops[row][1] for row in asking], masks)
            for row, action in zip(asking, actions, strict=True):
                stops[row] = self._lanes[tick.lanes[row]].resume(action)
        self._due = (tick.training, tick.round, tick.episode_step + 1)
        return [self._seat._encode(action, "the policy's action") for _, action in stops.values()]

    def dismiss(self) -> None:
        while self._lanes:
            self._lanes.popitem()[1].dismiss()

    def _show(self, tick: Tick, row: int) -> tuple[int, Any]:
        observation, info = self._seat._decode(tick, row)
        lane = tick.lanes[row]
        if lane not in self._lanes:
            self._lanes[lane] = _Lane(self._wrapped, self._seat, (observation, info))
        return self._lanes[lane].resume((observation, tick.rewards.item(row), False, False, info))
