package mmq.internal.match;

/** A point between two rounds, with the match's {@link Progress} in an opaque form. */
public record Checkpoint(long step, byte[] matchState) {}
