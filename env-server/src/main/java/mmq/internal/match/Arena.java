package mmq.internal.match;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import mmq.core.Spaces;
import mmq.internal.hosted.HostedSeat;
import org.jspecify.annotations.Nullable;

/**
 * Where a match's lanes are played. Its owner calls it under one lock and starts one move at a
 * time. Until the listener has heard of a move's end, it only sweeps or interrupts.
 */
interface Arena {
  /** Hears the end of each move once, on any thread. */
  interface Listener {
    void moved(View view);

    /** {@code fault} is null if nothing was thrown in this process. */
    void failed(String reason, @Nullable Throwable fault);
  }

  List<Spaces> seats();

  /** Empty unless the task is hosted. */
  default List<HostedSeat> hostedSeats() {
    return List.of();
  }

  Map<String, String> versions();

  int episodeLength();

  /** Throws a {@link Refusal} if rounds cannot be this wide. */
  default void checkWidth(int lanes) {}

  /** Starts the round's episodes. */
  void reset(Round round, long seed, Listener listener);

  /**
   * Plays one joint action in each of {@code going}.
   *
   * @param answers by seat, clipped, and left alone until the move ends
   */
  void step(Round round, int episodeStep, int[] going, float[][] answers, Listener listener);

  double[] returns(Round round);

  /** Null if the lanes cannot be drawn. */
  @Nullable Recording recording(Round round, long step);

  /** Lane 0 as it stands, or a {@link Refusal} if the lanes cannot be drawn. */
  default Drawing draw() {
    throw new Refusal(
        Refusal.Kind.WRONG_STATE, "a hosted task has no shapes; render its environment itself");
  }

  /** Lets time pass. */
  default void sweep(Duration elapsed) {}

  /** Cuts short a move under way. Its view is then of no use. */
  void interrupt();

  void close();
}
