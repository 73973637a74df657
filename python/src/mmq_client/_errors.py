"""What the package raises."""

import grpc


class MmqError(Exception):
    """The base of all the others. Where the server spoke, the text is its message.

    `code` names the gRPC status, such as "NOT_FOUND", or is None if no call failed.
    """

    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        self.code = code


class InputError(MmqError, ValueError):
    """A wrong task, option, address or action, or a call out of order. Nothing has changed."""


class AccessError(MmqError):
    """A missing or wrong token or match key, or a failed TLS handshake."""


class UnreachableError(MmqError, ConnectionError):
    """The server did not answer, or did not come back, within the client's patience."""


class MatchAborted(MmqError):
    """The match ended before its time, for the reason given."""


class MatchFinished(MmqError):
    """A seat's environment has no more episodes: the match ended as planned."""


class Broken(Exception):
    """A call failed in a way that another try may mend. Never reaches the user."""


class Ended(Broken):
    """The other side ended a stream with the status OK."""


_KINDS: dict[grpc.StatusCode, type[MmqError]] = {
    grpc.StatusCode.INVALID_ARGUMENT: InputError,
    grpc.StatusCode.UNAUTHENTICATED: AccessError,
    grpc.StatusCode.PERMISSION_DENIED: AccessError,
}

# gRPC reports a failed handshake as UNAVAILABLE, like a server that is still starting. Only these
# words tell that waiting is useless.
_TLS_FAILURES = ("certificate_verify_failed", "wrong_version_number", "peer name", "hostname verif")


def from_status(code: grpc.StatusCode, details: str | None, *, stream: bool) -> Exception:
    """The exception for a call that ended with this status."""
    message = details or code.name
    if code in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.DEADLINE_EXCEEDED):
        if any(words in message.lower() for words in _TLS_FAILURES):
            return AccessError(f"the TLS handshake failed: {message}", code.name)
        return Broken(message)
    # A proxy that resets a stream, or ends it politely, causes any of these.
    if stream and code.name in ("OK", "CANCELLED", "INTERNAL", "UNKNOWN"):
        return (Ended if code.name == "OK" else Broken)(f"the stream ended early: {message}")
    return _KINDS.get(code, MmqError)(message, code.name)
