package mmq.internal.client;

import java.util.Map;
import mmq.agent.Learner;
import mmq.core.Options;
import mmq.internal.learners.LearnerCatalog;
import mmq.internal.net.Backends;

/**
 * How to make a seat's agent.
 *
 * @param givenOptions as the user typed them; the rest take their defaults for the task
 */
public record AgentRecipe(
    Learner learner, Map<String, String> givenOptions, Backends.Choice backend) {

  /** Refuses a wrong option at once, before the task is known. */
  public void check() {
    var unused = options("");
  }

  /** All options for a task, or an {@link mmq.core.InputException}. */
  public Options options(String task) {
    return LearnerCatalog.options(learner, task, givenOptions);
  }
}
