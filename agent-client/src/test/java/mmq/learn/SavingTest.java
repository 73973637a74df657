package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.Stream;
import mmq.agent.Agent;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SavingTest {
  static Stream<String> learners() {
    return Stream.concat(Seat.variants().stream().map(v -> v + Seat.SMALL), Stream.of("random"));
  }

  private static Agent agent(String learner, long seed) {
    return Seat.agent(learner, Seat.ODD, Seat.simd(), seed);
  }

  private static void assertSameState(Agent first, Agent second) {
    assertThat(MemorySnapshot.of(second))
        .usingRecursiveComparison()
        .isEqualTo(MemorySnapshot.of(first));
  }

  /** Saves fall in the warm-up, between two updates, and after the replay has wrapped round. */
  @ParameterizedTest
  @MethodSource("learners")
  void aRestoredAgentContinuesBitForBit(String learner) {
    for (int tick : new int[] {3, 9, 16}) {
      Agent unbroken = agent(learner, 1);
      Toy.train(unbroken, 0, tick, 3);
      Toy.evaluate(unbroken);
      Agent restored = agent(learner, 2);
      restored.restore(MemorySnapshot.of(unbroken));

      assertThat(Toy.evaluate(restored)).isEqualTo(Toy.evaluate(unbroken));
      assertThat(Toy.train(restored, tick, 20, 3)).isEqualTo(Toy.train(unbroken, tick, 20, 3));
      assertSameState(unbroken, restored);
    }
  }

  @ParameterizedTest
  @MethodSource("learners")
  void evaluatingAndTakingMetricsDoNotChangeTraining(String learner) {
    Agent interrupted = agent(learner, 1);
    Toy.train(interrupted, 0, 10, 3);
    Toy.evaluate(interrupted);
    interrupted.takeMetrics();
    assertThat(Toy.train(interrupted, 10, 15, 3))
        .isEqualTo(Toy.train(agent(learner, 1), 0, 15, 3))
        .isNotEqualTo(Toy.train(agent(learner, 2), 0, 15, 3));
  }

  @Test
  void mmqWithoutSamplesOrShiftIsIddpg() {
    Agent mmq = agent("mmq samples=0 reward-shift=0" + Seat.SMALL, 1);
    Agent iddpg = agent("iddpg" + Seat.SMALL, 1);
    assertThat(Toy.train(mmq, 0, 20, 3)).isEqualTo(Toy.train(iddpg, 0, 20, 3));
    assertSameState(mmq, iddpg);
  }

  @Test
  void theSavedActorGivesTheActionsAsDocumented() {
    Agent agent = agent("mmq" + Seat.SMALL + " hidden-layers=0", 1);
    Toy.train(agent, 0, 10, 3);
    float[] actor = MemorySnapshot.of(agent).getFloats("actor");
    float[] state = Toy.turn(false, -1, 9).observations();
    double output = actor[3] * state[0] + actor[4] * state[1] + actor[5] * state[2] + actor[7];
    assertThat((double) Toy.evaluate(agent)[1])
        .isCloseTo(2 + (6 - 2) * (Math.tanh(output) + 1) / 2, within(1e-5));
  }
}
