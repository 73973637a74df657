"""A release's agents, which may know nothing of choices and masks, play a hosted task."""

import contextlib
import json
import subprocess
import sys
import time

from builds import CURRENT, ENVIRONMENT

# It has masks, and raises if a barred action is played.
ENV = f"--env={CURRENT.root}/python/tests/environments.py:Motley"
SCHEDULE = ["--steps=400", "--evaluate-every=0", "--final-episodes=8"]
SMALL = [f"--learner-option={option}" for option in ("hidden=16", "batch=20", "warmup=200")]


def test_released_agents_play_a_task_that_is_hosted_by_hand(release, tmp_path):
    with contextlib.ExitStack() as stack:

        def start(*words):
            process = subprocess.Popen(words, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        ending = ("--exit-when-done", f"--out={tmp_path}")
        server = start(CURRENT.launcher, "serve", "--port=0", ENV, *SCHEDULE, *ending)
        address = f"--server={server.stdout.readline().split()[-1]}"
        others = [start(sys.executable, "-m", "mmq_client.host", address, ENV)]
        # The match opens once the host is in, and a released agent does not wait for that.
        probe = [CURRENT.launcher, "serve", "--probe", address.removeprefix("--server=")]
        deadline = time.monotonic() + 120
        while subprocess.run(probe, env=ENVIRONMENT, capture_output=True).returncode:
            assert time.monotonic() < deadline, "the match did not open"
            assert [process.poll() for process in (server, *others)] == [None, None]
        for learner in (["mmq", *SMALL], ["iddpg", *SMALL], ["random"]):
            others.append(start(release.launcher, "agent", address, "--learner", *learner))
        assert [process.wait(timeout=300) for process in (*others, server)] == [0] * 5
    record = json.loads((tmp_path / "run.json").read_text(encoding="utf-8"))
    assert record["status"] == "finished"
    assert sorted(seat["learner"] for seat in record["seats"]) == ["iddpg", "mmq", "random"]
