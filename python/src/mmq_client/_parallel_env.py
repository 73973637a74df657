"""Every seat of a match as one PettingZoo environment."""

from __future__ import annotations

import copy
import multiprocessing.util
import os
import weakref
from collections.abc import Mapping
from typing import Any

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import NDArray
from pettingzoo import ParallelEnv

from mmq_client._command import find_mmq
from mmq_client._connection import DEFAULT_PATIENCE
from mmq_client._errors import InputError
from mmq_client._lane_view import flat_action, info_of
from mmq_client._picture import FRAMES_PER_SECOND, Window, paint
from mmq_client._records import option_texts, whole_number
from mmq_client._settings import Tls
from mmq_client._spaces import AnySpace
from mmq_client._team import Episode, Recipe, Team
from mmq_client._tick import Tick

Observations = dict[str, Any]
Infos = dict[str, dict[str, Any]]

_RENDER_MODES = ("human", "rgb_array")


def parallel_env(
    address: str | None = None,
    task: str = "dg-v1",
    *,
    max_cycles: int | None = None,
    render_mode: str | None = None,
    token: str | None = None,
    tls: Tls = None,
    patience: float = DEFAULT_PATIENCE,
    **options: object,
) -> TeamEnv:
    """Holds every seat of a new match, as the PettingZoo agents "agent_0", "agent_1" and so on.
    A hosted task keeps its own names and spaces.

    With neither `address` nor MMQ_SERVER, it plays on a private server, which stops when the last
    environment of this process is closed. `options` are the task's, with "_" for "-", and
    `max_cycles` is PettingZoo's name for `episode_length`. The other arguments are `Client`'s.
    """
    if render_mode not in (None, *_RENDER_MODES):
        raise InputError(f'render_mode must be None, "human" or "rgb_array", not {render_mode!r}')
    if max_cycles is not None:
        if any(name.lower().replace("-", "_") == "episode_length" for name in options):
            raise InputError("max_cycles and episode_length mean the same: give only one")
        options["episode-length"] = whole_number("max_cycles", max_cycles)
    if address is None:
        address = os.environ.get("MMQ_SERVER", "").strip() or None
    if address is None:
        if find_mmq() is None:
            raise InputError(
                "no server is named: pass HOST:PORT or set MMQ_SERVER. For a private server, run"
                " `pip install` on the root of mmq's repository, or put a checkout on the PATH"
            )
        tls = False
    return TeamEnv(Recipe(address, token, tls, patience, task, option_texts(options)), render_mode)


