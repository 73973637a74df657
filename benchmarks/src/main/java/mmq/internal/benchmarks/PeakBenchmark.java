package mmq.internal.benchmarks;

import java.util.concurrent.TimeUnit;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.CompilerControl;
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

  // Inlined into JMH's own loop, the method is too large for its vectors to stay in registers.
  @CompilerControl(CompilerControl.Mode.DONT_INLINE)
  @Benchmark
  public void multiplyAdd() {
    FloatVector x = FloatVector.fromArray(SPECIES, memory, SUMS * LANES);
    FloatVector y = FloatVector.fromArray(SPECIES, memory, (SUMS + 1) * LANES);
    FloatVector a = FloatVector.fromArray(SPECIES, memory, 0);
    FloatVector b = FloatVector.fromArray(SPECIES, memory, LANES);
    FloatVector c = FloatVector.fromArray(SPECIES, memory, 2 * LANES);
    FloatVector d = FloatVector.fromArray(SPECIES, memory, 3 * LANES);
    FloatVector e = FloatVector.fromArray(SPECIES, memory, 4 * LANES);
    FloatVector f = FloatVector.fromArray(SPECIES, memory, 5 * LANES);
    FloatVector g = FloatVector.fromArray(SPECIES, memory, 6 * LANES);
    FloatVector h = FloatVector.fromArray(SPECIES, memory, 7 * LANES);
    FloatVector i = FloatVector.fromArray(SPECIES, memory, 8 * LANES);
    FloatVector j = FloatVector.fromArray(SPECIES, memory, 9 * LANES);
    FloatVector k = FloatVector.fromArray(SPECIES, memory, 10 * LANES);
    FloatVector l = FloatVector.fromArray(SPECIES, memory, 11 * LANES);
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
}
