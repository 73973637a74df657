package mmq.internal.match;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import mmq.core.Rng;
import mmq.internal.match.MatchStatus.State;
import mmq.internal.match.Table.Chair;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoundsTest {
  private final Table table = new Table();

  /** Each round as phase, number and lanes, with a star where a checkpoint ends it. */
  private static String rounds(Chair chair) {
    StringBuilder text = new StringBuilder();
    for (Tick tick : chair.ticks) {
      if (tick.episodeStep() == 0) {
        text.append(tick.training() ? " T" : " E").append(tick.round());
        text.append('x').append(tick.lanes().length);
      }
      text.append(tick.checkpoint() == null ? "" : "*");
    }
    return text.toString().strip();
  }

  @ParameterizedTest
  @CsvSource({
    "'', E0x3 T0x2 T1x2* E1x3 T2x2 T3x2* E2x3 T4x2* E3x3 E4x3 E5x1",
    "steps=24, E0x3 T0x2 T1x2* E1x3 T2x2 T3x2* E2x3 E3x3 E4x1",
    "steps=0, E0x3 E1x3 E2x1",
    "steps=1 final-episodes=0, E0x3 T0x2*",
    "steps=13 evaluate-every=0 checkpoint-every=0 final-episodes=2, T0x2 T1x2 T2x2 E0x2",
    "steps=0 final-episodes=0, ''"
  })
  void roundsFollowTheSchedule(String changes, String expected) {
    Chair chair = table.play(changes);
    assertThat(rounds(chair)).isEqualTo(expected);
    assertThat(chair.ending.state()).isEqualTo(State.FINISHED);
  }

  @Test
  void aLaneEndsOnceAndThenSitsOut() {
    Chair chair = table.play("stop=0.3 lanes=6 steps=200");
    List<Integer> going = List.of();
    long steps = 0;
    long id = 0;
    for (Tick tick : chair.ticks) {
      assertThat(tick.id()).isEqualTo(++id);
      if (going.isEmpty()) {
        assertThat(tick.episodeStep()).isZero();
        assertThat(tick.rewards()).containsOnly(0);
      } else {
        assertThat(Arrays.stream(tick.lanes()).boxed().toList()).isEqualTo(going);
        steps += tick.training() ? going.size() : 0;
      }
      assertThat(tick.steps()).isEqualTo(steps);
      going = new ArrayList<>();
      for (int row = 0; row < tick.lanes().length; row++) {
        assertThat(tick.truncated()[row])
            .isEqualTo(tick.episodeStep() == 3 && !tick.terminated()[row]);
        if (!tick.terminated()[row] && !tick.truncated()[row]) {
          going.add(tick.lanes()[row]);
        }
      }
    }
    assertThat(chair.ticks).anyMatch(tick -> tick.training() && tick.lanes().length < 6);
  }

  @Test
  void theFinalEvaluationIsThatOfEpisodesPlayedByHand() {
    double[] returns = new double[7];
    for (int episode = 0; episode < returns.length; episode++) {
      Rng rng = Rng.of(5, 3, 0, episode);
      double x = rng.nextDouble();
      for (int step = 0; step < 3; step++) {
        double first = Math.max(-1, Math.min(1, DriftTask.policy((float) x)));
        double second = Math.max(-1, Math.min(1, DriftTask.policy((float) (x + 100))));
        x = x + first + 2 * second + rng.nextDouble();
        rng.nextDouble();
        returns[episode] -= Math.abs(x);
      }
    }
    double mean = Arrays.stream(returns).sum() / 7;
    double variance = Arrays.stream(returns).map(r -> (r - mean) * (r - mean)).sum() / 7;

    Evaluation evaluation = table.play("seed=5").ending.latestEvaluation();
    assertThat(evaluation.mean()).isCloseTo(mean, within(1e-12));
    assertThat(evaluation.std()).isCloseTo(Math.sqrt(variance), within(1e-12));
    assertThat(evaluation.episodes()).isEqualTo(7);
    assertThat(evaluation.step()).isEqualTo(30);
  }

  @Test
  void theFinalEvaluationDependsOnNeitherBudgetNorLanes() {
    Evaluation trained = table.play("").ending.latestEvaluation();
    Evaluation alone = table.play("steps=0 evaluation-lanes=5").ending.latestEvaluation();
    assertThat(List.of(alone.mean(), alone.std())).containsExactly(trained.mean(), trained.std());
  }

  @Test
  void everyEpisodeOfEverySeedStartsDifferently() {
    List<Float> starts = new ArrayList<>();
    for (String seed : List.of("seed=0", "seed=1")) {
      for (Tick tick : table.play(seed).ticks) {
        for (int row = 0; tick.episodeStep() == 0 && row < tick.lanes().length; row++) {
          starts.add(tick.observations()[row]);
        }
      }
    }
    assertThat(starts).hasSize(52).doesNotHaveDuplicates();
  }

  @Test
  void aSeatSeesItsOwnObservationAndReward() {
    List<Chair> team = Table.fill(table.create("seats=3"));
    team.forEach(Chair::answer);
    Tick first = team.get(0).last();
    assertThat(team.get(1).last().observations()[0])
        .isCloseTo(first.observations()[0] + 100, within(1e-4f));
    assertThat(team.get(1).last().rewards()).isEqualTo(first.rewards());
    assertThat(team.get(2).last().rewards()[0]).isEqualTo(-first.rewards()[0]).isPositive();
  }

  @Test
  void agentSeedsAreFixedDistinctAndBelowTwoToThe31() {
    Match match = table.create("seats=128 seed=9");
    int[] seeds = IntStream.range(0, 128).map(match::agentSeed).toArray();
    assertThat(seeds).doesNotHaveDuplicates();
    assertThat(Arrays.stream(seeds).min().orElseThrow()).isNotNegative();
    assertThat(table.create("seed=9 steps=0").agentSeed(1)).isEqualTo(seeds[1]);
    assertThat(table.create("seed=8").agentSeed(1)).isNotEqualTo(seeds[1]);
  }

  @ParameterizedTest
  @CsvSource({
    "throw, the task failed in lane 0: the simulation became unstable",
    "error, the task failed in lane 0: java.lang.StackOverflowError",
    "observation, the task failed in lane 0: value 0 of seat 0's observation is Infinity",
    "reward, the task failed in lane 0: seat 0's reward is NaN",
    "world, the task could not make a world: out of worlds"
  })
  void aFaultyWorldAbortsItsMatchAndNoOther(String fault, String reason) {
    List<Chair> others = Table.fill(table.create(""));
    assertThat(table.play("fault=" + fault).ending.reason()).isEqualTo(reason);
    Table.playOut(others);
    assertThat(others.get(0).ending.state()).isEqualTo(State.FINISHED);
    assertThat(table.task.open).hasValue(0);
  }

  @Test
  void aWatcherThatDoesNotReadMissesOnlyStatusesAndOldRecordings() {
    Match match = table.create("recorded-episodes=2");
    Watcher watcher = match.watch(() -> {});
    assertThat(Table.drain(match, watcher)).singleElement().isInstanceOf(MatchStatus.class);
    Table.playOut(Table.fill(match));

    List<News> news = Table.drain(match, watcher);
    assertThat(Table.only(Evaluation.class, news))
        .extracting(Evaluation::step)
        .containsExactly(0L, 12L, 24L, 30L);
    Recording recording = (Recording) news.get(4);
    assertThat(recording.step()).isEqualTo(30);
    assertThat(recording.episodes()).hasSize(2).allMatch(frames -> frames.size() == 4);
    assertThat(news).hasSize(6).last().isEqualTo(match.status());
    assertThat(watcher.done()).isTrue();
    assertThat(Table.news(match)).startsWith(match.status()).endsWith(news.toArray(News[]::new));
  }
}
