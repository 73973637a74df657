package example;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Option;

/** What mmq finds in the jar: a name, some options, and a way to make an agent. */
public final class Greedy implements Learner {
  static final Option<Integer> CHOICES =
      Option.integer("choices", 16, 1, 1000, "Actions to choose between.");
  static final Option<Double> EPSILON =
      Option.real("epsilon", 0.3, 0, 1, "Chance of a random choice in training.");

  @Override
  public String name() {
    return "greedy";
  }

  @Override
  public String summary() {
    return "Learn the next reward, and take the action that promises most.";
  }

  @Override
  public List<Option<?>> options(String task) {
    return List.of(CHOICES, EPSILON);
  }

  @Override
  public Agent create(AgentContext context) {
    return new GreedyAgent(context);
  }
}
