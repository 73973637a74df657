package mmq.internal.lab.report;

import static java.util.stream.Collectors.joining;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.SeatRecord;
import mmq.internal.text.Names;

/** Names groups briefly: by what differs from the defaults, or from the report's other groups. */
final class Labels {
  /** These change how a team is measured, not what it learns. */
  static final Set<String> MEASUREMENT =
      Set.of(
          MatchSettings.EVALUATE_EVERY.name(),
          MatchSettings.EVALUATION_LANES.name(),
          MatchSettings.FINAL_EPISODES.name());

  private final Defaults defaults;
  private final List<Run> examples;
  private final Set<Label> given = new HashSet<>();

  /** Takes one run of each group. */
  Labels(Defaults defaults, List<Run> examples) {
    this.defaults = defaults;
    this.examples = examples;
  }

  /** A label that no earlier call has given. */
  Label next(Run example) {
    Setting setting = example.setting();
    String task = Names.oneLine(setting.task());
    String options = Names.oneLine(options(example));
    String team =
        Names.oneLine(
            setting.team().stream().map(seat -> seat(seat, setting.task())).collect(joining(",")));
    Label label = new Label(task, options, team);
    // Settings can differ and yet read alike, as when one version lacks an option of another's.
    for (int n = 2; !given.add(label); n++) {
      label = new Label(task, options, team + " #" + n);
    }
    return label;
  }

  static String text(Map<String, String> options) {
    return options.entrySet().stream()
        .map(option -> option.getKey() + "=" + option.getValue())
        .collect(joining(" "));
  }

  private String options(Run example) {
    Setting setting = example.setting();
    List<Run> peers =
        examples.stream().filter(run -> run.setting().task().equals(setting.task())).toList();
    Map<String, String> schedule = new LinkedHashMap<>(defaults.changedSchedule(setting));
    schedule
        .keySet()
        .removeIf(
            name ->
                MEASUREMENT.contains(name)
                    && alike(peers.stream().map(run -> run.setting().schedule().get(name))));
    if (!alike(peers.stream().map(Run::libraries))) {
      schedule.putAll(example.libraries());
    }
    return (text(defaults.changedTaskOptions(setting)) + " " + text(schedule)).strip();
  }

  private String seat(SeatRecord seat, String task) {
    Map<String, String> options = new LinkedHashMap<>(defaults.changedOptions(seat, task));
    if (!defaults.knowsLearner(seat.learner())) {
      List<SeatRecord> namesakes =
          examples.stream()
              .flatMap(run -> run.setting().seats().stream())
              .filter(other -> other.learner().equals(seat.learner()))
              .toList();
      options
          .keySet()
          .removeIf(name -> alike(namesakes.stream().map(other -> other.options().get(name))));
    }
    return options.isEmpty() ? seat.learner() : seat.learner() + "(" + text(options) + ")";
  }

  private static boolean alike(Stream<?> values) {
    return values.distinct().count() <= 1;
  }
}
