package mmq.internal.match;

import java.util.Arrays;
import java.util.List;
import mmq.internal.hosted.Host;
import mmq.internal.hosted.HostedTask;
import mmq.internal.hosted.Outcome;
import mmq.internal.hosted.TaskSeat;
import org.jspecify.annotations.Nullable;

/**
 * Between a match's orders and views, and a host's messages. Each method takes the rows that one
 * host plays. The team's reward stays the server's to compute.
 */
final class HostedRules {
  private final Layout layout;
  private final List<TaskSeat> seats;
  private final boolean summed;
  private final boolean shared;
  private final boolean waitsByGroup;
  private final int orderSize;
  private final int observationSize;
  private final int choices;

  HostedRules(HostedTask.Configured task, Layout layout) {
    this.layout = layout;
    seats = layout.seats();
    summed = task.teamReward().equals("sum");
    shared = !task.teamReward().equals("own");
    waitsByGroup = task.offer().waitsByGroup();
    orderSize = seats.stream().mapToInt(TaskSeat::orderSize).sum();
    observationSize = seats.stream().mapToInt(seat -> seat.spaces().observation().size()).sum();
    choices = seats.stream().mapToInt(TaskSeat::choices).sum();
  }

  Host.Reset reset(Order order, int[] rows, int deadline) {
    return new Host.Reset(
        lanes(order, rows),
        seeds(order, rows),
        deadline,
        layout.metrics(),
        layout.stateSize() > 0,
        order.round().training());
  }

  Host.Step step(Order order, int[] rows) {
    float[] actions = new float[rows.length * orderSize];
    boolean[] restarts = new boolean[rows.length];
    int at = 0;
    for (int i = 0; i < rows.length; i++) {
      restarts[i] = order.starts(rows[i]);
      for (int seat = 0; seat < seats.size(); seat++) {
        int size = seats.get(seat).orderSize();
        System.arraycopy(order.actions()[seat], rows[i] * size, actions, at, size);
        if (!waitsByGroup && !seats.get(seat).groups().isEmpty()) {
          waitInAllGroupsOrNone(actions, at, at + size);
        }
        at += size;
      }
    }
    int[] seeds = seeds(order, rows);
    return new Host.Step(
        lanes(order, rows), actions, seeds.length == 0 ? View.NONE : restarts, seeds);
  }

  private static void waitInAllGroupsOrNone(float[] actions, int from, int to) {
    for (int i = from; i < to; i++) {
      if (actions[i] == Choices.NONE) {
        Arrays.fill(actions, from, to, Choices.NONE);
        return;
      }
    }
  }

  private static int[] lanes(Order order, int[] rows) {
    int[] lanes = new int[rows.length];
    Arrays.setAll(lanes, i -> order.lanes()[rows[i]]);
    return lanes;
  }

  /** One for each row that starts an episode. */
  private static int[] seeds(Order order, int[] rows) {
    return Arrays.stream(rows)
        .filter(order::starts)
        .map(row -> order.rng(row).nextInt(Integer.MAX_VALUE))
        .toArray();
  }

  /**
   * Writes an outcome at {@code rows} of the view.
   *
   * @return what is wrong with the outcome, or null
   */
  @Nullable String read(Outcome outcome, int[] rows, View view) {
    if (!fits(outcome, rows.length)) {
      return "its lists do not fit " + rows.length + " lanes of " + seats.size() + " seats";
    }
    String fault = notFinite(outcome.observations(), "an observation");
    if (fault == null) {
      fault = notFinite(outcome.states(), "a global state");
    }
    for (int i = 0; i < rows.length && fault == null; i++) {
      show(outcome, i, view, rows[i]);
      if (!view.order.starts(rows[i])) {
        fault = score(outcome, i, view, rows[i]);
      } else if (outcome.terminated()[i] || outcome.truncated()[i]) {
        fault = "an episode ended before its first step";
      }
    }
    return fault;
  }

  private boolean fits(Outcome outcome, int count) {
    return outcome.observations().length == count * observationSize
        && outcome.rewards().length == count * seats.size()
        && outcome.terminated().length == count
        && outcome.truncated().length == count
        && outcome.states().length == count * layout.stateSize()
        && noneOr(count * choices, outcome.actionMask().length)
        && noneOr(count * seats.size(), outcome.absent().length)
        && noneOr(count * layout.metrics().size(), outcome.metrics().length);
  }

  private static boolean noneOr(int expected, int length) {
    return length == 0 || length == expected;
  }

  private static @Nullable String notFinite(float[] values, String what) {
    for (float value : values) {
      if (!Float.isFinite(value)) {
        return what + " holds " + value;
      }
    }
    return null;
  }

  /** Gives each seat its own part of lane {@code i}. */
  private void show(Outcome outcome, int i, View view, int row) {
    int valuesAt = i * observationSize;
    int maskAt = i * choices;
    for (int seat = 0; seat < seats.size(); seat++) {
      int size = seats.get(seat).spaces().observation().size();
      System.arraycopy(outcome.observations(), valuesAt, view.observations[seat], row * size, size);
      valuesAt += size;
      if (outcome.actionMask().length > 0) {
        view.setMask(seat, row, outcome.actionMask(), maskAt);
      }
      maskAt += seats.get(seat).choices();
      if (outcome.absent().length > 0 && outcome.absent()[i * seats.size() + seat]) {
        view.setAbsent(seat, row);
      }
    }
    int stateSize = layout.stateSize();
    System.arraycopy(outcome.states(), i * stateSize, view.states, row * stateSize, stateSize);
  }

  /** Writes the rewards, the ending and the metrics of lane {@code i}, or says what is wrong. */
  private @Nullable String score(Outcome outcome, int i, View view, int row) {
    double sum = 0;
    for (int seat = 0; seat < seats.size(); seat++) {
      view.ownRewards[seat][row] = outcome.rewards()[i * seats.size() + seat];
      sum += view.ownRewards[seat][row];
    }
    if (!Double.isFinite(sum)) {
      return "the rewards add up to " + sum;
    }
    double team = summed ? sum : sum / seats.size();
    view.teamRewards[row] = team;
    for (int seat = 0; seat < seats.size(); seat++) {
      view.rewards[seat][row] = shared ? team : view.ownRewards[seat][row];
    }
    view.setEnding(row, outcome.terminated()[i], outcome.truncated()[i]);
    int metrics = layout.metrics().size();
    if (view.ended(row) && metrics > 0) {
      view.metrics[row] = new double[metrics];
      Arrays.setAll(
          view.metrics[row],
          key -> outcome.metrics().length == 0 ? Double.NaN : outcome.metrics()[i * metrics + key]);
    }
    return null;
  }
}
