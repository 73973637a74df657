"""Every evaluation of every run under some folders, as one table."""

from __future__ import annotations

import csv
import json
import os
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mmq_client._errors import InputError
from mmq_client._run_folder import Folder, as_folder, read_record, read_text, schedule_number

if TYPE_CHECKING:
    import pandas

_EVALUATION = {
    "step": int,
    "mean_return": float,
    "std_return": float,
    "episodes": int,
    "seconds": float,
}
_COLUMNS = ("run", "task", "learner", "label", "seed", "status", "reason", *_EVALUATION, "final")
# The seed tells the runs of a group apart, and the rest change no return.
_NOT_SETTINGS = ("seed", "checkpoint-every", "deadline-seconds", "recorded-episodes")


@dataclass
class _Run:
    facts: dict[str, Any]
    evaluations: list[dict[str, Any]] = field(default_factory=list)
    of_task: dict[str, str] = field(default_factory=dict)
    of_team: dict[str, str] = field(default_factory=dict)


def read_runs(folder: Folder, *more_folders: Folder) -> pandas.DataFrame:
    """A row for each evaluation of each run at any depth. Runs nothing, and needs no Java.

    Runs with the same `task` and `label` differ only in their `seed`. `final` marks a finished
    run's final evaluation. A run with no evaluation has one row without numbers, so that no seed
    goes missing: see its `status` and `reason`. Each setting has a column, such as `task.agents`,
    `schedule.steps` or `mmq.samples`.
    """
    try:
        import pandas
    except ImportError:
        raise InputError("read_runs needs pandas: run `pip install pandas`") from None
    folders = [as_folder(given) for given in (folder, *more_folders)]
    runs = [_read(found) for found in _search(folders)]
    if not runs:
        raise InputError(f"there is no run under {', '.join(map(str, folders))}")
    _label(runs)
    rows = []
    for run in runs:
        settings = {name: _typed(text) for name, text in (run.of_task | run.of_team).items()}
        rows += [settings | run.facts | row for row in run.evaluations or [{"final": False}]]
    names = sorted({name for run in runs for name in run.of_task | run.of_team})
    table = pandas.DataFrame(rows, columns=[*_COLUMNS, *names], dtype=object)
    # Through objects, since a missing value would turn a large seed into a rounded float.
    whole = dict.fromkeys(("seed", "step", "episodes"), "Int64")
    real = dict.fromkeys(("mean_return", "std_return", "seconds"), "float64")
    return table.astype(whole | real).infer_objects()


def _search(folders: Iterable[Path]) -> Iterator[Path]:
    """Finds each run once, however many links lead to it."""
    seen = set()

    def unreadable(error: OSError) -> None:
        warnings.warn(f"left out: cannot read {error.filename}: {error.strerror}", stacklevel=1)

    for top in folders:
        for folder, below, files in os.walk(top, onerror=unreadable, followlinks=True):
            if (real := os.path.realpath(folder)) in seen:
                below.clear()
                continue
            seen.add(real)
            below.sort()
            if "run.json" in files or "evaluations.csv" in files:
                yield Path(folder)


def _read(folder: Path) -> _Run:
    run = _Run({"run": str(folder)})
    try:
        # The record comes first: if it says "finished", the evaluations read after it are whole.
        record = read_record(folder)
        run.facts |= {name: record[name] for name in ("task", "status", "reason")}
        run.facts["learner"] = ",".join(_once([_name(seat) for seat in record["seats"]]))
        run.facts["seed"] = schedule_number(folder, record, "seed")
        run.of_task, run.of_team = _task_settings(record), _team_settings(record)
        evaluations = _evaluations(folder / "evaluations.csv")
        if record["status"] == "finished" and schedule_number(folder, record, "final-episodes"):
            budget = schedule_number(folder, record, "steps")
            if not evaluations or evaluations[-1]["step"] < budget:
                raise InputError(f"{folder}: evaluations.csv lacks the final evaluation")
            evaluations[-1]["final"] = True
        run.evaluations = evaluations
    except InputError as error:
        warnings.warn(str(error), stacklevel=1)
        run.facts |= {"status": "unreadable", "reason": str(error)}
    return run


def _evaluations(file: Path) -> list[dict[str, Any]]:
    if not file.exists():
        return []
    rows = csv.DictReader(read_text(file).splitlines())
    try:
        read: list[dict[str, Any]] = [
            {name: kind(row[name]) for name, kind in _EVALUATION.items()} | {"final": False}
            for row in rows
        ]
        if not all(0 <= row[name] < 2**63 for row in read for name in ("step", "episodes")):
            raise ValueError
    except (KeyError, TypeError, ValueError, csv.Error):
        raise InputError(f"{file} is damaged at line {rows.line_num}") from None
    return sorted(read, key=lambda row: row["step"])


def _task_settings(record: dict[str, Any]) -> dict[str, str]:
    hosted = record["environment"].items()
    groups = {
        "task": record["task_options"],
        "env": {k.removeprefix("option."): v for k, v in hosted if k.startswith("option.")},
        "schedule": {k: v for k, v in record["schedule"].items() if k not in _NOT_SETTINGS},
        "version": {k: v for k, v in record["versions"].items() if k not in ("mmq", "java")},
    }
    return {f"{group}.{k}": str(v) for group, values in groups.items() for k, v in values.items()}


def _team_settings(record: dict[str, Any]) -> dict[str, str]:
    values = defaultdict(list)
    for seat in record["seats"]:
        options = dict(seat["options"])
        if seat["learner"] == "external":
            options.pop("learner", None)
        if seat.get("command"):
            options["command"] = " ".join(map(str, seat["command"]))
        if seat["learner"] == "saved":  # Each seed may have a mate of its own.
            options = {name: options.get(name) for name in ("learner", "step")}
        for name, value in options.items():
            values[f"{_name(seat)}.{name}"].append(str(value))
    origin = record["origin"]
    started = {f"from.{k}": str(origin[k]) for k in ("task", "learner", "step") if k in origin}
    return {name: ",".join(_once(texts)) for name, texts in values.items()} | started


def _name(seat: dict[str, Any]) -> str:
    """An open seat goes by the name that its agent gave, if any."""
    given = seat["options"].get("learner") if seat["learner"] == "external" else None
    return str(given or seat["learner"])


def _once(texts: list[str]) -> list[str]:
    return texts[:1] if len(set(texts)) == 1 else texts


def _label(runs: Sequence[_Run]) -> None:
    """The learner, and the settings in which it differs from other runs of its task."""
    by_task = defaultdict(list)
    for run in runs:
        if "seed" in run.facts:
            by_task[run.facts["task"]].append(run)
    for peers in by_task.values():
        of_task = _differing([run.of_task for run in peers])
        for learner in {run.facts["learner"] for run in peers}:
            namesakes = [run for run in peers if run.facts["learner"] == learner]
            names = [*_differing([run.of_team for run in namesakes]), *of_task]
            for run in namesakes:
                settings = run.of_task | run.of_team
                told = (f"{n}={settings[n]}" for n in names if n in settings)
                words = (word.removeprefix(f"{learner}.") for word in told)
                run.facts["label"] = " ".join([learner, *words])


def _differing(settings: Sequence[dict[str, str]]) -> list[str]:
    names = sorted({name for each in settings for name in each})
    return [name for name in names if len({each.get(name) for each in settings}) > 1]


def _typed(text: str) -> object:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return text
    return value if isinstance(value, int | float | str) else text
