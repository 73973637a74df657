import static java.util.concurrent.TimeUnit.MINUTES;

import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.zip.CRC32;
import mmq.internal.lab.process.Self;
import mmq.v1.Answer;
import mmq.v1.CloseMatchRequest;
import mmq.v1.CreateMatchRequest;
import mmq.v1.CreateMatchResponse;
import mmq.v1.EnvironmentGrpc;
import mmq.v1.Evaluation;
import mmq.v1.Join;
import mmq.v1.ListMatchesRequest;
import mmq.v1.MatchSpec;
import mmq.v1.MatchState;
import mmq.v1.PlayRequest;
import mmq.v1.PlayResponse;
import mmq.v1.Tick;
import mmq.v1.WatchRequest;

/** Run by scripts/server-soak. Exits 1 if a match differs from its solo run or memory grows. */
public final class ServerSoak {
  private static final int CROWD = 200;
  private static final int SHORT_MATCHES = 10_000;
  private static final double ALLOWED_GROWTH_MB = 1;

  public static void main(String[] args) throws Exception {
    boolean equal = crowd();
    boolean flat = churn();
    System.exit(equal && flat ? 0 : 1);
  }

  /** Each match has its own seed, and each seat its own connection. */
  private static boolean crowd() throws Exception {
    List<String> together = new ArrayList<>();
    long running;
    try (Server server = new Server()) {
      List<Team> teams = new ArrayList<>();
      for (int seed = 0; seed < CROWD; seed++) {
        teams.add(new Team(longMatch(seed), server.connect(), server.connect()));
      }
      running =
          EnvironmentGrpc.newBlockingStub(server.connect())
              .listMatches(ListMatchesRequest.getDefaultInstance())
              .getMatchesList()
              .stream()
              .filter(match -> match.getState() == MatchState.MATCH_STATE_RUNNING)
              .count();
      teams.forEach(Team::go);
      while (teams.get(0).seats.get(0).steps < 500) {
        Thread.sleep(20);
      }
      server.measure(running + " matches at once");
      for (Team team : teams) {
        together.add(team.result());
      }
    }
    int equal = 0;
    try (Server server = new Server()) {
      ManagedChannel channel = server.connect();
      for (int seed = 0; seed < CROWD; seed++) {
        Team alone = new Team(longMatch(seed), channel, channel);
        alone.go();
        equal += alone.result().equals(together.get(seed)) ? 1 : 0;
      }
    }
    long distinct = together.stream().distinct().count();
    System.out.println(equal + " equal to their solo runs; " + distinct + " distinct results");
    return running == CROWD && equal == CROWD && distinct == CROWD;
  }

  private static MatchSpec.Builder longMatch(int seed) {
    return MatchSpec.newBuilder()
        .setTask("cn-v1")
        .setSeed(seed)
        .setSteps(1000)
        .setEvaluateEvery(500)
        .setCheckpointEvery(500)
        .setFinalEpisodes(100);
  }

  /** Of every four matches, one is cut off and closed, one is watched, and two just finish. */
  private static boolean churn() throws Exception {
    List<Double> heaps = new ArrayList<>();
    try (Server server = new Server()) {
      ManagedChannel channel = server.connect();
      for (int count = 1; count <= SHORT_MATCHES; count++) {
        MatchSpec.Builder spec = longMatch(count).putOptions("episode-length", "2");
        spec.setSteps(4).setEvaluationLanes(4).setFinalEpisodes(4);
        Team team = new Team(spec, channel, channel);
        if (count % 4 == 0) {
          team.abandon();
        } else {
          team.go();
          if (count % 4 == 1) {
            team.watch();
          }
          team.result();
        }
        if (count % 20 == 0) {
          channel.shutdownNow();
          channel = server.connect();
        }
        if (count == 1000 || count % 2500 == 0) {
          heaps.add(server.measure("after " + count + " short matches"));
        }
      }
    }
    return heaps.get(heaps.size() - 1) - heaps.get(0) < ALLOWED_GROWTH_MB;
  }

  /** {@code mmq serve} in a process with a 512 MB heap. */
  private static final class Server implements AutoCloseable {
    private final List<ManagedChannel> channels = new ArrayList<>();
    private final Process process;
    private final String address;

    Server() throws IOException {
      ProcessBuilder builder = Self.child(List.of("serve", "--port", "0"));
      // By default the collector leaves some dead objects in place, and they would count as live.
      builder.command().addAll(1, List.of("-Xmx512m", "-XX:MarkSweepAlwaysCompactCount=1"));
      builder.environment().keySet().removeIf(name -> name.startsWith("MMQ_"));
      process = builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
      address = process.inputReader().readLine().replace("listening on ", "");
    }

