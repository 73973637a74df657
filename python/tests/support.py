"""Servers, proxies and simple players for the tests."""

import contextlib
import os
import select
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import Future
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
MMQ = ROOT / "lab/target/mmq/bin/mmq"
NO_EVALUATION = {"evaluate_every": 0, "final_episodes": 0}


def environment(**extra):
    """For a child process: nothing inherited that would send it to another server."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("MMQ_")}
    return inherited | {name: str(value) for name, value in extra.items()}


@contextlib.contextmanager
def running(*arguments, prefix, **env):
    """Runs mmq, and gives the process and the address that it prints after the prefix."""
    command = [MMQ, *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=environment(**env)
    ) as mmq:
        try:
            line = next((line for line in mmq.stdout if line.startswith(prefix)), None)
            assert line, f"mmq never printed {prefix!r}"
            yield mmq, line.removeprefix(prefix).strip()
        finally:
            mmq.terminate()


def serving(*arguments, **env):
    # A test's server does too little to earn back the optimising compiler's time.
    env = {"MMQ_JAVA_OPTIONS": "-XX:TieredStopAtLevel=1"} | env
    return running("serve", "--port", 0, *arguments, prefix="listening on ", **env)


def in_background(function, *arguments):
    """A daemon, so that a failed test cannot keep pytest from ending."""
    future = Future()

    def run():
        try:
            future.set_result(function(*arguments))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)


def open_matches(client):
    return {match.id for match in client.list_matches() if match.state in ("waiting", "running")}


def to_centre(seat):
    """The policy for dg-v1 that walks straight to the centre."""
    return lambda observations: np.clip(-10 * observations[:, [seat]], -1, 1)


def play(seat, policy=None):
    """Plays to the end of the match and returns the ticks."""
    policy = policy or to_centre(seat.index)
    ticks = []
    for tick in seat:
        ticks.append(tick)
        seat.answer(policy(tick.observations[tick.goes_on]))
    return ticks


class Proxy:
    """Passes loopback connections on to a server, until told to cut them or to turn them away."""

    def __init__(self, server):
        host, port = server.rsplit(":", 1)
        self._server = (host, int(port))
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.open = True
        self.connections = 0
        self._peers = {}
        self._lock = threading.Lock()
        self._running = True
        self._relay = in_background(self._run)

    def cut(self):
        with self._lock:
            while self._peers:
                self._peers.popitem()[0].close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._running = False
        self._relay.result()
        self.cut()
        self._listener.close()

    def _run(self):
        while self._running:
            with contextlib.suppress(OSError, ValueError, KeyError):  # Cut meanwhile.
                for ready in select.select([self._listener, *self._peers.copy()], [], [], 0.02)[0]:
                    with self._lock:
                        self._accept() if ready is self._listener else self._forward(ready)

    def _accept(self):
        near, _ = self._listener.accept()
        self.connections += 1
        if not self.open:
            near.close()
            return
        far = socket.create_connection(self._server)
        for end in (near, far):
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._peers.update({near: far, far: near})

    def _forward(self, source):
        with contextlib.suppress(OSError):
            if data := source.recv(1 << 16):
                self._peers[source].sendall(data)
                return
        peer = self._peers.pop(source)
        del self._peers[peer]
        peer.close()
        source.close()


def run_python(program, *arguments, **env):
    """Runs a program that must end well and quietly, and returns what it printed."""
    command = [sys.executable, "-c", program, *map(str, arguments)]
    done = subprocess.run(command, env=environment(**env), capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), f"exit {done.returncode}:\n{done.stderr}"
    return done.stdout
