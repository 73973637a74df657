"""Where the server is and how to be let in: from arguments, or else from the environment."""

import codecs
import ipaddress
import os
import re
import ssl
from pathlib import Path
from typing import TypeAlias

import grpc

from mmq_client._errors import InputError

Tls: TypeAlias = bool | str | os.PathLike[str] | None

_MAX_FILE_BYTES = 1 << 20
_ADDRESS = re.compile(r"(?:([\w.-]+)|\[([0-9a-fA-F:.]+)\]):(\d{1,5})", re.ASCII)


def server_address(given: str | None) -> tuple[str, bool]:
    """HOST:PORT, and whether it is this machine."""
    address = (os.environ.get("MMQ_SERVER", "") if given is None else given).strip()
    if not address:
        raise InputError("no server is named: pass HOST:PORT or set MMQ_SERVER")
    parts = _ADDRESS.fullmatch(address)
    if not parts or not 0 < int(parts[3]) < 65536:
        raise InputError(f"the server's address must be HOST:PORT, not {address!r}")
    host = (parts[1] or parts[2]).lower().rstrip(".")
    try:
        ip = ipaddress.ip_address(host)
    except ValueError:
        return address, host == "localhost" or host.endswith(".localhost")
    ip = getattr(ip, "ipv4_mapped", None) or ip
    return address, ip.is_loopback or ip.is_unspecified


def assigned_seat() -> int | None:
    text = os.environ.get("MMQ_SEAT", "").strip()
    if text and not re.fullmatch(r"[0-9]{1,9}", text):
        raise InputError(f"MMQ_SEAT must be a seat's number, not {text!r}")
    return int(text) if text else None


def call_metadata(token: str | None) -> tuple[tuple[str, str], ...]:
    if token is None:
        token = os.environ.get("MMQ_TOKEN", "").strip()
        if not token and (file := os.environ.get("MMQ_TOKEN_FILE")):
            token = _read_text(file, "token file").strip()
            if not token:
                raise InputError(f"the token file {file} is empty")
    token = token.strip()
    if not token:
        return ()
    # gRPC's own complaint about such a value would quote it.
    if not (token.isascii() and token.isprintable()):
        raise InputError("the token must be one line of printable ASCII")
    return (("authorization", f"Bearer {token}"),)


def channel_credentials(tls: Tls) -> grpc.ChannelCredentials | None:
    if tls is None:
        tls = os.environ.get("MMQ_TLS_CA") or False
    if isinstance(tls, bool):
        return grpc.ssl_channel_credentials() if tls else None
    pem = _read_text(tls, "TLS certificate file").encode("ascii", "ignore")
    try:
        # gRPC would only log this, and then fail every call as if the server were away.
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=pem.decode())
    except (ssl.SSLError, ValueError):
        raise InputError(f"{os.fspath(tls)} holds no PEM certificate") from None
    return grpc.ssl_channel_credentials(pem)


def _read_text(file: str | os.PathLike[str], what: str) -> str:
    try:
        with Path(file).expanduser().open("rb") as opened:
            data = opened.read(_MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the {what} {os.fspath(file)}: {error.strerror}") from None
    if len(data) > _MAX_FILE_BYTES:
        raise InputError(f"the {what} {os.fspath(file)} is larger than its limit of 1 MiB")
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if utf16 else "utf-8-sig", "replace")
