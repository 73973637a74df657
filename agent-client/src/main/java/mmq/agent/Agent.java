package mmq.agent;

import java.util.Map;
import mmq.core.InputException;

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

  /**
   * The same with a mask, for an agent that heeds one. This is the method that mmq calls.
   *
   * @param allowed one for each action value of each lane: whether that choice may be played. An
   *     agent that has left its episode is allowed nothing, and its actions are ignored
   */
  default float[] act(Turn turn, boolean[] allowed) {
    return act(turn);
  }

  /** Takes in what came of the last training actions. */
  default void learn(Transitions transitions) {}

  /** The same with the masks before and after the step. This is the method that mmq calls. */
  default void learn(Transitions transitions, boolean[] allowed, boolean[] nextAllowed) {
    learn(transitions);
  }

  /**
   * Whether learning from so many transitions, and then acting, will usually take no more than a
   * few milliseconds. If so both may be called on a network thread, which spares a hand-over.
   */
  default boolean isQuickFor(int rows) {
    return false;
  }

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

  /**
   * Gives a newly created agent what a saved one has learnt, such as its weights, for a new run.
   * Counters, experience and generators stay new.
   *
   * @throws InputException if this agent cannot, or the parts do not fit
   */
  default void startFrom(Snapshot snapshot) {
    throw new InputException("this learner cannot start from the weights of another run");
  }

  @Override
  default void close() {}
}
