"""One PPO for the whole team, by PettingZoo's recipe for SuperSuit and Stable-Baselines3.

The agents share their parameters, so this is not decentralised, and it leaves no run folder.

pip install supersuit stable-baselines3
python examples/python/sb3_team.py
"""

from typing import Any

import supersuit
import torch
from pettingzoo.utils.conversions import parallel_to_aec
from stable_baselines3 import PPO

import mmq_client

EPISODES = 100


def make_team() -> Any:
    return mmq_client.parallel_env(task="spread-v1", agents=2)


def mean_return(model: PPO) -> float:
    env: Any = parallel_to_aec(make_team())
    total = 0.0
    for episode in range(EPISODES):
        env.reset(seed=episode)
        for agent in env.agent_iter():
            observation, reward, terminated, truncated, _ = env.last()
            total += reward if agent == "agent_0" else 0  # Each agent is told the team's reward.
            over = terminated or truncated
            env.step(None if over else model.predict(observation, deterministic=True)[0])
    env.close()
    return total / EPISODES


def main() -> None:
    torch.set_num_threads(1)
    team = make_team()
    team.reset(seed=0)
    agents = supersuit.pettingzoo_env_to_vec_env_v1(team)
    copies = supersuit.concat_vec_envs_v1(agents, 8, num_cpus=2, base_class="stable_baselines3")
    # SuperSuit hides that episodes end by time, which a short horizon makes matter less.
    model = PPO("MlpPolicy", copies, n_steps=100, batch_size=200, learning_rate=1e-3, gamma=0.9)
    print(f"before: {mean_return(model):.2f}")
    model.learn(48_000)
    copies.close()
    model.save("sb3_team.zip")
    print(f"after: {mean_return(PPO.load('sb3_team.zip')):.2f}")


if __name__ == "__main__":
    main()
