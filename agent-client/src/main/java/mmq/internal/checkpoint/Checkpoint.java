package mmq.internal.checkpoint;

import java.util.Map;

/**
 * What a checkpoint says about itself.
 *
 * @param matchState the server's state at this point, opaque to the seat
 * @param options the learner's, every one resolved
 */
public record Checkpoint(
    long step,
    byte[] matchState,
    String learner,
    Map<String, String> options,
    int observationSize,
    int actionSize) {}
