package mmq.internal.match;

import java.util.List;
import mmq.core.Spaces;

/**
 * The most that a match will ask of the server, known before it starts.
 *
 * @param lanes in its widest round
 * @param bytes of every seat's widest tick, widest answer and label
 */
record Footprint(int lanes, long bytes) {
  /** More than the tags, lengths and counters of a tick or an answer can take. */
  private static final int OVERHEAD_BYTES = 256;

  /** A lane's number, reward and two flags. */
  private static final int LANE_BYTES = 2 + Double.BYTES + 2;

  /** Measures a match, and refuses one that passes a limit by itself. */
  static Footprint of(Schedule schedule, List<Spaces> seats, int episodeLength) {
    Limits.check(seats.size(), Limits.SEATS, "seats");
    Limits.check(episodeLength, Limits.EPISODE_LENGTH, "steps in an episode");
    long evaluations = schedule.mostEvaluations();
    Limits.check(
        evaluations, Limits.EVALUATIONS, "evaluations", "; raise evaluate-every, or set it to 0");
    long checkpoint = CheckpointCodec.size(seats.size(), (int) evaluations);
    long lanes = schedule.widestRound();
    long bytes = 0;
    for (Spaces seat : seats) {
      long tick = lanes * (LANE_BYTES + (long) Float.BYTES * seat.observation().size());
      long answer = lanes * Float.BYTES * seat.action().size();
      long spaces = 2L * Float.BYTES * (seat.observation().size() + (long) seat.action().size());
      checkMessage(spaces + Limits.LABEL_BYTES, "a seat's spaces", "");
      checkMessage(tick + checkpoint, "a tick", "; use fewer lanes");
      checkMessage(answer, "an answer", "; use fewer lanes");
      bytes += tick + answer + Limits.LABEL_BYTES;
    }
    return new Footprint((int) lanes, bytes + checkpoint);
  }

  private static void checkMessage(long bytes, String what, String advice) {
    Limits.check(bytes + OVERHEAD_BYTES, Limits.MESSAGE_BYTES, "bytes in " + what, advice);
  }
}
