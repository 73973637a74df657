package mmq.internal.server;

import static io.grpc.Status.Code.ABORTED;
import static io.grpc.Status.Code.ALREADY_EXISTS;
import static io.grpc.Status.Code.CANCELLED;
import static io.grpc.Status.Code.FAILED_PRECONDITION;
import static io.grpc.Status.Code.INVALID_ARGUMENT;
import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.OK;
import static io.grpc.Status.Code.RESOURCE_EXHAUSTED;
import static mmq.internal.server.Rig.await;
import static mmq.internal.server.Rig.spec;
import static mmq.internal.server.Rig.to;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import mmq.core.Rng;
import mmq.v1.Checkpoint;
import mmq.v1.Join;
import mmq.v1.MatchSpec;
import mmq.v1.PlayRequest;
import mmq.v1.SeatStatus;
import mmq.v1.Seated;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class PlayTest {
  private static final String KEY = "a key of my own choosing";

  @AutoClose private final Rig rig = new Rig();

  @Test
  void anEmptyJoinTakesTheLowestFreeSeatOfTheOnlyOpenMatch() {
    rig.fill(to(rig.open(spec())));
    String id = rig.open(spec().putOptions("SEATS", "3"));
    rig.join(to(id).setSeat(0).setLearner("mine").putLearnerOptions("rate", "1")).seated();
    Seated seated = rig.join(Join.newBuilder()).seated().seated;

    assertThat(seated.getMatchId()).isEqualTo(id);
    assertThat(seated.getSeat()).isEqualTo(1);
    assertThat(seated.getSeatKey()).hasSize(32);
    assertThat(seated.getSeatCount()).isEqualTo(3);
    assertThat(seated.getEpisodeLength()).isEqualTo(3);
    assertThat(seated.getSpaces().getAction().getLowList()).containsExactly(-1f);
    assertThat(seated.getSpec()).isEqualTo(rig.status(id).getSpec());
    assertThat(rig.status(id).getSeats(0).getLearnerOptionsMap()).containsEntry("rate", "1");
  }

  @Test
  void aJoinThatNamesNoMatchNeedsExactlyOneToBeOpen() {
    rig.join(Join.newBuilder()).assertEnds(NOT_FOUND, "no match");
    String first = rig.open(spec());
    String second = rig.open(spec());
    rig.join(Join.newBuilder()).assertEnds(FAILED_PRECONDITION, first, second);
    rig.join(to("other")).assertEnds(NOT_FOUND, "'other'");
  }

  @Test
  void withoutItsKeyNobodyTakesOverASeat() {
    String id = rig.open(spec());
    rig.join(to(id)).seated();
    rig.join(to(id).setSeat(0).setSeatKey(KEY)).assertEnds(ALREADY_EXISTS, "seat 0");
    rig.join(to(id)).seated().cut();
    await(() -> !rig.status(id).getSeats(1).getConnected());
    rig.join(to(id).setSeat(1).setSeatKey(KEY)).assertEnds(ALREADY_EXISTS, "seat 1");
    rig.join(to(id)).assertEnds(ALREADY_EXISTS, "every seat");
  }

  @Test
  void aMalformedJoinIsRefusedAndTakesNoSeat() {
    String id = rig.open(spec());
    rig.join(to(id).setSeat(2)).assertEnds(INVALID_ARGUMENT, "seats 0 to 1");
    rig.join(to(id).setSeat(-1)).assertEnds(INVALID_ARGUMENT, "4294967295");
    rig.join(to(id).setSeatKey("k".repeat(15))).assertEnds(INVALID_ARGUMENT, "16 to 128");
    rig.join(to(id).setSeatKey("k".repeat(129))).assertEnds(INVALID_ARGUMENT, "16 to 128");
    rig.join(to(id).setLearner("n".repeat(201))).assertEnds(RESOURCE_EXHAUSTED, "name");
    rig.join(to(id).putLearnerOptions("k", "v".repeat(9000))).assertEnds(RESOURCE_EXHAUSTED);
    assertThat(rig.status(id).getSeatsList()).noneMatch(SeatStatus::getTaken);
  }

  @Test
  void aStreamIsOneJoinAndThenAnswers() {
    String id = rig.open(spec());
    new Line(rig.channel).send(1).assertEnds(INVALID_ARGUMENT, "first message");
    rig.join(to(id)).seated().join(to(id)).assertEnds(INVALID_ARGUMENT, "nothing but Answers");
    Line empty = rig.join(to(id)).seated();
    empty.out.onNext(PlayRequest.getDefaultInstance());
    empty.assertEnds(INVALID_ARGUMENT);
    Line halfClosed = rig.join(to(id)).seated();
    halfClosed.out.onCompleted();
    halfClosed.assertEnds(CANCELLED, "closed its side");
    assertThat(rig.status(id).getSeatsList()).noneMatch(SeatStatus::getTaken);
  }

  @Test
  void aBadActionIsRefusedAndTheSeatMayTryAgain() {
    String id = rig.open(spec());
    List<Line> team = rig.fill(to(id));
    Line line = team.get(1);
    assertThat(line.send(1, 0f).next().getRefused().getReason())
        .isEqualTo("seat 1 sent 1 action values; expected 3: 1 for each of the 3 lanes that go on");
    assertThat(line.send(1, 9f, 0f, Float.NaN).next().getRefused().getReason())
        .isEqualTo(
            "seat 1, lane 2: action value 0 is NaN; expected a finite number from -1.0 to 1.0");
    assertThat(line.send(1, Float.NEGATIVE_INFINITY, 0f, 0f).next().getRefused().getReason())
        .contains("lane 0", "-Infinity");
    assertThat(line.send(2, 0f, 0f, 0f).next().getRefused().getReason()).contains("tick 2");
    assertThat(rig.status(id).getSeats(1).getClippedValues()).isZero();
    assertThat(Line.playOut(team)).isEqualTo(rig.solo(spec()));
  }

  @Test
  void anActionOutOfBoundsIsClippedAndCounted() {
    String id = rig.open(spec());
    List<Line> wild = rig.fill(to(id));
    List<Line> tame = rig.fill(to(rig.open(spec())));
    wild.get(0).send(1, 5f, -1f, -Float.MAX_VALUE);
    tame.get(0).send(1, 1f, -1f, -1f);
    wild.get(1).send(1, 0f, 0f, 0f);
    tame.get(1).send(1, 0f, 0f, 0f);
    assertThat(wild.get(0).next()).isEqualTo(tame.get(0).next());
    assertThat(rig.status(id).getSeatsList())
        .extracting(SeatStatus::getClippedValues)
        .containsExactly(2L, 0L);
  }

  @Test
  void anOldOrSecondAnswerIsIgnored() {
    List<Line> team = rig.fill(to(rig.open(spec())));
    Line.step(team);
    team.get(0).send(1, 1f, 1f, 1f).answer();
    team.get(0).send(2, 1f, 1f, 1f).send(2, Float.NaN).sync();
    Line.step(team);
    assertThat(Line.playOut(team)).isEqualTo(rig.solo(spec()));
  }

  @Test
  void theOrderOfAnswersChangesNothing() {
    MatchSpec.Builder spec = spec().putOptions("stop", "0.3");
    List<Line> team = rig.fill(to(rig.open(spec)));
    Rng rng = Rng.of(1);
    while (team.get(0).last.hasTick()) {
      int first = rng.nextInt(2);
      team.get(first).answer();
      team.get(first).sync();
      team.get(1 - first).answer();
      team.forEach(Line::next);
    }
    assertThat(Line.playOut(team)).isEqualTo(rig.solo(spec));
  }

  @Test
  void theHolderOfAKeyRejoinsAndGetsThePendingTickAgain() {
    String id = rig.open(spec());
    List<Line> team = rig.fill(to(id));
    Line.step(team);
    Line broken = team.get(1);
    broken.cut();
    await(() -> !rig.status(id).getSeats(1).getConnected());

    Line again = rig.join(to(id).setSeatKey(broken.seated.getSeatKey())).seated();
    assertThat(again.seated).isEqualTo(broken.seated);
    assertThat(again.next()).isEqualTo(broken.last);
    assertThat(Line.playOut(List.of(team.get(0), again))).isEqualTo(rig.solo(spec()));

    Line late = rig.join(to(id).setSeatKey(broken.seated.getSeatKey())).seated();
    assertThat(late.next()).isEqualTo(again.last);
    late.assertEnds(OK);
    rig.join(to(id)).assertEnds(FAILED_PRECONDITION, "has finished");
  }

  @Test
  void aChosenKeyMakesEvenAnUnnamedJoinSafeToRepeat() {
    String id = rig.open(spec());
    rig.join(to(id)).seated();
    Line first = rig.join(Join.newBuilder().setSeatKey(KEY)).seated();
    first.next();
    rig.open(spec());
    Line second = rig.join(Join.newBuilder().setSeatKey(KEY)).seated();
    assertThat(second.seated).isEqualTo(first.seated);
    assertThat(second.next()).isEqualTo(first.last);
    first.assertEnds(ABORTED, "rejoined");
  }

  @Test
  void untilTheMatchStartsABrokenStreamLeavesItsSeatFree() {
    String id = rig.open(spec());
    rig.join(to(id)).seated().cut();
    await(() -> !rig.status(id).getSeats(0).getTaken());
    assertThat(rig.join(to(id)).seated().seated.getSeat()).isZero();
  }

  @Test
  void everySeatIsToldWhichOneMissedTheDeadline() {
    List<Line> team = rig.fill(to(rig.open(spec().setDeadlineSeconds(2))));
    team.get(0).answer();
    for (Line line : team) {
      assertThat(line.next().getAborted().getReason())
          .contains("seat 1 missed the deadline of 2 s");
      line.assertEnds(OK);
    }
  }

  @Test
  void aMatchResumesOnAnotherServerWithTheSameResult() {
    List<Line> team = rig.fill(to(rig.open(spec())));
    while (!team.get(0).tick.hasCheckpoint()) {
      Line.step(team);
    }
    Checkpoint checkpoint = team.get(0).tick.getCheckpoint();
    try (Rig other = new Rig()) {
      other
          .join(to(other.open(spec())).addCheckpoints(checkpoint))
          .assertEnds(FAILED_PRECONDITION, "resume");
      other
          .join(to(other.open(spec().setResume(true).setSeed(1))).addCheckpoints(checkpoint))
          .assertEnds(INVALID_ARGUMENT, "other settings");
      List<Line> resumed =
          other.fill(to(other.open(spec().setResume(true))).addCheckpoints(checkpoint));
      assertThat(resumed.get(1).tick.getResumedFrom()).isEqualTo(checkpoint);
      assertThat(Line.playOut(resumed)).isEqualTo(Line.playOut(team));
    }
  }

  @Test
  void slowLanesStepOnWorkersWithTheSameResult() {
    MatchSpec.Builder spec = spec().setLanes(8).setSteps(100).putOptions("stop", "0.2");
    spec.setRecordedEpisodes(0);
    List<Double> quick = rig.solo(spec);
    assertThat(rig.task.steppers).allMatch(thread -> thread.getName().startsWith("mmq-network"));
    rig.task.steppers.clear();
    assertThat(rig.solo(spec.putOptions("pace", "slow"))).isEqualTo(quick);
    assertThat(rig.task.steppers)
        .hasSizeGreaterThan(1)
        .allMatch(thread -> thread.getName().startsWith("mmq-lanes"));
  }

  @Test
  void aWorldThatHangsHoldsUpNoOtherMatchAndIsClosedOnlyAfterItsStep() throws Exception {
    String id = rig.open(spec().putOptions("pace", "slow").putOptions("fault", "block"));
    List<Line> team = rig.fill(to(id));
    team.forEach(Line::answer);
    rig.task.blocked.await();
    rig.server.abort(id, "enough");
    assertThat(team.get(0).next().getAborted().getReason()).isEqualTo("enough");

    rig.solo(spec().putOptions("pace", "slow"));
    await(() -> rig.task.open.get() == 4);
    rig.task.release.countDown();
    await(() -> rig.task.open.get() == 0);
  }

  @Test
  void theWidestMatchThatIsAdmittedFitsAClientsLimit() {
    MatchSpec.Builder spec = spec().setEvaluationLanes(10_000).putOptions("width", "101");
    assertThat(rig.fill(to(rig.open(spec))).get(0).last.getSerializedSize())
        .isBetween(4_100_000, 4 << 20);
  }

  @Test
  void closingTheServerTellsEverySeat() {
    Line waiting = rig.join(to(rig.open(spec()))).seated();
    Line playing = rig.fill(to(rig.open(spec()))).get(0);
    rig.server.close();
    for (Line line : List.of(waiting, playing)) {
      assertThat(line.next().getAborted().getReason()).isEqualTo("the server is shutting down");
      line.assertEnds(OK);
    }
    await(() -> rig.task.open.get() == 0);
  }
}
