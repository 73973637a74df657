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
        self._agents = [seat.agent for seat in seats]
        self._plain = not environment.turn_based
        self.rewards = [0.0] * len(seats)
        self.terminated = self.truncated = False
        self.absent = [True] * len(seats)
        self.masks: list[bytes | None] = [None] * len(seats)

        environment.place = self._place()
        for generator in environment.generators:
            generator.seed(seed)
        try:
            observations, infos = copy.reset(seed)
            self._keeps_list = bool(copy.present())
            self._read(observations, {}, {}, {}, infos)
        except (Exception, SystemExit) as error:
            raise raised("reset()", error).within(self._place()) from None
        self._states = [generator.save() for generator in environment.drawn_in_steps]

    def step(self, joint: Row) -> None:
        """Plays this lane's part of a Step."""
        environment = self._environment
        self.steps += 1
        environment.place = self._place()
        actions = _Actions()
        actions.seats = self._seats
        for seat, part, absent in zip(self._seats, environment.actions, self.absent, strict=False):
            if not absent and (action := seat.action(joint, part)) is not None:
                actions[seat.agent] = action
        if self._states:
            for generator, state in zip(environment.drawn_in_steps, self._states, strict=True):
                generator.restore(state)
        try:
            result = self.copy.step(actions)
            if not self._read_usual(*result):
                self._read(*result)
        except (Exception, SystemExit) as error:
            raise raised("step()", error).within(self._place()) from None
        if self._states:
            self._states = [generator.save() for generator in environment.drawn_in_steps]

    def require_finite(self) -> None:
        """Left to the caller, who can first look at all its lanes at once."""
        for seat, row in zip(self._seats, self._rows, strict=True):
            for index in np.flatnonzero(~np.isfinite(row)):
                value = "NaN" if np.isnan(row[index]) else "infinite"
                fault = Fault(f"value {index} of the observation is {value}")
                raise fault.within(seat.name).within(self._place())

    def _place(self) -> str:
        moment = f"in step {self.steps}" if self.steps else "at the start"
        return f"{moment} of the episode with seed {self._seed}"

    def _read_usual(
        self, observations: ByAgent, rewards: ByAgent, ended: ByAgent, cut: ByAgent, infos: ByAgent
    ) -> bool:
        """A short way through `_read`, if all agents play on and nothing is wrong."""
        try:
            if not self._plain or True in self.absent or any(ended.values()) or any(cut.values()):
                return False
            if self._keeps_list and self.copy.present() != self._agents:
                return False
            for number, seat in enumerate(self._seats):
                agent = seat.agent
                observation = observations[agent]
                seat.observe(observation, self._rows[number])
                self.rewards[number] = float(rewards[agent])
                if seat.choices:
                    self.masks[number] = seat.mask(observation, infos.get(agent))
        except Exception:
            return False
        return math.isfinite(sum(self.rewards))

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
        if all(absent):
            if self.steps == 0:
                raise Fault(f"reset() gave no agent an observation: {brief(observations)}")
            self.truncated = any(out_of_time)
            self.terminated = not self.truncated
            # Those who played to the end are not absent, unless it was final for them alone.
            self.absent = [not late for late in out_of_time] if self.truncated else before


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
