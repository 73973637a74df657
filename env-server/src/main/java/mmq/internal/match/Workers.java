package mmq.internal.match;

import java.util.concurrent.Executor;

/**
 * Where slow work runs.
 *
 * @param parallelism how many threads one match may use at a time
 */
public record Workers(Executor executor, int parallelism) {}
