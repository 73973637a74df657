"""A few random episodes, to learn what an environment does not say about itself."""

import time
from collections import deque
from collections.abc import Iterator

import numpy as np

from mmq_client import _pb
from mmq_client._host.environment import Environment
from mmq_client._host.episode import Episode
from mmq_client._host.generators import moved
from mmq_client._host.seats import Row

MAX_LENGTH = 100_000
_DEFAULT_LENGTH = 1000
_LONGEST_TRIED = 2000
_SEEDS = (1, 2, 3)
_STEPS_COMPARED = 25
_STEPS_WATCHED = 100
_SLOW_MAKING = 0.25


def offer(environment: Environment, episode_length: int | None) -> _pb.Offer:
    """Also tells the environment how its copies treat each other."""
    warnings = [warning for seat in environment.seats for warning in seat.warnings]
    start = time.perf_counter()
    environment.watch_making()
    if (seconds := time.perf_counter() - start) > _SLOW_MAKING and not environment.reusable:
        warnings.append(
            f"making the environment takes {seconds:.1f} s, and each episode gets a new one; if"
            ' its reset() leaves nothing of earlier episodes, set metadata["reusable"] = True'
        )
    _find_generators(environment, min(episode_length or MAX_LENGTH, _STEPS_WATCHED))
    warnings += _try_seeds(environment, min(episode_length or MAX_LENGTH, _STEPS_COMPARED))
    usual = episode_length
    if episode_length is None:
        episode_length, usual = _lengths(environment, warnings)
    environment.close_used()
    return _pb.Offer(
        seats=[seat.spaces() for seat in environment.seats],
        episode_length=episode_length,
        usual_length=usual,
        versions=environment.versions,
        warnings=warnings,
    )


def _find_generators(environment: Environment, steps: int) -> None:
    """One that reset() draws from counts too, since a step may draw only at some rare event."""
    generators, seed = environment.generators, _SEEDS[2]
    for generator in generators:
        generator.seed(seed)
    before = [generator.fingerprint() for generator in generators]
    deque(_play(environment, seed, steps), 0)
    environment.drawn_in_steps = moved(generators, before)


def _try_seeds(environment: Environment, steps: int) -> list[str]:
    alone = [list(map(_digest, _play(environment, seed, steps))) for seed in _SEEDS[:2]]
    first, second = (_play(environment, seed, steps) for seed in _SEEDS[:2])
    together: list[list[object]] = [[], []]
    for _ in range(steps + 1):
        for seen, moments in zip(together, (first, second), strict=True):
            if episode := next(moments, None):
                seen.append(_digest(episode))
    for moments in (first, second):
        next(moments, None)  # Retires its copy.
    environment.independent = together == alone
    if environment.independent:
        return []
    if environment.reusable:
        return [
            "the environment says that it is reusable, but the same seed and actions gave two"
            " different episodes, so the run will not repeat or resume exactly"
        ]
    again = [list(map(_digest, _play(environment, seed, steps))) for seed in _SEEDS[:2]]
    if again == alone:
        return [
            "copies of the environment share some state, such as a generator, so a seed alone does"
            " not determine an episode, and the run may not repeat or resume exactly"
        ]
    return [
        "the same seed and actions gave two different episodes, so the run will not repeat or"
        " resume exactly; for that, all randomness must come from the seed given to reset()"
    ]


def _lengths(environment: Environment, warnings: list[str]) -> tuple[int, int]:
    """The length at which to cut episodes, and the one to expect."""
    told = environment.limit
    if told is not None and told <= MAX_LENGTH:
        turns = min(MAX_LENGTH, told * (len(environment.seats) if environment.turn_based else 1))
        if turns > _LONGEST_TRIED:
            return turns, turns
        # The environment may count its steps otherwise than we do, and only it knows how.
        *_, last = _play(environment, _SEEDS[0], 2 * turns + 1)
        if (last.truncated and last.steps >= told) or (last.terminated and last.steps > turns):
            return last.steps, last.steps
        return turns, turns
    ends = set()
    for seed in _SEEDS:
        *_, last = _play(environment, seed, _DEFAULT_LENGTH)
        ends.add((last.steps, last.terminated, last.truncated))
        if not (last.terminated or last.truncated):
            break
    if len(ends) == 1 and (last.terminated or last.truncated):
        return last.steps if last.truncated else _DEFAULT_LENGTH, last.steps
    warnings.append(
        f"the environment does not say how long an episode may be, so it is cut after"
        f" {_DEFAULT_LENGTH} steps; --episode-length sets another limit"
    )
    return _DEFAULT_LENGTH, _DEFAULT_LENGTH


def _play(environment: Environment, seed: int, steps: int) -> Iterator[Episode]:
    """Gives the episode at its start and after each step."""
    rng = np.random.default_rng(seed)
    episode = Episode(environment, environment.fresh(), seed)
    episode.require_finite()
    yield episode
    while episode.steps < steps and not (episode.terminated or episode.truncated):
        episode.step(_random_action(environment, episode, rng))
        episode.require_finite()
        yield episode
    environment.retire(episode.copy)


def _random_action(environment: Environment, episode: Episode, rng: np.random.Generator) -> Row:
    values: list[float] = []
    for seat, mask in zip(environment.seats, episode.masks, strict=True):
        if not seat.choices:
            values.extend(rng.uniform(seat.low, seat.high))
            continue
        allowed = np.frombuffer(mask or b"\1" * seat.choices, np.bool_)
        groups = np.split(allowed, np.cumsum(seat.real.groups)[:-1])
        if all(group.any() for group in groups):
            values.extend(rng.choice(np.flatnonzero(group)) for group in groups)
        else:
            values.extend([-1] * len(groups))
    return np.array(values, np.float32)


def _digest(e: Episode) -> object:
    return e.observations.tobytes(), *e.rewards, *e.absent, *e.masks, e.terminated, e.truncated
