r"""A random agent on nothing but generated stubs. From the repository's root:

pip install grpcio-tools
python -m grpc_tools.protoc -I proto/src/main/proto --python_out=examples/python \
    --grpc_python_out=examples/python mmq/v1/environment.proto
MMQ_SERVER=HOST:PORT python examples/python/bare_agent.py
"""

import os
import queue
import random
import secrets
import sys
import time
from pathlib import Path
from typing import Any

import grpc
from mmq.v1 import environment_pb2 as pb
from mmq.v1 import environment_pb2_grpc as rpc

TRIES = 120


def connect() -> tuple[Any, list[tuple[str, str]]]:
    address, options = os.environ["MMQ_SERVER"], [("grpc.enable_http_proxy", 0)]
    if ca := os.environ.get("MMQ_TLS_CA"):
        trust = grpc.ssl_channel_credentials(Path(ca).read_bytes())
        channel = grpc.secure_channel(address, trust, options)
    else:
        channel = grpc.insecure_channel(address, options)
    token = os.environ.get("MMQ_TOKEN")
    if not token and (file := os.environ.get("MMQ_TOKEN_FILE")):
        token = Path(file).read_text(encoding="utf-8-sig").strip()
    return rpc.EnvironmentStub(channel), [("authorization", f"Bearer {token}")] if token else []


def act(tick: Any, seated: Any) -> list[float]:
    """One action for each lane that goes on. Seeded by the tick, so a repeat gets the same."""
    rng = random.Random(f"{seated.agent_seed} {tick.id}")
    lanes = len(tick.lanes) - sum(tick.terminated) - sum(tick.truncated)
    bounds = list(zip(seated.spaces.action.low, seated.spaces.action.high, strict=True))
    return [rng.uniform(low, high) for _ in range(lanes) for low, high in bounds]


def main() -> None:
    stub, metadata = connect()
    # The same Join takes the seat, and takes it back after a broken stream.
    join = pb.Join(seat_key=secrets.token_hex(16), learner="bare-stubs")
    if seat := os.environ.get("MMQ_SEAT"):  # Set by --program.
        join.seat = int(seat)
    failures = 0
    while failures < TRIES:
        outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        outbox.put(pb.PlayRequest(join=join))
        try:
            for message in stub.Play(iter(outbox.get, None), metadata=metadata):
                match message.WhichOneof("kind"):
                    case "seated":
                        seated, failures = message.seated, 0
                        join.match_id = seated.match_id
                    case "tick":
                        answer = pb.Answer(tick=message.tick.id, actions=act(message.tick, seated))
                        outbox.put(pb.PlayRequest(answer=answer))
                    case "refused":
                        sys.exit(f"refused: {message.refused.reason}")
                    case "aborted":
                        sys.exit(f"aborted: {message.aborted.reason}")
                    case "finished":
                        print(f"return {message.finished.latest_evaluation.mean_return:.2f}")
                        return
        except grpc.RpcError as error:
            if error.code().name not in ("UNAVAILABLE", "CANCELLED", "INTERNAL"):
                sys.exit(error.details())
        finally:
            outbox.put(None)
        failures += 1
        time.sleep(0.5)
    sys.exit("the server does not answer")


if __name__ == "__main__":
    main()
