package mmq.agent;

import java.util.List;
import mmq.core.Option;

/**
 * A learning algorithm, found by {@link java.util.ServiceLoader}. It must be cheap to construct,
 * and safe to call from any thread.
 */
public interface Learner {
  /** Lower case, as typed after {@code --learner}. */
  String name();

  /** One sentence for listings. */
  String summary();

  /**
   * The options, with the defaults that suit a task. Only the defaults may depend on the task.
   *
   * @param task a task's name, possibly unknown to this learner; empty for the general defaults
   */
  default List<Option<?>> options(String task) {
    return List.of();
  }

  /**
   * Makes the agent for one seat.
   *
   * @throws mmq.core.InputException if the options do not go together, or do not fit the seat
   */
  Agent create(AgentContext context);
}
