package mmq.internal.server;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import mmq.internal.match.DriftTask;
import mmq.v1.Answer;
import mmq.v1.EnvironmentGrpc;
import mmq.v1.Evaluation;
import mmq.v1.Join;
import mmq.v1.PlayRequest;
import mmq.v1.PlayResponse;
import mmq.v1.Seated;
import mmq.v1.Tick;

/** A Play stream that a test works by hand. */
final class Line {
  private final BlockingQueue<Object> inbox = new LinkedBlockingQueue<>();
  final StreamObserver<PlayRequest> out;
  Seated seated;
  PlayResponse last;
  Tick tick;

  Line(Channel channel) {
    out =
        EnvironmentGrpc.newStub(channel)
            .play(
                new StreamObserver<>() {
                  @Override
                  public void onNext(PlayResponse response) {
                    inbox.add(response);
                  }

                  @Override
                  public void onError(Throwable cause) {
                    inbox.add(Status.fromThrowable(cause));
                  }

                  @Override
                  public void onCompleted() {
                    inbox.add(Status.OK);
                  }
                });
  }

  Line join(Join.Builder join) {
    out.onNext(PlayRequest.newBuilder().setJoin(join).build());
    return this;
  }

  Line seated() {
    assertThat(next().hasSeated()).isTrue();
    seated = last.getSeated();
    return this;
  }

  private <T> T take(Class<T> kind) {
    try {
      Object taken = inbox.poll(60, SECONDS);
      assertThat(taken).isInstanceOf(kind);
      return kind.cast(taken);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  PlayResponse next() {
    last = take(PlayResponse.class);
    tick = last.hasTick() ? last.getTick() : tick;
    return last;
  }

  void assertEnds(Status.Code code, String... words) {
    Rig.assertStatus(take(Status.class), code, words);
  }

  static PlayRequest answering(long tick, List<Float> actions) {
    return PlayRequest.newBuilder()
        .setAnswer(Answer.newBuilder().setTick(tick).addAllActions(actions))
        .build();
  }

  Line send(long tickId, Float... actions) {
    out.onNext(answering(tickId, List.of(actions)));
    return this;
  }

  void answer() {
    List<Float> actions = new ArrayList<>();
    int width = tick.getObservationsCount() / tick.getLanesCount();
    for (int row = 0; row < tick.getLanesCount(); row++) {
      if (!tick.getTerminated(row) && !tick.getTruncated(row)) {
        actions.add(DriftTask.policy(tick.getObservations(row * width)));
      }
    }
    out.onNext(answering(tick.getId(), actions));
  }

  /** Returns once the server has dealt with everything sent so far. */
  void sync() {
    assertThat(send(-1).next().getRefused().getTick()).isEqualTo(-1);
  }

  void cut() {
    out.onError(Status.CANCELLED.asException());
  }

  static void step(List<Line> team) {
    team.forEach(Line::answer);
    team.forEach(Line::next);
  }

  /** Returns the final mean and deviation. */
  static List<Double> playOut(List<Line> team) {
    while (team.get(0).last.hasTick()) {
      step(team);
    }
    for (Line line : team) {
      assertThat(line.last.hasFinished()).as("%s", line.last).isTrue();
      line.assertEnds(Status.Code.OK);
    }
    Evaluation result = team.get(0).last.getFinished().getLatestEvaluation();
    assertThat(result.getEpisodes()).isPositive();
    return List.of(result.getMeanReturn(), result.getStdReturn());
  }
}
