package mmq.internal.server;

import static io.grpc.Status.Code.CANCELLED;
import static io.grpc.Status.Code.RESOURCE_EXHAUSTED;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static mmq.internal.server.Rig.assertFails;
import static mmq.internal.server.Rig.await;
import static mmq.internal.server.Rig.spec;
import static mmq.internal.server.Rig.to;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.CallOptions;
import io.grpc.InsecureChannelCredentials;
import io.grpc.MethodDescriptor;
import io.grpc.StatusException;
import io.grpc.stub.ClientCalls;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import mmq.internal.match.Lifetimes;
import mmq.v1.CreateMatchResponse;
import mmq.v1.EnvironmentGrpc;
import mmq.v1.MatchSpec;
import mmq.v1.PlayRequest;
import mmq.v1.WatchResponse;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class BadClientsTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  @AutoClose private final Rig rig = new Rig();

  @Test
  void aClientThatFloodsAndNeverReadsStallsOnlyItself() throws Exception {
    var flood = EnvironmentGrpc.newBlockingV2Stub(rig.channel).play();
    flood.write(PlayRequest.newBuilder().setJoin(to(rig.open(spec()))).build());
    PlayRequest refusable = Line.answering(99, Collections.nCopies(50, 0f));
    int limit = 100_000;
    int sent = 0;
    try {
      while (sent < limit && flood.write(refusable, 1000, MILLISECONDS)) {
        sent++;
      }
    } catch (TimeoutException expected) {
      // The server has stopped reading.
    }
    assertThat(sent).isLessThan(limit);
    assertThat(rig.solo(spec())).hasSize(2);

    assertThat(flood.read().hasSeated()).isTrue();
    for (int i = 0; i < sent; i++) {
      assertThat(flood.read().hasRefused()).isTrue();
    }
  }

  @Test
  void aWatcherThatNeverReadsHoldsUpNothingAndLosesNoEvaluation() {
    MatchSpec.Builder spec = spec().setSteps(240).setEvaluateEvery(1).putOptions("shapes", "1000");
    CreateMatchResponse created = rig.create(spec);
    var watch = rig.stub.watch(Rig.watching(created));
    watch.next();
    Line.playOut(rig.fill(to(created.getMatch().getId())));
    List<WatchResponse> news = new ArrayList<>();
    watch.forEachRemaining(news::add);
    assertThat(news.stream().filter(WatchResponse::hasEvaluation).count()).isEqualTo(41);
    assertThat(news.stream().filter(WatchResponse::hasRecording).count()).isBetween(1L, 20L);
  }

  @Test
  void nonsenseHarmsNoMatchAndIsNotLogged() throws Exception {
    List<String> logged = new CopyOnWriteArrayList<>();
    Handler listener =
        new Handler() {
          @Override
          public void publish(LogRecord entry) {
            logged.add(entry.getMessage());
          }

          @Override
          public void flush() {}

          @Override
          public void close() {}
        };
    Logger.getLogger("").addHandler(listener);
    try {
      List<Line> team = rig.fill(to(rig.open(spec())));
      try (Socket socket = new Socket(LOOPBACK, rig.server.port())) {
        socket.getOutputStream().write("GET / HTTP/1.1\r\nHost: mmq\r\n\r\n".getBytes(US_ASCII));
        assertThat(socket.getInputStream().readAllBytes()).isNotEmpty();
      }
      assertThatThrownBy(() -> joinAndSend(new byte[] {-1, -1, -1}))
          .isInstanceOf(StatusException.class);
      assertFails(() -> joinAndSend(new byte[(4 << 20) + 1]), CANCELLED);
      assertFails(() -> rig.status("x".repeat(4 << 20)), RESOURCE_EXHAUSTED);
      assertThat(Line.playOut(team)).isEqualTo(rig.solo(spec()));
      assertThat(logged).isEmpty();
    } finally {
      Logger.getLogger("").removeHandler(listener);
    }
  }

  /** Fails as the stream does, once the seat that it held is free again. */
  private void joinAndSend(byte[] message) throws Exception {
    MethodDescriptor.Marshaller<InputStream> raw =
        new MethodDescriptor.Marshaller<>() {
          @Override
          public InputStream stream(InputStream value) {
            return value;
          }

          @Override
          public InputStream parse(InputStream stream) {
            return InputStream.nullInputStream();
          }
        };
    var call =
        ClientCalls.blockingBidiStreamingCall(
            rig.channel,
            EnvironmentGrpc.getPlayMethod().toBuilder(raw, raw).build(),
            CallOptions.DEFAULT);
    String id = rig.open(spec());
    call.write(PlayRequest.newBuilder().setJoin(to(id)).build().toByteString().newInput());
    call.read();
    call.write(new ByteArrayInputStream(message));
    try {
      call.read();
    } finally {
      await(() -> !rig.status(id).getSeats(0).getTaken());
    }
  }

  @Test
  void aHalfOpenConnectionFreesItsSeatWhileASilentAgentKeepsItsOwn() throws Exception {
    // The ping's own timeout never comes, so only the rule for waiting matches can free the seat.
    Timing timing = new Timing(Duration.ofMillis(500), Duration.ofHours(1), Lifetimes.DEFAULT);
    try (Rig pinging = new Rig(ServerSettings.loopback(), timing);
        Relay relay = new Relay(pinging.server.port());
        Relay blocked = new Relay(pinging.server.port())) {
      String running = pinging.open(spec());
      new Line(pinging.connect(blocked.port(), InsecureChannelCredentials.create()))
          .join(to(running))
          .seated();
      pinging.join(to(running)).seated().next();
      blocked.silent = true;
      List<Line> thinkers = pinging.fill(to(pinging.open(spec())));
      String id = pinging.open(spec());
      new Line(pinging.connect(relay.port(), InsecureChannelCredentials.create()))
          .join(to(id))
          .seated();
      relay.silent = true;
      await(() -> !pinging.status(id).getSeats(0).getTaken());
      assertThat(pinging.status(running).getSeats(0).getConnected()).isTrue();
      assertThat(Line.playOut(thinkers)).isEqualTo(Line.playOut(pinging.fill(to(id))));
    }
  }

  /** HTTP/2 by hand, because gRPC's own client will not ping more than every ten seconds. */
  @Test
  void frequentPingsAreAnswered() throws Exception {
    try (Socket socket = new Socket(LOOPBACK, rig.server.port())) {
      socket.getOutputStream().write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(US_ASCII));
      socket.getOutputStream().write(new byte[] {0, 0, 0, 4, 0, 0, 0, 0, 0});
      byte ping = 6;
      byte goAway = 7;
      for (int answered = 0; answered < 10; answered++) {
        socket.getOutputStream().write(new byte[] {0, 0, 8, ping, 0, 0, 0, 0, 0});
        socket.getOutputStream().write(new byte[8]);
        byte[] header;
        do {
          header = socket.getInputStream().readNBytes(9);
          socket.getInputStream().skipNBytes(header[2] & 0xff);
          assertThat(header[3]).isNotEqualTo(goAway);
        } while (header[3] != ping);
      }
    }
  }

  /** Passes one connection on until it is silenced, and then drops bytes without closing. */
  private static final class Relay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 1, LOOPBACK);
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    volatile boolean silent;

    Relay(int target) throws IOException {
      spawn(
          () -> {
            Socket client = listener.accept();
            Socket server = new Socket(LOOPBACK, target);
            sockets.addAll(List.of(client, server));
            spawn(() -> copy(client, server));
            copy(server, client);
          });
    }

    int port() {
      return listener.getLocalPort();
    }

    private void copy(Socket from, Socket to) throws IOException {
      byte[] buffer = new byte[8192];
      int count;
      while ((count = from.getInputStream().read(buffer)) >= 0) {
        if (!silent) {
          to.getOutputStream().write(buffer, 0, count);
        }
      }
    }

    private interface Job {
      void run() throws IOException;
    }

    private static void spawn(Job job) {
      new Thread(
              () -> {
                try {
                  job.run();
                } catch (IOException expected) {
                  // The relay was closed.
                }
              })
          .start();
    }

    @Override
    public void close() throws IOException {
      listener.close();
      for (Socket socket : sockets) {
        socket.close();
      }
    }
  }
}
