"""Starts the mmq command from Python."""

from __future__ import annotations

import importlib.util
import os
import shutil
import subprocess
import sys
import weakref
from collections.abc import Mapping, Sequence
from typing import IO

from mmq_client._errors import InputError

_STOP_SECONDS = 30

_children: weakref.WeakSet[Child] = weakref.WeakSet()


def find_mmq() -> list[str] | None:
    """The first words of a command: the mmq that pip installed here, or else the PATH's."""
    if importlib.util.find_spec("mmq_runtime"):
        import mmq_runtime

        return [sys.executable, *mmq_runtime.__path__]
    found = shutil.which("mmq")
    return [found] if found else None


class Child:
    """An mmq process that stops when this one ends, however that happens."""

    def __init__(
        self,
        arguments: Sequence[str],
        errors: IO[bytes] | int,
        variables: Mapping[str, str],
    ) -> None:
        mmq = find_mmq()
        if mmq is None:
            raise InputError(
                "this needs the mmq command: run `pip install` on the root of mmq's repository,"
                " or put a checkout on the PATH"
            )
        # With this property, mmq stops at the end of its standard input.
        options = f"{os.environ.get('MMQ_JAVA_OPTIONS', '')} -Dmmq.lifeline=true".strip()
        self._process = subprocess.Popen(
            [*mmq, *arguments],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            env={**os.environ, **variables, "MMQ_JAVA_OPTIONS": options},
            # A terminal's Ctrl-C and a notebook's stop button signal the whole process group.
            start_new_session=True,
        )
        _children.add(self)

    def next_line(self) -> str | None:
        """Of its standard output, or None at the end."""
        assert self._process.stdout
        line: bytes = self._process.stdout.readline()
        return line.decode(errors="replace").rstrip("\r\n") if line else None

    def running(self) -> bool:
        return self._process.poll() is None

    def wait(self) -> int:
        return self._process.wait()

    def ask_to_stop(self) -> None:
        self._process.terminate()

    def stop(self) -> None:
        self.ask_to_stop()
        try:
            self._process.wait(_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._close_pipes()

    def _close_pipes(self) -> None:
        for pipe in (self._process.stdin, self._process.stdout):
            if pipe:
                pipe.close()


def _disown_children() -> None:
    """A forked process must not hold its parent's lifelines open, nor ever signal down them."""
    for child in _children:
        child._close_pipes()
        child._process.returncode = 0
    _children.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_children)
