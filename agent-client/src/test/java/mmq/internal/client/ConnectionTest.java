package mmq.internal.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import mmq.v1.ListTasksRequest;
import org.junit.jupiter.api.Test;

class ConnectionTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final String HINT = "--tls-ca";

  @Test
  void aServerThatHangsUpBeforeItsGreetingMayWantTls() throws IOException {
    try (ServerSocket listener = new ServerSocket(0, 1, LOOPBACK);
        Connection connection = to(listener.getLocalPort())) {
      CompletableFuture<Void> hangUp =
          CompletableFuture.runAsync(
              () -> {
                try (var client = listener.accept()) {
                  assertThat(client.getInputStream().read()).isEqualTo('P');
                } catch (IOException e) {
                  throw new AssertionError(e);
                }
              });
      assertThatThrownBy(() -> ask(connection)).hasMessageContaining(HINT);
      hangUp.join();
    }
  }

  @Test
  void aServerThatWasNeverReachedGetsNoHintInAnyLanguage() throws IOException {
    try (ServerSocket listener = new ServerSocket(0, 1, LOOPBACK);
        Connection connection = to(listener.getLocalPort())) {
      for (Exception cause :
          List.of(
              new ConnectException("Verbindungsaufbau abgelehnt"), new UnknownHostException("x"))) {
        assertThat(connection.explain(Status.UNAVAILABLE.withCause(cause)))
            .hasMessageEndingWith(cause.getMessage());
      }
    }
  }

  @Test
  void aServerThatHasSpokenWithoutTlsGetsNoHint() throws IOException {
    Server server =
        NettyServerBuilder.forAddress(new InetSocketAddress(LOOPBACK, 0)).build().start();
    try (Connection connection = to(server.getPort())) {
      assertThatThrownBy(() -> ask(connection)).hasMessageContaining("says");
      assertThat(connection.explain(Status.UNAVAILABLE)).hasMessageNotContaining(HINT);
    } finally {
      server.shutdownNow();
    }
  }

  private static Connection to(int port) {
    return new Connection(new Endpoint(LOOPBACK.getHostAddress(), port, null, false, null));
  }

  private static void ask(Connection connection) {
    var unused = connection.call(stub -> stub.listTasks(ListTasksRequest.getDefaultInstance()));
  }
}
