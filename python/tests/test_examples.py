import subprocess
import sys

import pytest

from mmq_client import Client
from support import MMQ, ROOT, environment, in_background, play

AGENTS = {
    "bare": [sys.executable, ROOT / "examples/python/bare_agent.py"],
    "batched": [sys.executable, ROOT / "examples/python/batched_agent.py"],
    "node": ["node", ROOT / "examples/node/agent.js"],
}

GYMNASIUM_AGENT = """
import numpy as np
import mmq_client

def policy(observations):
    return np.random.default_rng().uniform(-1, 1, (len(observations), *env.action_space.shape))

with mmq_client.seat_env(policy=policy) as env:
    try:
        while True:
            env.reset()
            while not any(env.step(env.action_space.sample())[2:4]):
                pass
    except mmq_client.MatchFinished:
        pass
"""


@pytest.mark.parametrize("agent", [*AGENTS, "gymnasium"])
def test_it_passes_check_agent(agent, stubs):
    command = AGENTS.get(agent, [sys.executable, "-c", GYMNASIUM_AGENT])
    env = environment(PYTHONPATH=stubs)
    done = subprocess.run([MMQ, "check-agent", "--", *command], env=env, capture_output=True)
    assert done.returncode == 0, (done.stdout + done.stderr).decode()


def test_all_three_play_one_match_with_a_token_and_tls(guarded, stubs, tmp_path):
    (tmp_path / "token").write_text(guarded.token + "\n")
    env = environment(
        MMQ_SERVER=guarded.address,
        MMQ_TOKEN_FILE=tmp_path / "token",
        MMQ_TLS_CA=guarded.ca,
        PYTHONPATH=stubs,
    )
    with Client(guarded.address, token=guarded.token, tls=guarded.ca) as client:
        match = client.create_match("dg-v1", {"agents": 3}, steps=100, final_episodes=100)
        runs = [
            in_background(lambda c=command: subprocess.check_output(c, env=env, text=True))
            for command in AGENTS.values()
        ]
        printed = {run.result() for run in runs}
        ended = client.close_match(match.id, match.key)
    assert printed == {f"return {ended.latest_evaluation.mean_return:.2f}\n"}
    assert {seat.learner for seat in ended.seats} == {"bare-stubs", "linear-es", "node"}


def test_the_batched_agent_learns_beside_a_good_mate(server, client, new_match):
    match = new_match(steps=10_000, lanes=20, evaluate_every=10_000, final_episodes=100)
    mate = in_background(play, client.join(match.id, 1))
    subprocess.run(AGENTS["batched"], env=environment(MMQ_SERVER=server), check=True)
    mate.result()
    first, last = (n.mean_return for n in client.watch(match.id, match.key) if hasattr(n, "step"))
    assert last > first + 5
