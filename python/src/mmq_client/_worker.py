"""A thread for work that Ctrl-C must not cut in two."""

from __future__ import annotations

import _thread
import queue
import threading
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")

_Job = Callable[[], object] | None
_Reply = queue.SimpleQueue[tuple[Any, BaseException | None]]


class Worker(threading.Thread):
    """Does jobs in order. Python raises KeyboardInterrupt only on the main thread, so a job runs to
    its end even if its caller stops waiting. Callers touch only queues whose methods are atomic.
    """

    def __init__(self) -> None:
        super().__init__(name="mmq-worker", daemon=True)
        self.started = False
        """Safer to read than `is_alive`, in which Ctrl-C can mark a live thread as stopped."""
        self._jobs: queue.SimpleQueue[tuple[_Job, _Reply]] = queue.SimpleQueue()

    def start(self) -> None:
        # Ctrl-C in Thread.start can leave a lock held or become a RuntimeError, so that runs on a
        # bare thread, which one built-in call makes.
        reply: _Reply = queue.SimpleQueue()
        _thread.start_new_thread(_do, (super().start, reply))
        _result(reply)
        self.started = True

    def post(self, job: _Job) -> _Reply:
        """Does not wait. None ends the thread."""
        reply: _Reply = queue.SimpleQueue()
        self._jobs.put((job, reply))
        return reply

    def call(self, job: Callable[[], T]) -> T:
        result: T = _result(self.post(job))
        return result

    def run(self) -> None:
        while _do(*self._jobs.get()):
            pass


def _do(job: _Job, reply: _Reply) -> bool:
    """Whether there was a job."""
    try:
        reply.put((job() if job else None, None))
    except BaseException as error:
        reply.put((None, error))
    return job is not None


def _result(reply: _Reply) -> Any:
    result, error = reply.get()
    if error is not None:
        try:
            raise error
        finally:
            del error  # Or the traceback would keep itself, and all that it holds, alive.
    return result
