package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import mmq.agent.Agent;
import mmq.core.InputException;
import org.junit.jupiter.api.Test;

class KitTest {
  private static Kit kit(long seed) {
    return new Kit(Seat.of("iddpg hidden=3", Seat.ODD, Seat.simd(), seed));
  }

  private static MemorySnapshot saved(Kit kit) {
    MemorySnapshot snapshot = new MemorySnapshot();
    kit.save(snapshot);
    return snapshot;
  }

  @Test
  void numbersComeBackToTheLastBit() {
    double[] values = {
      Math.PI, -0.0, 1e300, Double.MIN_VALUE, Double.NEGATIVE_INFINITY, Double.NaN
    };
    Kit first = kit(1);
    System.arraycopy(values, 0, first.numbers("mine", values.length), 0, values.length);
    Kit second = kit(2);
    double[] restored = second.numbers("mine", values.length);
    second.restore(saved(first));
    assertThat(Arrays.equals(restored, values)).isTrue();
  }

  @Test
  void numbersOfAnotherLengthAreNamed() {
    Kit first = kit(1);
    first.numbers("mine", 2);
    Kit second = kit(1);
    second.numbers("mine", 3);
    assertThatThrownBy(() -> second.restore(saved(first)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("mine");
  }

  @Test
  void aPartThatCouldNotBeRestoredIsRefusedWhenItIsMade() {
    Kit kit = kit(1);
    kit.network("value", 1, 1);
    assertThatThrownBy(() -> kit.numbers("value", 1)).hasMessageContaining("already has");
    kit.count(1);
    assertThatThrownBy(() -> kit.log("late", 1, 1))
        .hasMessageContaining("while the agent is built");
  }

  @Test
  void theLearningRateFollowsItsFactor() {
    Kit kit = kit(1);
    Net net = kit.network("value", 1, 1);
    kit.scaleLearningRate(() -> 0.25);
    net.forward(new float[1], 1, new float[1]);
    net.descend(0, new float[] {7});
    float[] parameters = net.network().parameters();
    // Adam's first step is the learning rate, whatever the gradient's size.
    assertThat(parameters[parameters.length - 1]).isBetween(-0.000251f, -0.000249f);
  }

  @Test
  void aNewRunTakesTheWeightsAndNothingElse() {
    Agent trained = Seat.agent("mmq" + Seat.SMALL, Seat.ODD, Seat.simd(), 1);
    Toy.train(trained, 0, 10, 5);
    Agent fresh = Seat.agent("mmq" + Seat.SMALL, Seat.ODD, Seat.simd(), 2);
    MemorySnapshot before = MemorySnapshot.of(fresh);
    fresh.startFrom(MemorySnapshot.of(trained));
    MemorySnapshot after = MemorySnapshot.of(fresh);
    assertThat(Toy.evaluate(fresh)).isEqualTo(Toy.evaluate(trained));
    assertThat(after.longs).isEqualTo(before.longs);
    assertThat(after.getFloats("replay")).isEmpty();
  }
}
