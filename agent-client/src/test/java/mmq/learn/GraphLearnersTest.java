package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.stream.Stream;
import mmq.agent.Agent;
import mmq.agent.Learner;
import mmq.core.InputException;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.internal.learners.LearnerCatalog;
import mmq.internal.net.Backends;
import mmq.net.Backend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every learner promises, for those on the differentiable core. */
class GraphLearnersTest {
  private static final String PPO =
      "ippo variant=modern hidden=13 rollout=70 epochs=2 minibatches=3 budget=1000";
  private static final String TANDEM = "tandem hidden=13 rollout=70 epochs=2 budget=1000";
  private static final String Q =
      " hidden=13 batch=16 warmup=50 update-every=20 replay=151 budget=1000";
  private static final String GRU = " memory=gru sequence=5";

  static Stream<Arguments> learners() {
    return Stream.concat(
        Stream.of(PPO, PPO + GRU, TANDEM).map(learner -> Arguments.of(learner, false)),
        Stream.of(
                PPO,
                PPO + GRU,
                TANDEM + GRU,
                "idqn" + Q,
                "idqn leniency=2" + Q + GRU,
                "bql" + Q,
                "bql" + Q + GRU)
            .map(learner -> Arguments.of(learner, true)));
  }

  /** Moving right pays, and the far left ends the episode, so lanes differ in length. */
  private static Corridor corridor(boolean discrete) {
    return new Corridor(
        new Corridor.Rule() {
          @Override
          public double reward(double x, Rng rng) {
            return x + 1;
          }

          @Override
          public boolean ends(double x) {
            return x < -0.8;
          }
        },
        discrete);
  }

  private static Agent trained(Corridor corridor, String learner, int rounds) {
    Agent agent = corridor.agent(learner, Seat.simd(), 1);
    corridor.train(agent, 0, rounds);
    return agent;
  }

  @ParameterizedTest
  @MethodSource("learners")
  void aRestoredAgentContinuesAndEvaluatesBitForBit(String learner, boolean discrete) {
    Corridor corridor = corridor(discrete);
    for (int round : new int[] {1, 6}) {
      Agent unbroken = trained(corridor, learner, round);
      corridor.score(unbroken);
      Agent restored = corridor.agent(learner, Seat.simd(), 2);
      restored.restore(MemorySnapshot.of(unbroken));
      assertThat(corridor.score(restored)).isEqualTo(corridor.score(unbroken));
      corridor.train(unbroken, round, 9);
      corridor.train(restored, round, 9);
      assertThat(MemorySnapshot.of(restored))
          .usingRecursiveComparison()
          .isEqualTo(MemorySnapshot.of(unbroken));
    }
  }

  @ParameterizedTest
  @CsvSource({"classic,false", "classic,true", "modern,false", "modern memory=gru,true"})
  void sampledEvaluationsVaryAndTouchNothingThatIsLearnt(String variant, boolean discrete) {
    Corridor corridor = corridor(discrete);
    String learner = PPO + " variant=" + variant + " evaluation-actions=";
    Agent greedy = trained(corridor, learner + "greedy", 6);
    Agent sampled = trained(corridor, learner + "sampled", 3);
    assertThat(corridor.score(sampled)).isNotEqualTo(corridor.score(sampled));
    assertThat(corridor.score(greedy)).isEqualTo(corridor.score(greedy));
    corridor.train(sampled, 3, 6);
    assertThat(MemorySnapshot.of(sampled).floats)
        .usingRecursiveComparison()
        .isEqualTo(MemorySnapshot.of(greedy).floats);

    // An agent that was saved with greedy evaluations can be asked to sample.
    Agent asked = corridor.agent(learner + "sampled", Seat.simd(), 1);
    asked.restore(MemorySnapshot.of(greedy));
    assertThat(corridor.score(asked)).isNotEqualTo(corridor.score(greedy));
  }

  @ParameterizedTest
  @MethodSource("learners")
  void aRunThatStartsFromAnotherActsAsItDidWithANewOptimiser(String text, boolean discrete) {
    String learner = text.matches("(ippo|tandem).*") ? text + " evaluation-actions=greedy" : text;
    Corridor corridor = corridor(discrete);
    corridor.observationOffset = 50;
    Agent teacher = trained(corridor, learner, 6);
    Agent pupil = corridor.agent(learner, Seat.simd(), 2);
    pupil.startFrom(MemorySnapshot.of(teacher));
    assertThat(corridor.score(pupil)).isEqualTo(corridor.score(teacher));
    MemorySnapshot.of(pupil)
        .longs
        .forEach((name, value) -> assertThat(name.contains("steps") ? value : 0).as(name).isZero());
  }

