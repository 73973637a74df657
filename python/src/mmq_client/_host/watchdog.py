"""Notices when the user's code hangs, and shows where."""

import os
import sys
import threading
import time
import traceback
from collections.abc import Callable

from mmq_client._host.faults import Fault, theirs
from mmq_client._host.owner import Owner

_PERIOD = 0.25
_WARNING_SECONDS = 30


class Watchdog:
    """Counts its own wakings rather than the clock, so a machine that slept is not blamed."""

    def __init__(self, owner: Owner) -> None:
        self.place: Callable[[], str] = lambda: "importing it"
        self.last_words: Callable[[Fault], None] = lambda fault: None
        self._owner = owner
        self._job: list[int] | None = None
        self._warned = False
        threading.Thread(target=self._watch, daemon=True).start()

    def start(self, deadline: int) -> None:
        self._job = [deadline]  # A new object for each job.

    def stop(self) -> None:
        self._job = None

    def _watch(self) -> None:
        watched, watched_place, seconds = None, "", 0.0
        while True:
            time.sleep(_PERIOD)
            job, place = self._job, self.place()
            seconds = seconds + _PERIOD if job is watched and place == watched_place else 0
            watched, watched_place = job, place
            if job is None:
                continue
            if seconds >= job[0]:
                fault = self._stuck(f"no answer within the deadline of {job[0]} s")
                self._owner.blame(fault)
                self.last_words(fault)
                os._exit(1)  # The main thread cannot be asked to.
            elif seconds >= _WARNING_SECONDS and not self._warned:
                self._warned = True
                fault = self._stuck(f"no answer for {_WARNING_SECONDS} s")
                self._owner.warn(f"{fault.reason}; --deadline-seconds allows {job[0]}")

    def _stuck(self, what: str) -> Fault:
        frame = sys._current_frames()[threading.main_thread().ident or 0]
        stack = theirs(traceback.extract_stack(frame))
        if not stack:
            return Fault(f"{self.place()}: {what}")
        line = f"it is at line {stack[-1].lineno} of {stack[-1].filename}"
        trace = "Traceback (most recent call last):\n" + "".join(stack.format())
        return Fault(f"{self.place()}: {what}; {line}", trace)
