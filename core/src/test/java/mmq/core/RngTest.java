package mmq.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class RngTest {
  @Test
  void drawsWhatTheJdksSplitMixDrawsFromTheSameState() {
    Rng rng = Rng.of(7, 8);
    SplittableRandom reference = new SplittableRandom(rng.state());
    for (int i = 0; i < 100; i++) {
      assertThat(rng.nextLong()).isEqualTo(reference.nextLong());
    }
  }

  @Test
  void neighbouringKeysGiveDifferentSequences() {
    Set<Long> draws = new HashSet<>();
    for (int round = 0; round < 50; round++) {
      for (int lane = 0; lane < 50; lane++) {
        Rng rng = Rng.of(0, round, lane);
        draws.add(rng.nextLong());
        draws.add(rng.nextLong());
      }
    }
    assertThat(draws).hasSize(2 * 50 * 50);
  }

  @Test
  void gaussiansHaveTheNormalsQuantiles() {
    double[] sorted = DoubleStream.generate(Rng.of(0)::gaussian).limit(100_000).sorted().toArray();
    assertThat(sorted[2_500]).isCloseTo(-1.96, within(0.03));
    assertThat(sorted[50_000]).isCloseTo(0, within(0.02));
    assertThat(sorted[84_134]).isCloseTo(1, within(0.02));
  }

  @Test
  void integersAreUniform() {
    Rng rng = Rng.of(0);
    int[] counts = new int[7];
    for (int i = 0; i < 70_000; i++) {
      counts[rng.nextInt(7)]++;
    }
    assertThat(Arrays.stream(counts)).allSatisfy(n -> assertThat(n).isBetween(9_600, 10_400));
  }
}
