"""Trains Stable-Baselines3's PPO on a public environment, and scores it as mmq scores a team.

    pip install stable-baselines3 mpe2 lbforaging gymnasium-robotics
    python benchmarks/ppo_peer.py spread --steps 200000 --seed 0 --out spread-0.json

PPO has its defaults and plays 8 copies of the environment. All agents share one network, so
observations are padded to one size and end in the agent's number, one-hot. Each agent is paid the
mean of the team's rewards. The score is the mean of the agents' returns in new episodes, under
the deterministic policy. Nothing here uses mmq.
"""

import argparse
import importlib
import json
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np
import torch
from gymnasium import spaces
from numpy.typing import NDArray
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import VecEnv

COPIES = 8
_MAMUJOCO = "gymnasium_robotics.envs.multiagent_mujoco.mamujoco_v1"


def _parallel(module: str, **options: str) -> Callable[[], Any]:
    return lambda: importlib.import_module(module).parallel_env(**options)


def _registered(name: str) -> Callable[[], Any]:
    return lambda: gymnasium.make(name, disable_env_checker=True)


@dataclass(frozen=True)
class Problem:
    """`episodes` is the size of mmq's default final evaluation on it."""

    package: str
    make: Callable[[], Any]
    episodes: int


PROBLEMS = {
    "speaker-listener": Problem("mpe2", _parallel("mpe2.simple_speaker_listener_v4"), 1000),
    "spread": Problem("mpe2", _parallel("mpe2.simple_spread_v4"), 1000),
    "foraging": Problem("lbforaging", _registered("lbforaging:Foraging-8x8-2p-2f-coop-v3"), 800),
    "half-cheetah": Problem(
        "gymnasium-robotics",
        _parallel(_MAMUJOCO, scenario="HalfCheetah", agent_conf="2x3"),
        40,
    ),
    "cart-pole": Problem("gymnasium", _registered("CartPole-v1"), 80),
}


class Team:
    """One copy, with a row for each agent. On these problems all agents end together."""

    def __init__(self, env: Any) -> None:
        self._env = env
        self._names = getattr(env, "possible_agents", None)
        self._tuples = isinstance(env.action_space, spaces.Tuple)
        if self._names:
            seen = [env.observation_space(name) for name in self._names]
            self._actions = [env.action_space(name) for name in self._names]
        elif self._tuples:
            seen, self._actions = list(env.observation_space), list(env.action_space)
        else:
            seen, self._actions = [env.observation_space], [env.action_space]
        self.size = len(seen)
        width = max(map(spaces.flatdim, seen)) + (self.size if self.size > 1 else 0)
        self.observation_space = spaces.Box(-np.inf, np.inf, (width,), np.float32)
        self.action_space = max(self._actions, key=spaces.flatdim)

    def reset(self, seed: int) -> NDArray[np.float32]:
        return self._rows(self._env.reset(seed=seed)[0])

    def step(self, chosen: NDArray[Any]) -> tuple[NDArray[np.float32], float, bool, bool]:
        # As in SuperSuit's padding, a choice that an agent does not have is its first.
        actions = [
            action if isinstance(space, spaces.Box) else int(action) if action < space.n else 0
            for space, action in zip(self._actions, chosen, strict=True)
        ]
        if self._names:
            result = self._env.step(dict(zip(self._names, actions, strict=True)))
        else:
            result = self._env.step(tuple(actions) if self._tuples else actions[0])
        rewards, ended, cut = (self._listed(part) for part in result[1:4])
        reward = float(np.mean(rewards))
        return self._rows(result[0]), reward, bool(np.any(ended)), bool(np.any(cut))

    def _listed(self, part: Any) -> Any:
        if self._names:
            return [part[name] for name in self._names]
        return part if self._tuples else [part]

    def _rows(self, observations: Any) -> NDArray[np.float32]:
        rows = np.zeros((self.size, *self.observation_space.shape), np.float32)
        for row, observation in zip(rows, self._listed(observations), strict=True):
            row[: len(observation)] = observation
        if self.size > 1:
            rows[:, -self.size :] = np.eye(self.size)
        return rows


