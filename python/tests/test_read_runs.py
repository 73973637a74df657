import csv
import json
import subprocess

import pytest

from mmq_client import InputError, read_runs
from mmq_client._report_labels import settings_digest
from mmq_client._run_folder import read_record
from support import MMQ

HEADER = "step,mean_return,std_return,episodes,seconds\n"
WHOLE = "0,-9.5,1,10,0.1\n100,2.25,0.5,20,3\n"


def write_run(folder, seed=0, status="finished", rows=WHOLE, lr="0.1", learner="mine", **more):
    folder.mkdir(parents=True)
    record = {
        "format": 1,
        "status": status,
        "reason": "it diverged" if status == "failed" else "",
        "task": "dg-v1",
        "task_options": {"agents": "2"},
        "schedule": {"steps": "100", "seed": str(seed), "final-episodes": "20"},
        "seats": [{"learner": learner, "options": {"lr": lr, "batch": "8"}}] * 2,
        "backend": "simd",
        "device": "cpu",
        "versions": {},
    }
    (folder / "run.json").write_text(json.dumps(record | more))
    if rows is not None:
        (folder / "evaluations.csv").write_text(HEADER + rows)


def test_each_evaluation_is_a_row_with_its_settings_as_numbers(tmp_path):
    write_run(tmp_path / "a/b", seed=2**63 - 1)
    (tmp_path / "a/loop").symlink_to(tmp_path)
    table = read_runs(tmp_path, str(tmp_path / "a"))
    columns = ["learner", "label", "seed", "step", "mean_return", "final", "mine.lr", "task.agents"]
    assert table[columns].to_numpy().tolist() == [
        ["mine", "mine", 2**63 - 1, 0, -9.5, False, 0.1, 2],
        ["mine", "mine", 2**63 - 1, 100, 2.25, True, 0.1, 2],
    ]


def test_a_seed_that_did_not_finish_is_there_and_marked(tmp_path):
    write_run(tmp_path / "0")
    write_run(tmp_path / "1", 1, "failed", "0,-9,1,10,0.1\n")
    write_run(tmp_path / "2", 2, "failed", None)
    write_run(tmp_path / "3", 3, "interrupted")
    table = read_runs(tmp_path)
    statuses = table.groupby("seed").status.first().tolist()
    assert statuses == ["finished", "failed", "failed", "interrupted"]
    assert table[table.final].seed.tolist() == [0]
    assert table[table.step.isna()].reason.tolist() == ["it diverged"]


def test_only_seeds_share_a_label(tmp_path):
    write_run(tmp_path / "0")
    write_run(tmp_path / "1", seed=1)
    write_run(tmp_path / "2", lr="0.2")
    write_run(tmp_path / "3", learner="other")
    write_run(tmp_path / "4", learner="other", format=2, origin={"step": "50"})
    write_run(tmp_path / "5", seats=[{"learner": "external", "options": {"learner": "guest"}}])
    assert read_runs(tmp_path).query("final").label.tolist() == [
        "mine lr=0.1",
        "mine lr=0.1",
        "mine lr=0.2",
        "other",
        "other from.step=50",
        "guest",
    ]


def scheduled(seed, **more):
    schedule = {"steps": "100", "seed": str(seed), "evaluate-every": "40", "final-episodes": "20"}
    return {"seed": seed, "schedule": schedule | more}


def test_seeds_line_up_by_scheduled_step_with_or_without_statistics(tmp_path):
    write_run(tmp_path / "old", rows="0,0,0,1,0\n43,2,0,1,0\n107,4,0,1,0\n", **scheduled(0))
    rows = "0,2,0,1,0\n49,4,0,1,0\n101,8,0,1,0\n"
    write_run(tmp_path / "new", rows=rows, **scheduled(1, metrics="won"))
    (tmp_path / "new/statistics.csv").write_text(
        "step,scheduled_step,mean_length,training_return,seat_return.0,metric.won\n"
        "0,0,50,,1,0\n49,40,30,1.5,2,0.5\n101,100,20,6,4,1\n"
    )
    table = read_runs(tmp_path)
    curve = table.groupby(["label", "scheduled_step"]).mean_return.agg(["mean", "count"])
    assert curve.to_records().tolist() == [
        ("mine", 0, 1, 2),
        ("mine", 40, 3, 2),
        ("mine", 100, 6, 2),
    ]
    columns = ["mean_length", "training_return", "seat_return.0", "metric.won"]
    assert table[table.final & (table.seed == 1)][columns].to_numpy().tolist() == [[20, 6, 4, 1]]
    assert table[table.seed == 0][columns].isna().all(axis=None)
    assert read_runs(tmp_path / "old").mean_length.isna().all()


