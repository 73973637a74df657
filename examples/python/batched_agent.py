"""A learner on the batched client: REINFORCE with a linear Gaussian policy, in numpy.

MMQ_SERVER=HOST:PORT python examples/python/batched_agent.py
"""

import sys

import numpy as np

import mmq_client

NOISE = 0.3
LEARNING_RATE = 0.03


def play(seat: mmq_client.Seat) -> None:
    rng = np.random.default_rng(seat.agent_seed)
    space = seat.action_space
    weights = np.zeros((seat.observation_space.shape[0], space.shape[0]))
    # For each training lane: the gradient of its actions' log-probability, and its return so far.
    scores = np.zeros((seat.schedule["lanes"], *weights.shape))
    returns = np.zeros(len(scores))
    mean, variance, rounds = 0.0, 1.0, 0

    for tick in seat:
        observations = tick.observations[tick.goes_on]
        actions = observations @ weights
        if tick.training:
            noise = rng.standard_normal(actions.shape)
            actions += NOISE * noise
            scores[tick.lanes[tick.goes_on]] += observations[:, :, None] * noise[:, None, :]
            returns[tick.lanes] += tick.rewards
            if not tick.goes_on.any():  # The round is over.
                rounds += 1
                rate = max(1 / rounds, 0.05)
                mean += rate * (returns.mean() - mean)
                variance += rate * (np.mean((returns - mean) ** 2) - variance)
                advantages = (returns - mean) / np.sqrt(variance + 1e-8)
                weights += LEARNING_RATE * np.tensordot(advantages, scores, 1) / len(scores)
                scores[:], returns[:] = 0, 0
        seat.answer(np.clip(actions, space.low, space.high))


def main() -> None:
    try:
        with mmq_client.Client() as client:
            seat = client.join(learner="linear-reinforce")
            play(seat)
    except mmq_client.MmqError as error:
        sys.exit(str(error))
    if seat.result:
        print(f"return {seat.result.mean_return:.2f}")


if __name__ == "__main__":
    main()
