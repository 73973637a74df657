package mmq.internal.lab.report;

import java.util.List;

/** A learner keeps its colour throughout a report, for as long as there are colours enough. */
final class Colours {
  /** The first five stay distinct under the common kinds of colour blindness. */
  private static final List<String> PALETTE =
      List.of(
          "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b4fb8", "#8c564b",
          "#6b7280", "#a3a300");

  private final List<String> all;

  Colours(List<Group> groups) {
    all = groups.stream().map(group -> group.label().learner()).distinct().toList();
  }

  /** The colour of a learner in a figure that shows {@code shown}. */
  String of(String learner, List<String> shown) {
    List<String> names = all.size() <= PALETTE.size() ? all : shown;
    int index = names.indexOf(learner);
    if (names.size() <= PALETTE.size()) {
      return PALETTE.get(index);
    }
    double hue = index / (double) names.size();
    return "#%02x%02x%02x".formatted(wave(hue), wave(hue + 1 / 3.0), wave(hue + 2 / 3.0));
  }

  private static long wave(double turns) {
    return Math.round(120 + 100 * Math.cos(2 * Math.PI * turns));
  }
}
