package mmq.internal.lab.report;

import java.util.Comparator;
import java.util.regex.Pattern;

/**
 * Tells one group of a report from the others.
 *
 * @param options those of the task and the schedule: "agents=3 steps=80000"
 * @param learner the team with its options: "mmq(samples=5),iddpg"
 */
record Label(String task, String options, String learner) {
  private static final Pattern WHOLE_PART = Pattern.compile("(?<![.\\d])\\d+");

  /** MMQ comes before its baselines, and samples=5 before samples=15. */
  static final Comparator<Label> ORDER =
      Comparator.comparing(Label::task)
          .thenComparing(label -> padNumbers(label.options))
          .thenComparing(label -> !label.learner.startsWith("mmq"))
          .thenComparing(label -> padNumbers(label.learner));

  private static String padNumbers(String text) {
    return WHOLE_PART
        .matcher(text)
        .replaceAll(digits -> "0".repeat(Math.max(0, 20 - digits.group().length())) + "$0");
  }
}
