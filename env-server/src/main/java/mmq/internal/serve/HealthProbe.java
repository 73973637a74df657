package mmq.internal.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import mmq.core.InputException;
import mmq.internal.cli.Environment;
import mmq.internal.cli.Failure;
import mmq.internal.io.Address;
import mmq.internal.io.FileErrors;
import mmq.internal.io.FileLimit;
import mmq.internal.io.TextFiles;

/** Asks a server for its standard gRPC health, so that a container needs no other tool for that. */
final class HealthProbe {
  private static final long TIMEOUT_SECONDS = 10;

  private HealthProbe() {}

  static void requireServing(String address) {
    Address server = Address.parse(address);
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress(server.host(), server.port(), credentials()).build();
    try {
      ServingStatus status =
          HealthGrpc.newBlockingStub(channel)
              .withDeadlineAfter(TIMEOUT_SECONDS, TimeUnit.SECONDS)
              .check(HealthCheckRequest.getDefaultInstance())
              .getStatus();
      if (status != ServingStatus.SERVING) {
        throw new Failure("the server at " + server + " is " + status);
      }
    } catch (StatusRuntimeException e) {
      throw new Failure("cannot reach the server at " + server + ": " + reason(e), e);
    } finally {
      channel.shutdownNow();
    }
  }

  private static ChannelCredentials credentials() {
    Path trusted = Environment.trustedCertificates();
    try {
      return trusted == null
          ? InsecureChannelCredentials.create()
          : TlsChannelCredentials.newBuilder()
              .trustManager(
                  new ByteArrayInputStream(
                      TextFiles.readTyped(trusted, FileLimit.SETTINGS).getBytes(UTF_8)))
              .build();
    } catch (IOException e) {
      throw new InputException("cannot read " + trusted + ": " + FileErrors.reason(e), e);
    }
  }

  private static String reason(StatusRuntimeException e) {
    String reason = Objects.requireNonNullElse(e.getStatus().getDescription(), e.toString());
    for (Throwable cause = e.getCause(); cause != null; cause = cause.getCause()) {
      reason = Objects.requireNonNullElse(cause.getMessage(), reason);
    }
    return reason;
  }
}
