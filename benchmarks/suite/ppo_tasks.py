"""The tasks on which `ippo` meets its peers, and the schedule of updates that all of them keep."""

from typing import NamedTuple

HIDDEN = 64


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
