"""The runs of sweeps/field.toml, by the rows of their table."""

import csv
import json
from pathlib import Path
from typing import NamedTuple

from figures import ROOT

RUNS = ROOT / "results/field"
LEARNERS = ("ippo", "idqn", "bql", "mappo", "qmix")
CENTRALISED = ("mappo", "qmix")
SEEDS = 5
MILLION = 1_000_000
ON_PACKAGE = "package.csv"


class Row(NamedTuple):
    """`package` is the same task for --env, if there is one."""

    label: str
    task: str
    options: dict[str, str]
    steps: int
    package: str = ""


def foraging(name: str, millions: int, **changes: object) -> Row:
    options = {"size": 8, "agents": 2, "food": 2, "sight": 8, "coop": True} | changes
    as_text = {key: str(value).lower() for key, value in options.items()}
    package = f"lbforaging:Foraging-{name}-v3"
    return Row(f"foraging {name}", "foraging-v1", as_text, millions * MILLION, package)


def warehouse(size: str, agents: int, reward: str) -> Row:
    name = f"{size}-{agents}ag"
    options = {"size": size, "agents": str(agents), "reward": reward}
    label = f"warehouse {name}, {reward} reward"
    return Row(label, "warehouse-v1", options, 6 * MILLION, f"rware:rware-{name}-v2")


ROWS = (
    foraging("8x8-2p-2f-coop", 1),
    foraging("8x8-2p-2f-coop", 2)._replace(package=""),
    foraging("2s-8x8-2p-2f-coop", 2, sight=2),
    foraging("10x10-3p-3f", 4, size=10, agents=3, food=3, sight=10, coop=False),
    warehouse("tiny", 2, "own"),
    warehouse("tiny", 4, "own"),
    warehouse("small", 4, "own"),
    warehouse("tiny", 2, "team")._replace(package=""),
    Row("climbing game", "climbing-v1", {"payoffs": "plain"}, 100_000),
    Row("penalty game", "penalty-v1", {}, 100_000),
    Row("stag hunt", "stag-hunt-v1", {}, MILLION),
)


def finished(row: Row, learner: str) -> list[Path]:
    """The folder of each seed."""
    found = []
    for file in sorted(RUNS.glob(f"{row.task}*/{learner}/seed-*/run.json")):
        run = json.loads(file.read_text(encoding="utf-8"))
        if (
            run["status"] == "finished"
            and int(run["schedule"]["steps"]) == row.steps
            and row.options.items() <= run["task_options"].items()
        ):
            found.append(file.parent)
    return found


def last_return(file: Path) -> float:
    with file.open(encoding="utf-8", newline="") as lines:
        return float(list(csv.DictReader(lines))[-1]["mean_return"])
