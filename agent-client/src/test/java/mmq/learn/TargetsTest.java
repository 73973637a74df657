package mmq.learn;

import static mmq.learn.Seat.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import mmq.core.Box;
import mmq.core.Spaces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Linear networks that do not learn, and one transition: s = 1, a = 0.5, r = 4, s′ = 2, with γ =
 * 0.5. The target actor plays the sign of the state and the target critic is 2s + 3a + 1, so V(2) =
 * 8, V(3) = 10 and V(−1) = −4. The other networks keep random weights, so using one would show.
 */
class TargetsTest {
  private static final Spaces LINE = new Spaces(Box.of(1, -5, 5), Box.of(1, -1, 1));
  private static final String FROZEN =
      " hidden-layers=0 batch=1 warmup=0 update-every=1 learning-rate=0 target-rate=0 discount=0.5";

  private static ReplayAgent agent(String learner) {
    ReplayAgent agent = Seat.agent(learner + FROZEN, LINE);
    set(agent, "target_actor", 100, 0);
    if (!learner.startsWith("i2q") || learner.contains("backup")) {
      set(agent, "target_critic", 2, 3, 1);
    }
    return agent;
  }

  private static void learn(ReplayAgent agent, String ending) {
    agent.learn(Toy.single(1, 0.5, 4, 2, ending.equals("terminated"), ending.equals("truncated")));
  }

  /**
   * The target that a whole round gave a critic, read off its gradient: that of (0 − Y)² is −2Y.
   */
  private static double targetOf(ReplayAgent agent, String critic, String ending) {
    set(agent, critic, 0, 0, 0);
    learn(agent, ending);
    return Seat.network(agent, critic).gradient()[2] / -2;
  }

  @ParameterizedTest
  @CsvSource({
    "iddpg, going on, 8",
    "iddpg, truncated, 8",
    "iddpg, terminated, 4",
    "iddpg reward-shift=3, going on, 5",
    "hyddpg, truncated, 8",
    "hyddpg, terminated, 4",
    "mmq samples=0 reward-shift=0, truncated, 8",
    "mmq samples=0, going on, 6",
  })
  void truncationBootstrapsAndTerminationDoesNot(String learner, String ending, double target) {
    assertThat(targetOf(agent(learner), "critic", ending)).isEqualTo(target);
  }

  @ParameterizedTest
  @CsvSource({"iddpg, 12, 16", "hyddpg, 12, 4", "hyddpg, 4, 16", "hyddpg hysteresis=0.25, 12, 1"})
  void hysteresisScalesOnlyErrorsBelowTheEstimate(String learner, float estimate, double loss) {
    ReplayAgent agent = agent(learner);
    set(agent, "critic", 0, 0, estimate);
    learn(agent, "going on");
    assertThat(agent.takeMetrics())
        .containsEntry("critic_loss", loss)
        .containsEntry("mean_q", (double) estimate);
  }

  /** Both bounds are 1 + increment, so that is every candidate. R(ŝ′) = ŝ′ + 1. */
  @ParameterizedTest
  @CsvSource({
    "2, going on, 9, 1", // 4 + 0.5 · 10 beats 4 + 0.5 · 8
    "2, truncated, 9, 1",
    "-2, going on, 8, 0", // 0 + 0.5 · −4 does not
    "3, terminated, 5, 1", // R(4) alone
    "-2, terminated, 4, 0",
    "9, going on, 13, 1", // clipped to 5: 6 + 0.5 · 14
  })
  void mmqTakesTheBestOfTheRealTransitionAndTheCandidates(
      float increment, String ending, double target, double wins) {
    ReplayAgent agent = agent("mmq reward-shift=0");
    fixCandidates(agent, 0, increment);
    set(agent, "reward", 1, 1);
    assertThat(targetOf(agent, "critic", ending)).isEqualTo(target);
    assertThat(agent.takeMetrics()).containsEntry("candidate_wins", wins);
  }

  @Test
  void theRewardNetworkMaySeeTheWholeTransition() {
    ReplayAgent agent = agent("mmq reward-shift=1 reward-input=transition");
    fixCandidates(agent, 0, 2);
    set(agent, "reward", 100, 20, 1, 0);
    assertThat(targetOf(agent, "critic", "going on")).isEqualTo(100 + 10 + 3 + 0.5 * 10);
    assertThat(agent.takeMetrics()).containsEntry("reward_loss", (112.0 - 3) * (112 - 3));
  }

