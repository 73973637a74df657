package mmq.internal.learners.ppo;

/** Arithmetic on arrays that have a value for each step of a rollout. */
final class Columns {
  private Columns() {}

  /** 0 where the scale is. */
  static float ratio(double value, double scale) {
    return scale == 0 ? 0 : (float) (value / scale);
  }

  static double mean(float[] values) {
    double sum = 0;
    for (float value : values) {
      sum += value;
    }
    return sum / values.length;
  }

  static double variance(float[] values) {
    double mean = mean(values);
    double sum = 0;
    for (float value : values) {
      sum += (value - mean) * (value - mean);
    }
    return sum / values.length;
  }

  static float[] difference(float[] values, float[] baselines) {
    float[] gaps = new float[values.length];
    for (int i = 0; i < gaps.length; i++) {
      gaps[i] = values[i] - baselines[i];
    }
    return gaps;
  }
}
