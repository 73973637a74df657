"""Independent PPO compiled together with Jumanji's environments: a peer of `ippo`.

    python -m suite.jax_ippo TASK MEMORY STEPS SEED

It evaluates nothing and saves nothing. After every ten updates it prints the steps so far, and the
mean return of the episodes that have ended meanwhile. Jumanji's rules differ a little from
the original packages': in its warehouse a collision ends the episode. It uses as many devices as
JAX has; suite.jax_settings chooses them.
"""

import sys
from typing import Any, NamedTuple

import jax
from jax import Array
from jax import numpy as jnp
from jumanji.environments.routing import lbf, robot_warehouse

from suite.jax_ppo import Rollout, Seat
from suite.ppo_tasks import TASKS, Schedule

_UPDATES_AT_ONCE = 10


def _environment(task: str) -> Any:
    length = TASKS[task].episode_length
    if task == "foraging":
        return lbf.LevelBasedForaging(time_limit=length)
    tiny = robot_warehouse.generator.RandomGenerator(
        shelf_rows=1,
        shelf_columns=3,
        column_height=8,
        num_agents=4,
        sensor_range=1,
        request_queue_size=4,
    )
    return robot_warehouse.RobotWarehouse(tiny, length)


class Lanes(NamedTuple):
    worlds: Any
    observations: Array
    starts: Array
    returns: Array


class Trainer(NamedTuple):
    """A device plays its share of the lanes with every seat, and updates its share of the seats."""

    environment: Any
    choices: int
    schedule: Schedule
    has_memory: bool
    devices: int

    def _new_lanes(self, key: Array) -> Lanes:
        count = self.schedule.lanes // self.devices
        worlds, seen = jax.vmap(self.environment.reset)(jax.random.split(key, count))
        observations = seen.observation.agents_view.astype(jnp.float32)
        return Lanes(worlds, observations, jnp.ones(count, bool), jnp.zeros(count))

    def start(self, key: Array) -> tuple[Seat, Lanes]:
        learning, playing = jax.random.split(key)
        lanes = self._new_lanes(playing)
        _, seats, inputs = lanes.observations.shape
        own = jax.vmap(
            lambda part: Seat.start(
                part, inputs, self.choices, self.schedule.lanes, self.has_memory
            )
        )(jax.random.split(learning, seats // self.devices))
        return own, lanes

    def _play(self, key: Array, team: Seat, lanes: Lanes) -> tuple[Lanes, Rollout, Array, Array]:
        """Also gives the actors' memories, and the sum and the number of finished returns."""
        count = len(lanes.starts)
        resetting, acting = jax.random.split(key)
        # A reset under vmap is paid for by every lane, so there is one for the whole rollout.
        fresh = self._new_lanes(resetting)

        def tick(now: tuple[Lanes, Array], key: Array) -> tuple[tuple[Lanes, Array], Any]:
            lanes, memory = now
            actions, logs, memory = jax.vmap(Seat.act, (0, 0, 1, None, 0))(
                team, jax.random.split(key, len(memory)), lanes.observations, lanes.starts, memory
            )
            worlds, seen = jax.vmap(self.environment.step)(lanes.worlds, actions.T)
            rewards, ends = seen.reward.reshape(count, -1).sum(1), seen.last()
            truncated = worlds.step_count >= self.environment.time_limit
            if isinstance(self.environment, lbf.LevelBasedForaging):
                truncated &= ~worlds.food_items.eaten.all(1)
            observations = seen.observation.agents_view.astype(jnp.float32)
            moved = Lanes(worlds, observations, ends, lanes.returns + rewards)
            after = jax.tree.map(lambda new, old: jax.vmap(jnp.where)(ends, new, old), fresh, moved)
            finished = jnp.stack([jnp.sum(ends * moved.returns), ends.sum()])
            return (after, memory), (lanes[1:3], actions, logs, rewards, truncated, finished)

        first = jax.lax.dynamic_slice_in_dim(
            team.memories[0], count * jax.lax.axis_index("device"), count, 1
        )
        keys = jax.random.split(acting, self.schedule.rollout // self.schedule.lanes)
        (lanes, memory), (seen, *rest, finished) = jax.lax.scan(tick, (lanes, first), keys)
        observations, starts = (
            jnp.concatenate([x, last[None]]) for x, last in zip(seen, lanes[1:3], strict=True)
        )
        return lanes, Rollout(observations, starts, *rest), memory, finished.sum(0)

    def stretch(
        self, state: tuple[Seat, Lanes], key: Array, step: Array, budget: Array
    ) -> tuple[Any, Array]:
        def to_seats(x: Array, seats: int, lanes: int) -> Array:
            return jax.lax.all_to_all(x, "device", seats, lanes, tiled=True)

        def joined(x: Array, axis: int) -> Array:
            return jax.lax.all_gather(x, "device", axis=axis, tiled=True)

        def play_and_update(state: tuple[Seat, Lanes], step: Array) -> tuple[Any, Array]:
            own, lanes = state
            playing, learning = jax.random.split(jax.random.fold_in(key, step))
            team = jax.tree.map(lambda x: joined(x, 0), own._replace(adam=()))
            lanes, played, memory, finished = self._play(playing, team, lanes)
            rollout = Rollout(
                to_seats(played.observations, 2, 1),
                joined(played.starts, 1),
                to_seats(played.actions, 1, 2),
                to_seats(played.log_probabilities, 1, 2),
                joined(played.rewards, 1),
                joined(played.truncated, 1),
            )
            memory = to_seats(memory, 0, 1) if self.has_memory else own.memories[0]
            own = jax.vmap(
                lambda seat, *given: seat.update(*given, self.schedule, step / budget),
                (0, 0, Rollout(2, None, 1, 1, None, None), 0),
            )(own, jax.random.split(learning, len(memory)), rollout, memory)
            return (own, lanes), finished

        steps = step + self.schedule.rollout * jnp.arange(_UPDATES_AT_ONCE)
        state, finished = jax.lax.scan(play_and_update, state, steps)
        return state, finished


def main(task: str, memory: str, steps: int, seed: int) -> None:
    devices = jax.device_count()
    schedule = TASKS[task].schedule
    environment = _environment(task)
    choices = int(environment.action_spec.num_values[0])
    trainer = Trainer(environment, choices, schedule, memory == "gru", devices)
    starting, training = jax.random.split(jax.random.key(seed), (2, devices))
    state = jax.pmap(trainer.start)(starting)
    stretch = jax.pmap(trainer.stretch, "device", in_axes=(0, 0, None, None), donate_argnums=0)
    step = 0
    while step < steps:
        state, finished = stretch(state, training, step, steps)
        step += _UPDATES_AT_ONCE * schedule.rollout
        total, episodes = jax.device_get(finished).sum((0, 1))
        print(step, total / max(1, episodes), flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], *map(int, sys.argv[3:]))
