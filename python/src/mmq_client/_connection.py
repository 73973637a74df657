"""The channel to one server, and how long to keep trying it."""

import contextlib
import ctypes
import os
import socket
import time
import weakref
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import grpc
from google.protobuf.message import Message

from mmq_client import _settings
from mmq_client._errors import Broken, InputError, UnreachableError, from_status
from mmq_client._stream import Stream, open_stream

DEFAULT_PATIENCE = 60.0

_SERVICE = "/mmq.v1.Environment/"
_PAUSE_SECONDS = 0.05
# However little patience there is, a server that is there gets this long to answer.
_MIN_CALL_SECONDS = 20.0
# A try that lasted this long had reached the server, so its failure is a new outage.
_RECOVERED_SECONDS = 60.0

_PROBE_SECONDS = 2.0
_PROXY_VARIABLES = ("grpc_proxy", "https_proxy", "http_proxy")
_SETTINGS_FRAME = b"\x04"
_HTTP2_PREFACE = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + bytes(3) + _SETTINGS_FRAME + bytes(5)

_CHANNEL_OPTIONS = (
    # Finds a connection that died without a word, such as after a laptop has slept.
    ("grpc.keepalive_time_ms", 10_000),
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.ping_timeout_ms", 20_000),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1_000),
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.enable_retries", 0),
)

T = TypeVar("T")
M = TypeVar("M", bound=Message)


class Outage:
    """Counts the patience down from the first of a series of failures."""

    def __init__(self, address: str, patience: float, hint: Callable[[], str]) -> None:
        self._address = address
        self._patience = patience
        self._hint = hint
        self._start = self._tried = time.monotonic()

    def pause(self, failure: Broken) -> None:
        """Waits before the next try, or gives up."""
        now = time.monotonic()
        if now - self._tried > _RECOVERED_SECONDS:
            self._start = now
        if now - self._start >= self._patience:
            raise UnreachableError(
                f"no answer from {self._address} within {self._patience:g} s: {failure}"
                + self._hint(),
                "UNAVAILABLE",
            ) from None
        time.sleep(_PAUSE_SECONDS)
        self._tried = time.monotonic()


class Connection:
    def __init__(
        self, address: str | None, token: str | None, tls: _settings.Tls, patience: float
    ) -> None:
        if not patience >= 0:
            raise InputError(f"patience must be a number of seconds from 0, not {patience}")
        self.address, local = _settings.server_address(address)
        self._patience = patience
        self._metadata = _settings.call_metadata(token)
        credentials = _settings.channel_credentials(tls)
        self._secure = credentials is not None
        self._direct = local or not any(map(os.environ.get, _PROXY_VARIABLES))
        self._process = os.getpid()
        options = (*_CHANNEL_OPTIONS, ("grpc.enable_http_proxy", int(not local)))
        target = f"dns:///{self.address}"
        self._channel: grpc.Channel | None = (
            grpc.insecure_channel(target, options)
            if credentials is None
            else grpc.secure_channel(target, credentials, options)
        )
        _keep_from_forks(self)

    def outage(self) -> Outage:
        return Outage(self.address, self._patience, self._tls_hint)

    def patiently(self, attempt: Callable[[], T]) -> T:
        outage = self.outage()
        while True:
            try:
                return attempt()
            except Broken as failure:
                outage.pause(failure)

    def ask(self, method: str, request: Message, response: type[M]) -> M:
        """A call that is safe to repeat."""
        return self.patiently(lambda: self._call(method, request, response, _MIN_CALL_SECONDS))

    def ask_once(
        self, method: str, request: Message, response: type[M], seconds: float = _MIN_CALL_SECONDS
    ) -> M:
        try:
            return self._call(method, request, response, seconds)
        except Broken as failure:
            message = f"no answer from {self.address}: {failure}"
            raise UnreachableError(message, "UNAVAILABLE") from None

    def follow(self, method: str, request: Message, response: type[M]) -> Iterator[M]:
        """A call with a stream of responses. Raises Broken."""
        start: Any = self._open().unary_stream(_SERVICE + method)
        call = start(request.SerializeToString(), metadata=self._metadata)
        try:
            yield from map(response.FromString, call)
        except grpc.RpcError:
            raise from_status(call.code(), call.details(), stream=True) from None
        finally:
            call.cancel()

    def stream(self, method: str) -> Stream:
        return open_stream(self._open(), _SERVICE + method, self._metadata)

    def close(self) -> None:
        channel, self._channel = self._channel, None
        if channel is not None and os.getpid() == self._process:
            channel.close()

    def _call(self, method: str, request: Message, response: type[M], seconds: float) -> M:
        call: Any = self._open().unary_unary(_SERVICE + method)
        try:
            reply = call(request.SerializeToString(), timeout=seconds, metadata=self._metadata)
        except grpc.RpcError as error:
            raise from_status(error.code(), error.details(), stream=False) from None
        return response.FromString(reply)

    def _tls_hint(self) -> str:
        """For a server that takes a plain connection, and then does not open HTTP/2 on it."""
        if self._secure or not self._direct:
            return ""
        host, _, port = self.address.rpartition(":")
        try:
            probe = socket.create_connection((host.strip("[]"), int(port)), _PROBE_SECONDS)
        except OSError:
            return ""
        with probe, contextlib.suppress(OSError):
            probe.sendall(_HTTP2_PREFACE)
            if probe.recv(9)[3:4] == _SETTINGS_FRAME:
                return ""
        return " (if the server uses TLS, set MMQ_TLS_CA)"

    def _open(self) -> grpc.Channel:
        if os.getpid() != self._process:
            raise InputError("this client is the parent process's: make a new one in the child")
        if self._channel is None:
            raise InputError("the client is closed")
        return self._channel


_connections: weakref.WeakSet[Connection] = weakref.WeakSet()


def _keep_from_forks(connection: Connection) -> None:
    _connections.add(connection)
    # With GRPC_ENABLE_FORK_SUPPORT=1, grpcio would hang in a child on the channel's open streams.
    with contextlib.suppress(AttributeError, ImportError):
        from grpc._cython import cygrpc  # type: ignore[attr-defined]

        cygrpc.fork_unregister_channel(connection._channel)


def _never_free_the_parents_channels() -> None:
    """Freeing one in a forked child, if only at its exit, can shut the socket that both have."""
    for connection in _connections:
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(connection._channel))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_never_free_the_parents_channels)
