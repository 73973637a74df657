package mmq.internal.run;

/**
 * What a match's checkpoints have come to. Only the server can tell, since a user's program keeps
 * its own wherever it likes.
 *
 * @param resumedAt the step from which the match went on; 0 if it began anew
 * @param savedAt the latest checkpoint that every seat has had time to store; 0 if there is none
 * @param unshared whether the match was aborted because its seats offered none in common
 */
public record Continuity(long resumedAt, long savedAt, boolean unshared) {
  public static final Continuity NONE = new Continuity(0, 0, false);
}
