"""The user's environment: its seats, and copies of it that no episode has touched."""

import contextlib
from collections import deque
from itertools import accumulate, pairwise
from typing import Any

from mmq_client._host.faults import Fault, raised
from mmq_client._host.generators import Generator, global_generators, moved
from mmq_client._host.kinds import Team, as_team
from mmq_client._host.seats import Seat
from mmq_client._host.source import Source

_MAKING_SEED = 0x6D6D71
"""Unusual, so that a constructor which sets a seed of its own is noticed."""


class Environment:
    """Each episode gets a new copy, unless the environment says that it is reusable.

    A used copy may remember its earlier episodes, as lbforaging's does, and too rarely for a trial
    to tell. A run would then neither resume exactly nor be the same on two hosts as on one.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self.generators = global_generators()
        self.drawn_in_steps: list[Generator] = []
        """Each lane gets its own state of these."""
        self.independent = False
        """Whether one copy is known to leave the others alone."""
        self.place = "making the environment"
        """What the user's code is busy with, should it hang."""
        self._spare: deque[Team] = deque()
        self._used: list[Team] = []
        self._latest: object = None
        self._drawn_in_making = self.generators
        first = self.make()
        self.generators = global_generators()  # Making it may have imported PyTorch.
        self._drawn_in_making = self.generators
        self.reusable = first.reusable()
        try:
            self.seats = [Seat(agent, *first.spaces(agent)) for agent in first.agents()]
        except (Exception, SystemExit) as error:
            raise raised("asking for its spaces", error) from None
        if not self.seats:
            raise Fault("it has no agents")
        self.observations = _slices([seat.size for seat in self.seats])
        self.actions = _slices([seat.action_size for seat in self.seats])
        self.turn_based = first.turn_based
        self.limit = first.limit()
        self.versions = source.versions(first.env)
        self.retire(first)

    def make(self, **more: Any) -> Team:
        """Whatever the constructor draws from the global generators is the same in every copy."""
        self.place = "making the environment"
        states = [generator.save() for generator in self._drawn_in_making]
        for generator in self._drawn_in_making:
            generator.seed(_MAKING_SEED)
        try:
            made = self.source.make(**more)
            if made is self._latest and made is not None:
                raise Fault("it gave the same object twice, and each lane needs a new environment")
            self._latest = made
            return as_team(made)
        except (Exception, SystemExit) as error:
            raise raised("making the environment", error) from None
        finally:
            for generator, state in zip(self._drawn_in_making, states, strict=True):
                generator.restore(state)

    def watch_making(self) -> None:
        """Finds the generators that making a copy leaves alone, since guarding one takes time."""
        for generator in self.generators:
            generator.seed(_MAKING_SEED)
        before = [generator.fingerprint() for generator in self.generators]
        self._drawn_in_making = []
        self._spare.append(self.make())
        self._drawn_in_making = moved(self.generators, before)

    def fresh(self) -> Team:
        return self._spare.popleft() if self._spare else self.make()

    def retire(self, copy: Team) -> None:
        (self._spare if self.reusable else self._used).append(copy)

    def close_used(self) -> None:
        while self._used:
            self._close(self._used.pop())

    def prepare(self, wanted: int) -> None:
        """Does a little of the work between episodes, at a time when the agents are thinking."""
        if self.reusable or not self.independent:
            return
        if len(self._spare) < wanted:
            with contextlib.suppress(Fault):  # It will happen again when a lane needs the copy.
                self._spare.append(self.make())
        elif self._used:
            self._close(self._used.pop())

    def close(self) -> None:
        self._used.extend(self._spare)
        self._spare.clear()
        self.close_used()

    def _close(self, copy: Team) -> None:
        self.place = "closing the environment"
        with contextlib.suppress(Exception):  # Its episode is over, and nothing depends on it.
            copy.env.close()


def _slices(sizes: list[int]) -> list[slice]:
    return [slice(*ends) for ends in pairwise([0, *accumulate(sizes)])]
