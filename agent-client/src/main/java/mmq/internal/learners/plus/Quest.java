package mmq.internal.learners.plus;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import mmq.internal.learners.parts.Trail;

/**
 * Rare events, such as a door that opens, for a scout to seek. In an event, a reading that hardly
 * ever moves crosses half its range in one step.
 *
 * @param lesson rewards the events, and nothing else
 * @param switches the readings that have such events
 */
record Quest(Lesson lesson, List<Integer> switches, int longestEpisode) {
  static Optional<Quest> find(Survey survey, double highlightShare) {
    int size = survey.visit(0).stateSize();
    double[] low = new double[size];
    double[] high = new double[size];
    double[] travel = new double[size];
    double[] leap = new double[size];
    Arrays.fill(low, Double.POSITIVE_INFINITY);
    Arrays.fill(high, Double.NEGATIVE_INFINITY);
    for (int at = 0; at < survey.count; at++) {
      Trail step = survey.visit(at);
      for (int i = 0; i < size; i++) {
        low[i] = Math.min(low[i], Math.min(step.reading(i), step.nextReading(i)));
        high[i] = Math.max(high[i], Math.max(step.reading(i), step.nextReading(i)));
        travel[i] += move(step, i);
        leap[i] = Math.max(leap[i], move(step, i));
      }
    }
    double episodes = (double) survey.count / survey.longestEpisode;
    List<Integer> switches =
        IntStream.range(0, size)
            .filter(i -> leap[i] > (high[i] - low[i]) / 2)
            .filter(i -> travel[i] < (high[i] - low[i]) * episodes)
            .boxed()
            .toList();
    if (switches.isEmpty()) {
      return Optional.empty();
    }
    double[] rarities = new double[survey.count];
    for (int at = 0; at < survey.count; at++) {
      Trail step = survey.visit(at);
      for (int i : switches) {
        double range = high[i] - low[i];
        if (move(step, i) > range / 2) {
          rarities[at] = Math.max(rarities[at], 1 - travel[i] / (range * episodes));
        }
      }
    }
    Lesson lesson = new Lesson(survey, rarities, 0, highlightShare, /* haste= */ 1);
    return Optional.of(new Quest(lesson, switches, survey.longestEpisode));
  }

  private static double move(Trail step, int reading) {
    return Math.abs((double) step.nextReading(reading) - step.reading(reading));
  }
}
