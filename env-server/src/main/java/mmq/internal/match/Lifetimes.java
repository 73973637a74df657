package mmq.internal.match;

import java.time.Duration;

/**
 * How long the server keeps a match that nobody is playing.
 *
 * @param unattended before a match with no seat connected is aborted
 * @param ended before an ended match is freed
 */
public record Lifetimes(Duration unattended, Duration ended) {
  public static final Lifetimes DEFAULT =
      new Lifetimes(Duration.ofMinutes(30), Duration.ofMinutes(10));
}
