"""A learner on the batched client: an evolution strategy for a linear policy, in numpy.

It compares the lanes of a round, so it needs at least two and likes more, such as --lanes 20.

MMQ_SERVER=HOST:PORT python examples/python/batched_agent.py
"""

import sys

import numpy as np

import mmq_client

LEARNING_RATE = 0.5


def play(seat: mmq_client.Seat) -> None:
    rng = np.random.default_rng(seat.agent_seed)
    space, lanes = seat.action_space, seat.schedule["lanes"]
    weights = np.zeros((seat.observation_space.shape[0], space.shape[0]))

    for tick in seat:
        observations = tick.observations[tick.goes_on]
        actions = observations @ weights
        if tick.training:
            if tick.episode_step == 0:  # Each lane tries its own change to the weights.
                changes = rng.standard_normal((lanes, *weights.shape))
                returns = np.zeros(lanes)
            returns[tick.lanes] += tick.rewards
            actions += np.einsum("lo,loa->la", observations, changes[tick.lanes[tick.goes_on]])
            if not tick.goes_on.any():  # The round is over: move towards the better changes.
                advantages = (returns - returns.mean()) / (returns.std() + 1e-8)
                weights += LEARNING_RATE * np.tensordot(advantages, changes, 1) / lanes
        seat.answer(np.clip(actions, space.low, space.high))


def main() -> None:
    try:
        with mmq_client.Client() as client:
            seat = client.join(learner="linear-es")
            play(seat)
    except mmq_client.MmqError as error:
        sys.exit(str(error))
    if seat.result:
        print(f"return {seat.result.mean_return:.2f}")


if __name__ == "__main__":
    main()
