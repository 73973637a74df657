package mmq.internal.match;

import mmq.core.Spaces;
import mmq.internal.hosted.TaskSeat;

/**
 * The most that a match will ask of the server, known before it starts.
 *
 * @param lanes in its widest round
 * @param bytes of every seat's widest tick, widest answer and label
 */
record Footprint(int lanes, long bytes) {
  /** More than the tags, lengths and counters of a tick or an answer can take. */
  private static final int OVERHEAD_BYTES = 256;

  /** A lane's number, reward and four flags. */
  private static final int LANE_BYTES = 2 + Double.BYTES + 4;

  /** Measures a match, and refuses one that passes a limit by itself. */
  static Footprint of(Schedule schedule, Layout layout, Seating seating, CheckpointCodec codec) {
    Limits.check(layout.seats().size(), Limits.SEATS, "seats");
    Limits.check(layout.episodeLength(), Limits.EPISODE_LENGTH, "steps in an episode");
    long evaluations = schedule.mostEvaluations();
    Limits.check(
        evaluations, Limits.EVALUATIONS, "evaluations", "; raise evaluate-every, or set it to 0");
    long checkpoint = codec.size((int) evaluations);
    long lanes = schedule.widestRound();
    long bytes = 0;
    boolean centralised = seating.isCentralised();
    long members =
        centralised ? layout.seats().stream().mapToLong(Footprint::spacesBytes).sum() : 0;
    for (TaskSeat described : seating.seats()) {
      Spaces seat = described.spaces();
      long extra =
          centralised
              ? seat.action().size() + (Double.BYTES + 1L) * layout.seats().size()
              : described.choices();
      long tick = lanes * (LANE_BYTES + extra + (long) Float.BYTES * seat.observation().size());
      long answer = lanes * Float.BYTES * seat.action().size();
      checkMessage(spacesBytes(described) + members + Limits.LABEL_BYTES, "a seat's spaces", "");
      checkMessage(tick + checkpoint, "a tick", "; use fewer lanes");
      checkMessage(answer, "an answer", "; use fewer lanes");
      bytes += tick + answer + Limits.LABEL_BYTES;
    }
    return new Footprint((int) lanes, bytes + checkpoint);
  }

  /** The bounds of its boxes. A centralised seat is sent its members' as well as its own. */
  private static long spacesBytes(TaskSeat seat) {
    Spaces spaces = seat.spaces();
    return 2L * Float.BYTES * (spaces.observation().size() + (long) spaces.action().size());
  }

  private static void checkMessage(long bytes, String what, String advice) {
    Limits.check(bytes + OVERHEAD_BYTES, Limits.MESSAGE_BYTES, "bytes in " + what, advice);
  }
}
