package mmq.internal.hosted;

import java.util.List;
import java.util.stream.IntStream;
import mmq.core.InputException;
import mmq.core.Spaces;
import mmq.task.Scenario;

/**
 * One agent of a task, as in the proto's {@code SeatSpaces}.
 *
 * @param groups empty if its action is continuous
 * @param observationSpace JSON, which the server only passes on; so is {@code actionSpace}. They
 *     and the name are empty for a Java task's continuous seat
 */
public record TaskSeat(
    Spaces spaces,
    List<Integer> groups,
    String agent,
    String observationSpace,
    String actionSpace) {

  public TaskSeat {
    groups = List.copyOf(groups);
    int size = spaces.action().size();
    boolean covered = groups.stream().mapToLong(group -> group).sum() == size;
    if (!groups.isEmpty() && (!covered || groups.stream().anyMatch(group -> group < 1))) {
      throw new InputException("action_groups must divide the " + size + " action values");
    }
    for (int i = 0; i < size; i++) {
      if (!Float.isFinite(spaces.action().low(i)) || !Float.isFinite(spaces.action().high(i))) {
        throw new InputException("the bounds of an action must be finite");
      }
    }
  }

  /** The seats of any task. */
  public static List<TaskSeat> allOf(Scenario scenario) {
    if (scenario instanceof HostedTask.Configured hosted) {
      return hosted.offer().seats();
    }
    List<Spaces> seats = scenario.seats();
    return IntStream.range(0, seats.size())
        .mapToObj(seat -> of(seat, seats.get(seat), scenario.choices(seat)))
        .toList();
  }

  private static TaskSeat of(int seat, Spaces spaces, List<Integer> groups) {
    return groups.isEmpty()
        ? new TaskSeat(spaces, groups, "", "", "")
        : new TaskSeat(
            spaces,
            groups,
            "agent_" + seat,
            SpaceJson.of(spaces.observation()).toString(),
            SpaceJson.of(groups).toString());
  }

  /** The flags in its mask. */
  public int choices() {
    return groups.isEmpty() ? 0 : spaces.action().size();
  }

  /** The values of its action as played: a choice for each group, if it has groups. */
  public int orderSize() {
    return groups.isEmpty() ? spaces.action().size() : groups.size();
  }
}
