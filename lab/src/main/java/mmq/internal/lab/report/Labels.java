package mmq.internal.lab.report;

import static java.util.stream.Collectors.joining;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import mmq.internal.hosted.HostedTask;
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
  private final List<Pool> pools;
  private final Set<Label> given = new HashSet<>();

  Labels(Defaults defaults, List<Pool> pools) {
    this.defaults = defaults;
    this.pools = pools;
  }

  /** A label that no earlier call has given. */
  Label next(Pool pool) {
    Setting setting = pool.setting();
    String task = Names.oneLine(setting.task());
    String options = Names.oneLine(options(pool));
    String seats =
        setting.team().stream().map(seat -> seat(seat, setting.task())).collect(joining(","));
    String team = Names.oneLine(seats + origin(setting));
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

  private String options(Pool pool) {
    Setting setting = pool.setting();
    List<Pool> peers =
        pools.stream().filter(peer -> peer.setting().task().equals(setting.task())).toList();
    Map<String, String> schedule = new LinkedHashMap<>(defaults.changedSchedule(setting));
    schedule
        .keySet()
        .removeIf(
            name ->
                MEASUREMENT.contains(name)
                    && alike(peers.stream().map(peer -> peer.setting().schedule().get(name))));
    if (!alike(peers.stream().map(Pool::libraries))) {
      schedule.putAll(pool.libraries());
    }
    Map<String, String> task = new LinkedHashMap<>(defaults.changedTaskOptions(setting));
    if (setting.hosted()) {
      // The length has no default but the environment's, which a report never runs.
      String length = HostedTask.LENGTH.name();
      if (alike(peers.stream().map(peer -> peer.setting().taskOptions().get(length)))) {
        task.remove(length);
      }
      task.remove(HostedTask.TEAM_REWARD.name(), HostedTask.TEAM_REWARD.defaultText());
    }
    return (text(task) + " " + text(schedule)).strip();
  }

  private String seat(SeatRecord seat, String task) {
    if (seat.isSaved()) {
      String run = seat.options().get(Lineage.RUN);
      String who =
          run == null
              ? seat.options().getOrDefault("learner", "")
              : run + "/agent-" + seat.options().get("seat");
      return "saved(" + who + " at " + seat.options().get(Lineage.STEP) + ")";
    }
    Map<String, String> options = new LinkedHashMap<>(defaults.changedOptions(seat, task));
    List<SeatRecord> namesakes =
        pools.stream()
            .flatMap(pool -> pool.setting().seats().stream())
            .filter(other -> other.learner().equals(seat.learner()))
            .toList();
    if (!defaults.knowsLearner(seat.learner())) {
      options
          .keySet()
          .removeIf(name -> alike(namesakes.stream().map(other -> other.options().get(name))));
    }
    if (!seat.command().isEmpty() && !alike(namesakes.stream().map(SeatRecord::command))) {
      options.put("command", String.join(" ", seat.command()));
    }
    return options.isEmpty() ? seat.learner() : seat.learner() + "(" + text(options) + ")";
  }

  private static String origin(Setting setting) {
    Map<String, String> origin = setting.origin();
    if (origin.isEmpty()) {
      return "";
    }
    String kind = origin.get("learner") + " on " + origin.get("task");
    return " from " + origin.getOrDefault(Lineage.RUN, kind) + " at " + origin.get(Lineage.STEP);
  }

  private static boolean alike(Stream<?> values) {
    return values.distinct().count() <= 1;
  }
}
