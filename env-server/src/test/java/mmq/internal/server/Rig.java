package mmq.internal.server;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import mmq.internal.match.DriftTask;
import mmq.internal.tasks.TaskCatalog;
import mmq.v1.CreateMatchRequest;
import mmq.v1.CreateMatchResponse;
import mmq.v1.EnvironmentGrpc;
import mmq.v1.GetMatchRequest;
import mmq.v1.Join;
import mmq.v1.Match;
import mmq.v1.MatchSpec;
import mmq.v1.WatchRequest;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** A real server on loopback, and plain clients of it. */
final class Rig implements AutoCloseable {
  final DriftTask task = new DriftTask();
  final TaskCatalog tasks = new TaskCatalog(List.of(task));
  final EnvServer server;
  final ManagedChannel channel;
  final EnvironmentGrpc.EnvironmentBlockingStub stub;
  private final List<ManagedChannel> channels = new ArrayList<>();

  Rig() {
    this(ServerSettings.loopback(), Timing.DEFAULT);
  }

  Rig(ServerSettings settings, Timing timing) {
    server = EnvServer.start(settings, tasks, timing);
    channel = connect(server.port(), InsecureChannelCredentials.create());
    stub = EnvironmentGrpc.newBlockingStub(channel);
  }

  ManagedChannel connect(int port, ChannelCredentials credentials) {
    ManagedChannel made = Grpc.newChannelBuilderForAddress("127.0.0.1", port, credentials).build();
    channels.add(made);
    return made;
  }

  /** A short match with one of everything. */
  static MatchSpec.Builder spec() {
    return MatchSpec.newBuilder()
        .setTask("drift-v1")
        .setSteps(30)
        .setEvaluateEvery(12)
        .setEvaluationLanes(3)
        .setFinalEpisodes(7)
        .setCheckpointEvery(10);
  }

  CreateMatchResponse create(MatchSpec.Builder spec) {
    return stub.createMatch(CreateMatchRequest.newBuilder().setSpec(spec).build());
  }

  String open(MatchSpec.Builder spec) {
    return create(spec).getMatch().getId();
  }

  Match status(String id) {
    return stub.getMatch(GetMatchRequest.newBuilder().setMatchId(id).build()).getMatch();
  }

  static WatchRequest watching(CreateMatchResponse created) {
    return WatchRequest.newBuilder()
        .setMatchId(created.getMatch().getId())
        .setMatchKey(created.getMatchKey())
        .build();
  }

  static Join.Builder to(String id) {
    return Join.newBuilder().setMatchId(id);
  }

  Line join(Join.Builder join) {
    return new Line(channel).join(join);
  }

  /** Both seats, each having read its first tick. */
  List<Line> fill(Join.Builder join) {
    List<Line> team = List.of(join(join).seated(), join(join).seated());
    team.forEach(Line::next);
    return team;
  }

  /** Plays a whole match, and returns its final mean and deviation. */
  List<Double> solo(MatchSpec.Builder spec) {
    return Line.playOut(fill(to(open(spec))));
  }

  static void assertFails(ThrowingCallable call, Status.Code code, String... words) {
    Throwable thrown = catchThrowable(call);
    assertThat(thrown).as("the call's failure").isNotNull();
    assertStatus(Status.fromThrowable(thrown), code, words);
  }

  static void assertStatus(Status status, Status.Code code, String... words) {
    assertThat(status.getCode()).as("%s", status).isEqualTo(code);
    for (String word : words) {
      assertThat(status.getDescription()).contains(word);
    }
  }

  static void await(BooleanSupplier condition) {
    long end = System.nanoTime() + SECONDS.toNanos(60);
    while (!condition.getAsBoolean()) {
      assertThat(end - System.nanoTime()).as("time left to wait").isPositive();
      LockSupport.parkNanos(5_000_000);
    }
  }

  @Override
  public void close() {
    task.release.countDown();
    channels.forEach(ManagedChannel::shutdownNow);
    server.close();
  }
}
