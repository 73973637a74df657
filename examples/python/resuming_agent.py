"""A learner that takes options and part in checkpoints: batched_agent.py, made fit for sweeps.

mmq train --lanes 20 --program 'es=python examples/python/resuming_agent.py' --learner-option lr=0.3
"""

import json
import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import mmq_client

LEARNING_RATE = json.loads(os.environ["MMQ_LEARNER_OPTIONS"]).get("lr", 0.5)
FOLDER = Path(os.environ["MMQ_AGENT_DIR"])


def stored() -> list[mmq_client.Checkpoint]:
    files = [np.load(file) for file in FOLDER.glob("step-*.npz")]
    return [mmq_client.Checkpoint(int(f["step"]), f["match_state"].tobytes()) for f in files]


def store(checkpoint: mmq_client.Checkpoint, weights: NDArray[np.float64]) -> None:
    state = np.frombuffer(checkpoint.match_state, np.uint8)
    np.savez(FOLDER / "draft.npz", step=checkpoint.step, match_state=state, weights=weights)
    (FOLDER / "draft.npz").replace(FOLDER / f"step-{checkpoint.step}.npz")  # Whole or not at all.
    # Keep the one before, too: a team-mate may yet be killed before it has stored this one.
    for step in sorted(old.step for old in stored() if old.step < checkpoint.step)[:-1]:
        (FOLDER / f"step-{step}.npz").unlink()


def play(seat: mmq_client.Seat) -> None:
    space, lanes = seat.action_space, seat.schedule["lanes"]
    weights = np.zeros((seat.observation_space.shape[0], space.shape[0]))
    for tick in seat:
        if tick.resumed_from:
            weights = np.load(FOLDER / f"step-{tick.resumed_from.step}.npz")["weights"]
        observations = tick.observations[tick.goes_on]
        actions = observations @ weights
        if tick.training:
            if tick.episode_step == 0:  # A generator for each round leaves none to be stored.
                rng = np.random.default_rng([seat.agent_seed, tick.round])
                changes, returns = rng.standard_normal((lanes, *weights.shape)), np.zeros(lanes)
            returns[tick.lanes] += tick.rewards
            actions += np.einsum("lo,loa->la", observations, changes[tick.lanes[tick.goes_on]])
            if not tick.goes_on.any():
                advantages = (returns - returns.mean()) / (returns.std() + 1e-8)
                weights += LEARNING_RATE * np.tensordot(advantages, changes, 1) / lanes
        if tick.checkpoint:  # After learning from the tick, and before answering it.
            store(tick.checkpoint, weights)
        seat.answer(np.clip(actions, space.low, space.high))


if __name__ == "__main__":
    with mmq_client.Client() as client:
        play(client.join(checkpoints=stored()))
