package mmq.internal.lab.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Sorts runs into the groups that may be averaged. */
final class Groups {
  private static final Comparator<Run> PROGRESS =
      Comparator.comparing(Run::finished).thenComparingLong(Run::latestStep);

  private record Key(Setting setting, Map<String, String> libraries) {}

  private Groups() {}

  static List<Group> of(List<Run> runs, Consumer<String> problems) {
    Map<Key, SortedMap<Long, Run>> pools = new LinkedHashMap<>();
    for (Run run : runs) {
      pools
          .computeIfAbsent(new Key(run.setting(), run.libraries()), key -> new TreeMap<>())
          .merge(run.seed(), run, (first, second) -> further(first, second, problems));
    }
    List<List<Run>> members = pools.values().stream().map(p -> List.copyOf(p.values())).toList();

    Defaults defaults = new Defaults();
    Paper paper = new Paper(defaults);
    Labels labels = new Labels(defaults, members.stream().map(seeds -> seeds.get(0)).toList());
    List<Group> groups = new ArrayList<>();
    for (List<Run> seeds : members) {
      Run example = seeds.get(0);
      groups.add(new Group(labels.next(example), seeds, paper.figureFor(example.setting())));
    }
    groups.sort(Comparator.comparing(Group::label, Label.ORDER));
    return groups;
  }

  /** Two runs of one seed are not independent. Which one counts never depends on their returns. */
  private static Run further(Run first, Run second, Consumer<String> problems) {
    boolean keepFirst = PROGRESS.compare(first, second) >= 0;
    Run kept = keepFirst ? first : second;
    Run dropped = keepFirst ? second : first;
    problems.accept(
        "left out: %s repeats the settings and seed of %s"
            .formatted(dropped.folder().path(), kept.folder().path()));
    return kept;
  }
}
