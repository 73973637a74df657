"""Returns, ours and the paper's."""

import csv
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
RUNS = ROOT / "results/paper"
# Kept apart, so that the seeds on which a setting was chosen never count towards a reported row.
TRIALS = ROOT / "results/trials"
PUBLISHED = ROOT / "lab/src/main/resources/mmq/internal/lab/report/paper.csv"

LEARNERS = ("mmq", "iddpg", "hyddpg", "i2q", "i2q-star")
PLUS = "mmq-plus"
# How summary.csv ends the options of a run of mmq-plus, and of ippo.
PLUS_SCHEDULE = "steps=100000 lanes=8"
IPPO_SCHEDULE = "lanes=64 evaluate-every=100000"


class Row(NamedTuple):
    """A task and its options, as summary.csv spells them."""

    task: str
    options: str = ""

    def __str__(self) -> str:
        return f"{self.task} {self.options}".strip()


# The tasks on which every learner is run.
MAIN_ROWS = tuple(map(Row, ("dg-v1", "cn-v1", "cn-more-penalty-v1", "half-cheetah-v1")))


class Figure(NamedTuple):
    """A mean over seeds, and half the width of its 95% interval if there are several."""

    mean: float
    half_width: float | None
    seeds: int


Figures = dict[tuple[Row, str], Figure]


def without_schedule(options: str) -> str:
    return options.removesuffix(PLUS_SCHEDULE).removesuffix(IPPO_SCHEDULE).strip()


def ours(runs: Path = RUNS) -> Figures:
    """The rows of mmq-plus and ippo lose their schedules, so that they match the paper's."""
    with (runs / "summary.csv").open(encoding="utf-8", newline="") as file:
        return {
            (
                Row(line["task"], without_schedule(line["options"])),
                line["learner"],
            ): Figure(
                float(line["mean_return"]),
                float(line["ci95"]) if line["ci95"] else None,
                int(line["seeds"]),
            )
            for line in csv.DictReader(file)
            if line["mean_return"]
        }


def curves(row: Row, learner: str) -> list[dict[int, float]]:
    """Each seed's return, by step."""
    # A sweep respells a value such as 4|2 in its folder's name, and adds a digest.
    options = [o.replace("|", "-") + "@*" if "|" in o else o for o in sorted(row.options.split())]
    schedule = sorted(PLUS_SCHEDULE.split()) if learner == PLUS else []
    folder = "+".join(["_".join([row.task, *options]), *schedule])
    return read_curves(RUNS, folder, learner)


def read_curves(runs: Path, folder: str, learner: str) -> list[dict[int, float]]:
    """The folder's name may be a glob."""
    found = []
    for path in sorted(runs.glob(f"{folder}/{learner}/seed-*/evaluations.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            lines = csv.DictReader(file)
            found.append({int(line["step"]): float(line["mean_return"]) for line in lines})
    return found


def finals(seeds: list[dict[int, float]]) -> list[float]:
    return [curve[max(curve)] for curve in seeds]


def published() -> Figures:
    with PUBLISHED.open(encoding="utf-8", newline="") as file:
        header, *lines = csv.reader(file)
    return {
        (Row(line[0], line[1]), header[i]): Figure(float(line[i]), float(line[i + 1]), 8)
        for line in lines
        for i in range(2, len(header), 2)
    }
