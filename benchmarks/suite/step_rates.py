"""Environment steps per second through gRPC, from Java and from Python, beside other libraries."""

import contextlib
import itertools
import subprocess
import time
from collections.abc import Iterator, Mapping
from typing import IO

import numpy as np

import mmq_client
from suite import peers, product
from suite.product import header, row
from suite.timing import WINDOW_SECONDS, rate

_LANES = (1, 2, 100, 1000)
_GYMNASIUM_LIKE = {"reward": "standard", "observe": "all"}


class _Ours:
    """One server process, and a client in each language that holds every seat."""

    def __init__(self, client: mmq_client.Client, java_orders: IO[str]) -> None:
        self._client = client
        self._java_orders = java_orders

    @contextlib.contextmanager
    def _match(self, task: str, options: Mapping[str, object], lanes: int) -> Iterator[str]:
        match = self._client.create_match(
            task, options, steps=10**12, lanes=lanes, evaluate_every=0, checkpoint_every=0
        )
        yield match.id
        self._client.close_match(match.id, match.key)

    def java(self, task: str, options: Mapping[str, object], lanes: int, seats: int) -> float:
        with self._match(task, options, lanes) as match:
            print(match, seats, file=self._java_orders, flush=True)
            seen = 0

            def advance() -> int:
                nonlocal seen
                time.sleep(WINDOW_SECONDS)
                before, seen = seen, self._client.get_match(match).steps
                return seen - before

            return rate(advance)

    def python(self, task: str, options: Mapping[str, object], lanes: int, seats: int) -> float:
        with self._match(task, options, lanes) as match, contextlib.ExitStack() as stack:
            team = [stack.enter_context(self._client.join(match)) for _ in range(seats)]
            shape = (64, lanes, len(team[0].action_space.low))
            pool = np.random.default_rng(0).uniform(-1, 1, shape).astype(np.float32)
            actions = itertools.cycle([(each, each[::-1, ::-1].copy()) for each in pool])

            def advance() -> int:
                for seat, own in zip(team, next(actions), strict=False):
                    rows = int(np.count_nonzero(next(seat).goes_on))
                    seat.answer(own[:rows])
                return rows

            return rate(advance)


def _rows(ours: _Ours) -> Iterator[str]:
    def compare(
        task: str, options: Mapping[str, object], lanes: int, seats: int, peer: str, theirs: float
    ) -> str:
        rates = [side(task, options, lanes, seats) for side in (ours.java, ours.python)]
        cells = [f"{each:,.0f} ({each / theirs:.2f}x)" for each in rates]
        return row(f"`{task}`", lanes, *cells, f"{peer}: {theirs:,.0f}")

    # Not shown: by its end the JVMs have compiled what they run.
    ours.java("spread-v1", {"agents": 2}, 2, 2)
    mpe2 = peers.mpe2()
    for lanes in _LANES:
        yield compare("spread-v1", {"agents": 2}, lanes, 2, "MPE2", mpe2)
    yield compare("echo-v1", {}, 1, 1, "dm_env_rpc", peers.dm_env_rpc())
    for task, name in (("half-cheetah-v1", "HalfCheetah-v5"), ("ant-v1", "Ant-v5")):
        alone = peers.gymnasium_mujoco(name)
        for lanes in _LANES:
            if lanes < 100:
                yield compare(task, _GYMNASIUM_LIKE, lanes, 2, "Gymnasium", alone)
            else:
                pooled = peers.envpool_mujoco(name, lanes)
                yield compare(task, _GYMNASIUM_LIKE, lanes, 2, "EnvPool", pooled)


def measure() -> Iterator[str]:
    yield header("steps per second", "lanes", "from Java", "from Python", "against")
    with product.first_line_of([product.MMQ, "serve", "--port=0"]) as address:
        command = product.java("mmq.internal.benchmarks.StepRate", address)
        with (
            subprocess.Popen(command, stdin=subprocess.PIPE, text=True) as java,
            mmq_client.Client(address) as client,
        ):
            assert java.stdin
            yield from _rows(_Ours(client, java.stdin))
