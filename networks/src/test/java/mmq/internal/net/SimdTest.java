package mmq.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import mmq.net.Backend;
import mmq.net.Layers;
import org.junit.jupiter.api.Nested;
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

  @ParameterizedTest
  @MethodSource("mmq.internal.net.NetworkContract#shapes")
  void everyVectorWidthGivesTheSameBits(Layers layers, int rows) {
    float[] narrowest = Training.outcome(Backends.simd(128), layers, rows);
    assertThat(Training.outcome(Backends.simd(256), layers, rows)).isEqualTo(narrowest);
    assertThat(Training.outcome(Backends.simd(512), layers, rows)).isEqualTo(narrowest);
  }
}
