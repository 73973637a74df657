package mmq.internal.hosted;

import java.util.List;
import mmq.core.InputException;
import mmq.core.Spaces;

/**
 * One agent of a hosted environment, as in the proto's {@code SeatSpaces}.
 *
 * @param groups empty if its action is continuous
 * @param observationSpace JSON, which the server only passes on; so is {@code actionSpace}
 */
public record HostedSeat(
    Spaces spaces,
    List<Integer> groups,
    String agent,
    String observationSpace,
    String actionSpace) {

  public HostedSeat {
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

  /** The flags in its mask. */
  public int choices() {
    return groups.isEmpty() ? 0 : spaces.action().size();
  }

  /** The values that a host is sent for its action. */
  public int orderSize() {
    return groups.isEmpty() ? spaces.action().size() : groups.size();
  }
}