  @Test
  void observedRewardsGiveEveryCandidateTheRealShiftedReward() {
    ReplayAgent agent = agent("mmq reward-input=observed");
    fixCandidates(agent, 0, 2);
    assertThat(targetOf(agent, "critic", "going on")).isEqualTo(4 - 2 + 0.5 * 10);
    assertThat(agent.takeMetrics().get("reward_loss")).isNaN();
  }

  @ParameterizedTest
  @CsvSource({"3, 2, -2", "2, 3, -2", "-2, 2, 3"})
  void everyModelOfAnEnsembleOffersCandidates(float first, float second, float third) {
    ReplayAgent agent = agent("mmq ensemble=3 reward-shift=0 reward-input=observed");
    fixCandidates(agent, 0, first);
    fixCandidates(agent, 1, second);
    fixCandidates(agent, 2, third);
    assertThat(targetOf(agent, "critic", "going on")).isEqualTo(4 + 0.5 * 12);
  }

  @Test
  void aNarrowGaussianOffersItsMean() {
    ReplayAgent agent = agent("mmq model=gaussian reward-shift=0 reward-input=observed");
    set(agent, "gaussian_0", 0, 0, 0, 0, 2, -50);
    assertThat(targetOf(agent, "critic", "going on")).isCloseTo(9, within(0.01));
  }

  /** The real increment is 1. */
  @ParameterizedTest
  @CsvSource({"0, 2, 1", "2, 0, 1", "1, 1, 1", "1.5, 2, 0", "-1, 0.5, 0"})
  void coverageCountsRealValuesBetweenTheBoundsEvenIfTheyCross(
      float lower, float upper, double coverage) {
    ReplayAgent agent = agent("mmq");
    set(agent, "lower_quantile_0", 0, 0, lower);
    set(agent, "upper_quantile_0", 0, 0, upper);
    learn(agent, "going on");
    assertThat(agent.takeMetrics()).containsEntry("coverage", coverage);
  }

  /** f⁻(s, a) = s + slope · a, and Q⁻(s, s′) = s + 2s′, which is 5 for the real pair. */
  @ParameterizedTest
  @CsvSource({
    "i2q, 2, going on, 9, 5", // f⁻(2, 1) = 4, so 4 + 0.5 · 10; f⁻(1, 0.5) = 2
    "i2q, 4, truncated, 11, 7", // f⁻(2, 1) = 6; f⁻(1, 0.5) = 3, worth 7
    "i2q, -2, going on, 5, 5", // f⁻(2, 1) = 0; f⁻(1, 0.5) = 0, worth 1
    "i2q, 4, terminated, 4, 7",
    "i2q-star, 4, going on, 11, 7",
    "i2q max-increment=2, 100, going on, 9, 7", // 2 · tanh = 2
    "i2q max-increment=4, 100, going on, 10, 11", // both are clipped to 5
    "i2q backup=critic, 4, going on, 11, 9", // f⁻(1, 0.5) = 3 is the better pair: 4 + 0.5 · V(3)
    "i2q backup=critic, -2, going on, 5, 8", // the real pair is: 4 + 0.5 · V(2)
    "i2q backup=critic, 4, terminated, 4, 4",
    "i2q backup=cautious, 4, going on, 8, 8", // the smaller of 9 and 8
  })
  void i2qBacksUpThroughItsForwardModel(
      String learner, float slope, String ending, double pairTarget, double criticTarget) {
    ReplayAgent agent = agent(learner);
    set(agent, "target_forward_model", 0, slope, 0);
    set(agent, "target_pair", 1, 2, 0);
    assertThat(targetOf(agent, "pair", ending)).isEqualTo(pairTarget);
    assertThat(targetOf(agent, "critic", ending)).isEqualTo(criticTarget);
  }

  @Test
  void theActorMaximisesTheCritic() {
    ReplayAgent agent = agent("iddpg");
    set(agent, "actor", -100, 0);
    set(agent, "critic", 5, 2, 0);
    learn(agent, "going on");
    assertThat(agent.takeMetrics()).containsEntry("actor_loss", -(5.0 - 2));
  }

  private static void fixCandidates(ReplayAgent agent, int model, float increment) {
    set(agent, "lower_quantile_" + model, 0, 0, increment);
    set(agent, "upper_quantile_" + model, 0, 0, increment);
  }
}
