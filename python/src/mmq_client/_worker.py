"""A thread for work that Ctrl-C must not cut in two."""

from __future__ import annotations

import queue
import threading
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")

_Reply = queue.SimpleQueue[tuple[Any, BaseException | None]]


class Worker(threading.Thread):
    """Does jobs in order. Python raises KeyboardInterrupt only on the main thread, so a job runs to
    its end even if its caller stops waiting. Callers touch only queues whose methods are atomic.
    """

    def __init__(self) -> None:
        super().__init__(name="mmq-worker", daemon=True)
        self._jobs: queue.SimpleQueue[tuple[Callable[[], object] | None, _Reply]]
        self._jobs = queue.SimpleQueue()

    def post(self, job: Callable[[], object] | None) -> _Reply:
        """Does not wait. None ends the thread."""
        reply: _Reply = queue.SimpleQueue()
        self._jobs.put((job, reply))
        return reply

    def call(self, job: Callable[[], T]) -> T:
        result: T
        result, error = self.post(job).get()
        if error is not None:
            try:
                raise error
            finally:
                del error  # Or the traceback would keep itself, and all that it holds, alive.
        return result

    def run(self) -> None:
        while self._do_one():
            pass

    def _do_one(self) -> bool:
        job, reply = self._jobs.get()
        try:
            reply.put((job() if job else None, None))
        except BaseException as error:
            reply.put((None, error))
        return job is not None