    ManagedChannel connect() {
      channels.add(
          Grpc.newChannelBuilder(address, InsecureChannelCredentials.create())
              .directExecutor()
              .build());
      return channels.get(channels.size() - 1);
    }

    /** Prints the memory in use, and returns the megabytes of heap that survive a collection. */
    double measure(String moment) throws IOException {
      String pid = String.valueOf(process.pid());
      String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
      double heap = lastNumber(jcmd, pid, "GC.class_histogram") / 1e6;
      double resident = lastNumber("ps", "-o", "rss=", "-p", pid) * 1024 / 1e6;
      System.out.printf(
          Locale.ROOT, "%s: live heap %.1f MB, resident %.0f MB%n", moment, heap, resident);
      return heap;
    }

    private static long lastNumber(String... command) throws IOException {
      byte[] output = new ProcessBuilder(command).start().getInputStream().readAllBytes();
      String[] words = new String(output).strip().split("\\s+");
      return Long.parseLong(words[words.length - 1]);
    }

    @Override
    public void close() throws InterruptedException {
      channels.forEach(ManagedChannel::shutdownNow);
      process.destroy();
      process.waitFor();
    }
  }

  /** A match whose seats hold their first ticks until {@link #go}. */
  private static final class Team {
    private final EnvironmentGrpc.EnvironmentBlockingStub stub;
    private final CreateMatchResponse created;
    private final String id;
    private final List<Seat> seats;

    Team(MatchSpec.Builder spec, ManagedChannel first, ManagedChannel second) throws Exception {
      stub = EnvironmentGrpc.newBlockingStub(first);
      created = stub.createMatch(CreateMatchRequest.newBuilder().setSpec(spec).build());
      id = created.getMatch().getId();
      seats = List.of(new Seat(first, id, 0), new Seat(second, id, 1));
      for (Seat seat : seats) {
        seat.firstTick.get(5, MINUTES);
      }
    }

    void go() {
      seats.forEach(seat -> seat.answer(seat.firstTick.join()));
    }

    void watch() {
      stub.watch(WatchRequest.newBuilder().setMatchId(id).setMatchKey(created.getMatchKey()).build())
          .forEachRemaining(news -> {});
    }

    void abandon() {
      seats.get(0).out.onError(Status.CANCELLED.asException());
      stub.closeMatch(
          CloseMatchRequest.newBuilder().setMatchId(id).setMatchKey(created.getMatchKey()).build());
    }

    String result() throws Exception {
      return seats.get(0).result.get(30, MINUTES) + " " + seats.get(1).result.get(30, MINUTES);
    }
  }

  /** Plays a fixed policy. Its result covers every tick that it saw and the final evaluation. */
  private static final class Seat implements StreamObserver<PlayResponse> {
    private final CompletableFuture<Tick> firstTick = new CompletableFuture<>();
    private final CompletableFuture<String> result = new CompletableFuture<>();
    private final CRC32 seen = new CRC32();
    private final StreamObserver<PlayRequest> out;
    private volatile long steps;
    private int actionSize;

    Seat(ManagedChannel channel, String matchId, int seat) {
      out = EnvironmentGrpc.newStub(channel).play(this);
      Join.Builder join = Join.newBuilder().setMatchId(matchId).setSeat(seat);
      out.onNext(PlayRequest.newBuilder().setJoin(join).build());
    }

    @Override
    public void onNext(PlayResponse response) {
      if (response.hasSeated()) {
        actionSize = response.getSeated().getSpaces().getAction().getLowCount();
      } else if (response.hasFinished()) {
        Evaluation last = response.getFinished().getLatestEvaluation();
        result.complete(seen.getValue() + " " + last.getMeanReturn() + " " + last.getStdReturn());
      } else if (!response.hasTick()) {
        onError(new IllegalStateException(response.toString()));
      } else if (!firstTick.complete(response.getTick())) {
        answer(response.getTick());
      }
    }

    synchronized void answer(Tick tick) {
      // A checkpoint holds times, which differ from run to run.
      seen.update(tick.toBuilder().clearCheckpoint().build().toByteArray());
      steps = tick.getSteps();
      int width = tick.getObservationsCount() / tick.getLanesCount();
      Answer.Builder answer = Answer.newBuilder().setTick(tick.getId());
      for (int row = 0; row < tick.getLanesCount(); row++) {
        for (int i = 0; i < actionSize && !tick.getTerminated(row) && !tick.getTruncated(row); i++) {
          answer.addActions(0.3f - tick.getObservations(row * width + width - 1 - i));
        }
      }
      out.onNext(PlayRequest.newBuilder().setAnswer(answer).build());
    }

    @Override
    public void onError(Throwable cause) {
      firstTick.completeExceptionally(cause);
      result.completeExceptionally(cause);
    }

    @Override
    public void onCompleted() {}
  }
}
