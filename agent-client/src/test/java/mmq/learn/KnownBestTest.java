package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import mmq.agent.Agent;
import mmq.core.Rng;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** mmq-plus, ippo and tandem on tasks whose best policy is known. */
class KnownBestTest {
  private static final int STEPS = 8000;
  private static final String PLUS = "mmq-plus batch=32 warmup=500 update-every=4";
  private static final String PPO = "ippo hidden=16 rollout=256 minibatches=4 learning-rate=0.003";
  private static final String TANDEM = "tandem hidden=16 rollout=128 epochs=4";
  private static final Corridor.Rule CENTRE = (x, rng) -> -Math.abs(x);

  private static double toCentre(double x) {
    return -5 * x;
  }

  private record Exit(double perStep, double atExit) implements Corridor.Rule {
    @Override
    public double reward(double x, Rng rng) {
      return ends(x) ? atExit : perStep;
    }

    @Override
    public boolean ends(double x) {
      return x > 0.75;
    }
  }

  static Stream<Arguments> learners() {
    return Stream.of(PLUS, PPO, TANDEM)
        .flatMap(learner -> Stream.of(Arguments.of(learner, false), Arguments.of(learner, true)));
  }

  private static Agent trained(Corridor corridor, String learner) {
    Agent agent = corridor.agent(learner + " budget=" + STEPS, Seat.simd(), 1);
    corridor.trainFor(agent, STEPS);
    return agent;
  }

  /** It gets at least four fifths of the way from a poor policy to the best. */
  private static void assertNearBest(
      Corridor corridor, Agent agent, DoubleUnaryOperator best, DoubleUnaryOperator poor) {
    assertThat(corridor.score(best)).isGreaterThan(corridor.score(poor));
    assertThat(corridor.score(agent))
        .isGreaterThan(0.8 * corridor.score(best) + 0.2 * corridor.score(poor));
  }

  @ParameterizedTest
  @MethodSource("learners")
  void unitsDoNotMatter(String learner, boolean discrete) {
    for (double scale : new double[] {1e-4, 3e5}) {
      Corridor corridor = new Corridor(CENTRE, discrete);
      corridor.observationScale = scale;
      corridor.observationOffset = -200 * scale;
      corridor.rewardScale = 1 / scale;
      corridor.rewardOffset =
          (learner.equals(PLUS) ? 1e9 : learner.equals(TANDEM) ? 1e3 : 0) / scale;
      corridor.lowestAction = 100;
      corridor.highestAction = 900;
      assertNearBest(corridor, trained(corridor, learner), KnownBestTest::toCentre, x -> 0);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void unitsThatAFloatHoldsExactlyGiveTheSameWeights(boolean discrete) {
    Corridor scaled = new Corridor(CENTRE, discrete);
    scaled.observationScale = 1024;
    scaled.rewardScale = 1.0 / 4096;
    float[] plain =
        MemorySnapshot.of(trained(new Corridor(CENTRE, discrete), PLUS)).getFloats("actor");
    assertThat(MemorySnapshot.of(trained(scaled, PLUS)).getFloats("actor")).isEqualTo(plain);
  }

  @ParameterizedTest
  @MethodSource("learners")
  void itDoesNotPayToFallOver(String learner, boolean discrete) {
    // The fall pays more than any one step, and less than staying up.
    Corridor corridor = new Corridor(new Exit(1, 2), discrete);
    assertNearBest(corridor, trained(corridor, learner), x -> -1, x -> 1);
  }

  @ParameterizedTest
  @MethodSource("learners")
  void itDoesNotPayToPutOffAGoal(String learner, boolean discrete) {
    // The goal costs more than any one step, and less than staying away.
    for (Exit exit : new Exit[] {new Exit(-1, -2), new Exit(0, 1)}) {
      Corridor corridor = new Corridor(exit, discrete);
      assertNearBest(corridor, trained(corridor, learner), x -> 1, x -> 0);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {PLUS, PPO, TANDEM})
  void theBestOfTheAllowedChoicesIsLearnt(String learner) {
    Corridor corridor = new Corridor(CENTRE, true);
    corridor.masked = 2;
    assertNearBest(corridor, trained(corridor, learner), x -> Math.min(0, -5 * x), x -> 0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void noiseAsLargeAsTheRewardsIsSeenThrough(boolean discrete) {
    Corridor noisy = new Corridor((x, rng) -> -Math.abs(x) + 0.3 * rng.gaussian(), discrete);
    assertNearBest(
        new Corridor(CENTRE, discrete), trained(noisy, PLUS), KnownBestTest::toCentre, x -> 0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWarmUpWithEqualRewardsAndNearStatesFixesNoScale(boolean discrete) {
    Corridor dull = new Corridor((x, rng) -> 0, discrete);
    dull.observationScale = 0.001;
    Agent agent = dull.agent(PLUS + " budget=" + STEPS, Seat.simd(), 1);
    dull.trainFor(agent, 1000);
    Corridor corridor = new Corridor(CENTRE, discrete);
    corridor.trainFor(agent, STEPS);
    assertNearBest(corridor, agent, KnownBestTest::toCentre, x -> 0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anUnknownBudgetIsTakenToBeTheUsualOne(boolean discrete) {
    assertThat(earlyActor("", discrete))
        .isEqualTo(earlyActor(" budget=100000", discrete))
        .isNotEqualTo(earlyActor(" budget=50000", discrete));
  }

  private static float[] earlyActor(String budget, boolean discrete) {
    Corridor corridor = new Corridor(CENTRE, discrete);
    Agent agent = corridor.agent(PLUS + budget, Seat.simd(), 1);
    corridor.trainFor(agent, 1000);
    return MemorySnapshot.of(agent).getFloats("actor");
  }
}
