package mmq.internal.server;

import java.time.Duration;
import mmq.internal.match.Lifetimes;

/**
 * The server's times, which tests shorten.
 *
 * @param pingAfter how long a connection may be silent before it is pinged
 * @param pingTimeout how long a ping may go unanswered before the connection counts as broken
 */
record Timing(Duration pingAfter, Duration pingTimeout, Lifetimes lifetimes) {
  /**
   * The long timeout spares agents that think on the thread that would answer the ping, as any in
   * Node does. It delays no rejoin, since a key displaces the old stream at once.
   */
  static final Timing DEFAULT =
      new Timing(Duration.ofSeconds(10), Duration.ofSeconds(140), Lifetimes.DEFAULT);

  /** The silence that costs a seat in a match that has not started, where anyone may take it. */
  Duration waitingSilence() {
    return pingAfter.multipliedBy(2);
  }
}
