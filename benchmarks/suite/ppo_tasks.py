"""The tasks on which `ippo` meets its peers, and its defaults there, which they copy."""

from typing import NamedTuple

HIDDEN, CLIP, RATE, FINAL_RATE, MAX_NORM = 64, 0.2, 0.002, 0.05, 0.5
# `sequence` is long enough for all of a lane's steps in a rollout, as in the JAX peer.
ON_EVERY_TASK = {
    "hidden": HIDDEN,
    "hidden-layers": 2,
    "clip": CLIP,
    "learning-rate": RATE,
    "final-rate": FINAL_RATE,
    "max-gradient-norm": MAX_NORM,
    "sequence": 32,
}


class Schedule(NamedTuple):
    lanes: int
    rollout: int
    epochs: int
    minibatches: int
    discount: float
    gae_lambda: float
    entropy: float


class Task(NamedTuple):
    flags: tuple[str, ...]
    package: str
    episode_length: int
    schedule: Schedule
    """The defaults of `ippo` on it."""


TASKS = {
    "foraging": Task(
        ("--task=foraging-v1",),
        "lbforaging:Foraging-8x8-2p-2f-coop-v3",
        50,
        Schedule(128, 2048, 3, 8, 0.95, 0.7, 0.02),
    ),
    "warehouse": Task(
        ("--task=warehouse-v1", "--task-option=agents=4"),
        "rware:rware-tiny-4ag-v2",
        500,
        Schedule(256, 4096, 2, 8, 0.98, 0.8, 0.02),
    ),
}
