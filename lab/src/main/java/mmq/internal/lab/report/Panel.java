package mmq.internal.lab.report;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;

/** The groups that may be compared: those of one task with the same options. */
record Panel(List<Group> groups) {
  static List<Panel> of(List<Group> groups) {
    return groups.stream()
        .collect(
            groupingBy(
                group -> List.of(group.label().task(), group.label().options()),
                LinkedHashMap::new,
                toList()))
        .values()
        .stream()
        .map(Panel::new)
        .toList();
  }

  String title() {
    Label label = groups.get(0).label();
    return (label.task() + " " + label.options()).strip();
  }

  List<String> learners() {
    return groups.stream().map(group -> group.label().learner()).toList();
  }

  /** The learners that have a final return here. */
  List<String> scoredLearners() {
    return groups.stream()
        .filter(group -> group.finalReturns().length > 0)
        .map(group -> group.label().learner())
        .toList();
  }

  Optional<Group> group(String learner) {
    return groups.stream().filter(group -> group.label().learner().equals(learner)).findFirst();
  }
}
