"""Each seed's final return on the public environments."""

from figures import PLUS, ROOT, finals, read_curves

RUNS = ROOT / "results/hosted"
LEARNERS = (PLUS, "ippo", "tandem")

# Each label, by a part of the name of its runs' folder.
ENVIRONMENTS = {
    "speaker-listener": "mpe2 `simple_speaker_listener_v4`",
    "simple-spread": "mpe2 `simple_spread_v4`",
    "lbforaging": "lbforaging `Foraging-8x8-2p-2f-coop-v3`",
    "mamujoco": "MaMuJoCo `HalfCheetah`, 2x3",
    "cartpole": "Gymnasium `CartPole-v1`",
}


def ours(folder: str, learner: str) -> list[float]:
    return finals(read_curves(RUNS, f"*{folder}*", learner))
