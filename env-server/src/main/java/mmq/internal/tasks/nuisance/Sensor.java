package mmq.internal.tasks.nuisance;

import mmq.core.Options;
import mmq.core.Rng;
import mmq.task.World;

/** What one seat sees of one world, through the nuisances of observations. */
final class Sensor {
  /** A wandering distractor keeps this much of its value, and has a variance of 1. */
  private static final double PERSISTENCE = 0.9;

  /** The probability that a flag among the distractors is raised in a step. It then stays so. */
  private static final double FLAG_RATE = 0.005;

  final double[] reading;

  private final int seat;
  private final Encoding encoding;
  private final double lag;
  private final double noise;
  private final double[] truth;

  /** The lagging features, and then the distractors. */
  private final double[] signal;

  Sensor(int seat, int size, Encoding encoding, Options options) {
    this.seat = seat;
    this.encoding = encoding;
    lag = options.get(Nuisances.OBSERVATION_LAG);
    noise = options.get(Nuisances.OBSERVATION_NOISE);
    truth = new double[size];
    signal = new double[size + options.get(Nuisances.DISTRACTORS)];
    reading = new double[signal.length];
  }

  void read(World world, boolean isFirst, Rng rng) {
    world.observe(seat, truth);
    for (int i = 0; i < truth.length; i++) {
      signal[i] = isFirst ? truth[i] : truth[i] + lag * (signal[i] - truth[i]);
    }
    for (int i = truth.length; i < signal.length; i++) {
      if ((i - truth.length) % 2 == 0) {
        double kept = isFirst ? 0 : PERSISTENCE;
        signal[i] = kept * signal[i] + Math.sqrt(1 - kept * kept) * rng.gaussian();
      } else {
        signal[i] = isFirst ? 0 : rng.nextDouble() < FLAG_RATE ? 1 : signal[i];
      }
    }
    for (int i = 0; i < signal.length; i++) {
      reading[i] = noise == 0 ? signal[i] : signal[i] + noise * rng.gaussian();
    }
    encoding.apply(reading);
  }
}
