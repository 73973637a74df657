package mmq.learn;

/** One column of {@code metrics.csv}: the mean of what was added since the last row, or NaN. */
public final class Metric {
  private double sum;
  private long count;

  Metric() {}

  public void add(double value) {
    sum += value;
    count++;
  }

  double take() {
    double mean = count == 0 ? Double.NaN : sum / count;
    sum = 0;
    count = 0;
    return mean;
  }
}