  @ParameterizedTest
  @CsvSource({
    "hidden-layers=1, 'policy.hidden-layers is 2, not 1'",
    "memory=none, 'policy.memory is 13, not 0'",
    "hidden=14, 'policy.memory is 13, not 14'"
  })
  void weightsOfAnotherShapeAreRefused(String change, String message) {
    MemorySnapshot saved = MemorySnapshot.of(trained(corridor(true), PPO + GRU, 0));
    Agent other = trained(corridor(true), PPO + GRU + " " + change, 0);
    assertThatThrownBy(() -> other.startFrom(saved))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @MethodSource("learners")
  void theBackEndsAgree(String learner, boolean discrete) {
    float[] start = weightsAfter(0, learner, discrete, Seat.simd());
    float[] simd = weightsAfter(3, learner, discrete, Seat.simd());
    float[] torch = weightsAfter(3, learner, discrete, Backends.gpuStandIn());
    assertThat(BackendsAgreeTest.distance(simd, torch))
        .isLessThan(0.01 * BackendsAgreeTest.distance(start, torch));
  }

  private static float[] weightsAfter(
      int rounds, String learner, boolean discrete, Backend backend) {
    try (backend) {
      Corridor corridor = corridor(discrete);
      Agent agent = corridor.agent(learner, backend, 1);
      corridor.train(agent, 0, rounds);
      return MemorySnapshot.of(agent).getFloats("policy.linear1.weight");
    }
  }

  @ParameterizedTest
  @MethodSource("learners")
  void unitsDoNotMatter(String learner, boolean discrete) {
    Corridor other = corridor(discrete);
    other.observationScale = 1.0 / 4096;
    other.rewardScale = 1024;
    assertThat(MemorySnapshot.of(trained(other, learner, 4)).getFloats("policy.output.weight"))
        .containsExactly(
            MemorySnapshot.of(trained(corridor(discrete), learner, 4))
                .getFloats("policy.output.weight"),
            within(1e-6f));
  }

  @ParameterizedTest
  @MethodSource("learners")
  void aHugeLearningRateDiverges(String learner, boolean discrete) {
    assertThatThrownBy(() -> trained(corridor(discrete), learner + " learning-rate=1e30", 10))
        .isInstanceOf(DivergedException.class);
  }

  /** The corridor itself fails the test if the masked choice is ever made. */
  @ParameterizedTest
  @CsvSource({
    "ippo,false,-1",
    "ippo,true,-1",
    "ippo,true,2",
    "idqn,true,-1",
    "idqn,true,2",
    "bql,true,-1",
    "bql,true,2"
  })
  void itFindsTheBestAllowedPolicy(String name, boolean discrete, int masked) {
    Corridor corridor = corridor(discrete);
    corridor.masked = masked;
    String learner =
        name.equals("ippo")
            ? PPO + " evaluation-actions=greedy learning-rate=0.005"
            : name + Q + " replay=2000 update-every=4";
    double best = corridor.score((double x) -> masked < 0 ? 1 : 0);
    assertThat(corridor.score(trained(corridor, learner + " discount=0.8 budget=4000", 85)))
        .isGreaterThan(0.97 * best);
  }

  @Test
  void ippoReportsItsDiagnostics() {
    Map<String, Double> metrics = trained(corridor(true), PPO, 20).takeMetrics();
    assertThat(metrics.get("approximate_kl")).isStrictlyBetween(0.0, 0.05);
    assertThat(metrics.get("explained_variance")).isLessThan(1);
    assertThat(metrics.get("entropy")).isStrictlyBetween(0.5, Math.log(3));
    assertThat(metrics.get("clipped")).isBetween(0.0, 0.5);
  }

  @Test
  void ippoIsModernOnlyOnTheDiscreteTasksOrWhenAsked() {
    Learner ippo = Seat.learner("ippo");
    Options classic = LearnerCatalog.options(ippo, "cn-v1", Map.of());
    assertThat(classic.asText())
        .containsEntry("variant", "classic")
        .containsEntry("learning-rate", "0.0005")
        .containsEntry("epochs", "10")
        .containsEntry("evaluation-actions", "greedy");
    assertThat(ippo.acceptsRestarts(classic)).isFalse();
    Options modern = LearnerCatalog.options(ippo, "stag-hunt-v1", Map.of());
    assertThat(ippo.acceptsRestarts(modern)).isTrue();
    assertThat(LearnerCatalog.options(ippo, "cn-v1", Map.of("variant", "modern")))
        .isEqualTo(modern);
    assertThat(LearnerCatalog.options(ippo, "stag-hunt-v1", Map.of("variant", "classic")))
        .isEqualTo(classic);
    assertThat(LearnerCatalog.options(ippo, "", Map.of("memory", "gru")).asText())
        .containsEntry("variant", "modern");
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory=gru", "final-rate=0.5", "max-gradient-norm=1"})
  void classicIppoRefusesWhatItWouldIgnore(String option) {
    assertThatThrownBy(() -> trained(corridor(true), "ippo variant=classic " + option, 0))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("variant=modern");
  }

  @ParameterizedTest
  @ValueSource(strings = {"idqn", "bql"})
  void aQLearnerRefusesContinuousActions(String learner) {
    assertThatThrownBy(() -> trained(corridor(false), learner, 0))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("discrete actions");
  }
}
