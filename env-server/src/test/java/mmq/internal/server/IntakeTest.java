package mmq.internal.server;

import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.RESOURCE_EXHAUSTED;
import static mmq.internal.server.Rig.assertFails;

import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import mmq.v1.Join;
import org.junit.jupiter.api.Test;

class IntakeTest {
  @Test
  void whileUnfinishedMessagesFillTheBudgetOnlySmallOnesAreTaken() throws Exception {
    Intake intake = new Intake(1 << 20);
    Server server =
        NettyServerBuilder.forAddress(EnvServer.socketAddress(ServerSettings.loopback()))
            .addStreamTracerFactory(intake)
            .addService(new HealthStatusManager().getHealthService())
            .build()
            .start();
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress(
                "127.0.0.1", server.getPort(), InsecureChannelCredentials.create())
            .build();
    try {
      ServerStreamTracer unfinished = intake.newServerStreamTracer("", new Metadata());
      unfinished.inboundWireSize(1 << 20);
      assertFails(() -> ask(channel, 500_000), RESOURCE_EXHAUSTED, "large messages");
      assertFails(() -> ask(channel, 1000), NOT_FOUND);
      unfinished.streamClosed(Status.CANCELLED);
      for (int i = 0; i < 3; i++) {
        assertFails(() -> ask(channel, 500_000), NOT_FOUND);
      }
    } finally {
      channel.shutdownNow();
      server.shutdownNow();
    }
  }

  /** Pads with a field that the server skips. A request that gets through is NOT_FOUND. */
  private static void ask(ManagedChannel channel, int bytes) throws Exception {
    byte[] padding = Join.newBuilder().setLearner("x".repeat(bytes)).build().toByteArray();
    HealthGrpc.newBlockingStub(channel)
        .check(HealthCheckRequest.newBuilder().mergeFrom(padding).setService("other").build());
  }
}
