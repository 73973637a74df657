package mmq.internal.match;

/** The team's undiscounted returns after {@code step} training steps. */
public record Evaluation(long step, double mean, double std, int episodes, double seconds)
    implements News {}
