package mmq.internal.match;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import mmq.internal.hosted.TaskSeat;
import org.jspecify.annotations.Nullable;

/** The episodes of the round under way: their returns, and each next move. Guarded by its match. */
final class OpenRound {
  /**
   * Lanes restart until the round is this many times as long as its longest episode. They then
   * finish their episodes, so they stand idle for under a seventh of the round.
   */
  static final int EPISODES_IN_A_ROUND = 6;

  private static final double[] NO_METRICS = {};

  private final Round round;
  private final long seed;
  private final List<TaskSeat> seats;

  // These are by lane.
  private final double[] teamReturns;
  private final double[][] seatReturns;
  private final @Nullable Episode[] latest;

  private final List<Episode> followed = new ArrayList<>();
  private int longestEpisode;
  private @Nullable View view;

  OpenRound(Round round, long seed, Layout layout) {
    this.round = round;
    this.seed = seed;
    seats = layout.seats();
    teamReturns = new double[round.lanes()];
    seatReturns = new double[round.lanes()][seats.size()];
    latest = new Episode[round.lanes()];
  }

  Round round() {
    return round;
  }

  Order firstOrder() {
    int[] zeros = new int[round.lanes()];
    int[] lanes = IntStream.range(0, round.lanes()).toArray();
    return new Order(round, seed, 0, lanes, zeros, zeros, new float[0][]);
  }

  /** Takes in what came of the last order, and returns the number of steps that it played. */
  int take(View moved) {
    view = moved;
    int steps = 0;
    for (int row = 0; row < moved.order.rows(); row++) {
      if (!moved.order.starts(row)) {
        takeStep(moved, row);
        steps++;
      }
    }
    return steps;
  }

  private void takeStep(View moved, int row) {
    int lane = moved.order.lanes()[row];
    int length = moved.order.episodeSteps()[row];
    longestEpisode = Math.max(longestEpisode, length);
    teamReturns[lane] += moved.teamRewards[row];
    for (int seat = 0; seat < seats.size(); seat++) {
      seatReturns[lane][seat] += moved.ownRewards[seat][row];
    }
    if (moved.ended(row)) {
      if (latest[lane] != null) {
        followed.add(latest[lane]);
      }
      double[] metrics = moved.metrics[row] == null ? NO_METRICS : moved.metrics[row];
      latest[lane] = new Episode(teamReturns[lane], length, seatReturns[lane], metrics);
      teamReturns[lane] = 0;
      seatReturns[lane] = new double[seats.size()];
    }
  }

  /**
   * The move that follows the last view.
   *
   * @param answers by seat, with a row for each lane that goes on
   * @param mayRestart whether the match lets lanes that have just ended start again
   */
  Order nextOrder(float[][] answers, int going, boolean mayRestart) {
    View before = requireNonNull(view);
    Order last = before.order;
    boolean restart = mayRestart && last.tick() < EPISODES_IN_A_ROUND * longestEpisode;
    int rows = restart ? last.rows() : going;
    Order order =
        new Order(
            round,
            seed,
            last.tick() + 1,
            new int[rows],
            new int[rows],
            new int[rows],
            new float[seats.size()][]);
    Arrays.setAll(order.actions(), seat -> new float[rows * seats.get(seat).orderSize()]);
    int row = 0;
    int answered = 0;
    for (int rowBefore = 0; rowBefore < last.rows(); rowBefore++) {
      if (!before.ended(rowBefore)) {
        play(answers, answered++, before, rowBefore, order.actions(), row);
        order.episodeSteps()[row] = last.episodeSteps()[rowBefore] + 1;
        order.episodes()[row] = last.episodes()[rowBefore];
        order.lanes()[row++] = last.lanes()[rowBefore];
      } else if (restart) {
        order.episodes()[row] = last.episodes()[rowBefore] + 1;
        order.lanes()[row++] = last.lanes()[rowBefore];
      }
    }
    return order;
  }

  private void play(
      float[][] answers, int answered, View before, int rowBefore, float[][] played, int row) {
    for (int number = 0; number < seats.size(); number++) {
      TaskSeat seat = seats.get(number);
      int size = seat.spaces().action().size();
      if (seat.groups().isEmpty()) {
        System.arraycopy(answers[number], answered * size, played[number], row * size, size);
      } else {
        Choices.choose(
            seat.groups(),
            answers[number],
            answered * size,
            before.actionMasks[number],
            rowBefore * size,
            played[number],
            row * seat.orderSize());
      }
    }
  }

  /** Every episode of a round that is over. Each lane's last come last, in the lanes' order. */
  List<Episode> episodes() {
    List<Episode> all = new ArrayList<>(followed);
    for (Episode episode : latest) {
      all.add(requireNonNull(episode));
    }
    return all;
  }
}