class Copies(VecEnv):  # type: ignore[misc]
    """Each agent of each copy is one environment to Stable-Baselines3."""

    def __init__(self, teams: list[Team], rng: np.random.Generator) -> None:
        self._teams = teams
        self._rng = rng
        first = teams[0]
        super().__init__(len(teams) * first.size, first.observation_space, first.action_space)

    def reset(self) -> NDArray[np.float32]:
        return np.concatenate([team.reset(_seed(self._rng)) for team in self._teams])

    def step_async(self, actions: NDArray[Any]) -> None:
        self._chosen = np.split(actions, len(self._teams))

    def step_wait(self) -> tuple[Any, Any, Any, list[dict[str, Any]]]:
        observations, rewards, dones, infos = [], [], [], []
        for team, chosen in zip(self._teams, self._chosen, strict=True):
            rows, reward, ended, cut = team.step(chosen)
            last = {"TimeLimit.truncated": cut and not ended}
            infos += [last | {"terminal_observation": row} if ended or cut else {} for row in rows]
            observations.append(team.reset(_seed(self._rng)) if ended or cut else rows)
            rewards += [reward] * team.size
            dones += [ended or cut] * team.size
        return np.concatenate(observations), np.array(rewards, np.float32), np.array(dones), infos

    def get_attr(self, attr_name: str, indices: Any = None) -> list[None]:
        return [None] * int(self.num_envs)  # Only render_mode is asked for.

    def env_is_wrapped(self, wrapper_class: Any, indices: Any = None) -> list[bool]:
        return [False] * int(self.num_envs)

    def set_attr(self, *arguments: Any, **options: Any) -> None:
        raise NotImplementedError

    def env_method(self, *arguments: Any, **options: Any) -> list[Any]:
        raise NotImplementedError

    def close(self) -> None:
        pass


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))


def _score(model: Any, team: Team, seed: int) -> float:
    rows, total, ended, cut = team.reset(seed), 0.0, False, False
    while not (ended or cut):
        rows, reward, ended, cut = team.step(model.predict(rows, deterministic=True)[0])
        total += reward
    return total


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("problem", choices=PROBLEMS)
    parser.add_argument(
        "--steps", type=int, default=200_000, help="of the team; rounded to whole rollouts"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--episodes", type=int, help="for the score; default: as many as mmq plays")
    parser.add_argument("--out", type=Path, help="a JSON file; the result is also printed")
    arguments = parser.parse_args()
    problem = PROBLEMS[arguments.problem]
    torch.set_num_threads(1)

    training, scoring = map(np.random.default_rng, np.random.SeedSequence(arguments.seed).spawn(2))
    teams = [Team(problem.make()) for _ in range(COPIES)]
    model = PPO("MlpPolicy", Copies(teams, training), seed=arguments.seed, device="cpu")
    rollout = COPIES * model.n_steps
    steps = max(1, round(arguments.steps / rollout)) * rollout
    model.learn(steps * teams[0].size)
    returns = [
        _score(model, Team(problem.make()), _seed(scoring))
        for _ in range(arguments.episodes or problem.episodes)
    ]
    packages = ("stable-baselines3", "torch", problem.package)
    result = {
        "problem": arguments.problem,
        "seed": arguments.seed,
        "steps": model.num_timesteps // teams[0].size,
        "episodes": len(returns),
        "mean_return": statistics.fmean(returns),
        "standard_deviation": statistics.pstdev(returns),
        "cpu_seconds": round(time.process_time()),
        "versions": {name: metadata.version(name) for name in packages},
    }
    print(json.dumps(result))
    if arguments.out:
        arguments.out.write_text(json.dumps(result, indent=2) + "\n")


if __name__ == "__main__":
    main()
