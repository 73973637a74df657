"""One server on loopback, which the environments of this process share while any needs it."""

from __future__ import annotations

import os
import secrets
import tempfile
import threading

from mmq_client._command import Child
from mmq_client._errors import MmqError

_LISTENING = "listening on "


class _PrivateServer:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users: set[object] = set()
        self._child: Child | None = None
        self._address = ""
        # Other users of the machine can reach a loopback port too.
        self._token = secrets.token_urlsafe(24)

    def hold(self, user: object) -> tuple[str, str]:
        """The address and the token. Starts the server unless it is running."""
        with self._lock:
            if self._child is None or not self._child.running():
                self._stop()
                self._start()
            self._users.add(user)
            return self._address, self._token

    def release(self, user: object) -> None:
        with self._lock:
            self._users.discard(user)
            if not self._users:
                self._stop()

    def _start(self) -> None:
        with tempfile.TemporaryFile() as errors:
            access = {"MMQ_TOKEN": self._token, "MMQ_TOKEN_FILE": ""}
            self._child = Child(["serve", "--port", "0"], errors, access)
            while (line := self._child.next_line()) is not None:
                if line.startswith(_LISTENING):
                    self._address = line.removeprefix(_LISTENING)
                    return
            self._stop()
            errors.seek(0)
            said = errors.read().decode(errors="replace").strip()
            raise MmqError(f"the private server did not start: {said[-2000:]}")

    def _stop(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            child.stop()


_by_process: dict[int, _PrivateServer] = {}


def private_server() -> _PrivateServer:
    """A forked child gets its own, so that neither process can stop the other's."""
    return _by_process.setdefault(os.getpid(), _PrivateServer())
