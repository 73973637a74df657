"""Steps per second of Python environments behind a host, beside a plain loop over each.

It needs none of the other peers, so it also runs alone: python -m suite.hosting [NAME...]
"""

import contextlib
import itertools
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from typing import Any

import mmq_client
from mmq_client._host.source import Source
from suite import product
from suite.product import header, row
from suite.timing import WINDOW_SECONDS, rate

_LANES = 8
_WARM_TICKS = 10_000
_ENVIRONMENTS: dict[str, tuple[str, dict[str, str]]] = {
    "simple_spread": ("mpe2.simple_spread_v4:parallel_env", {}),
    "simple_speaker_listener": ("mpe2.simple_speaker_listener_v4:parallel_env", {}),
    "Foraging-8x8-2p-2f-coop": ("lbforaging:Foraging-8x8-2p-2f-coop-v3", {}),
    "rware-tiny-2ag": ("rware:rware-tiny-2ag-v2", {}),
    "HalfCheetah-2x3": (
        "gymnasium_robotics:mamujoco_v1.parallel_env",
        {"scenario": "HalfCheetah", "agent_conf": "2x3"},
    ),
    "multiwalker": ("pettingzoo.sisl.multiwalker_v10:parallel_env", {}),
    "CartPole": ("gymnasium:CartPole-v1", {}),
}


def _plain(env: Any) -> float:
    """One copy, reset when it ends, with random actions that were drawn beforehand."""
    names = getattr(env, "possible_agents", None)
    pool = [
        {name: env.action_space(name).sample() for name in names}
        if names
        else env.action_space.sample()
        for _ in range(1000)
    ]
    actions = itertools.cycle(pool)

    def episode() -> int:
        env.reset()
        steps, over = 0, False
        while not over:
            _, _, terminated, truncated, _ = env.step(next(actions))
            over = not env.agents if names else terminated or truncated
            steps += 1
        return steps

    return rate(episode)


@contextlib.contextmanager
def _running(command: list[str]) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        try:
            yield process
        finally:
            process.terminate()


def _hosted(address: str, env: str, options: Mapping[str, str], hosts: int) -> float:
    """The whole way round: hosts, the server, and a process of `random` for each seat."""
    host = [sys.executable, "-m", "mmq_client.host", f"--server={address}", f"--env={env}"]
    host += [f"--task=on-{hosts}", *(f"--env-option={k}={v}" for k, v in options.items())]
    with contextlib.ExitStack() as stack:
        client = stack.enter_context(mmq_client.Client(address))
        for process in [stack.enter_context(_running(host)) for _ in range(hosts)]:
            if not any(line.startswith("hosting ") for line in process.stdout or ()):
                raise RuntimeError(f"the host failed: {' '.join(host)}")
        match = client.create_match(
            f"on-{hosts}", steps=10**12, lanes=_LANES, evaluate_every=0, checkpoint_every=0
        )
        stack.callback(client.close_match, match.id, match.key)
        agent = [product.MMQ, "agent", f"--server={address}", "--learner=random"]
        agents = [stack.enter_context(_running(agent)) for _ in match.seats]
        seen = 0

        def advance() -> int:
            nonlocal seen
            time.sleep(WINDOW_SECONDS)
            if any(process.poll() is not None for process in agents):
                raise RuntimeError(f"the match ended: {client.get_match(match.id).reason}")
            before, seen = seen, client.get_match(match.id).steps
            return seen - before

        while seen < _LANES * _WARM_TICKS:  # Until the JVMs have compiled what a tick runs.
            advance()
        return rate(advance)


def measure(names: list[str] | None = None) -> Iterator[str]:
    yield header("steps per second", "plain loop", "one host", "two hosts")
    for name in names or _ENVIRONMENTS:
        env, options = _ENVIRONMENTS[name]
        plain = _plain(Source(env, options).make())
        with product.first_line_of([product.MMQ, "serve", "--port=0"]) as address:
            rates = [_hosted(address, env, options, hosts) for hosts in (1, 2)]
        yield row(name, f"{plain:,.0f}", *(f"{each:,.0f} ({each / plain:.0%})" for each in rates))


if __name__ == "__main__":
    for line in measure(sys.argv[1:]):
        print(line, flush=True)
