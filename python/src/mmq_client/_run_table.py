"""Every evaluation of every run under some folders, as one table."""

from __future__ import annotations

import csv
import json
import math
import os
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mmq_client._errors import InputError
from mmq_client._report_labels import Reported, read_labels, settings_digest
from mmq_client._run_folder import (
    Folder,
    as_folder,
    libraries,
    read_record,
    read_text,
    result_schedule,
    schedule_number,
)

if TYPE_CHECKING:
    import pandas

_EVALUATION = {
    "step": int,
    "mean_return": float,
    "std_return": float,
    "episodes": int,
    "seconds": float,
}
# Every table has these columns of statistics.csv, even if all its runs are older than that file.
_STATISTICS = ("mean_length", "training_return", "training_length")
_FACTS = ("run", "task", "learner", "label", "seed", "status", "reason")
_BEFORE_THEY_EXISTED = {
    **dict.fromkeys(("effort-cost", "reward-noise", "sticky-actions", "distractors"), "0"),
    **dict.fromkeys(("observation-lag", "observation-noise"), "0"),
    **dict.fromkeys(("reward-scale", "reward-every", "loading-steps"), "1"),
    "encoding": "plain",
}
_COLUMNS = (*_FACTS, *_EVALUATION, "final", "method", "scheduled_step")


@dataclass
class _Run:
    facts: dict[str, Any]
    evaluations: list[dict[str, Any]] = field(default_factory=list)
    of_task: dict[str, str] = field(default_factory=dict)
    of_team: dict[str, str] = field(default_factory=dict)
    digest: str = ""


def read_runs(folder: Folder, *more_folders: Folder) -> pandas.DataFrame:
    """A row for each evaluation of each run at any depth. Runs nothing, and needs no Java.

    Runs with the same `task` and `label` differ only in their `seed`, and their evaluations line up
    by `scheduled_step`. Labels are those of the folder's latest report. `final` marks a finished
    run's final evaluation. A run with no evaluation has one row without numbers, so that no seed
    goes missing: see its `status` and `reason`. Each statistic has a column, such as `mean_length`,
    `training_return` or `metric.KEY`. So has each setting, such as `task.agents`, `schedule.steps`
    or `mmq.samples`.
    """
    try:
        import pandas
    except ImportError:
        raise InputError("read_runs needs pandas: run `pip install pandas`") from None
    folders = [as_folder(given) for given in (folder, *more_folders)]
    found = list(_search(folders))
    runs = [_read(each) for each, files in found if {"run.json", "evaluations.csv"} & files]
    if not runs:
        raise InputError(f"there is no run under {', '.join(map(str, folders))}")
    _complete(runs)
    _label(runs, read_labels(each for each, files in found if "summary.csv" in files))
    rows = []
    for run in runs:
        settings = {name: _typed(text) for name, text in (run.of_task | run.of_team).items()}
        rows += [settings | run.facts | row for row in run.evaluations or [{"final": False}]]
    recorded = dict.fromkeys(name for run in runs for row in run.evaluations for name in row)
    statistics = [*_STATISTICS, *(n for n in recorded if n not in (*_COLUMNS, *_STATISTICS))]
    names = sorted({name for run in runs for name in run.of_task | run.of_team} - set(statistics))
    table = pandas.DataFrame(rows, columns=[*_COLUMNS, *statistics, *names], dtype=object)
    # Through objects, since a missing value would turn a large seed into a rounded float.
    whole = dict.fromkeys(("seed", "step", "scheduled_step", "episodes"), "Int64")
    real = dict.fromkeys(("mean_return", "std_return", "seconds", *statistics), "float64")
    return table.astype(whole | real).infer_objects()


def _search(folders: Iterable[Path]) -> Iterator[tuple[Path, set[str]]]:
    """Each folder with the names of its files, once however many links lead to it."""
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
            yield Path(folder), set(files)


