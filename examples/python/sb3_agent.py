"""Stable-Baselines3's SAC, unmodified, in one seat.

pip install ./python stable-baselines3
./mmq train --task dg-v1 --learner mmq,external --lanes 1
MMQ_SERVER=HOST:PORT python examples/python/sb3_agent.py

docs/own-agent.md has a short run and its curve.
"""

import contextlib
import sys

import numpy as np
import torch
from numpy.typing import ArrayLike, NDArray
from stable_baselines3 import SAC

import mmq_client


def main() -> None:
    torch.set_num_threads(1)  # The networks are small, and team-mates need the other cores.

    def greedy(observations: NDArray[np.float32]) -> ArrayLike:
        return np.asarray(model.predict(observations, deterministic=True)[0])

    with mmq_client.seat_env(policy=greedy, learner="sb3-sac") as env:
        model = SAC(
            "MlpPolicy",
            env,
            train_freq=5,
            policy_kwargs={"net_arch": [64, 64]},
            seed=env.seat.agent_seed,
        )
        # After the last episode, reset plays the final evaluation and raises this.
        with contextlib.suppress(mmq_client.MatchFinished):
            model.learn(env.seat.schedule["steps"])
        # If learn() returns first, the policy plays what is left.
        if result := env.finish():
            print(f"return {result.mean_return:.2f}")


if __name__ == "__main__":
    try:
        main()
    except mmq_client.MmqError as error:
        sys.exit(str(error))
