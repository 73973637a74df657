"""Whoever started this process: a person at a terminal, or an mmq command."""

import contextlib
import json
import os
import signal
import sys
import threading

from mmq_client._host.faults import Fault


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

    def abandon(self) -> None:
        """Ends the process, although its main thread is stuck."""
        os._exit(1)


class Command(Owner):
    """An mmq command. It reads our output as lines of JSON, and holds our input open."""

    def __init__(self, env: str) -> None:
        super().__init__(env)
        # The environment may print and read as it likes, from C too, without touching either.
        self._reports = os.fdopen(os.dup(1), "w", encoding="ascii")
        self._lock = threading.Lock()
        lifeline = os.dup(0)
        os.dup2(2, 1)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        with contextlib.suppress(OSError):
            os.setpgid(0, 0)  # So that what the environment starts can be ended with it.
        threading.Thread(target=self._outlive_nobody, args=(lifeline,), daemon=True).start()
        if sys.platform == "linux":
            import fcntl

            # That thread cannot run while C code holds the interpreter. SIGIO needs no Python.
            fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
            fcntl.fcntl(lifeline, fcntl.F_SETFL, fcntl.fcntl(lifeline, fcntl.F_GETFL) | os.O_ASYNC)

    def warn(self, text: str) -> None:
        self.tell("warning", text)

    def blame(self, fault: Fault) -> None:
        super().blame(fault)
        self._report({"fault": f"{self._env}: {fault.reason}", "trace": fault.trace})

    def tell(self, kind: str, text: str) -> None:
        self._report({kind: text})

    def abandon(self) -> None:
        with contextlib.suppress(OSError):
            os.killpg(os.getpid(), signal.SIGKILL)
        super().abandon()

    def _report(self, report: dict[str, str]) -> None:
        with self._lock, contextlib.suppress(OSError):
            print(json.dumps(report), file=self._reports, flush=True)

    def _outlive_nobody(self, lifeline: int) -> None:
        while os.read(lifeline, 1024):
            pass
        self.abandon()
