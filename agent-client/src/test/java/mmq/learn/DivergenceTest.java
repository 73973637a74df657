package mmq.learn;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import mmq.agent.Agent;
import mmq.core.Box;
import mmq.core.Spaces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DivergenceTest {
  @ParameterizedTest
  @MethodSource("mmq.learn.Seat#variants")
  void aNaNInAnyNetworkStopsTheNextRoundWithItsName(String variant) {
    for (Net victim : Seat.agent(variant + Seat.SMALL, Seat.ODD).kit.networks()) {
      ReplayAgent agent = Seat.agent(variant + Seat.SMALL, Seat.ODD);
      Toy.train(agent, 0, 4, 5);
      float[] parameters = victim.network().parameters();
      parameters[0] = Float.NaN;
      Seat.set(agent, victim.name(), parameters);
      assertThatThrownBy(() -> Toy.train(agent, 4, 5, 5))
          .isInstanceOf(DivergedException.class)
          .hasMessageMatching(
              "network '" + victim.name() + "' diverged at step 2[05]: .* is NaN.*");
    }
  }

  @ParameterizedTest
  @MethodSource("mmq.learn.Seat#variants")
  void aHugeLearningRateDiverges(String variant) {
    Agent agent = Seat.agent(variant + Seat.SMALL + " learning-rate=1e12", Seat.ODD);
    assertThatThrownBy(() -> Toy.train(agent, 0, 10, 5)).isInstanceOf(DivergedException.class);
  }

  @Test
  void aLossBeyondAFloatsRangeIsInfinite() {
    Spaces line = new Spaces(Box.unbounded(1), Box.of(1, -1, 1));
    Agent agent = Seat.agent("iddpg hidden=3 warmup=0 update-every=1", line);
    assertThatThrownBy(() -> agent.learn(Toy.single(0, 0, 1e25, 0, false, false)))
        .hasMessageStartingWith("network 'critic' diverged at step 1: its loss is infinite");
  }

  @Test
  void anInfiniteWeightThatReluHidesIsNeitherSavedNorEvaluated() {
    ReplayAgent agent = Seat.agent("iddpg" + Seat.SMALL, Seat.ODD);
    float[] parameters = Seat.network(agent, "critic").parameters();
    int bias = Seat.network(agent, "critic").layers().biasOffset(0);
    parameters[bias] = Float.NEGATIVE_INFINITY;
    Seat.set(agent, "critic", parameters);
    String message = "network 'critic' diverged at step 0: a weight is infinite";
    assertThatThrownBy(() -> MemorySnapshot.of(agent)).hasMessageStartingWith(message);
    assertThatThrownBy(() -> Toy.evaluate(agent)).hasMessageStartingWith(message);
  }
}
