"""This host's lanes of one match."""

from array import array

import numpy as np

from mmq_client import _pb
from mmq_client._host.environment import Environment
from mmq_client._host.episode import Episode
from mmq_client._host.film import Film
from mmq_client._tick import FLOAT


class Lanes:
    def __init__(self, environment: Environment, film: Film | None) -> None:
        self.deadline = 0
        self.width = 0
        self._environment = environment
        self._film = film
        self._episodes: dict[int, Episode] = {}

    def reset(self, order: _pb.Reset) -> _pb.Outcome:
        environment = self._environment
        self.deadline, self.width = order.deadline_seconds, len(order.lanes)
        environment.close_used()
        self.release()
        if not environment.independent:
            environment.close_used()  # Closing one later might disturb the next.
        for lane, seed in zip(order.lanes, order.seeds, strict=True):
            if self._film and self._film.wants_more():
                self._episodes[lane] = self._film.start(environment, seed)
            else:
                self._episodes[lane] = Episode(environment, environment.fresh(), seed)
        return self._outcome(order.match, list(self._episodes.values()))

    def step(self, order: _pb.Step) -> _pb.Outcome:
        episodes = [self._episodes[lane] for lane in order.lanes]
        actions = np.frombuffer(order.actions, FLOAT).reshape(len(episodes), -1)
        for episode, joint in zip(episodes, actions, strict=True):
            episode.step(joint)
            if self._film:
                self._film.shoot(episode)
        return self._outcome(order.match, episodes)

    def release(self) -> None:
        for episode in self._episodes.values():
            self._environment.retire(episode.copy)
        self._episodes.clear()

    def _outcome(self, match: int, episodes: list[Episode]) -> _pb.Outcome:
        observations = b"".join([episode.observations.tobytes() for episode in episodes])
        if not np.isfinite(np.frombuffer(observations, np.float32)).all():
            for episode in episodes:
                episode.require_finite()
        outcome = _pb.Outcome(
            match=match,
            observations=observations,
            rewards=array("d", [r for episode in episodes for r in episode.rewards]).tobytes(),
            terminated=bytes([episode.terminated for episode in episodes]),
            truncated=bytes([episode.truncated for episode in episodes]),
        )
        if any(True in episode.absent for episode in episodes):
            outcome.absent = bytes([flag for episode in episodes for flag in episode.absent])
        if any(any(episode.masks) for episode in episodes):
            seats = self._environment.seats
            outcome.action_mask = b"".join(
                mask or b"\1" * seat.choices
                for episode in episodes
                for seat, mask in zip(seats, episode.masks, strict=True)
            )
        return outcome
