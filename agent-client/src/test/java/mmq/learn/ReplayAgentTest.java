package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mmq.agent.Agent;
import mmq.core.Box;
import mmq.core.InputException;
import mmq.core.Spaces;
import mmq.internal.learners.LearnerCatalog;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayAgentTest {
  private final IdleBackend backend = new IdleBackend();

  private ReplayAgent idle(String learner) {
    return (ReplayAgent) Seat.agent(learner, Seat.ODD, backend, 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 32, 1000})
  void aDefaultRunHas9600RoundsWhateverTheLanes(int lanes) {
    ReplayAgent agent = idle("iddpg batch=1");
    Toy.train(agent, 0, 20_000 / lanes, lanes);
    assertThat(Seat.network(agent, "actor").adamState().steps()).isZero();
    Toy.train(agent, 20_000 / lanes, 500_000 / lanes, lanes);
    assertThat(Seat.network(agent, "actor").adamState().steps()).isEqualTo(9600);
  }

  /** Rows are those of all forward passes in one update: each one costs time. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "mmq | actor 1, critic 10, reward 1, lower_quantile_0 1, upper_quantile_0 1 | 6400",
        "iddpg | actor 1, critic 10 | 1400",
        "hyddpg | actor 1, critic 10 | 1400",
        "i2q | actor 1, critic 10, pair 1, forward_model 1 | 2100",
        "i2q-star | actor 10, critic 10, pair 10, forward_model 10 | 12000",
      })
  void anUpdateTakesThePapersSteps(String learner, String steps, int rows) {
    ReplayAgent agent = idle(learner + " warmup=0");
    agent.learn(Toy.outcome(0, Toy.turn(true, 0, 50), new float[100]));
    assertThat(
            agent.kit.networks().stream()
                .filter(net -> net.network().adamState().steps() > 0)
                .map(net -> net.name() + " " + net.network().adamState().steps())
                .collect(Collectors.joining(", ")))
        .isEqualTo(steps);
    assertThat(backend.rowsPassed).isEqualTo(rows);
  }

  @ParameterizedTest
  @MethodSource("mmq.learn.Seat#variants")
  void everyTargetMovesOnceARound(String variant) {
    ReplayAgent agent = Seat.agent(variant + Seat.SMALL + " update-rounds=1", Seat.ODD);
    MemorySnapshot before = MemorySnapshot.of(agent);
    Toy.train(agent, 0, 5, 5);
    assertThat(agent.kit.networks())
        .filteredOn(net -> net.name().startsWith("target_"))
        .hasSize(variant.contains("backup") ? 4 : variant.startsWith("i2q") ? 3 : 2)
        .allSatisfy(
            target -> {
              float[] expected = before.getFloats(target.name());
              float[] source = Seat.network(agent, target.name().substring(7)).parameters();
              for (int i = 0; i < expected.length; i++) {
                expected[i] += 0.005f * (source[i] - expected[i]);
              }
              assertThat(target.network().parameters()).containsExactly(expected, within(2e-7f));
            });
  }

  @ParameterizedTest
  @MethodSource("mmq.learn.Seat#variants")
  void aRoundAllocatesNextToNothing(String variant) {
    ReplayAgent agent = idle(variant + " warmup=0");
    Toy.train(agent, 0, 1, 50);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int round = 0; round < 50; round++) {
      agent.rule.run();
    }
    long perRound = (threads.getCurrentThreadAllocatedBytes() - before) / 50;
    assertThat(perRound).isLessThan(400);
  }

  /** The second value of each action, whose bounds are 2 and 6; an idle actor plays 4. */
  private static double[] seconds(float[] actions) {
    return IntStream.range(0, actions.length / 2).mapToDouble(i -> actions[2 * i + 1]).toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"iddpg", "random"})
  void earlyActionsAreUniformOverTheBox(String learner) {
    Agent agent = Seat.agent(learner, Seat.ODD, backend, 1);
    double[] values = seconds(agent.act(Toy.turn(true, 0, 8000)));
    DoubleSummaryStatistics all = Arrays.stream(values).summaryStatistics();
    assertThat(all.getMin()).isBetween(2.0, 2.01);
    assertThat(all.getMax()).isBetween(5.99, 6.0);
    assertThat(Arrays.stream(values).filter(value -> value < 3).count()).isBetween(1880L, 2120L);
  }

  @Test
  void theWarmUpMayEndInTheMiddleOfATick() {
    double[] values =
        seconds(idle("iddpg warmup=2 epsilon=0 action-noise=0").act(Toy.turn(true, 0, 4)));
    assertThat(Arrays.stream(values).mapToObj(value -> value == 4))
        .containsExactly(false, false, true, true);
  }

  @Test
  void laterActionsAreSometimesUniformAndOtherwiseNoisy() {
    double[] plain = seconds(idle("iddpg warmup=0 action-noise=0").act(Toy.turn(true, 0, 8000)));
    assertThat(Arrays.stream(plain).filter(value -> value != 4).count()).isBetween(720L, 880L);

    double[] noisy = seconds(idle("iddpg warmup=0 epsilon=0").act(Toy.turn(true, 0, 8000)));
    double variance = Arrays.stream(noisy).map(value -> Math.pow(value - 4, 2)).sum() / 8000;
    assertThat(Math.sqrt(variance)).isCloseTo(0.1 * 2, within(0.006));

    double[] wild = seconds(idle("iddpg warmup=0 action-noise=10").act(Toy.turn(true, 0, 100)));
    assertThat(Arrays.stream(wild)).contains(2.0, 6.0).allMatch(value -> value >= 2 && value <= 6);

    assertThat(seconds(Toy.evaluate(idle("iddpg")))).containsOnly(4);
  }

  @Test
  void replayKeepsTheNewestTransitionsWithScaledActions() {
    Spaces spaces = new Spaces(Box.unbounded(1), Box.of(1, 10, 30));
    ReplayAgent agent = Seat.agent("iddpg hidden=2 replay=3 warmup=4 update-every=1", spaces);
    for (int step = 0; step < 5; step++) {
      agent.learn(Toy.single(step, 25, 10 * step, step + 0.5, step == 3, false));
    }
    Batch batch = agent.batch;
    assertThat(batch.states).containsOnly(2, 3, 4);
    for (int row = 0; row < batch.rows; row++) {
      float state = batch.states[row];
      assertThat(Arrays.copyOfRange(batch.stateActions, 2 * row, 2 * row + 2))
          .containsExactly(state, 0.5f);
      assertThat(batch.rewards[row]).isEqualTo(10 * state);
      assertThat(batch.nextStates[row]).isEqualTo(state + 0.5f);
      assertThat(batch.terminated[row]).isEqualTo(state == 3);
    }
  }

  @Test
  void metricsKeepTheirNamesAndCoverOnlyTheRoundsSinceTheLastCall() {
    Agent agent = Seat.agent("mmq" + Seat.SMALL, Seat.ODD);
    Map<String, Double> before = agent.takeMetrics();
    Toy.train(agent, 0, 10, 5);
    Map<String, Double> metrics = agent.takeMetrics();
    assertThat(metrics.keySet())
        .containsExactlyElementsOf(before.keySet())
        .containsExactly(
            "actor_loss",
            "critic_loss",
            "mean_q",
            "reward_loss",
            "model_loss",
            "coverage",
            "candidate_wins",
            "update_ms");
    assertThat(metrics.values()).allMatch(Double::isFinite);
    assertThat(agent.takeMetrics().values()).allMatch(value -> value.isNaN());
  }

  @ParameterizedTest
  @CsvSource({
    "mmq lower-quantile=0.96, lower-quantile must not be above upper-quantile",
    "mmq samples=10000 ensemble=100, too many",
    "iddpg batch=100000 hidden=4096, too many",
  })
  void optionsThatDoNotGoTogetherAreRefused(String learner, String message) {
    assertThatThrownBy(() -> idle(learner))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"mmq", "random"})
  void unboundedActionsAreRefused(String learner) {
    Spaces spaces = new Spaces(Box.unbounded(1), Box.unbounded(2));
    assertThatThrownBy(() -> Seat.agent(learner, spaces, backend, 1))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("bounded actions");
  }

  @ParameterizedTest
  @CsvSource({
    "mmq, dg-v1, reward-shift, 2",
    "mmq, cn-v1, reward-input, next-state",
    "mmq, half-cheetah-v1, reward-shift, 0",
    "mmq, ant-v1, reward-input, transition",
    "iddpg, cn-v1, reward-shift, 0",
    "i2q, dg-v1, lambda, 0.01",
    "i2q-star, dg-v1, max-increment, 0.1",
    "i2q, cn-v1, max-increment, 0",
    "i2q-star, ant-v1, lambda, 0.01",
  })
  void defaultsSuitTheTask(String learner, String task, String option, String value) {
    assertThat(
            LearnerCatalog.options(LearnerCatalog.installed().find(learner), task, Map.of())
                .asText())
        .containsEntry(option, value);
  }
}
