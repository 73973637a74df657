"""Finds a run's saved agents."""

from __future__ import annotations

import operator
import re
import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from gymnasium.spaces import Box

from mmq_client._actors import ACTORS
from mmq_client._checkpoint_file import CheckpointFile, Damaged, read_checkpoint
from mmq_client._errors import InputError
from mmq_client._host.faults import Fault
from mmq_client._records import whole_number
from mmq_client._run_folder import (
    Folder,
    as_folder,
    read_record,
    read_versioned,
    schedule_number,
)
from mmq_client._saved_policy import SavedPolicy
from mmq_client._spaces import RealSpaces

_ENVIRONMENT_FORMAT = 1
# The first release recorded no spaces. In all its tasks actions lie in [-1, 1].
_FIRST_TASKS = re.compile(
    r"(ant|cn|cn-mixed-agents|cn-more-penalty|cn-two-targets|dg|half-cheetah|matrix"
    r"|predator-prey|sequential|spread|tag)-v1"
)


class NoPolicy(InputError, KeyError):
    __str__ = InputError.__str__  # KeyError's would put it in quotes.


class SavedTeam(Mapping[str, SavedPolicy]):
    """The policies by their agents' names, or by seat number. See `load_team`."""

    def __init__(self, step: int, seats: Mapping[str, SavedPolicy | str]) -> None:
        self.step = step
        self._seats = dict(seats)
        """A policy, or why there is none."""

    def act(
        self, observations: Mapping[Any, Any], infos: Mapping[Any, Any] | None = None
    ) -> dict[Any, Any]:
        """PettingZoo's actions for its observations, and for the masks in its infos.

        It leaves out an agent that has no saved policy, or whose mask allows nothing.
        """
        actions = {}
        for agent, observation in observations.items():
            if str(agent) not in self._seats:
                raise NoPolicy(self._unknown(agent))
            if str(agent) in self:
                own = isinstance(observation, dict) and observation.get("action_mask") is not None
                info = None if own or infos is None else infos.get(agent)
                mask = info.get("action_mask") if isinstance(info, dict) else None
                actions[agent] = self[str(agent)](observation, mask)
        return {agent: action for agent, action in actions.items() if action is not None}

    def __getitem__(self, agent: Hashable) -> SavedPolicy:
        if isinstance(agent, int | np.integer) and 0 <= operator.index(agent) < len(self._seats):
            agent = list(self._seats)[operator.index(agent)]
        found = self._seats.get(str(agent))
        if not isinstance(found, SavedPolicy):
            raise NoPolicy(found or self._unknown(agent))
        return found

    def __iter__(self) -> Iterator[str]:
        return (agent for agent, seat in self._seats.items() if isinstance(seat, SavedPolicy))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        seats = ", ".join(f"{agent}: {policy.learner}" for agent, policy in self.items())
        return f"<SavedTeam at step {self.step}; {seats}>"

    def _unknown(self, agent: object) -> str:
        return f"the team has no agent {agent!r}; it has {', '.join(self._seats)}"


def load_team(run: Folder, step: int | None = None) -> SavedTeam:
    """The policies of a run's built-in learners, which act in NumPy as they do in an evaluation.

    It takes the newest sound checkpoint that the seats share, or the one at `step`. It runs nothing
    that the folder names, and needs neither a server nor Java.
    """
    folder = as_folder(run)
    record = read_record(folder)
    learners = [_learner(seat) for seat in record["seats"]]
    known = [seat for seat, learner in enumerate(learners) if learner in ACTORS]
    if not known:
        raise InputError(f"{folder}: {_no_policy(0, learners[0])}")
    if step is None:
        step, files = _newest(folder, record, known)
    else:
        step = whole_number("step", step)
        files = _at(folder, record, known, step)
    try:
        seats: dict[str, SavedPolicy | str] = {
            real.agent: SavedPolicy(files[seat], real)
            if seat in files
            else _no_policy(seat, learner)
            for seat, (learner, real) in enumerate(
                zip(learners, _spaces(folder, record, files), strict=True)
            )
        }
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AssertionError, Fault) as error:
        raise InputError(
            f"the checkpoints and environment.json in {folder} do not fit its run.json: {error!r}"
        ) from error
    return SavedTeam(step, seats)


def _learner(seat: dict[str, Any]) -> str:
    frozen = seat["learner"] == "saved"
    return str(seat["options"].get("learner") if frozen else seat["learner"])


def _no_policy(seat: int, learner: str) -> str:
    return (
        f"seat {seat} was played by {learner!r}, and only built-in learners can be loaded"
        f" ({', '.join(ACTORS)})"
    )


def _steps(folder: Path, seats: Sequence[int]) -> list[int]:
    """Newest first."""
    files = (f for seat in seats for f in folder.glob(f"agent-{seat}/checkpoints/step-*"))
    named = (re.fullmatch(r"step-([1-9]\d{0,17})\.safetensors", file.name) for file in files)
    return sorted({int(parts[1]) for parts in named if parts}, reverse=True)


def _newest(
    folder: Path, record: dict[str, Any], seats: Sequence[int]
) -> tuple[int, dict[int, CheckpointFile]]:
    faults = []
    for step in _steps(folder, seats):
        try:
            files = _at(folder, record, seats, step)
        except Damaged as fault:
            faults.append(str(fault))
            continue
        finished = record["status"] == "finished"
        if not faults and finished and step < schedule_number(folder, record, "steps"):
            faults.append(f"the last checkpoint of {folder} is missing")
        if faults:
            warnings.warn(f"{faults[0]}; taking the checkpoint at step {step}", stacklevel=3)
        return step, files
    if not faults:
        raise InputError(f"{folder} has no checkpoint to play")
    raise InputError(f"the seats in {folder} share no sound checkpoint: {'; '.join(faults[:4])}")


def _at(
    folder: Path, record: dict[str, Any], seats: Sequence[int], step: int
) -> dict[int, CheckpointFile]:
    if step not in (kept := _steps(folder, seats)):
        listed = ", ".join(map(str, reversed(kept))) or "none"
        raise InputError(f"{folder} has no checkpoint at step {step}; it has {listed}")
    files = {}
    for seat in seats:
        file = read_checkpoint(folder / f"agent-{seat}/checkpoints/step-{step}.safetensors")
        if file.metadata.get("step") != str(step):
            raise Damaged(f"{file.path} is damaged: it is not from the step in its name")
        files[seat] = file
    return files


def _spaces(
    folder: Path, record: dict[str, Any], files: Mapping[int, CheckpointFile]
) -> list[RealSpaces]:
    described = folder / "environment.json"
    if described.exists() or not _FIRST_TASKS.fullmatch(record["task"]):
        agents = read_versioned(described, _ENVIRONMENT_FORMAT)["agents"]
        return [RealSpaces.of_record(agent) for agent in agents]
    spaces = []
    for seat in range(len(record["seats"])):
        sizes = files[seat].metadata if seat in files else {}
        observation = Box(-np.inf, np.inf, (int(sizes.get("observation_size", 1)),))
        action = Box(-1, 1, (int(sizes.get("action_size", 1)),))
        spaces.append(RealSpaces(observation, action, f"agent_{seat}"))
    return spaces