class TeamEnv(ParallelEnv[str, Any, Any]):
    """See `parallel_env`.

    A copy, whether by `copy`, `pickle` or `fork`, takes a match of its own when it is first used.
    It stands where the original stood, and after that episode goes on from a random seed:
    vectorising wrappers copy a seeded environment, and expect the copies to differ.
    """

    def __init__(self, recipe: Recipe, render_mode: str | None) -> None:
        self.render_mode = render_mode
        self.agents = []
        self.np_random = np.random.default_rng()
        """For wrappers to draw from. The task's own randomness is on the server."""
        self._recipe = recipe
        self._ticks: list[Tick] = []
        self._team: Team | None = None
        self._inherited: Episode | None = None
        self._reseed = False
        self._closed = False
        self._window = Window() if render_mode == "human" else None
        try:
            team = self._own_team()
            task = team.describe()
            team.start(None)
        except BaseException:
            self.close()
            raise
        self.metadata = {
            "name": task.name,
            "render_modes": list(_RENDER_MODES),
            "render_fps": FRAMES_PER_SECOND,
            "is_parallelizable": True,
        }
        self.max_cycles = task.episode_length
        self._real = {real.agent or f"agent_{i}": real for i, real in enumerate(team.spaces())}
        self.possible_agents = list(self._real)
        self.observation_spaces = {a: real.observation_space for a, real in self._real.items()}
        self.action_spaces = {a: real.action_space for a, real in self._real.items()}
        self._idle = [np.zeros(box.shape, np.float32) for box in task.action_spaces]
        self.state_space: Box[np.float32] = Box(
            np.concatenate([box.low for box in task.observation_spaces]),
            np.concatenate([box.high for box in task.observation_spaces]),
            dtype=np.float32,
        )

    def observation_space(self, agent: str) -> AnySpace:
        return self._real[agent].observation_space

    def action_space(self, agent: str) -> AnySpace:
        return self._real[agent].action_space

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observations, Infos]:
        """Starts the match's next episode, or with a seed the first episode of a new match.

        An unfinished episode is first played out with zeros, so what the n-th episode after a seed
        looks like does not depend on how the earlier ones ended. `options` is ignored.
        """
        if seed is not None:
            seed = whole_number("seed", seed)
        team = self._own_team()
        self.agents, self._ticks, self._inherited = [], [], None
        if seed is not None or self._reseed or not team.in_step():
            team.start(seed)
            self.np_random, self._reseed = np.random.default_rng(seed), False
        self._ticks = team.next_episode()
        self.agents = self._present()
        if self.render_mode == "human":
            self.render()
        return self._observe(self.agents)

    def step(
        self, actions: Mapping[str, Any]
    ) -> tuple[Observations, dict[str, float], dict[str, bool], dict[str, bool], Infos]:
        if not self.agents:
            if actions:
                raise InputError("no episode is under way: call reset")
            # PettingZoo's wrappers step a finished episode with no actions.
            return {}, {}, {}, {}, {}
        checked = self._checked(actions)
        team = self._team_in_episode()
        # Whatever cuts the step short also ends the episode.
        played, self.agents = self.agents, []
        self._ticks = team.step(checked)
        present = self._present()
        told = [agent for agent in self._real if agent in played or agent in present]
        terminated, truncated = self._ticks[0].terminated.item(), self._ticks[0].truncated.item()
        if not (terminated or truncated):
            self.agents = present
        ticks = dict(zip(self._real, self._ticks, strict=True))
        observations, infos = self._observe(told)
        if self.render_mode == "human":
            self.render()
        return (
            observations,
            {agent: ticks[agent].rewards.item() for agent in told},
            {agent: terminated or not (truncated or agent in present) for agent in told},
            dict.fromkeys(told, truncated),
            infos,
        )

    def state(self) -> NDArray[np.float32]:
        """Every seat's latest observation, flattened, one after another."""
        if not self._ticks:
            raise InputError("there is no state yet: call reset")
        return np.concatenate([tick.observations[0] for tick in self._ticks])

    def render(self) -> NDArray[np.uint8] | None:
        """The world as rows of RGB pixels, which the mode "human" shows in a window instead."""
        if self.render_mode is None:
            return None
        if not self._ticks:
            raise InputError("there is nothing to draw: call reset")
        image = paint(self._team_in_episode().draw())
        if self.render_mode != "human":
            return image
        self._window = self._window or Window()
        self._window.show(image)
        return None

    def close(self) -> None:
        """Frees the match. That also happens when the environment is lost, or the program ends."""
        self.agents, self._ticks, self._closed = [], [], True
        if self._team is not None:
            self._team.close()
        if self._window is not None:
            self._window.close()

    def __enter__(self) -> TeamEnv:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {
            "agents": list(self.agents),
            "np_random": copy.deepcopy(self.np_random),
            "_team": None,
            "_window": None,
            "_inherited": self._episode(),
            "_reseed": True,
            # Recipes close the original once they have wrapped it, and copy it afterwards.
            "_closed": False,
        }

    def _episode(self) -> Episode | None:
        if self._inherited or self._team is None or not self._ticks:
            return self._inherited
        return self._team.episode.copy()

    def _own_team(self) -> Team:
        if self._closed:
            raise InputError("the environment is closed")
        if self._team is not None and self._team.process != os.getpid():
            self.__dict__.update(self.__getstate__())
        if self._team is None:
            team = Team(self._recipe)
            # Only Finalize runs when a worker of multiprocessing ends. It could watch `self` too,
            # but would then print an error if Ctrl-C had cut its constructor short.
            weakref.finalize(self, multiprocessing.util.Finalize(None, team.close, exitpriority=0))
            team.open()
            self._team = team
        return self._team

    def _team_in_episode(self) -> Team:
        team = self._own_team()
        if self._inherited is not None:
            team.replay(self._inherited)
            self._inherited = None
        return team

    def _checked(self, actions: Mapping[str, Any]) -> list[NDArray[np.float32]]:
        """The server would refuse a wrong one too, but only once other seats had answered."""
        if not actions.keys() <= self._real.keys():
            raise self._wrong_agents(actions)
        rows = list(self._idle)
        for seat, (agent, real) in enumerate(self._real.items()):
            mask = self._ticks[seat].action_mask
            waits = mask is not None and real.action(rows[seat], mask[0]) is None
            if waits or agent not in self.agents:
                continue
            if agent not in actions:
                raise self._wrong_agents(actions)
            rows[seat] = flat_action(real, actions[agent], f"the action of {agent}")
            if not np.isfinite(rows[seat]).all():
                raise InputError(f"the action of {agent} must be finite, not {rows[seat]}")
        return rows

    def _wrong_agents(self, actions: Mapping[str, Any]) -> InputError:
        return InputError(f"the actions must be those of {self.agents}, not of {list(actions)}")

    def _present(self) -> list[str]:
        return [a for a, tick in zip(self._real, self._ticks, strict=True) if not tick.absent[0]]

    def _observe(self, agents: list[str]) -> tuple[Observations, Infos]:
        observations, infos = {}, {}
        for (agent, real), tick in zip(self._real.items(), self._ticks, strict=True):
            if agent in agents:
                observations[agent] = real.observation(tick.observations[0])
                infos[agent] = info_of(real, tick, 0)
        return observations, infos
