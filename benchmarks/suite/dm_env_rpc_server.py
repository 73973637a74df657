"""A dm_env_rpc server with no physics, like echo-v1. It only steps, and prints its address."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc
import numpy as np
from dm_env_rpc.v1 import dm_env_rpc_pb2, dm_env_rpc_pb2_grpc, tensor_utils


class Echo:
    def Process(self, requests: Iterator[Any], context: object) -> Iterator[Any]:
        for request in requests:
            last = tensor_utils.unpack_tensor(request.step.actions[1])[0]
            observations = {
                1: tensor_utils.pack_tensor(np.full(8, last, np.float32)),
                2: tensor_utils.pack_tensor(float(last)),
            }
            step = dm_env_rpc_pb2.StepResponse(
                state=dm_env_rpc_pb2.EnvironmentStateType.RUNNING, observations=observations
            )
            yield dm_env_rpc_pb2.EnvironmentResponse(step=step)


if __name__ == "__main__":
    server = grpc.server(ThreadPoolExecutor(1))
    dm_env_rpc_pb2_grpc.add_EnvironmentServicer_to_server(Echo(), server)
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    print(f"127.0.0.1:{port}", flush=True)
    server.wait_for_termination()
