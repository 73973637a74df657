"""One lane's episode."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from mmq_client._host.environment import Environment
from mmq_client._host.faults import Fault, brief, raised
from mmq_client._host.kinds import ByAgent, Team
from mmq_client._host.seats import Row, Seat


class _Actions(dict[Hashable, Any]):
    """Has no entry for an agent that waits or has left, but answers if it is asked all the same."""

    seats: Sequence[Seat] = ()

    def __missing__(self, agent: Hashable) -> Any:
        for seat in self.seats:
            if seat.agent == agent:
                return seat.idle_action()
        raise KeyError(agent)


class Episode:
    """Starts when it is made. Its public fields are its part of an Outcome."""

    def __init__(self, environment: Environment, copy: Team, seed: int) -> None:
        self.copy = copy
        self.steps = 0
        self._environment = environment
        self._seats = seats = environment.seats
        self._seed = seed
        self.observations = np.zeros(environment.observations[-1].stop, np.float32)
        self._rows = [self.observations[place] for place in environment.observations]
        self.rewards = [0.0] * len(seats)
        self.terminated = self.truncated = False
        self.absent = [True] * len(seats)
        self.masks: list[bytes | None] = [None] * len(seats)

        environment.place = place = f"at the start of the episode with seed {seed}"
        for generator in environment.generators:
            generator.seed(seed)
        try:
            observations, infos = copy.reset(seed)
            self._keeps_list = bool(copy.present())
            self._read(observations, {}, {}, {}, infos)
        except (Exception, SystemExit) as error:
            raise raised("reset()", error).within(place) from None
        self._states = [generator.save() for generator in environment.drawn_in_steps]

    def step(self, joint: Row) -> None:
        """Plays this lane's part of a Step."""
        environment = self._environment
        self.steps += 1
        environment.place = place = f"in step {self.steps} of the episode with seed {self._seed}"
        actions = _Actions()
        actions.seats = self._seats
        for seat, part, absent in zip(self._seats, environment.actions, self.absent, strict=True):
            if not absent and not (seat.choices and joint[part.start] < 0):
                actions[seat.agent] = seat.real.from_wire(joint[part])
        if self._states:
            for generator, state in zip(environment.drawn_in_steps, self._states, strict=True):
                generator.restore(state)
        try:
            self._read(*self.copy.step(actions))
        except (Exception, SystemExit) as error:
            raise raised("step()", error).within(place) from None
        if self._states:
            self._states = [generator.save() for generator in environment.drawn_in_steps]

    def _read(
        self, observations: ByAgent, rewards: ByAgent, ended: ByAgent, cut: ByAgent, infos: ByAgent
    ) -> None:
        listed = self.copy.present() if self._keeps_list else None
        before = self.absent
        self.absent = absent = []
        out_of_time = []
        for number, seat in enumerate(self._seats):
            agent = seat.agent
            try:
                self.rewards[number] = _reward(rewards.get(agent, 0.0))
                final = _flag(ended.get(agent, False), "terminated")
                late = _flag(cut.get(agent, False), "truncated") and not final
                gone = final or late or (listed is not None and agent not in listed)
                if agent in observations:
                    if not (gone and before[number]):
                        seat.observe(observations[agent], self._rows[number])
                elif before[number] and (self.steps or listed is None):
                    gone = True
                elif not gone:
                    raise Fault("it is in the episode, but has no observation")
                if gone or not seat.choices:
                    self.masks[number] = None
                elif self.copy.waits(agent):
                    self.masks[number] = bytes(seat.choices)
                else:
                    self.masks[number] = seat.mask(observations[agent], infos.get(agent))
            except Fault as fault:
                raise fault.within(seat.name) from None
            absent.append(gone)
            out_of_time.append(late and not before[number])
        if not np.isfinite(self.observations).all():
            self._blame_observation()
        if all(absent):
            if self.steps == 0:
                raise Fault(f"reset() gave no agent an observation: {brief(observations)}")
            self.truncated = any(out_of_time)
            self.terminated = not self.truncated
            # Those who played to the end are not absent, unless it was final for them alone.
            self.absent = [not late for late in out_of_time] if self.truncated else before

    def _blame_observation(self) -> None:
        for seat, row in zip(self._seats, self._rows, strict=True):
            for index in np.flatnonzero(~np.isfinite(row)):
                value = "NaN" if np.isnan(row[index]) else "infinite"
                raise Fault(f"{seat.name}: value {index} of the observation is {value}")


def _reward(given: Any) -> float:
    try:
        reward = given if type(given) is float else float(np.asarray(given).item())
    except (TypeError, ValueError):
        raise Fault(f"the reward must be one number, not {brief(given)}") from None
    if not math.isfinite(reward):
        raise Fault(f"the reward is {'NaN' if math.isnan(reward) else 'infinite'}")
    return reward


def _flag(given: Any, what: str) -> bool:
    try:
        return bool(given)
    except (ValueError, RuntimeError):
        raise Fault(f"{what} must be true or false, not {brief(given)}") from None
