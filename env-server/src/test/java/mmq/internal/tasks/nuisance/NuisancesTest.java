package mmq.internal.tasks.nuisance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import mmq.core.Box;
import mmq.core.InputException;
import mmq.core.Rng;
import mmq.internal.tasks.Lane;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each nuisance, beside the plain task under the same seed and the same actions. */
class NuisancesTest {
  private static final int STEPS = 2000;
  private static final String GAME = "dg-v1 agents=3 episode-length=2000";

  private record Step(double[][] actions, double reward, double own, double[] seen) {}

  /** Ends early if the episode does. */
  private static List<Step> play(String words, int steps) {
    List<Step> played = new ArrayList<>();
    try (Lane lane = new Lane(words)) {
      Rng rng = Rng.of(7);
      while (played.size() < steps && !lane.world.terminated()) {
        double[][] actions = lane.noActions();
        for (int seat = 0; seat < actions.length; seat++) {
          if (lane.scenario.choices(seat).isEmpty()) {
            Arrays.setAll(actions[seat], i -> rng.uniform(-1, 1));
          } else {
            actions[seat] = new double[] {rng.nextInt(3)};
          }
        }
        double reward = lane.world.step(actions, lane.rng);
        played.add(new Step(actions, reward, lane.world.ownReward(1, reward), lane.observe(0)));
      }
    }
    return played;
  }

  private static double rootMeanSquare(double[] values) {
    return Math.sqrt(Arrays.stream(values).map(x -> x * x).average().orElseThrow());
  }

  @Test
  void effortCostsTheMeanSquareOfEachAction() {
    List<Step> plain = play("cn-v1", 25);
    List<Step> costly = play("cn-v1 effort-cost=0.5 reward-scale=10", 25);
    for (int t = 0; t < 25; t++) {
      double effort =
          Arrays.stream(plain.get(t).actions())
              .mapToDouble(action -> Math.pow(rootMeanSquare(action), 2))
              .sum();
      assertThat(costly.get(t).reward())
          .isCloseTo(10 * (plain.get(t).reward() - 0.5 * effort), within(1e-9));
      assertThat(costly.get(t).seen()).isEqualTo(plain.get(t).seen());
    }
  }

  @Test
  void everyChoiceButTheFirstIsAnEffort() {
    List<Step> plain = play("climbing-v1 payoffs=fully-stochastic", 25);
    List<Step> costly = play("climbing-v1 payoffs=fully-stochastic effort-cost=2", 25);
    for (int t = 0; t < 25; t++) {
      long busy = Arrays.stream(plain.get(t).actions()).filter(choice -> choice[0] > 0).count();
      assertThat(costly.get(t).reward()).isEqualTo(plain.get(t).reward() - 2.0 * busy);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"cn-v1 episode-length=2000", GAME + " reward-every=1 distractors=1"})
  void noiseIsAddedOnceToRewards(String task) {
    double[][] rewards = new double[2][];
    for (int i = 0; i < 2; i++) {
      rewards[i] =
          play(task + " reward-noise=" + 3 * i, STEPS).stream().mapToDouble(Step::reward).toArray();
    }
    double[] noise =
        IntStream.range(0, STEPS).mapToDouble(t -> rewards[1][t] - rewards[0][t]).toArray();
    assertThat(rootMeanSquare(noise)).isCloseTo(3, within(0.2));
  }

  @Test
  void savedRewardsAreAllPaidByTheEnd() {
    List<Step> plain = play("cn-v1", 25);
    List<Step> late = play("cn-v1 reward-every=7", 25);
    assertThat(IntStream.range(0, 25).filter(t -> late.get(t).reward() != 0))
        .containsExactly(6, 13, 20, 24);
    double sum = plain.stream().mapToDouble(Step::reward).sum();
    assertThat(late.stream().mapToDouble(Step::reward).sum()).isCloseTo(sum, within(1e-9));
    assertThat(late.stream().mapToDouble(Step::own).sum()).isCloseTo(sum, within(1e-9));
  }

