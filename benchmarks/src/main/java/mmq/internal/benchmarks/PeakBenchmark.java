package mmq.internal.benchmarks;

import java.util.concurrent.TimeUnit;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** One core's rate of fused multiply-adds, with twelve independent sums and no memory traffic. */
@State(Scope.Thread)
@AuxCounters(AuxCounters.Type.OPERATIONS)
@BenchmarkMode(Mode.Throughput)
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
public class PeakBenchmark {
  private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();
  private static final int SUMS = 12;
  private static final int REPEATS = 4096;

  /** Floating-point operations done, which JMH reports per second. */
  public long flops;

  private final float[] memory = new float[(SUMS + 2) * LANES];

  @Benchmark
  public void multiplyAdd() {
    FloatVector x = at(SUMS);
    FloatVector y = at(SUMS + 1);
    FloatVector a = at(0);
    FloatVector b = at(1);
    FloatVector c = at(2);
    FloatVector d = at(3);
    FloatVector e = at(4);
    FloatVector f = at(5);
    FloatVector g = at(6);
    FloatVector h = at(7);
    FloatVector i = at(8);
    FloatVector j = at(9);
    FloatVector k = at(10);
    FloatVector l = at(11);
    for (int repeat = 0; repeat < REPEATS; repeat++) {
      a = x.fma(y, a);
      b = x.fma(y, b);
      c = x.fma(y, c);
      d = x.fma(y, d);
      e = x.fma(y, e);
      f = x.fma(y, f);
      g = x.fma(y, g);
      h = x.fma(y, h);
      i = x.fma(y, i);
      j = x.fma(y, j);
      k = x.fma(y, k);
      l = x.fma(y, l);
    }
    a.add(b).add(c).add(d).add(e).add(f).intoArray(memory, 0);
    g.add(h).add(i).add(j).add(k).add(l).intoArray(memory, LANES);
    flops += 2L * REPEATS * SUMS * LANES;
  }

  private FloatVector at(int index) {
    return FloatVector.fromArray(SPECIES, memory, index * LANES);
  }
}
