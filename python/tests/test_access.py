"""Addresses, tokens and TLS."""

import socket
import subprocess
import sys

import pytest

from mmq_client import AccessError, Client, InputError, UnreachableError, parallel_env, seat_env
from mmq_client._errors import Broken
from support import Proxy, environment


@pytest.mark.usefixtures("either_stream")
def test_a_token_and_tls_from_arguments(guarded):
    env = parallel_env(guarded.address, token=guarded.token, tls=guarded.ca)
    env.reset()
    assert env.step({"agent_0": [0], "agent_1": [0]})[1].keys() == {"agent_0", "agent_1"}
    env.close()


@pytest.mark.parametrize("encoding", [None, "ascii", "utf-8-sig", "utf-16"])
def test_everything_from_the_environment(guarded, monkeypatch, tmp_path, encoding):
    monkeypatch.setenv("MMQ_SERVER", guarded.address)
    monkeypatch.setenv("MMQ_TLS_CA", str(guarded.ca))
    monkeypatch.setenv("MMQ_TOKEN_FILE", str(tmp_path / "token"))
    if encoding:
        (tmp_path / "token").write_bytes(f"{guarded.token}\r\n".encode(encoding))
    else:
        monkeypatch.setenv("MMQ_TOKEN", guarded.token)
    with Client() as client:
        assert client.list_tasks()
        assert guarded.token not in repr(client)


@pytest.mark.parametrize("token", [None, "a-wrong-token"])
def test_nothing_works_without_the_token(guarded, token):
    with Client(guarded.address, token=token, tls=guarded.ca) as client:
        for call in (
            client.list_tasks,
            client.list_matches,
            client.join,
            lambda: client.create_match("dg-v1"),
            lambda: next(client.watch("a", "b")),
            lambda: seat_env(guarded.address, token=token, tls=guarded.ca),
        ):
            with pytest.raises(AccessError, match="token") as refused:
                call()
            assert "a-wrong-token" not in repr(refused.value)


def test_a_server_that_cannot_be_trusted_fails_at_once(guarded, server):
    for address, tls in (
        (guarded.address, guarded.stranger),
        (guarded.address, True),
        (guarded.by_number, guarded.ca),
        (server, guarded.ca),
    ):
        client = Client(address, token=guarded.token, tls=tls, patience=3600)
        with client, pytest.raises(AccessError, match="TLS handshake"):
            client.list_tasks()


def test_forgetting_tls_gives_a_hint(guarded):
    client = Client(guarded.by_number, patience=0)
    with client, pytest.raises(UnreachableError, match="MMQ_TLS_CA"):
        client.list_tasks()


@pytest.mark.parametrize("words", ["Connection refused", "Verbindungsaufbau abgelehnt"])
def test_the_hint_follows_what_the_server_does_and_not_the_words(guarded, server, words):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        nobody = f"127.0.0.1:{unused.getsockname()[1]}"
        for address, hinted in ((guarded.by_number, True), (server, False), (nobody, False)):
            client = Client(address, patience=0)
            with client, pytest.raises(UnreachableError) as failure:
                client._connection.outage().pause(Broken(words))
            assert ("MMQ_TLS_CA" in str(failure.value)) is hinted


@pytest.mark.parametrize(
    "address",
    ["localhost", ":80", "localhost:0", "localhost:65536", "http://localhost:80", "::1:80"],
)
def test_an_address_needs_a_host_and_a_port(address):
    with pytest.raises(InputError, match="HOST:PORT"):
        Client(address)


def test_wrong_settings_are_named_but_secrets_are_not(server, monkeypatch, tmp_path):
    with pytest.raises(InputError, match="MMQ_SERVER"):
        Client()
    with pytest.raises(InputError, match="token must be") as wrong:
        Client(server, token="two\nsecret lines")
    assert "secret" not in str(wrong.value)
    empty = tmp_path / "empty"
    empty.touch()
    with pytest.raises(InputError, match="no PEM certificate"):
        Client(server, tls=empty)
    for file, words in (
        (empty, "is empty"),
        (tmp_path / "absent", "cannot read the token file"),
        ("/dev/zero", "limit of 1 MiB"),
    ):
        monkeypatch.setenv("MMQ_TOKEN_FILE", str(file))
        with pytest.raises(InputError, match=words):
            Client(server)


def test_loopback_never_goes_through_an_http_proxy(server):
    port = server.rsplit(":", 1)[1]
    program = f"""
import mmq_client
for host in ("127.0.0.1", "localhost"):
    mmq_client.Client(host + ":{port}", patience=0).list_matches()
"""
    with Proxy(server) as proxy:
        proxy.open = False
        settings = dict.fromkeys(
            ("grpc_proxy", "https_proxy", "http_proxy"), f"http://{proxy.address}"
        )
        env = environment(no_proxy="", no_grpc_proxy="", **settings)
        subprocess.run([sys.executable, "-c", program], env=env, check=True)
        assert proxy.connections == 0
