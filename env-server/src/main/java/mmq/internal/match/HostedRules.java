package mmq.internal.match;

import java.util.Arrays;
import java.util.List;
import mmq.internal.hosted.HostedSeat;
import mmq.internal.hosted.HostedTask;
import mmq.internal.hosted.Outcome;
import org.jspecify.annotations.Nullable;

/** What stays the server's in a hosted task: the choices, the team's reward and the time limit. */
final class HostedRules {
  private static final float WAITS = -1;

  private final List<HostedSeat> seats;
  private final int episodeLength;
  private final boolean summed;
  private final boolean shared;
  private final int orderSize;
  private final int observationSize;
  private final int choices;

  HostedRules(HostedTask.Configured task) {
    seats = task.offer().seats();
    episodeLength = task.episodeLength();
    summed = task.teamReward().equals("sum");
    shared = !task.teamReward().equals("own");
    orderSize = seats.stream().mapToInt(HostedSeat::orderSize).sum();
    observationSize = seats.stream().mapToInt(seat -> seat.spaces().observation().size()).sum();
    choices = seats.stream().mapToInt(HostedSeat::choices).sum();
  }

  /**
   * A Step's actions.
   *
   * @param rows where the lanes stand in the answers
   * @param before the view that was answered, which may also have lanes that ended
   */
  float[] actions(float[][] answers, int[] rows, int[] lanes, View before) {
    float[] actions = new float[rows.length * orderSize];
    int at = 0;
    for (int i = 0; i < rows.length; i++) {
      int rowBefore = Arrays.binarySearch(before.lanes(), lanes[i]);
      for (int number = 0; number < seats.size(); number++) {
        HostedSeat seat = seats.get(number);
        int size = seat.spaces().action().size();
        if (seat.groups().isEmpty()) {
          System.arraycopy(answers[number], rows[i] * size, actions, at, size);
        } else {
          boolean[] mask = before.actionMasks()[number];
          int start = 0;
          for (int group = 0; group < seat.groups().size(); group++) {
            int count = seat.groups().get(group);
            int best =
                best(
                    answers[number], rows[i] * size + start, mask, rowBefore * size + start, count);
            if (best < 0) {
              Arrays.fill(actions, at, at + seat.orderSize(), WAITS);
              break;
            }
            actions[at + group] = (float) best;
            start += count;
          }
        }
        at += seat.orderSize();
      }
    }
    return actions;
  }

  /** The first allowed choice with the best score, or -1. */
  private static int best(float[] scores, int scoresAt, boolean[] mask, int maskAt, int count) {
    int best = -1;
    for (int choice = 0; choice < count; choice++) {
      boolean allowed = mask.length == 0 || mask[maskAt + choice];
      if (allowed && (best < 0 || scores[scoresAt + choice] > scores[scoresAt + best])) {
        best = choice;
      }
    }
    return best;
  }

  /**
   * Writes an outcome at {@code rows} of the view, and adds to the lanes' returns.
   *
   * @return what is wrong with the outcome, or null
   */
  @Nullable String read(Outcome outcome, int[] rows, View view, double[] returns) {
    int count = rows.length;
    if (outcome.observations().length != count * observationSize
        || outcome.rewards().length != count * seats.size()
        || outcome.terminated().length != count
        || outcome.truncated().length != count
        || !emptyOr(count * choices, outcome.actionMask())
        || !emptyOr(count * seats.size(), outcome.absent())) {
      return "its lists do not fit " + count + " lanes of " + seats.size() + " seats";
    }
    for (float value : outcome.observations()) {
      if (!Float.isFinite(value)) {
        return "an observation holds " + value;
      }
    }
    for (int i = 0; i < count; i++) {
      int row = rows[i];
      show(outcome, i, view, row);
      boolean ended = outcome.terminated()[i];
      if (view.episodeStep() == 0) {
        if (ended || outcome.truncated()[i]) {
          return "an episode ended before its first step";
        }
        continue;
      }
      double sum = 0;
      for (int seat = 0; seat < seats.size(); seat++) {
        sum += outcome.rewards()[i * seats.size() + seat];
      }
      if (!Double.isFinite(sum)) {
        return "the rewards add up to " + sum;
      }
      double team = summed ? sum : sum / seats.size();
      for (int seat = 0; seat < seats.size(); seat++) {
        view.rewards()[seat][row] = shared ? team : outcome.rewards()[i * seats.size() + seat];
      }
      returns[view.lanes()[row]] += team;
      view.terminated()[row] = ended;
      view.truncated()[row] =
          !ended && (outcome.truncated()[i] || view.episodeStep() == episodeLength);
    }
    return null;
  }

  private static boolean emptyOr(int length, boolean[] flags) {
    return flags.length == 0 || flags.length == length;
  }

  /** Gives each seat its own part of lane {@code i}. Flags are made only where one is needed. */
  private void show(Outcome outcome, int i, View view, int row) {
    int rows = view.lanes().length;
    int valuesAt = i * observationSize;
    int maskAt = i * choices;
    for (int number = 0; number < seats.size(); number++) {
      HostedSeat seat = seats.get(number);
      int size = seat.spaces().observation().size();
      System.arraycopy(
          outcome.observations(), valuesAt, view.observations()[number], row * size, size);
      valuesAt += size;
      for (int choice = 0; choice < seat.choices() && outcome.actionMask().length > 0; choice++) {
        if (!outcome.actionMask()[maskAt + choice]) {
          if (view.actionMasks()[number].length == 0) {
            view.actionMasks()[number] = new boolean[rows * seat.choices()];
            Arrays.fill(view.actionMasks()[number], true);
          }
          view.actionMasks()[number][row * seat.choices() + choice] = false;
        }
      }
      maskAt += seat.choices();
      if (outcome.absent().length > 0 && outcome.absent()[i * seats.size() + number]) {
        if (view.absent()[number].length == 0) {
          view.absent()[number] = new boolean[rows];
        }
        view.absent()[number][row] = true;
      }
    }
  }
}
