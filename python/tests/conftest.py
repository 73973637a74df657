import contextlib
import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest

import mmq_client
from mmq_client import _stream
from support import MMQ, ROOT, Proxy, serving

# A shell starts its background jobs deaf to Ctrl-C, and the programs under test would stay so.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def clean_environment(monkeypatch):
    for name in [name for name in os.environ if name.startswith("MMQ_")]:
        monkeypatch.delenv(name)


@pytest.fixture(scope="session")
def server():
    with serving() as (_, address):
        yield address


@pytest.fixture(scope="session")
def guarded(tmp_path_factory):
    """A server with a token and TLS, and a certificate that is not its own."""
    folder = tmp_path_factory.mktemp("guarded")
    for name in ("server", "stranger"):
        request = (
            f"openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN={name}"
            f" -addext subjectAltName=DNS:localhost -keyout {name}.key -out {name}.pem"
        )
        subprocess.run(request.split(), cwd=folder, check=True, capture_output=True)
    token, ca = "a-token-for-these-tests", folder / "server.pem"
    flags = ("--tls-cert", ca, "--tls-key", folder / "server.key")
    with serving(*flags, MMQ_TOKEN=token) as (_, address):
        named = "localhost:" + address.rsplit(":", 1)[1]
        yield SimpleNamespace(
            address=named, by_number=address, token=token, ca=ca, stranger=folder / "stranger.pem"
        )


@pytest.fixture(scope="session")
def stubs(tmp_path_factory):
    """A folder with the stubs that a user would generate."""
    folder = tmp_path_factory.mktemp("stubs")
    protoc = [sys.executable, "-m", "grpc_tools.protoc", "-I", ROOT / "proto/src/main/proto"]
    outputs = [f"--python_out={folder}", f"--grpc_python_out={folder}"]
    subprocess.run([*protoc, *outputs, "mmq/v1/environment.proto"], check=True)
    return folder


@pytest.fixture
def client(server):
    with mmq_client.Client(server) as client:
        yield client


@pytest.fixture
def new_match(client):
    """Creates matches, and frees them after the test."""
    made = []

    def create(task="dg-v1", options=None, **schedule):
        made.append(client.create_match(task, options, **schedule))
        return made[-1]

    yield create
    for match in made:
        with contextlib.suppress(mmq_client.MmqError):
            client.close_match(match.id, match.key)


@pytest.fixture
def proxy(server):
    with Proxy(server) as proxy:
        yield proxy


@pytest.fixture(params=["direct", "threaded"])
def either_stream(request, monkeypatch):
    """Runs a test again as if grpcio's inner layer had changed."""
    if request.param == "threaded":
        monkeypatch.setattr(_stream, "DirectStream", lambda: None)


@pytest.fixture
def mmq_on_the_path(monkeypatch):
    monkeypatch.setenv("PATH", f"{MMQ.parent}{os.pathsep}{os.environ['PATH']}")
