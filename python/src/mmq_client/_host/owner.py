"""Whoever started this process: a person at a terminal, or an mmq command."""

import contextlib
import os
import sys
import threading
import time

from mmq_client._host.faults import Fault

_LINE = 3000  # mmq breaks lines at 4096 characters.


class Owner:
    """A person."""

    def __init__(self, env: str) -> None:
        self._env = env

    def warn(self, text: str) -> None:
        print(f"warning: {text}", file=sys.stderr, flush=True)

    def blame(self, fault: Fault) -> None:
        print(f"{fault.trace}{self._env}: {fault.reason}", file=sys.stderr, flush=True)

    def tell(self, kind: str, text: str) -> None:
        print(f"{kind} {text}", flush=True)


class Command(Owner):
    """An mmq command, which reads our output as lines of "mmq-host KIND TEXT"."""

    def __init__(self, env: str) -> None:
        super().__init__(env)
        # The environment may print as it likes, from C too, without touching the reports.
        self._reports = os.fdopen(os.dup(1), "w", encoding="utf-8", errors="backslashreplace")
        self._lock = threading.Lock()
        os.dup2(2, 1)
        threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()

    def warn(self, text: str) -> None:
        self.tell("warning", text[:_LINE])

    def blame(self, fault: Fault) -> None:
        with contextlib.suppress(OSError):
            super().blame(fault)
        for line in fault.trace.splitlines():
            self.tell("trace", line[:_LINE])
        self.tell("fault", f"{self._env}: {fault.reason}"[:_LINE])

    def tell(self, kind: str, text: str) -> None:
        line = text.replace("\n", " ")
        with self._lock, contextlib.suppress(OSError):
            for start in range(0, len(line), _LINE):
                print("mmq-host", kind, line[start : start + _LINE], file=self._reports, flush=True)


def _end_with(parent: int) -> None:
    """For systems without setsid, where mmq cannot have its children killed after its own death."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
