package mmq.internal.learners.plus;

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
    Ranges ranges = survey.ranges();
    double[] travel = new double[size];
    double[] leap = new double[size];
    for (int at = 0; at < survey.count; at++) {
      Trail step = survey.visit(at);
      for (int i = 0; i < size; i++) {
        travel[i] += move(step, i);
        leap[i] = Math.max(leap[i], move(step, i));
      }
    }
    double episodes = (double) survey.count / survey.longestEpisode;
    List<Integer> switches =
        IntStream.range(0, size)
            .filter(i -> leap[i] > ranges.width(i) / 2)
            .filter(i -> travel[i] < ranges.width(i) * episodes)
            .boxed()
            .toList();
    if (switches.isEmpty()) {
      return Optional.empty();
    }
    double[] rarities = new double[survey.count];
    for (int at = 0; at < survey.count; at++) {
      Trail step = survey.visit(at);
      for (int i : switches) {
        double range = ranges.width(i);
        if (move(step, i) > range / 2) {
          rarities[at] = Math.max(rarities[at], 1 - travel[i] / (range * episodes));
        }
      }
    }
    Highlights nearEvents =
        new Highlights(survey.returns(rarities, 0, survey.discount), highlightShare);
    Lesson lesson = new Lesson(survey, rarities, 0, nearEvents);
    return Optional.of(new Quest(lesson, switches, survey.longestEpisode));
  }

  private static double move(Trail step, int reading) {
    return Math.abs((double) step.nextReading(reading) - step.reading(reading));
  }
}
