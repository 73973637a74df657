"""Each kind of environment behind the interface of PettingZoo's parallel ones."""

import numbers
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from gymnasium import spaces
from pettingzoo import AECEnv
from pettingzoo.utils import conversions

from mmq_client._host.faults import Fault, brief

ByAgent = Mapping[Hashable, Any]

_LIMITS = ("max_cycles", "_max_episode_steps", "max_episode_steps", "max_steps", "episode_limit")
_INNER = ("spec", "aec_env", "env", "_env", "single_agent_env", "unwrapped")
_SEQUENCES = (tuple, list)
_STEP = "observations, rewards, terminations, truncations and infos"


class Team:
    """A parallel environment, and the base of the other kinds."""

    def __init__(self, env: Any) -> None:
        self.env = env
        self.turn_based = isinstance(env, conversions.turn_based_aec_to_parallel_wrapper)

    def agents(self) -> list[Hashable]:
        agents = getattr(self.env, "possible_agents", None)
        if agents is None:
            raise Fault("it has no possible_agents, and mmq must know its seats beforehand")
        return list(agents)

    def spaces(self, agent: Hashable) -> tuple[Any, Any]:
        return self.env.observation_space(agent), self.env.action_space(agent)

    def reset(self, seed: int) -> Sequence[ByAgent]:
        return _dicts(self.env.reset(seed=seed), 2, "reset", "observations and infos")

    def step(self, actions: ByAgent) -> Sequence[ByAgent]:
        return _dicts(self.env.step(actions), 5, "step", _STEP)

    def present(self) -> Sequence[Hashable] | None:
        """The agents that the environment still lists, if it keeps such a list."""
        return getattr(self.env, "agents", None)

    def waits(self, agent: Hashable) -> bool:
        return self.turn_based and agent != self.env.aec_env.agent_selection

    def reusable(self) -> bool:
        """Whether its author says that reset() leaves nothing of earlier episodes."""
        metadata = _peek(self.env, "metadata")
        return isinstance(metadata, Mapping) and bool(metadata.get("reusable"))

    def limit(self) -> int | None:
        """The number of steps in an episode, which has no standard place."""
        holders = [self.env]
        seen: set[int] = set()
        for holder in holders:
            if holder is None or id(holder) in seen or len(seen) > 100:
                continue
            seen.add(id(holder))
            for name in _LIMITS:
                value = _peek(holder, name)
                if isinstance(value, numbers.Integral) and int(value) > 0:
                    return int(value)
            holders.extend(_peek(holder, name) for name in _INNER)
        return None


class _Tuples(Team):
    """A Gymnasium environment with a space for each agent."""

    def __init__(self, env: Any) -> None:
        super().__init__(env)
        self._names: list[Hashable] = [f"agent_{i}" for i in range(len(env.action_space))]

    def agents(self) -> list[Hashable]:
        return self._names

    def spaces(self, agent: Hashable) -> tuple[Any, Any]:
        seat = self._names.index(agent)
        return self.env.observation_space[seat], self.env.action_space[seat]

    def reset(self, seed: int) -> Sequence[ByAgent]:
        observations, info = _parts(self.env.reset(seed=seed), 2, "reset", "observations and info")
        return self._each(observations, "observations"), self._infos(info)

    def step(self, actions: ByAgent) -> Sequence[ByAgent]:
        joint = tuple([actions[name] for name in self._names])
        observations, rewards, ended, cut, info = _parts(self.env.step(joint), 5, "step", _STEP)
        return (
            self._each(observations, "observations"),
            self._shared(rewards, "rewards"),
            self._shared(ended, "terminations"),
            self._shared(cut, "truncations"),
            self._infos(info),
        )

    def present(self) -> None:
        return None

    def _shared(self, values: Any, what: str) -> ByAgent:
        several = isinstance(values, _SEQUENCES)
        if not several and (np.isscalar(values) or getattr(values, "size", None) == 1):
            return dict.fromkeys(self._names, values)
        return self._each(values, what)

    def _each(self, values: Any, what: str) -> ByAgent:
        try:
            return dict(zip(self._names, values, strict=True))
        except (TypeError, ValueError):
            count = len(self._names)
            raise Fault(f"{count} agents need {count} {what}, not {brief(values)}") from None

    def _infos(self, info: Any) -> ByAgent:
        if isinstance(info, _SEQUENCES):
            return self._each(info, "infos")
        if not isinstance(info, dict) or info.get("action_mask") is None:
            return {}
        masks = self._each(info["action_mask"], "action masks")
        return {name: {"action_mask": mask} for name, mask in masks.items()}


class _Single(Team):
    """A plain Gymnasium environment: a team of one."""

    _NAME = "agent_0"

    def agents(self) -> list[Hashable]:
        return [self._NAME]

    def spaces(self, agent: Hashable) -> tuple[Any, Any]:
        return self.env.observation_space, self.env.action_space

    def reset(self, seed: int) -> Sequence[ByAgent]:
        parts = _parts(self.env.reset(seed=seed), 2, "reset", "the observation and info")
        return [{self._NAME: part} for part in parts]

    def step(self, actions: ByAgent) -> Sequence[ByAgent]:
        names = "the observation, the reward, terminated, truncated and info"
        parts = _parts(self.env.step(actions[self._NAME]), 5, "step", names)
        return [{self._NAME: part} for part in parts]

    def present(self) -> None:
        return None


def as_team(env: Any) -> Team:
    if isinstance(env, AECEnv):
        if not hasattr(env, "metadata"):
            env.metadata = {}
        if env.metadata.get("is_parallelizable"):
            return Team(conversions.aec_to_parallel(env))
        return Team(conversions.turn_based_aec_to_parallel(env))
    observations = getattr(env, "observation_space", None)
    actions = getattr(env, "action_space", None)
    if observations is None or actions is None or not hasattr(env, "step"):
        raise Fault(f"it gave {brief(env)}, which is no PettingZoo or Gymnasium environment")
    if callable(actions):
        return Team(env)
    several = (spaces.Tuple, list, tuple)
    both = isinstance(actions, several) and isinstance(observations, several)
    return _Tuples(env) if both and len(actions) == len(observations) else _Single(env)


def _parts(result: Any, count: int, method: str, names: str) -> Sequence[Any]:
    if not isinstance(result, _SEQUENCES) or len(result) != count:
        came = f"{len(result)} values" if isinstance(result, tuple) else brief(result)
        raise Fault(f"{method}() must return {names}, not {came}")
    return result


def _dicts(result: Any, count: int, method: str, names: str) -> Sequence[ByAgent]:
    parts = _parts(result, count, method, names)
    for part in parts:
        if not isinstance(part, dict) and not isinstance(part, Mapping):
            raise Fault(f"{method}() must return {names} as dicts by agent, not {brief(part)}")
    return parts


def _peek(holder: Any, name: str) -> Any:
    try:
        return getattr(holder, name, None)
    except Exception:  # A wrapper may forbid a name, and a property may need a reset first.
        return None
