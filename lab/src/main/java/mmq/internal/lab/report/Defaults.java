package mmq.internal.lab.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.core.Options;
import mmq.internal.lab.run.SeatRecord;
import mmq.internal.learners.LearnerCatalog;
import mmq.internal.match.MatchSettings;
import mmq.internal.tasks.TaskCatalog;

/**
 * Picks out the options that are not at their defaults. A task or learner that is not installed has
 * no known defaults, so all of its options count.
 */
public final class Defaults {
  private final TaskCatalog tasks = TaskCatalog.installed();
  private final LearnerCatalog learners = LearnerCatalog.installed();

  public Map<String, String> changedTaskOptions(Setting setting) {
    List<Option<?>> declared =
        tasks.all().stream()
            .filter(task -> task.name().equals(setting.task()))
            .flatMap(task -> task.options().stream())
            .toList();
    return changed(declared, setting.taskOptions());
  }

  public Map<String, String> changedSchedule(Setting setting) {
    return changed(MatchSettings.SCHEDULE, setting.schedule());
  }

  public Map<String, String> changedOptions(SeatRecord seat, String task) {
    List<Option<?>> declared =
        learners.all().stream()
            .filter(learner -> learner.name().equals(seat.learner()))
            .flatMap(learner -> learner.options(task).stream())
            .toList();
    return changed(declared, seat.options());
  }

  boolean knowsLearner(String name) {
    return learners.all().stream().anyMatch(learner -> learner.name().equals(name));
  }

  private static Map<String, String> changed(List<Option<?>> declared, Map<String, String> values) {
    Map<String, String> changed = new LinkedHashMap<>(values);
    changed.keySet().removeIf(name -> isDefault(name, declared, values));
    return changed;
  }

  /** A default may depend on other options, so ask what this one would be if left out. */
  private static boolean isDefault(
      String name, List<Option<?>> declared, Map<String, String> values) {
    Map<String, String> others = new LinkedHashMap<>(values);
    others.keySet().retainAll(declared.stream().map(Option::name).toList());
    String value = others.remove(name);
    try {
      return value != null
          && value.equals(Options.resolve("", declared, others).asText().get(name));
    } catch (InputException e) {
      return false;
    }
  }
}
