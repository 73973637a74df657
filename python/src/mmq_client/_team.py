"""Every seat of a match, held by one process for a PettingZoo environment."""

from __future__ import annotations

import contextlib
import os
import secrets
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from mmq_client import _pb
from mmq_client._client import Client
from mmq_client._errors import InputError, MmqError
from mmq_client._private_server import private_server
from mmq_client._records import Match, Task
from mmq_client._seat import Seat, share_one_thread
from mmq_client._settings import Tls
from mmq_client._spaces import RealSpaces
from mmq_client._tick import Checkpoint, Tick
from mmq_client._worker import Worker

_ENDLESS = {
    "steps": 10**12,
    "lanes": 1,
    "evaluate_every": 0,
    "final_episodes": 0,
    # One after each episode, from which a copy of the environment reaches the next.
    "checkpoint_every": 1,
    "recorded_episodes": 0,
    # Long enough for a notebook left overnight, and what frees the match of a killed process.
    "deadline_seconds": 24 * 3600,
}

Actions = Sequence[NDArray[np.float32]]


@dataclass(frozen=True)
class Recipe:
    """What it takes to make a team, in any process."""

    address: str | None
    """None for the private server."""
    token: str | None = field(repr=False)
    tls: Tls
    patience: float
    task: str
    options: dict[str, str]


@dataclass(frozen=True)
class Episode:
    """What it takes to play an episode again, in another match."""

    seed: int
    after: Checkpoint | None = None
    actions: list[Actions] = field(default_factory=list)

    def copy(self) -> Episode:
        return replace(self, actions=list(self.actions))


class Team:
    """Steps are played on the caller's thread, for speed. All that opens or closes something is
    left to a worker, where Ctrl-C cannot come between making a match and learning its key.
    """

    def __init__(self, recipe: Recipe) -> None:
        self.process = os.getpid()
        self.episode = Episode(0)
        self._recipe = recipe
        self._worker = Worker()
        self._client: Client | None = None
        self._server: tuple[str | None, str | None] = (recipe.address, recipe.token)
        self._match: Match | None = None
        self._seats: list[Seat] = []
        self._ticks: list[Tick] = []
        self._seated = False
        self._cut_short = False
        self._closed = False

    def open(self) -> None:
        self._worker.start()

    def describe(self) -> Task:
        recipe = self._recipe
        return self._worker.call(lambda: self._connect().describe_task(recipe.task, recipe.options))

    def spaces(self) -> list[RealSpaces]:
        return [seat._real for seat in self._seats]

    def draw(self) -> _pb.DrawResponse:
        return self._worker.call(self._draw)

    def in_step(self) -> bool:
        """Whether there is a match whose seats all stand at the same tick."""
        return self._seated and not self._cut_short

    def start(self, seed: int | None, after: Checkpoint | None = None) -> None:
        """Moves to a new match, whose first ticks the next `exchange` reads."""
        if self._closed:
            raise InputError("the environment is closed")
        episode = Episode(secrets.randbits(63) if seed is None else seed, after)
        self._seated = False
        self._worker.call(lambda: self._start(episode))
        self.episode, self._ticks = episode, []
        self._seated = True

    def replay(self, episode: Episode) -> None:
        self.start(episode.seed, episode.after)
        self.next_episode()
        for actions in episode.actions:
            self.step(actions)

    def next_episode(self) -> list[Tick]:
        """First plays out an unfinished episode with zeros."""
        while self._ticks and self._ticks[0].goes_on[0]:
            self.step([np.zeros(seat.action_space.shape, np.float32) for seat in self._seats])
        if self._ticks:
            self.episode = Episode(self.episode.seed, self._ticks[0].checkpoint)
        return self._exchange([np.empty(0, np.float32) for _ in self._ticks])

    def step(self, actions: Actions) -> list[Tick]:
        """Keeps the arrays."""
        self.episode.actions.append(actions)
        return self._exchange(actions)

    def close(self) -> None:
        """Does nothing in a forked child, which must not take its parent's match along."""
        if os.getpid() != self.process:
            return
        self._seated = False
        done = self._worker.post(self._close)
        waits = not self._closed and self._worker.started
        self._closed = True
        self._worker.post(None)
        # The garbage collector may call this on a worker, which must never wait for one.
        if waits and not isinstance(threading.current_thread(), Worker):
            done.get()

    def _exchange(self, actions: Actions) -> list[Tick]:
        self._cut_short = True
        try:
            for seat, action in zip(self._seats, actions, strict=False):
                seat.answer(action[None] if action.size else action)
            self._ticks = [next(seat) for seat in self._seats]
        except BaseException:
            self._seated = False
            self._worker.post(self._leave)
            raise
        self._cut_short = False
        return self._ticks

    # ---- On the worker

    def _connect(self) -> Client:
        recipe, server = self._recipe, self._server
        if recipe.address is None:
            server = private_server().hold(self)
        if server != self._server:
            self._disconnect()
        if self._client is None:
            address, token = self._server = server
            self._client = Client(address, token=token, tls=recipe.tls, patience=recipe.patience)
        return self._client

    def _start(self, episode: Episode) -> None:
        self._leave()
        client, recipe = self._connect(), self._recipe
        offers = [episode.after] if episode.after else []
        match = self._match = client.create_match(
            recipe.task,
            recipe.options,
            resume=bool(offers),
            metrics=(),
            centralised=False,
            seed=episode.seed,
            **_ENDLESS,
        )
        try:
            for index in range(len(match.seats)):
                seat = client.join(match.id, index, learner="parallel_env", checkpoints=offers)
                self._seats.append(seat)
        except BaseException:
            self._leave()
            raise
        share_one_thread(self._seats)

    def _draw(self) -> _pb.DrawResponse:
        if self._match is None:
            raise InputError("there is nothing to draw: call reset")
        request = _pb.DrawRequest(match_id=self._match.id, match_key=self._match.key)
        return self._connect()._connection.ask("Draw", request, _pb.DrawResponse)

    def _leave(self) -> None:
        if self._cut_short:
            self._abandon_connection()
        match, self._match = self._match, None
        if match is not None:
            # If this fails the match has gone already, or will at its deadline.
            with contextlib.suppress(MmqError):
                (self._client or self._connect()).close_match(match.id, match.key)
        while self._seats:
            self._seats.pop().close()

    def _abandon_connection(self) -> None:
        """Ctrl-C can leave a lock of grpcio's held for ever, so nobody waits for this closing."""
        client, seats = self._client, self._seats
        self._client, self._seats, self._cut_short = None, [], False

        def close() -> None:
            if client is not None:
                client.close()
            seats.clear()

        with contextlib.suppress(RuntimeError):  # No thread starts while the program ends.
            threading.Thread(target=close, name="mmq-closer", daemon=True).start()

    def _disconnect(self) -> None:
        client, self._client = self._client, None
        if client is not None:
            client.close()

    def _close(self) -> None:
        try:
            self._leave()
            self._disconnect()
        finally:
            private_server().release(self)
