package mmq.internal.match;

/**
 * One connection to a seat. The match calls it from any thread while holding its own lock, so no
 * method may block, throw or call the match. Nothing follows {@link #ended} or {@link #displaced}.
 */
public interface Player {
  void seated(Match match, int seat, String key);

  void tick(Tick tick);

  void refused(long tick, String reason);

  void ended(MatchStatus status);

  /** Another connection has rejoined the seat. */
  void displaced();
}
