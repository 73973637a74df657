package mmq.internal.lab.serve;

import io.grpc.StatusRuntimeException;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import mmq.internal.client.Connection;
import mmq.internal.client.Endpoint;
import mmq.internal.lab.Failure;
import mmq.internal.lab.flags.ServerFlags;

/** Asks a server for its standard gRPC health, so that a container needs no other tool for that. */
final class HealthProbe {
  private static final long TIMEOUT_SECONDS = 10;

  private HealthProbe() {}

  static void requireServing(String address) {
    Endpoint plain = Endpoint.parse(address);
    Path trusted = ServerFlags.trustedByEnvironment();
    try (Connection connection =
        new Connection(new Endpoint(plain.host(), plain.port(), null, trusted != null, trusted))) {
      ServingStatus status;
      try {
        status =
            HealthGrpc.newBlockingStub(connection.channel())
                .withDeadlineAfter(TIMEOUT_SECONDS, TimeUnit.SECONDS)
                .check(HealthCheckRequest.getDefaultInstance())
                .getStatus();
      } catch (StatusRuntimeException e) {
        throw new Failure(String.valueOf(connection.explain(e.getStatus()).getMessage()), e);
      }
      if (status != ServingStatus.SERVING) {
        throw new Failure("the server at " + plain + " is " + status);
      }
    }
  }
}
