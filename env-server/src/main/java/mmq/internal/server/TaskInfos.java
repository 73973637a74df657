package mmq.internal.server;

import java.util.Map;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Options;
import mmq.internal.hosted.TaskSeat;
import mmq.internal.match.Faults;
import mmq.internal.tasks.TaskCatalog;
import mmq.task.Scenario;
import mmq.task.Task;
import mmq.v1.OptionInfo;
import mmq.v1.SeatSpaces;
import mmq.v1.TaskInfo;

/** Describes tasks to clients. This configures them, which may be slow. */
final class TaskInfos {
  private TaskInfos() {}

  static TaskInfo describe(Task task, Options options) {
    TaskInfo.Builder info = heading(task);
    try (Scenario scenario = task.configure(options)) {
      TaskSeat.allOf(scenario).forEach(seat -> info.addSeats(toProto(seat)));
      info.setEpisodeLength(scenario.episodeLength()).putAllVersions(scenario.versions());
    }
    return info.build();
  }

  /** Under the default options. A task that fails says why, and does not hide the others. */
  static TaskInfo listing(Task task) {
    try {
      return describe(task, TaskCatalog.options(task, Map.of()));
    } catch (RuntimeException | LinkageError e) {
      return heading(task).setUnavailable(Faults.describe(e)).build();
    }
  }

  private static TaskInfo.Builder heading(Task task) {
    TaskInfo.Builder info = TaskInfo.newBuilder().setName(task.name()).setSummary(task.summary());
    for (Option<?> option : task.options()) {
      info.addOptions(
          OptionInfo.newBuilder()
              .setName(option.name())
              .setDescription(option.description())
              .setDefaultValue(option.defaultText())
              .setRange(option.range()));
    }
    return info;
  }

  static SeatSpaces toProto(TaskSeat seat) {
    return SeatSpaces.newBuilder()
        .setObservation(toProto(seat.spaces().observation()))
        .setAction(toProto(seat.spaces().action()))
        .addAllActionGroups(seat.groups())
        .setAgent(seat.agent())
        .setObservationSpace(seat.observationSpace())
        .setActionSpace(seat.actionSpace())
        .build();
  }

  private static mmq.v1.Box toProto(Box box) {
    mmq.v1.Box.Builder out = mmq.v1.Box.newBuilder();
    for (int i = 0; i < box.size(); i++) {
      out.addLow(box.low(i)).addHigh(box.high(i));
    }
    return out.build();
  }
}
