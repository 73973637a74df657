"""Finds the processes that this script has started, through /proc."""

import contextlib
import ctypes
import os
import signal
import time
from collections.abc import Callable
from pathlib import Path

PATIENCE_SECONDS = 300
_PR_SET_CHILD_SUBREAPER = 36


class BrokenRun(Exception):
    """mmq did something other than go on to the end of an unbroken run."""


def adopt_orphans() -> None:
    """Makes this process the parent of what a killed `train` leaves, so that it can count them."""
    ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def arguments(pid: int) -> list[str]:
    """Empty for a process that has ended."""
    try:
        return Path(f"/proc/{pid}/cmdline").read_text().split("\0")[:-1]
    except OSError:
        return []


def children(parent: int) -> list[int]:
    found: list[int] = []
    for thread in Path(f"/proc/{parent}/task").glob("*"):
        with contextlib.suppress(OSError):
            found += map(int, (thread / "children").read_text().split())
    return sorted(pid for pid in found if arguments(pid))


def send(pid: int, number: int) -> bool:
    """Whether the process was still there to be hit."""
    try:
        alive = bool(arguments(pid))
        os.kill(pid, number)
    except ProcessLookupError:
        return False
    return alive


def wait_for(what: str, condition: Callable[[], object], pause: float = 0.01) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise BrokenRun(f"still waiting for {what} after {PATIENCE_SECONDS} s")
        time.sleep(pause)


def reap(*, kill: bool) -> None:
    """Waits until every process has ended, which adds its CPU time to this one's children's."""

    def none_left() -> bool:
        for pid in children(os.getpid()) if kill else []:
            send(pid, signal.SIGKILL)
        try:
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
        except ChildProcessError:
            return True
        return False

    wait_for("the processes of a killed run to end", none_left, 0.05)
