"""A whole run of MMQ on cn-v1 in compiled JAX: the peer of the whole-run benchmark.

    python -m suite.jax_run STEPS SEED

It has the product's schedule and evaluations, and saves nothing. All that lies between two
evaluations is one compiled call, the world included. Each evaluation prints its step and return.
It uses as many devices as JAX has; suite.jax_settings chooses them.
"""

import sys
from typing import Any

import jax
from jax import Array
from jax import numpy as jnp

from suite.jax_agent import ACTION, BATCH, STATE, Agent, Layers, act
from suite.navigation import EPISODE_LENGTH, Navigation

WARMUP, LANES, EVALUATE_EVERY, REPLAY = 20_000, 2, 10_000, 550_000
_ROUND = LANES * EPISODE_LENGTH
_act_together = jax.vmap(act)


def _world(key: Array, lanes: int) -> Navigation:
    return Navigation.at_rest(jax.random.uniform(key, (3, lanes, 2), minval=-1, maxval=1))


def _play(key: Array, actors: Layers, warming: Array) -> Array:
    """One episode in each lane, as each seat's rows of replay."""
    start, wild, noise, ticket = jax.random.split(key, 4)
    shape = (EPISODE_LENGTH, 2, LANES, ACTION)
    chances = (
        jax.random.uniform(wild, shape, minval=-1, maxval=1),
        0.1 * jax.random.normal(noise, shape),
        jax.random.bernoulli(ticket, 0.1, (*shape[:3], 1)) | warming,
    )

    def tick(world: Navigation, chance: tuple[Array, Array, Array]) -> tuple[Navigation, Array]:
        uniform, offset, explores = chance
        states = world.observe()
        noisy = jnp.clip(_act_together(actors, states) + offset, -1, 1)
        actions = jnp.where(explores, uniform, noisy)
        world, rewards = world.step(actions)
        paid = jnp.broadcast_to(rewards[:, None], (2, LANES, 1))
        return world, jnp.concatenate([states, actions, paid, world.observe()], axis=2)

    rows = jax.lax.scan(tick, _world(start, LANES), chances)[1]
    return rows.swapaxes(0, 1).reshape(2, _ROUND, -1)


def _start(key: Array) -> tuple[Agent, Array]:
    return Agent.start(key), jnp.zeros((REPLAY, 2 * STATE + ACTION + 1))


def _stretch(seat: tuple[Agent, Array], key: Array, first: Array) -> tuple[Agent, Array]:
    """One seat's rounds up to the next evaluation.

    Seats swap actors once a round and each plays the same episodes, which spares a wait each tick.
    """
    own = jax.lax.axis_index("seat")

    def one_round(number: Array, seat: tuple[Agent, Array]) -> tuple[Agent, Array]:
        agent, replay = seat
        step = first + number * _ROUND
        playing, learning = jax.random.split(jax.random.fold_in(key, step))
        drawing, sampling = jax.random.split(jax.random.fold_in(learning, own))
        rows = _play(playing, jax.lax.all_gather(agent.actor.layers, "seat"), step < WARMUP)
        replay = jax.lax.dynamic_update_slice(replay, rows[own], (step % REPLAY, 0))
        batch = replay[jax.random.randint(drawing, (BATCH,), 0, jnp.minimum(step + _ROUND, REPLAY))]
        agent = jax.lax.cond(step < WARMUP, lambda a: a, lambda a: a.update(sampling, batch), agent)
        return agent, replay

    agent, replay = jax.lax.fori_loop(0, EVALUATE_EVERY // _ROUND, one_round, seat)
    return agent, replay


def _evaluate(key: Array, actors: Layers, episodes: int) -> Array:
    def tick(world: Navigation, _: None) -> tuple[Navigation, Array]:
        return world.step(_act_together(actors, world.observe()))

    rewards = jax.lax.scan(tick, _world(key, episodes), length=EPISODE_LENGTH)[1]
    return rewards.sum() / episodes


def main(steps: int, seed: int) -> None:
    """With two devices each agent has one. On one device, the agents are a batch."""
    spread: dict[str, Any] = {"in_axes": (0, None, None), "axis_name": "seat"}
    if jax.device_count() > 1:
        start, stretch = jax.pmap(_start), jax.pmap(_stretch, **spread, donate_argnums=0)
    else:
        start = jax.jit(jax.vmap(_start))
        stretch = jax.jit(jax.vmap(_stretch, **spread), donate_argnums=0)
    evaluate = jax.jit(_evaluate, static_argnums=2)
    starting, training, scoring = jax.random.split(jax.random.key(seed), 3)
    team, replays = start(jax.random.split(starting))
    for step in range(0, steps + 1, EVALUATE_EVERY):
        actors = jax.device_get(team.actor.layers)
        score = evaluate(jax.random.fold_in(scoring, step), actors, 100 if step < steps else 1000)
        print(step, float(score), flush=True)
        if step < steps:
            team, replays = stretch((team, replays), training, step)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
