"""Each seed's final return on the public environments, ours and the peer's."""

import json

from figures import PLUS, ROOT, finals, read_curves

RUNS = ROOT / "results/hosted"
PEER = "Stable-Baselines3's PPO"
LEARNERS = (PLUS, "ippo")

# By their names in benchmarks/ppo_peer.py: the label, and a part of the name of our runs' folder.
ENVIRONMENTS = {
    "speaker-listener": ("mpe2 `simple_speaker_listener_v4`", "speaker-listener"),
    "spread": ("mpe2 `simple_spread_v4`", "simple-spread"),
    "foraging": ("lbforaging `Foraging-8x8-2p-2f-coop-v3`", "lbforaging"),
    "half-cheetah": ("MaMuJoCo `HalfCheetah`, 2x3", "mamujoco"),
    "cart-pole": ("Gymnasium `CartPole-v1`", "cartpole"),
}


def ours(environment: str, learner: str) -> list[float]:
    folder = ENVIRONMENTS[environment][1]
    return finals(read_curves(RUNS, f"*{folder}*", learner))


def peer(environment: str) -> list[float]:
    files = RUNS.glob(f"peer/{environment}-*.json")
    return [json.loads(file.read_text(encoding="utf-8"))["mean_return"] for file in files]
