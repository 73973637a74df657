package mmq.agent;

import java.util.Map;

/**
 * The player of one seat. One thread at a time calls it, and it may take as long as the match's
 * deadline allows. An exception stops the run.
 *
 * <p>Within a training round the calls alternate: {@link #act}, {@link #learn}, {@link #act}, and
 * so on, ending with {@link #learn}. An evaluation round has only {@link #act}. The other methods
 * are called between rounds. Broken connections and repeated ticks never reach an agent.
 */
public interface Agent extends AutoCloseable {
  /**
   * Chooses one action per lane of the turn. In evaluation it must not explore, nor change anything
   * that training depends on, such as the state of its generator.
   *
   * @return the actions one after another; the array is read before the next call
   */
  float[] act(Turn turn);

  /** Takes in what came of the last training actions. */
  default void learn(Transitions transitions) {}

  /**
   * Figures since the last call, for a row of {@code metrics.csv}: always the same names in the
   * same order, with NaN for what was not measured. It is called before every {@link #save}, so
   * running sums need not be saved.
   */
  default Map<String, Double> takeMetrics() {
    return Map.of();
  }

  /** Puts all that the agent's future depends on into {@code snapshot}. */
  default void save(Snapshot snapshot) {}

  /** Makes a newly created agent equal to the one that {@link #save} was called on. */
  default void restore(Snapshot snapshot) {}

  @Override
  default void close() {}
}