@pytest.mark.parametrize("row", ["0,0,long", "0,0", "0,0,1,1", "0,-1,1"])
def test_damaged_statistics_cost_only_their_own_columns(tmp_path, row):
    write_run(tmp_path / "a")
    (tmp_path / "a/statistics.csv").write_text(f"step,scheduled_step,mean_length\n{row}\n")
    with pytest.warns(UserWarning, match="statistics.csv is damaged at line 2"):
        assert read_runs(tmp_path).mean_return.tolist() == [-9.5, 2.25]


def test_a_centralised_or_sampled_run_says_so_before_any_report(tmp_path):
    sampled = [{"learner": "mine", "options": {"evaluation-actions": "sampled"}}]
    write_run(tmp_path / "0")
    write_run(tmp_path / "1", **scheduled(0, centralised="true"), task="other")
    write_run(tmp_path / "2", seats=sampled)
    labels = read_runs(tmp_path).query("final").label.tolist()
    assert labels == ["mine", "mine (centralised)", "mine (sampled)"]


def test_a_run_from_before_the_nuisances_is_one_without_them(tmp_path):
    tasks = json.loads(subprocess.check_output([MMQ, "tasks", "--json"]))
    (task,) = (task for task in tasks if task["name"] == "sequential-v1")
    today = {option["name"]: option["default"] for option in task["options"]}
    write_run(tmp_path / "0", task_options=dict(list(today.items())[:3]))
    write_run(tmp_path / "1", seed=1, task_options=today)
    write_run(tmp_path / "2", task_options=today | {"distractors": "8"})

    finals = read_runs(tmp_path).query("final")

    assert finals["task.distractors"].tolist() == [0, 0, 8]
    assert finals.label.iloc[0] == finals.label.iloc[1] != finals.label.iloc[2]


def test_labels_are_those_of_the_report(tmp_path):
    write_run(tmp_path / "0")
    write_run(tmp_path / "1", lr="0.2")
    write_run(tmp_path / "2", task_options={"agents": "3"})
    program = [{"learner": "é😀", "options": {}, "command": ["./agent", "-v"]}]
    write_run(tmp_path / "3", seats=program, **scheduled(0, centralised="true", metrics="won"))
    names = ["--name", "mine(lr=0.2)==fast, λ;+1", "--name", "mine=Ours"]
    subprocess.run([MMQ, "report", tmp_path, *names], check=True, capture_output=True)
    write_run(tmp_path / "4", seed=1)
    write_run(tmp_path / "5", lr="0.3")

    finals = read_runs(tmp_path).query("final")

    labels = ["Ours(lr=0.1)", "=fast, λ;+1", "Ours(lr=0.1) agents=3", "é😀 (centralised)"]
    assert finals.label.tolist()[:5] == [*labels, "Ours(lr=0.1)"]
    assert finals.label.iloc[5].startswith("mine")  # No report has seen these settings.
    assert finals.method.iloc[2] == "Ours(lr=0.1)"
    with (tmp_path / "summary.csv").open(encoding="utf-8") as file:
        assert {row["label"].replace("'", "") for row in csv.DictReader(file)} == set(labels)


def test_runs_that_two_reports_call_alike_stay_apart(tmp_path):
    for name, agents in (("a", "2"), ("b", "3")):
        write_run(tmp_path / name, task_options={"agents": agents})
        digest = settings_digest(read_record(tmp_path / name))
        (tmp_path / name / "summary.csv").write_text(f"label,method,digests\nOurs,Ours,{digest}\n")
    labels = read_runs(tmp_path).query("final").label.tolist()
    assert labels == ["Ours task.agents=2", "Ours task.agents=3"]


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        ({"format": 99}, "upgrade"),
        ({"seats": []}, "seats"),
        ({"schedule": {}}, "seed"),
        ({"rows": "0,x,1,1,1\n"}, "line 2"),
        ({"rows": "0,1\n"}, "line 2"),
        ({"rows": "0,1,1,1,1\n"}, "lacks the final evaluation"),
    ],
)
def test_a_damaged_run_hides_no_other(tmp_path, damage, said):
    write_run(tmp_path / "bad", **damage)
    write_run(tmp_path / "good")
    with pytest.warns(UserWarning, match=said):
        table = read_runs(tmp_path)
    assert table.status.tolist() == ["unreadable", "finished", "finished"]


def test_a_folder_without_runs_is_an_error(tmp_path):
    with pytest.raises(InputError, match="no run under"):
        read_runs(tmp_path)
    with pytest.raises(InputError, match="no such folder"):
        read_runs(tmp_path / "typo")
