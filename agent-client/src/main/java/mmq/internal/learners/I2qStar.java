package mmq.internal.learners;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Option;
import mmq.learn.Settings;

/** {@link I2q} with every network stepped as often as the critic, each time on a new batch. */
public final class I2qStar implements Learner {

  @Override
  public String name() {
    return "i2q-star";
  }

  @Override
  public String summary() {
    return "I2Q on its original schedule: ten whole rounds per update.";
  }

  @Override
  public List<Option<?>> options(String task) {
    return Settings.with(
        new I2q().options(task),
        Settings.UPDATE_ROUNDS.withDefault(10),
        Settings.CRITIC_STEPS.withDefault(1));
  }

  @Override
  public Agent create(AgentContext context) {
    return new I2q().create(context);
  }
}
