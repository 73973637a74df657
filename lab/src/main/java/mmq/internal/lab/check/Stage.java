package mmq.internal.lab.check;

import java.util.List;
import java.util.Map;
import mmq.internal.match.MatchSettings;
import mmq.internal.tasks.TaskCatalog;

/** The task on which an agent is checked. Its episodes last as {@link CheckTask}'s do, at most. */
interface Stage {
  Stage BUILT_IN =
      script -> {
        CheckTask task = new CheckTask();
        return MatchSettings.resolve(
            new TaskCatalog(List.of(task)),
            task.name(),
            Map.of(CheckTask.ENDINGS.name(), script.endsEarly() ? "early" : "on-time"),
            script.schedule());
      };

  /** The match of one launch. */
  MatchSettings match(Script script);

  /** The seats that the agent does not play. */
  default List<Integer> otherSeats() {
    return List.of();
  }

  /** Throws if the task has failed, in which case the agent is not to be judged. */
  default void requireSound() {}
}
