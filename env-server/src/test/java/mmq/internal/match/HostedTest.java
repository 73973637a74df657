package mmq.internal.match;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import mmq.core.Box;
import mmq.core.Spaces;
import mmq.internal.hosted.Host;
import mmq.internal.hosted.HostedTask;
import mmq.internal.hosted.Hosts;
import mmq.internal.hosted.Offer;
import mmq.internal.hosted.Outcome;
import mmq.internal.hosted.TaskSeat;
import mmq.internal.match.Table.Chair;
import mmq.internal.tasks.TaskCatalog;
import org.junit.jupiter.api.Test;

/** The server's side of hosting, against a host that the test speaks for. */
class HostedTest {
  private static final boolean[] NONE = {};
  private static final boolean[] NO = {false};

  private final Table table = new Table();
  private final Puppet host = new Puppet();

  /** One seat, which observes one value and makes two choices, among three and among two. */
  private static MatchSettings settings(Host host, int length, Map<String, String> schedule) {
    Spaces spaces = new Spaces(Box.of(1, -1, 1), Box.of(5, -1, 1));
    List<TaskSeat> seats = List.of(new TaskSeat(spaces, List.of(3, 2), "", "", ""));
    Offer offer =
        new Offer(
            "a:b", Map.of(), "", seats, length, 0, Map.of(), List.of(), false, 0, false, false);
    Hosts hosts = new Hosts();
    hosts.add(host, offer, 0);
    TaskCatalog tasks = new TaskCatalog(List.of(new HostedTask(offer, hosts)));
    return MatchSettings.resolve(tasks, offer.task(), Map.of(), schedule);
  }

  private Chair sit() {
    Map<String, String> schedule =
        Map.of("lanes", "1", "evaluate-every", "0", "deadline-seconds", "10");
    return Chair.join(table.matches.create(settings(host, 50, schedule), false, true), "");
  }

  private static Outcome outcome(float observation, boolean... mask) {
    return new Outcome(
        new float[] {observation},
        new double[1],
        NO,
        NO,
        mask,
        NONE,
        new double[0],
        List.of(),
        new float[0]);
  }

  private float[] played(Chair chair, boolean[] mask, float... scores) {
    host.reply.answered(outcome(0, mask));
    chair.match.answer(0, chair, chair.last().id(), scores);
    return host.actions;
  }

  @Test
  void theFirstOfTheBestAllowedChoicesIsPlayed() {
    Chair chair = sit();
    boolean[] some = {true, false, true, false, true};
    boolean[] noneInOneGroup = {true, true, true, false, false};
    assertThat(played(chair, NONE, 0, 1, 1, 0, 0)).containsExactly(1, 0);
    assertThat(played(chair, some, -1, 1, -0.5f, 1, -1)).containsExactly(2, 1);
    assertThat(played(chair, noneInOneGroup, 0, 1, 0, 0, 1)).containsExactly(-1, -1);
  }

  @Test
  void aWrongOutcomeAbortsTheMatchAndFreesTheLanes() {
    Map<String, Outcome> wrong =
        Map.of(
            "an observation holds NaN", outcome(Float.NaN),
            "do not fit 1 lanes", outcome(0, true, true),
            "ended before its first step",
                new Outcome(
                    new float[1],
                    new double[1],
                    new boolean[] {true},
                    NO,
                    NONE,
                    NONE,
                    new double[0],
                    List.of(),
                    new float[0]));
    wrong.forEach(
        (reason, outcome) -> {
          Chair chair = sit();
          host.reply.answered(outcome);
          assertThat(chair.ticks).isEmpty();
          assertThat(chair.ending.reason()).contains(reason);
        });
    assertThat(host.released).hasSize(wrong.size()).doesNotHaveDuplicates();
  }

  @Test
  void aSilentHostMissesTheDeadline() {
    Chair chair = sit();
    table.matches.sweep(Duration.ofSeconds(10));
    assertThat(chair.ending).isNull();
    table.matches.sweep(Duration.ofSeconds(10));
    assertThat(chair.ending.reason()).contains("the host missed the deadline of 10 s");
  }

  @Test
  void evaluationIsAtMostAFifthOfADefaultRunWhateverTheEpisodesLength() {
    for (int length = 1; length <= 100_000; length += 1 + length / 8) {
      requireAFifthAtMost(length);
    }
    List.of(6666, 7500, 10_000, 20_000, 40_000, 100_000).forEach(this::requireAFifthAtMost);
  }

  private void requireAFifthAtMost(int length) {
    Schedule schedule = new Schedule(settings(host, length, Map.of()));
    long evaluated = 0;
    for (Round round = schedule.next(); round != null; round = schedule.next()) {
      if (round.training()) {
        schedule.countSteps(round.lanes() * length);
        schedule.endTrainingRound(List.of());
      } else {
        evaluated += (long) round.lanes() * length;
        schedule.endEvaluationRound(round, List.of(), 0);
      }
    }
    assertThat(evaluated).as("length " + length).isBetween(1L, (evaluated + schedule.steps()) / 5);
  }

  private static final class Puppet implements Host {
    final List<Long> released = new ArrayList<>();
    Reply reply;
    float[] actions;

    @Override
    public void reset(long match, Reset order, Reply next) {
      reply = next;
    }

    @Override
    public void step(long match, Step order, Reply next) {
      actions = order.actions();
      reply = next;
    }

    @Override
    public void release(long match) {
      released.add(match);
    }

    @Override
    public void dismiss() {}
  }
}
