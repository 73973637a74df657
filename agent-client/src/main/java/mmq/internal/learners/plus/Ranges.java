package mmq.internal.learners.plus;

import java.util.Arrays;
import mmq.internal.learners.parts.Trail;

/** The least and the greatest value of each reading in a survey. */
final class Ranges {
  private final float[] low;
  private final float[] high;

  Ranges(Survey survey) {
    low = new float[survey.visit(0).stateSize()];
    high = new float[low.length];
    Arrays.fill(low, Float.POSITIVE_INFINITY);
    Arrays.fill(high, Float.NEGATIVE_INFINITY);
    for (int at = 0; at < survey.count; at++) {
      Trail step = survey.visit(at);
      for (int i = 0; i < low.length; i++) {
        low[i] = Math.min(low[i], Math.min(step.reading(i), step.nextReading(i)));
        high[i] = Math.max(high[i], Math.max(step.reading(i), step.nextReading(i)));
      }
    }
  }

  double width(int reading) {
    return (double) high[reading] - low[reading];
  }

  /** From 0 at the least value to 1 at the greatest; 0 for a reading that never changed. */
  double position(int reading, double value) {
    return width(reading) > 0 ? (value - low[reading]) / width(reading) : 0;
  }
}
