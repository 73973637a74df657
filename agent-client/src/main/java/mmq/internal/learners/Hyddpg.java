package mmq.internal.learners;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Option;
import mmq.learn.ReplayAgent;
import mmq.learn.Settings;

/**
 * Hysteretic DDPG: {@link Iddpg} with the critic's loss
 *
 * <pre>L = mean (w · (Y − Q))², where w is the hysteresis if Y &lt; Q and otherwise 1</pre>
 */
public final class Hyddpg implements Learner {
  private static final Option<Double> HYSTERESIS =
      Option.real(
          "hysteresis", 0.5, 0, 1, "Factor on an error whose target is below the estimate.");

  @Override
  public String name() {
    return "hyddpg";
  }

  @Override
  public String summary() {
    return "Hysteretic DDPG: learn less from bad news than from good.";
  }

  @Override
  public List<Option<?>> options(String task) {
    return Settings.with(Settings.COMMON, HYSTERESIS);
  }

  @Override
  public Agent create(AgentContext context) {
    return new ReplayAgent(
        context, (kit, batch, actor) -> new Iddpg.Rule(kit, batch, actor, kit.get(HYSTERESIS)));
  }
}
