package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;

import mmq.agent.Agent;
import mmq.internal.net.Backends;
import mmq.net.Backend;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BackendsAgreeTest {
  private static MemorySnapshot after(int ticks, String variant, Backend backend) {
    try (backend) {
      Agent agent = Seat.agent(variant + Seat.SMALL + " hidden=19", Seat.ODD, backend, 1);
      Toy.train(agent, 0, ticks, 5);
      return MemorySnapshot.of(agent);
    }
  }

  @ParameterizedTest
  @MethodSource("mmq.learn.Seat#variants")
  void afterFourUpdatesAtEveryVectorWidth(String variant) {
    MemorySnapshot start = after(4, variant, Seat.simd());
    MemorySnapshot torch = after(8, variant, Backends.open(Backends.choose("torch", "cpu")));
    for (int bits : new int[] {128, 256, 512}) {
      MemorySnapshot simd = after(8, variant, Backends.simd(bits));
      assertThat(simd.longs).isEqualTo(torch.longs);
      for (String name : torch.floats.keySet()) {
        if (torch.longs.containsKey(name + ".steps")) {
          float[] expected = torch.getFloats(name);
          assertThat(distance(simd.getFloats(name), expected))
              .as("%s with %d bits, against how far it has moved", name, bits)
              .isLessThan(0.01 * distance(start.getFloats(name), expected));
        }
      }
    }
  }

  static double distance(float[] first, float[] second) {
    double squares = 0;
    for (int i = 0; i < first.length; i++) {
      squares += Math.pow(first[i] - second[i], 2);
    }
    return Math.sqrt(squares);
  }
}
