package mmq.internal.learners;

import java.util.LinkedHashMap;
import java.util.Map;

/** Named running means, in the order in which they were first asked for. */
final class Metrics {
  static final class Mean {
    private double sum;
    private long count;

    void add(double value) {
      sum += value;
      count++;
    }

    private double take() {
      double mean = count == 0 ? Double.NaN : sum / count;
      sum = 0;
      count = 0;
      return mean;
    }
  }

  private final Map<String, Mean> means = new LinkedHashMap<>();

  Mean mean(String name) {
    return means.computeIfAbsent(name, unused -> new Mean());
  }

  /** Each mean since the last call; NaN where nothing was added. */
  Map<String, Double> take() {
    Map<String, Double> values = new LinkedHashMap<>();
    means.forEach((name, mean) -> values.put(name, mean.take()));
    return values;
  }
}
