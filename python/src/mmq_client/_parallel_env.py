"""Every seat of a match as one PettingZoo environment."""

from __future__ import annotations

import contextlib
import os
import secrets
import weakref
from collections.abc import Mapping
from typing import Any

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import ArrayLike, NDArray
from pettingzoo import ParallelEnv

from mmq_client._client import Client
from mmq_client._connection import DEFAULT_PATIENCE
from mmq_client._errors import InputError, MmqError
from mmq_client._records import Match, whole_number
from mmq_client._seat import Seat, as_actions, share_one_thread
from mmq_client._settings import Tls
from mmq_client._tick import Tick

_ENDLESS = {
    "steps": 10**12,
    "lanes": 1,
    "evaluate_every": 0,
    "final_episodes": 0,
    "checkpoint_every": 0,
    "recorded_episodes": 0,
    # Long enough for a notebook left overnight, and what frees the match of a killed process.
    "deadline_seconds": 24 * 3600,
}

Observations = dict[str, NDArray[np.float32]]
Infos = dict[str, dict[str, Any]]


def parallel_env(
    address: str | None = None,
    task: str = "dg-v1",
    *,
    token: str | None = None,
    tls: Tls = None,
    patience: float = DEFAULT_PATIENCE,
    **options: object,
) -> TeamEnv:
    """Holds every seat of a new match, as the PettingZoo agents "agent_0", "agent_1" and so on.

    `options` are the task's, with "_" for "-". The other arguments are those of `Client`.
    """
    client = Client(address, token=token, tls=tls, patience=patience)
    try:
        return TeamEnv(_Team(client, task, options))
    except BaseException:
        client.close()
        raise


class _Team:
    """What the environment holds on the server, kept apart so that it is freed if that is lost."""

    def __init__(self, client: Client, task: str, options: Mapping[str, object]) -> None:
        self.task = client.describe_task(task, options)
        self.seats: list[Seat] = []
        self._client = client
        self._options = options
        self._match: Match | None = None
        self._process = os.getpid()

    def start(self, seed: int | None) -> None:
        """Moves to a new match."""
        seed = secrets.randbits(63) if seed is None else seed
        self.leave()
        match = self._match = self._client.create_match(
            self.task.name, self._options, resume=False, seed=seed, **_ENDLESS
        )
        try:
            for index in range(len(match.seats)):
                self.seats.append(self._client.join(match.id, index, learner="parallel_env"))
        except BaseException:
            self.leave()
            raise
        share_one_thread(self.seats)

    def exchange(self, actions: list[NDArray[np.float32]]) -> list[Tick]:
        """Answers for every seat, unless there are no actions, and reads the next ticks."""
        for seat, action in zip(self.seats, actions, strict=False):
            seat.answer(action[None] if action.size else action)
        return [next(seat) for seat in self.seats]

    def leave(self) -> None:
        match, self._match = self._match, None
        if match is not None:
            # If this fails the match has gone already, or will at its deadline.
            with contextlib.suppress(MmqError):
                self._client.close_match(match.id, match.key)
        while self.seats:
            self.seats.pop().close()

    def close(self) -> None:
        # A forked child that ends must not take its parent's match along.
        if os.getpid() == self._process:
            self.leave()
            self._client.close()


class TeamEnv(ParallelEnv[str, NDArray[np.float32], ArrayLike]):
    """See `parallel_env`."""

    render_mode = None

    def __init__(self, team: _Team) -> None:
        task = team.task
        self.metadata = {"name": task.name, "render_modes": [], "is_parallelizable": True}
        self.possible_agents = [f"agent_{seat}" for seat in range(len(task.action_spaces))]
        self.agents = []
        self._observation_spaces = dict(
            zip(self.possible_agents, task.observation_spaces, strict=True)
        )
        self._action_spaces = dict(zip(self.possible_agents, task.action_spaces, strict=True))
        self.observation_spaces = dict(self._observation_spaces)
        self.action_spaces = dict(self._action_spaces)
        self._team = team
        self._ticks: list[Tick] = []
        self._close = weakref.finalize(self, team.close)
        team.start(None)

    def observation_space(self, agent: str) -> Box[np.float32]:
        return self._observation_spaces[agent]

    def action_space(self, agent: str) -> Box[np.float32]:
        return self._action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observations, Infos]:
        """Starts the match's next episode, or with a seed the first episode of a new match.

        An unfinished episode is first played out with zeros, so what the n-th episode after a seed
        looks like does not depend on how the earlier ones ended. `options` is ignored.
        """
        if seed is not None:
            seed = whole_number("seed", seed)
        if seed is not None or not self._team.seats:
            self.agents, self._ticks = [], []
            self._team.start(seed)
        while self.agents:
            self.step({agent: np.zeros_like(box.low) for agent, box in self._action_spaces.items()})
        self._exchange([np.empty(0, np.float32) for _ in self._ticks])
        self.agents = list(self.possible_agents)
        return self._observations(), {agent: {} for agent in self.agents}

    def step(
        self, actions: Mapping[str, ArrayLike]
    ) -> tuple[Observations, dict[str, float], dict[str, bool], dict[str, bool], Infos]:
        if not self.agents:
            if actions:
                raise InputError("no episode is under way: call reset")
            # PettingZoo's wrappers step a finished episode with no actions.
            return {}, {}, {}, {}, {}
        agents = self.possible_agents
        if actions.keys() != self._action_spaces.keys():
            raise InputError(f"the actions must be those of {agents}, not of {list(actions)}")
        self._exchange([self._checked(agent, actions[agent]) for agent in agents])
        first = self._ticks[0]
        terminated, truncated = first.terminated.item(), first.truncated.item()
        if terminated or truncated:
            self.agents = []
        return (
            self._observations(),
            {agent: t.rewards.item() for agent, t in zip(agents, self._ticks, strict=True)},
            dict.fromkeys(agents, terminated),
            dict.fromkeys(agents, truncated),
            {agent: {} for agent in agents},
        )

    def render(self) -> None:
        """There is no render mode."""

    def close(self) -> None:
        """Frees the match. That also happens when the environment is lost, or the program ends."""
        self.agents = []
        self._close()

    def _checked(self, agent: str, action: ArrayLike) -> NDArray[np.float32]:
        # The server would refuse it too, but by then the other seats' answers could not be changed.
        array = as_actions(action, self._action_spaces[agent].shape, f"the action of {agent}")
        if not np.isfinite(array).all():
            raise InputError(f"the action of {agent} must be finite, not {array}")
        return array

    def _exchange(self, actions: list[NDArray[np.float32]]) -> None:
        try:
            self._ticks = self._team.exchange(actions)
        except BaseException:
            # The seats may be out of step, after Ctrl-C for one. The next reset makes a new match.
            self.agents, self._ticks = [], []
            self._team.leave()
            raise

    def _observations(self) -> Observations:
        pairs = zip(self.possible_agents, self._ticks, strict=True)
        return {agent: tick.observations[0] for agent, tick in pairs}
