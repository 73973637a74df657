package mmq.internal.match;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import mmq.core.Box;
import mmq.core.Spaces;
import mmq.internal.hosted.TaskSeat;

/**
 * How a task's seats become a match's: each is one, or, in a centralised match, all are one. This
 * is the only place where one seat is given what another observes, or the global state.
 */
final class Seating {
  private static final double[] NO_REWARDS = {};

  /** The part of a tick that differs between seats. */
  record Share(
      float[] observations,
      double[] rewards,
      boolean[] actionMask,
      boolean[] absent,
      double[] memberRewards,
      boolean[] memberAbsent) {}

  private final boolean centralised;
  private final List<TaskSeat> members;
  private final int stateSize;
  private final List<TaskSeat> seats;

  Seating(Layout layout, boolean centralised) {
    this.centralised = centralised;
    members = layout.seats();
    stateSize = layout.stateSize();
    seats = centralised ? List.of(wholeTeam(members, stateSize)) : members;
  }

  List<TaskSeat> seats() {
    return seats;
  }

  boolean isCentralised() {
    return centralised;
  }

  private static TaskSeat wholeTeam(List<TaskSeat> members, int stateSize) {
    List<Box> observed = new ArrayList<>();
    members.forEach(member -> observed.add(member.spaces().observation()));
    if (stateSize > 0) {
      observed.add(Box.unbounded(stateSize));
    }
    Box action = joined(members.stream().map(member -> member.spaces().action()).toList());
    List<Integer> groups =
        members.stream().anyMatch(member -> member.groups().isEmpty())
            ? List.of()
            : members.stream().flatMap(member -> member.groups().stream()).toList();
    return new TaskSeat(new Spaces(joined(observed), action), groups, "", "", "");
  }

  private static Box joined(List<Box> boxes) {
    float[] low = new float[boxes.stream().mapToInt(Box::size).sum()];
    float[] high = new float[low.length];
    int at = 0;
    for (Box box : boxes) {
      for (int i = 0; i < box.size(); i++) {
        low[at] = box.low(i);
        high[at++] = box.high(i);
      }
    }
    return Box.of(low, high);
  }

  /** The match's answers for {@code rows} lanes, by the task's seats. */
  float[][] byMember(float[][] answers, int rows) {
    if (!centralised) {
      return answers;
    }
    float[][] parts = new float[members.size()][];
    int width = seats.get(0).spaces().action().size();
    int offset = 0;
    for (int member = 0; member < parts.length; member++) {
      int size = members.get(member).spaces().action().size();
      parts[member] = new float[rows * size];
      for (int row = 0; row < rows; row++) {
        System.arraycopy(answers[0], row * width + offset, parts[member], row * size, size);
      }
      offset += size;
    }
    return parts;
  }

  Share share(View view, int seat) {
    if (!centralised) {
      return new Share(
          view.observations[seat],
          view.rewards[seat],
          view.actionMasks[seat],
          view.absent[seat],
          NO_REWARDS,
          View.NONE);
    }
    int rows = view.order.rows();
    double[] rewards = new double[rows * members.size()];
    boolean[] absent = isAnySet(view.absent) ? new boolean[rewards.length] : View.NONE;
    for (int member = 0; member < members.size(); member++) {
      for (int row = 0; row < rows; row++) {
        rewards[row * members.size() + member] = view.rewards[member][row];
        if (view.absent[member].length > 0) {
          absent[row * members.size() + member] = view.absent[member][row];
        }
      }
    }
    return new Share(
        teamObservations(view), view.teamRewards, teamMask(view), View.NONE, rewards, absent);
  }

  private float[] teamObservations(View view) {
    float[] joined = new float[view.order.rows() * seats.get(0).spaces().observation().size()];
    int at = 0;
    for (int row = 0; row < view.order.rows(); row++) {
      for (int member = 0; member < members.size(); member++) {
        int size = members.get(member).spaces().observation().size();
        System.arraycopy(view.observations[member], row * size, joined, at, size);
        at += size;
      }
      System.arraycopy(view.states, row * stateSize, joined, at, stateSize);
      at += stateSize;
    }
    return joined;
  }

  private boolean[] teamMask(View view) {
    if (!isAnySet(view.actionMasks) && !isAnySet(view.absent)) {
      return View.NONE;
    }
    boolean[] joined = new boolean[view.order.rows() * seats.get(0).spaces().action().size()];
    int at = 0;
    for (int row = 0; row < view.order.rows(); row++) {
      for (int member = 0; member < members.size(); member++) {
        int size = members.get(member).spaces().action().size();
        boolean present = view.absent[member].length == 0 || !view.absent[member][row];
        if (present && view.actionMasks[member].length > 0) {
          System.arraycopy(view.actionMasks[member], row * size, joined, at, size);
        } else {
          Arrays.fill(joined, at, at + size, present);
        }
        at += size;
      }
    }
    return joined;
  }

  private static boolean isAnySet(boolean[][] flagsBySeat) {
    return Arrays.stream(flagsBySeat).anyMatch(flags -> flags.length > 0);
  }
}
