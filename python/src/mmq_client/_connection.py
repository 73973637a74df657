"""The channel to one server, and how long to keep trying it."""

import time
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

    def __init__(self, address: str, patience: float, secure: bool) -> None:
        self._address = address
        self._patience = patience
        self._secure = secure
        self._start = self._tried = time.monotonic()

    def pause(self, failure: Broken) -> None:
        """Waits before the next try, or gives up."""
        now = time.monotonic()
        if now - self._tried > _RECOVERED_SECONDS:
            self._start = now
        if now - self._start >= self._patience:
            hung_up = not self._secure and "refused" not in str(failure)
            raise UnreachableError(
                f"no answer from {self._address} within {self._patience:g} s: {failure}"
                + (" (if the server uses TLS, set MMQ_TLS_CA)" if hung_up else ""),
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
        options = (*_CHANNEL_OPTIONS, ("grpc.enable_http_proxy", int(not local)))
        target = f"dns:///{self.address}"
        self._channel: grpc.Channel | None = (
            grpc.insecure_channel(target, options)
            if credentials is None
            else grpc.secure_channel(target, credentials, options)
        )

    def outage(self) -> Outage:
        return Outage(self.address, self._patience, self._secure)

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
        if channel is not None:
            channel.close()

    def _call(self, method: str, request: Message, response: type[M], seconds: float) -> M:
        call: Any = self._open().unary_unary(_SERVICE + method)
        try:
            reply = call(request.SerializeToString(), timeout=seconds, metadata=self._metadata)
        except grpc.RpcError as error:
            raise from_status(error.code(), error.details(), stream=False) from None
        return response.FromString(reply)

    def _open(self) -> grpc.Channel:
        if self._channel is None:
            raise InputError("the client is closed")
        return self._channel
