package mmq.core;

/**
 * A SplitMix64 generator. Unlike the JDK's, its state can be saved and every draw is specified
 * here, so a seed means the same on every JDK. Not thread-safe.
 */
public final class Rng {
  private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

  private long state;

  private Rng(long state) {
    this.state = state;
  }

  /** The generator named by a list of keys. Different lists give unrelated sequences. */
  public static Rng of(long... keys) {
    long state = keys.length;
    for (long key : keys) {
      state = mix(mix(state + GOLDEN_GAMMA) + key);
    }
    return new Rng(state);
  }

  /** The whole state, for {@link #restore}. */
  public long state() {
    return state;
  }

  public void restore(long state) {
    this.state = state;
  }

  public long nextLong() {
    state += GOLDEN_GAMMA;
    return mix(state);
  }

  /** Uniform in [0, bound), to within 2<sup>-32</sup>. */
  public int nextInt(int bound) {
    if (bound <= 0) {
      throw new IllegalArgumentException("bound must be positive, not " + bound);
    }
    return (int) Math.multiplyHigh(nextLong() >>> 1, 2L * bound);
  }

  /** Uniform in [0, 1). */
  public double nextDouble() {
    return (nextLong() >>> 11) * 0x1.0p-53;
  }

  /** Uniform in [0, 1). */
  public float nextFloat() {
    return (nextLong() >>> 40) * 0x1.0p-24f;
  }

  /** Uniform between two values, in either order. */
  public double uniform(double from, double to) {
    return from + (to - from) * nextDouble();
  }

  /** Standard normal, by the polar method. The spare value is dropped to keep the state small. */
  public double gaussian() {
    while (true) {
      double x = uniform(-1, 1);
      double y = uniform(-1, 1);
      double square = x * x + y * y;
      if (square < 1 && square > 0) {
        return x * Math.sqrt(-2 * StrictMath.log(square) / square);
      }
    }
  }

  private static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }
}
