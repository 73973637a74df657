package mmq.internal.net;

import static mmq.internal.net.Reference.widen;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import mmq.core.Rng;
import mmq.net.Backend;
import mmq.net.Layers;
import mmq.net.Network;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SimdTest {
  @Nested
  class On128Bits extends NetworkContract {
    @Override
    Backend open() {
      return Backends.simd(128);
    }
  }

  @Nested
  class On256Bits extends NetworkContract {
    @Override
    Backend open() {
      return Backends.simd(256);
    }
  }

  @Nested
  class On512Bits extends NetworkContract {
    @Override
    Backend open() {
      return Backends.simd(512);
    }
  }

  /** Vectors go unchecked in the product, so no shape may lead one beyond its array. */
  @Property(tries = 60, seed = "1")
  void noShapeOverrunsAnArray(
      @ForAll @Size(min = 2, max = 4) List<@IntRange(min = 1, max = 70) Integer> widths,
      @ForAll @IntRange(min = 1, max = 12) int rows,
      @ForAll @IntRange(min = 0, max = 2) int doublings) {
    assertThat(System.getProperty("jdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK")).isEqualTo("2");
    Layers layers = new Layers(widths);
    Network network =
        Backends.simd(128 << doublings).create(layers, layers.initialParameters(Rng.of(1)));
    float[] inputs = Reference.noise(Rng.of(2), rows * layers.inputs(), 1);
    float[] outputs = new float[rows * layers.outputs()];
    Training.steps(network, rows, 1, Rng.of(3));
    network.forward(inputs, rows, outputs);
    double[] expected = new Reference(layers, network.parameters()).outputs(widen(inputs));
    network.backwardToInputs(outputs, inputs);
    assertThat(widen(outputs)).containsExactly(expected, within(1e-5));
  }

  @Test
  void aRowsOutputsDoNotDependOnItsBatch() {
    Layers layers = Layers.of(2, 20, 17, 1);
    Network network = Backends.simd(256).create(layers, layers.initialParameters(Rng.of(1)));
    float[] inputs = Reference.noise(Rng.of(2), 2 * 103, 1);
    float[] together = new float[103];
    network.predict(inputs, 103, together);
    for (int row = 0; row < 103; row++) {
      float[] alone = new float[1];
      network.predict(Arrays.copyOfRange(inputs, 2 * row, 2 * row + 2), 1, alone);
      assertThat(alone).containsExactly(together[row]);
    }
  }

  @Test
  void otherVectorWidthsAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Backends.simd(64))
        .withMessage("vectors have 128, 256 or 512 bits, not 64");
  }

  @ParameterizedTest
  @MethodSource("mmq.internal.net.NetworkContract#shapes")
  void everyVectorWidthGivesTheSameBits(Layers layers, int rows) {
    float[] narrowest = Training.outcome(Backends.simd(128), layers, rows);
    assertThat(Training.outcome(Backends.simd(256), layers, rows)).isEqualTo(narrowest);
    assertThat(Training.outcome(Backends.simd(512), layers, rows)).isEqualTo(narrowest);
  }
}
