package mmq.internal.learners;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Option;

/**
 * Independent DDPG. The critic's target is
 *
 * <pre>Y(s, a) = r + γV(s′)</pre>
 */
public final class Iddpg implements Learner {
  static final class Rule implements UpdateRule {
    private final Parts parts;
    private final Batch batch;
    private final Actor actor;
    private final Critic critic;
    private final NextValue nextValue;
    private final double hysteresis;

    Rule(Parts parts, Batch batch, Actor actor, double hysteresis) {
      this.parts = parts;
      this.batch = batch;
      this.actor = actor;
      this.hysteresis = hysteresis;
      critic = Critic.ofActions(parts, batch);
      nextValue = new NextValue(parts, batch, actor, critic, 1);
    }

    @Override
    public void update() {
      critic.fit(batch.stateActions, targets(), parts.get(Settings.CRITIC_STEPS), hysteresis);
      actor.improve(batch, critic);
      parts.moveTargets();
    }

    float[] targets() {
      float[] targets = nextValue.of(batch.nextStates);
      batch.backUp(targets);
      return targets;
    }
  }

  @Override
  public String name() {
    return "iddpg";
  }

  @Override
  public String summary() {
    return "Independent DDPG: treat the other seats as part of the world.";
  }

  @Override
  public List<Option<?>> options(String task) {
    return Settings.commonAnd();
  }

  @Override
  public Agent create(AgentContext context) {
    return new ReplayAgent(
        context,
        (parts, batch, actor, stateSpace) -> new Rule(parts, batch, actor, /* hysteresis= */ 1));
  }
}
