import json

import pytest

from mmq_client import InputError, read_runs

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