  @Test
  void actionsStickAsOftenAsAsked() {
    // The position moves by a tenth of the action that was played, unless it meets the edge.
    List<Step> steps = play(GAME + " sticky-actions=0.25", STEPS);
    double[] stuck =
        IntStream.range(1, STEPS)
            .filter(t -> Math.abs(steps.get(t).seen()[0]) < 1)
            .mapToDouble(
                t -> {
                  double move = steps.get(t).seen()[0] - steps.get(t - 1).seen()[0];
                  return Math.abs(move - 0.1 * steps.get(t).actions()[0][0]) < 1e-12 ? 0 : 1;
                })
            .toArray();
    assertThat(Arrays.stream(stuck).average().orElseThrow()).isCloseTo(0.25, within(0.04));
  }

  @Test
  void aLaggingFeatureMovesPartOfTheWay() {
    List<Step> plain = play(GAME, 50);
    List<Step> slow = play(GAME + " observation-lag=0.75", 50);
    for (int t = 1; t < 50; t++) {
      assertThat(slow.get(t).seen()[2])
          .isCloseTo(
              0.75 * slow.get(t - 1).seen()[2] + 0.25 * plain.get(t).seen()[2], within(1e-12));
    }
  }

  @Test
  void noiseAndDistractorsLeaveTheWorldAlone() {
    List<Step> plain = play(GAME + " state-noise=0.05", STEPS);
    List<Step> noisy = play(GAME + " state-noise=0.05 observation-noise=0.1 distractors=2", STEPS);
    assertThat(noisy.stream().map(Step::reward))
        .isEqualTo(plain.stream().map(Step::reward).toList());
    double[] errors =
        IntStream.range(0, STEPS)
            .mapToDouble(t -> noisy.get(t).seen()[1] - plain.get(t).seen()[1])
            .toArray();
    assertThat(rootMeanSquare(errors)).isCloseTo(0.1, within(0.01));
    assertThat(rootMeanSquare(noisy.stream().mapToDouble(step -> step.seen()[3]).toArray()))
        .isCloseTo(1, within(0.2));
    assertThat(noisy.get(0).seen()[4]).isCloseTo(0, within(0.5));
    assertThat(noisy.get(STEPS - 1).seen()[4]).isCloseTo(1, within(0.5));
  }

  @Test
  void aRotationKeepsLengthsAndMovesEveryFeature() {
    double[] plain = play("cn-v1", 5).get(4).seen();
    double[] rotated = play("cn-v1 encoding=rotated", 5).get(4).seen();
    assertThat(rootMeanSquare(rotated)).isCloseTo(rootMeanSquare(plain), within(1e-12));
    assertThat(IntStream.range(0, plain.length)).noneMatch(i -> rotated[i] == plain[i]);
  }

  @Test
  void aRescaledFeatureIsALineOfThePlainOne() {
    List<Step> plain = play("cn-v1", 3);
    List<Step> other = play("cn-v1 encoding=rescaled", 3);
    double[] slopes = new double[2];
    Arrays.setAll(
        slopes,
        t ->
            (other.get(t + 1).seen()[0] - other.get(t).seen()[0])
                / (plain.get(t + 1).seen()[0] - plain.get(t).seen()[0]));
    assertThat(slopes[1]).isCloseTo(slopes[0], within(1e-6)).isNotEqualTo(1);
  }

  @Test
  void anObservationKeepsItsBoundsUnlessItCanLeaveThem() {
    try (Lane within = new Lane("dg-v1 effort-cost=1 observation-lag=0.5");
        Lane beyond = new Lane("dg-v1 observation-noise=0.1")) {
      assertThat(within.scenario.seats().get(0).observation()).isEqualTo(Box.of(2, -1, 1));
      assertThat(beyond.scenario.seats().get(0).observation()).isEqualTo(Box.unbounded(2));
    }
  }

  @Test
  void aSeatOutsideTheTeamRulesThemOut() {
    assertThatThrownBy(() -> new Lane("predator-prey-v1 prey=external distractors=1"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("prey=external");
  }

  @Test
  void theCargoLoadsOverSeveralSteps() {
    try (Lane lane = new Lane("sequential-v1 loading-steps=4")) {
      lane.place(
          Map.of(
              "agents", Lane.values(0.8, 0, 0.8, 0.31), "targets", Lane.values(-1, 0, 0.8, 0.15)));
      List<Double> flags = new ArrayList<>();
      for (int t = 0; t < 5; t++) {
        lane.step(lane.noActions());
        double[] seen = lane.observe(0);
        flags.add(seen[seen.length - 1]);
      }
      assertThat(flags).containsExactly(0.125, 0.25, 0.375, 0.5, 0.5);
    }
  }
}
