"""`mmq train --env` and its neighbours, as a user runs them."""

import contextlib
import csv
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from safetensors.numpy import load_file

from support import MMQ, ROOT, environment, wait_until

pytestmark = pytest.mark.slow

SHORT = "--learner random --steps 600 --evaluate-every 0 --final-episodes 0"


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    shutil.copy(Path(__file__).with_name("environments.py"), tmp_path)


def start(line):
    return subprocess.Popen(
        [MMQ, *shlex.split(line)],
        env=environment(MMQ_PYTHON=sys.executable),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def mmq(line, status=0):
    with start(line) as process:
        output = process.communicate()[0]
    assert process.returncode == status, output
    return output


def evaluations(run):
    with Path(run, "evaluations.csv").open() as file:
        return [(row["step"], float(row["mean_return"])) for row in csv.DictReader(file)]


def test_the_manuals_example_and_what_follows_it():
    page = (ROOT / "docs/environments.md").read_text(encoding="utf-8")
    code, commands = re.search(r"```python\n(.*?)```\s*```sh\n(.*?)```", page, re.DOTALL).groups()
    Path("meet.py").write_text(code + 'open("imported", "w").close()\n')
    outputs = [mmq(command.removeprefix("mmq ")) for command in commands.splitlines()]
    assert "warning" not in "".join(outputs)
    assert outputs[1].count("we recommend --learner tandem") == 1
    shown = re.search(r"```\n(kind .*?)speed ", page, re.DOTALL)[1]
    assert outputs[0].startswith(shown) and "environment: PettingZoo, parallel" in outputs[1]
    assert evaluations("runs/meet")[-1][1] > -3
    assert "meet.py:Meet" in Path("runs/meet/report.html").read_text(encoding="utf-8")
    assert json.loads(Path("runs/meet/run.json").read_text())["seats"][0]["learner"] == "mmq-plus"

    Path("imported").unlink()
    shutil.copytree("runs/meet", "given")
    mmq("report given")
    for command in ("evaluate given", "resume given --steps 20100"):
        refusal = mmq(command, status=2)
        assert "meet.py:Meet" in refusal and "--yes" in refusal
    record = Path("runs/meet/run.json")
    record.write_text(record.read_text().replace('"hosts"', '"option.cells": "5", "hosts"'))
    assert "with cells=5" in mmq("evaluate runs/meet", status=2)
    assert not Path("imported").exists()

    Path("meet.py").write_text(code + "# Edited.\n")
    for command in ("evaluate given --yes --episodes 4", "resume given --steps 20100 --yes"):
        assert re.search(r"warning: .* meet\.py sha256:\w+ .* sha256:\w+", mmq(command))


def newest_checkpoint(run, seat):
    files = Path(run, f"agent-{seat}/checkpoints").glob("step-*.safetensors")
    return max(((int(re.sub(r"\D", "", file.name)), file) for file in files), default=(0, None))


def weights(run, seat):
    tensors = load_file(newest_checkpoint(run, seat)[1])
    # The match's state has the seconds that the run took.
    return {name: values.tobytes() for name, values in tensors.items() if "match" not in name}


def test_kills_and_a_second_host_change_no_bit():
    import psutil

    def is_running(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    train = (
        "train --env lbforaging:Foraging-5x5-2p-1f-v3 --learner ippo --learner-option rollout=200"
        " --steps 6000 --lanes 4 --checkpoint-every 500 --evaluate-every 2000 --final-episodes 20"
    )
    mmq(f"{train} --out whole")
    with start(f"{train} --hosts 2 --out broken") as process:
        try:
            wait_until(lambda: newest_checkpoint("broken", 1)[0] >= 1000)
            children = psutil.Process(process.pid).children()
            hosts = [child for child in children if "mmq_client.host" in str(child.cmdline())]
            assert len(hosts) == 2
            hosts[1].kill()
            assert any("going back to the last checkpoint" in line for line in process.stdout)
            before = newest_checkpoint("broken", 1)[0]
            wait_until(lambda: newest_checkpoint("broken", 1)[0] > before)
            family = psutil.Process(process.pid).children(recursive=True)
        finally:
            process.kill()
    wait_until(lambda: not any(map(is_running, family)))
    assert newest_checkpoint("broken", 1)[0] < 6000
    mmq("resume broken --hosts 1")
    assert evaluations("broken") == evaluations("whole")
    for seat in (0, 1):
        assert weights("broken", seat) == weights("whole", seat) != {}


@pytest.mark.parametrize(
    ("flags", "status", "line", "cause"),
    [
        ("flaw=raises --env-option at=600", 1, "1 / 0", "step 600 .* ZeroDivisionError"),
        ("flaw=hangs --deadline-seconds 3", 2, "time.sleep", "step 3 .* deadline of 3 s"),
        ("flaw=crashes", 2, "in _result", "killed by signal 11"),
    ],
)
def test_a_failure_ends_with_the_users_lines_and_its_cause(flags, status, line, cause):
    output = mmq(f"train --env environments.py:Flawed {SHORT} --env-option {flags}", status)
    assert line in output and "mmq_client" not in output
    assert re.search(cause, output.splitlines()[-1])


def test_an_environment_that_prints_and_ignores_its_seed_trains_with_a_warning():
    options = "--env-option noisy=true --env-option chance=unseeded"
    output = mmq(f"train --env environments.py:Motley {SHORT} {options} --out run")
    assert output.startswith("warning: ") and output.count("will not repeat") == 1
    assert "printed by the environment" in Path("run/host.log").read_text()
    assert "will not repeat" in Path("run/warnings.txt").read_text()


def test_a_warning_that_arises_after_the_start_is_kept_and_reported():
    shutil.copy(Path(__file__).with_name("habits.py"), ".")
    output = mmq(f"train --env habits.py:LateBonus {SHORT} --out run")
    assert output.index("environment: ") < output.index("goes to no agent")
    for name in ("warnings.txt", "report.html"):
        assert "goes to no agent" in Path("run", name).read_text(encoding="utf-8")


def test_an_environment_that_carries_over_is_scored_over_episodes_in_a_row():
    shutil.copy(Path(__file__).with_name("habits.py"), ".")
    schedule = "--steps 20 --evaluate-every 0 --final-episodes 11"
    mmq(f"train --env habits.py:Calendar --learner random {schedule} --out run")
    assert evaluations("run")[-1][1] == sum(range(11)) / 11
    assert json.loads(Path("run/run.json").read_text())["environment"]["rules"] == "2"


def test_a_host_needs_neither_pettingzoo_nor_the_rest_of_the_client(monkeypatch):
    Path("own").mkdir()
    Path("own/pettingzoo.py").write_text("raise ImportError('it is not installed')")
    monkeypatch.setenv("PYTHONPATH", f"{Path('own').absolute()}:{os.environ.get('PYTHONPATH', '')}")
    assert re.search("limit +500 steps", mmq("check-env --env gymnasium:CartPole-v1"))


def test_an_agent_is_checked_in_its_seat_of_an_environment():
    Path("agent.py").write_text(
        """
import sys, mmq_client
seat = mmq_client.Client().join()
assert (seat.index, seat.action_groups) == (1, (2, 3))
for tick in seat:
    rows = len(tick.lanes) if "careless" in sys.argv and tick.goes_on.any() else tick.goes_on.sum()
    seat.answer([seat.real_action_space.sample() for _ in range(rows)])
"""
    )
    check = f"check-agent --env environments.py:Motley --seat 1 -- {sys.executable} agent.py"
    assert "8 of 8 rules passed" in mmq(check)
    assert "FAIL  lanes that end early" in mmq(f"{check} careless", status=1)
