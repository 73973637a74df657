package mmq.internal.learners;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Option;

/**
 * Hysteretic DDPG: {@link Iddpg} with the critic's loss
 *
 * <pre>L = mean (w · (Y − Q))², where w is the hysteresis if Y &lt; Q and otherwise 1</pre>
 */
public final class Hyddpg implements Learner {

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
    return Settings.commonAnd(Settings.HYSTERESIS);
  }

  @Override
  public Agent create(AgentContext context) {
    return new ReplayAgent(
        context,
        (parts, batch, actor, stateSpace) ->
            new Iddpg.Rule(parts, batch, actor, parts.get(Settings.HYSTERESIS)));
  }
}