def _read(folder: Path) -> _Run:
    run = _Run({"run": str(folder)})
    try:
        # The record comes first: if it says "finished", the evaluations read after it are whole.
        record = read_record(folder)
        run.facts |= {name: record[name] for name in ("task", "status", "reason")}
        run.facts["learner"] = ",".join(_once([_name(seat) for seat in record["seats"]]))
        run.facts["seed"] = schedule_number(folder, record, "seed")
        run.of_task, run.of_team = _task_settings(record), _team_settings(record)
        run.facts["method"] = run.facts["learner"] + _tags(record)
        run.digest = settings_digest(record)
        evaluations = _evaluations(folder / "evaluations.csv")
        budget = schedule_number(folder, record, "steps")
        if record["status"] == "finished" and schedule_number(folder, record, "final-episodes"):
            if not evaluations or evaluations[-1]["step"] < budget:
                raise InputError(f"{folder}: evaluations.csv lacks the final evaluation")
            evaluations[-1]["final"] = True
        every = 0
        if "evaluate-every" in record["schedule"]:
            every = schedule_number(folder, record, "evaluate-every")
        statistics = _statistics(folder / "statistics.csv")
        for row in evaluations:
            # Runs from before there was a statistics.csv get their scheduled_step by its rule.
            step = row["step"]
            due = budget if step >= budget else step - step % max(1, every)
            run.evaluations.append({"scheduled_step": due} | statistics.get(step, {}) | row)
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


def _statistics(file: Path) -> dict[int, dict[str, float]]:
    """By step. A damaged file costs only its own columns."""
    if not file.exists():
        return {}
    try:
        rows = csv.DictReader(read_text(file).splitlines())
        return dict(map(_statistics_row, rows))
    except InputError as error:
        warnings.warn(str(error), stacklevel=1)
    except (KeyError, TypeError, ValueError, csv.Error):
        said = f"{file} is damaged at line {rows.line_num}, so its run has no statistics"
        warnings.warn(said, stacklevel=1)
    return {}


def _statistics_row(row: dict[str, str]) -> tuple[int, dict[str, float]]:
    step, due = int(row["step"]), int(row["scheduled_step"])
    if not 0 <= due < 2**63:
        raise ValueError
    values = {
        name: math.nan if text == "" else float(text)
        for name, text in row.items()
        if name not in ("", *_COLUMNS)
    }
    return step, values | {"scheduled_step": due}


def _tags(record: dict[str, Any]) -> str:
    """What a report says of a team under any name."""
    actions = [seat["options"].get("evaluation-actions") for seat in record["seats"]]
    tags = ["centralised"] if record["schedule"].get("centralised") == "true" else []
    tags += ["sampled"] if "sampled" in actions else []
    return f" ({', '.join(tags)})" if tags else ""


def _task_settings(record: dict[str, Any]) -> dict[str, str]:
    hosted = record["environment"].items()
    groups = {
        "task": record["task_options"],
        "env": {k.removeprefix("option."): v for k, v in hosted if k.startswith("option.")},
        "schedule": result_schedule(record),
        "version": libraries(record),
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


def _complete(runs: Sequence[_Run]) -> None:
    """Gives older runs the options that newer runs of their task have, as they were in effect."""
    known = {(run.facts.get("task"), name) for run in runs for name in run.of_task}
    for run in runs:
        for option, value in _BEFORE_THEY_EXISTED.items():
            if (run.facts.get("task"), f"task.{option}") in known:
                run.of_task.setdefault(f"task.{option}", value)


def _label(runs: Sequence[_Run], reported: dict[str, Reported]) -> None:
    """Takes a report's labels. Runs that no single report has told apart get their differences."""
    by_task = defaultdict(list)
    for run in runs:
        if run.digest:
            run.facts["label"] = run.facts["method"]
            if found := reported.get(run.digest):
                run.facts |= {"label": found.label, "method": found.method}
            by_task[run.facts["task"]].append(run)
    for peers in by_task.values():
        of_task = _differing([run.of_task for run in peers])
        by_label = defaultdict(list)
        for run in peers:
            by_label[run.facts["label"]].append(run)
        for namesakes in by_label.values():
            sources = {reported.get(run.digest) for run in namesakes}
            if len(sources) > 1 or None in sources:
                _add_settings(namesakes, [*_differing([r.of_team for r in namesakes]), *of_task])


def _add_settings(runs: Sequence[_Run], names: Sequence[str]) -> None:
    for run in runs:
        settings = run.of_task | run.of_team
        told = (
            f"{n}={settings[n]}" for n in names if n in settings and n != "schedule.centralised"
        )
        words = (word.removeprefix(f"{run.facts['learner']}.") for word in told)
        run.facts["label"] = " ".join([run.facts["label"], *words])


def _differing(settings: Sequence[dict[str, str]]) -> list[str]:
    names = sorted({name for each in settings for name in each})
    return [name for name in names if len({each.get(name) for each in settings}) > 1]


def _typed(text: str) -> object:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return text
    return value if isinstance(value, int | float | str) else text
