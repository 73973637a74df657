package mmq.internal.server;

import static io.grpc.health.v1.HealthCheckResponse.ServingStatus.SERVING;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ConnectionsTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final HealthCheckRequest ANY = HealthCheckRequest.getDefaultInstance();
  private static final int PER_ADDRESS = 3;

  private final Threads threads = new Threads();
  private final HealthStatusManager health = new HealthStatusManager();
  private final List<ManagedChannel> channels = new ArrayList<>();
  private final Server server;

  ConnectionsTest() throws IOException {
    Connections connections = new Connections(2 * PER_ADDRESS, Duration.ofHours(1));
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(LOOPBACK, 0))
            .channelFactory(connections::listener)
            .bossEventLoopGroup(threads.network())
            .workerEventLoopGroup(threads.network())
            .intercept(connections)
            .addService(health.getHealthService())
            .build()
            .start();
  }

  @AfterEach
  void stop() {
    channels.forEach(ManagedChannel::shutdownNow);
    server.shutdownNow();
    threads.close();
  }

  @Test
  void unusedConnectionsMakeWayWhileOneInUseStays() throws IOException {
    Iterator<HealthCheckResponse> watching = watch();
    List<Socket> leaked = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      leaked.add(new Socket(LOOPBACK, server.getPort()));
    }

    assertThat(client().check(ANY).getStatus()).isEqualTo(SERVING);

    for (Socket socket : leaked.subList(0, 19)) {
      socket.setSoTimeout(60_000);
      assertThat(socket.getInputStream().readAllBytes())
          .as("at most a greeting")
          .hasSizeLessThan(99);
    }
    health.enterTerminalState();
    assertThat(watching.next().getStatus()).isNotEqualTo(SERVING);
    for (Socket socket : leaked) {
      socket.close();
    }
  }

  @Test
  void anAddressWhoseShareIsInUseIsRefusedUntilItLetsOneGo() {
    for (int i = 0; i < PER_ADDRESS; i++) {
      var unused = watch();
    }
    Rig.assertFails(() -> client().check(ANY), Status.Code.UNAVAILABLE);

    channels.get(0).shutdownNow();

    assertThat(client().withWaitForReady().check(ANY).getStatus()).isEqualTo(SERVING);
  }

  private Iterator<HealthCheckResponse> watch() {
    Iterator<HealthCheckResponse> news = client().watch(ANY);
    assertThat(news.next().getStatus()).isEqualTo(SERVING);
    return news;
  }

  private HealthGrpc.HealthBlockingStub client() {
    ManagedChannel channel =
        Grpc.newChannelBuilderForAddress(
                LOOPBACK.getHostAddress(), server.getPort(), InsecureChannelCredentials.create())
            .build();
    channels.add(channel);
    return HealthGrpc.newBlockingStub(channel).withDeadlineAfter(Duration.ofMinutes(1));
  }
}
