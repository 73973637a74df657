package mmq.internal.learners;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Option;
import mmq.learn.Actor;
import mmq.learn.Batch;
import mmq.learn.Critic;
import mmq.learn.Kit;
import mmq.learn.NextValue;
import mmq.learn.ReplayAgent;
import mmq.learn.Settings;

/**
 * Independent DDPG. The critic's target is
 *
 * <pre>Y(s, a) = r + γV(s′)</pre>
 */
public final class Iddpg implements Learner {
  /** The update round. */
  public static final class Rule implements Runnable {
    private final Kit kit;
    private final Batch batch;
    private final Actor actor;
    private final Critic critic;
    private final NextValue nextValue;
    private final double hysteresis;

    Rule(Kit kit, Batch batch, Actor actor, double hysteresis) {
      this.kit = kit;
      this.batch = batch;
      this.actor = actor;
      this.hysteresis = hysteresis;
      critic = Critic.ofActions(kit, batch);
      nextValue = new NextValue(kit, batch, actor, critic, 1);
    }

    @Override
    public void run() {
      critic.fit(batch.stateActions, targets(), kit.get(Settings.CRITIC_STEPS), hysteresis);
      actor.improve(batch, critic);
      kit.moveTargets();
    }

    public float[] targets() {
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
    return Settings.COMMON;
  }

  @Override
  public Agent create(AgentContext context) {
    return new ReplayAgent(
        context, (kit, batch, actor) -> new Rule(kit, batch, actor, /* hysteresis= */ 1));
  }
}
