r"""Stable-Baselines3's PPO, unmodified, in one seat, with normalised observations.

mmq train --task dg-v1 --lanes 1 --steps 20000 --learner sb3 \
    --program 'sb3=python examples/python/sb3_agent.py'
"""

import sys
from typing import Any

import torch
from gymnasium.wrappers import NormalizeObservation
from stable_baselines3 import PPO

import mmq_client


def main() -> None:
    torch.set_num_threads(1)  # The networks are small, and team-mates need the other cores.

    def greedy(observations: Any) -> Any:
        return model.predict(observations, deterministic=True)[0]

    # The match evaluates `greedy`, through the same wrapper, so PPO needs no evaluation callback.
    with mmq_client.scored_env(policy=greedy, wrap=NormalizeObservation, learner="sb3-ppo") as env:
        model = PPO(
            "MlpPolicy",
            env,
            n_steps=1000,
            batch_size=200,
            learning_rate=1e-3,
            gamma=0.9,
            seed=env.seat.agent_seed,
        )
        model.learn(env.seat.schedule["steps"])
    # Leaving the block has played the final evaluation, after PPO's last update.
    if env.seat.result:
        print(f"return {env.seat.result.mean_return:.2f}")


if __name__ == "__main__":
    try:
        main()
    except mmq_client.MmqError as error:
        sys.exit(str(error))
