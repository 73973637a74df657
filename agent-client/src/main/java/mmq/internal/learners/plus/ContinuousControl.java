package mmq.internal.learners.plus;

import mmq.agent.Turn;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.learn.ActionScale;
import mmq.learn.Actor;
import mmq.learn.Critic;
import mmq.learn.Explorer;
import mmq.learn.Floats;
import mmq.learn.Kit;
import mmq.learn.Net;
import mmq.learn.Settings;

/**
 * DDPG's actor and critic. The critic is asked about actions with as much noise as the seat plays
 * them with, so that the actor cannot settle on a spike that is only the critic's error.
 */
final class ContinuousControl implements Control {
  private static final double SATURATION_COST = 0.001;

  private final Rng rng;
  private final ActionScale scale;
  private final int stateSize;
  private final Actor actor;
  private final Critic critic;
  private final Net targetCritic;
  private final Explorer explorer;

  /** Half the width of a uniform noise that has the wanted deviation. */
  private final double reach;

  private final float[] actions;
  private final float[] inputs;
  private final float[] values;

  ContinuousControl(Kit kit, String prefix, Spaces spaces) {
    rng = kit.rng();
    scale = new ActionScale(spaces.action());
    stateSize = spaces.observation().size();
    actor = new Actor(kit, prefix + "actor", stateSize, scale.size(), SATURATION_COST);
    critic = new Critic(kit, prefix + "critic", prefix + "mean_q", stateSize + scale.size());
    targetCritic = kit.targetOf(critic.net());
    explorer = new Explorer(kit, actor, scale);
    reach = Math.sqrt(3) * kit.get(MmqPlus.SMOOTHING) * kit.get(Settings.ACTION_NOISE);
    values = new float[kit.get(Settings.BATCH)];
    actions = new float[values.length * scale.size()];
    inputs = new float[values.length * (stateSize + scale.size())];
  }

  @Override
  public float[] act(Turn turn, boolean[] allowed, double strength) {
    return explorer.act(turn, strength);
  }

  @Override
  public float[] nextValues(Sample sample, double strength) {
    actor.actAsTarget(sample.nextStates, sample.rows, actions);
    float[] shaken = shake(actions, strength);
    Floats.join(sample.nextStates, stateSize, shaken, scale.size(), sample.rows, inputs);
    targetCritic.predict(inputs, sample.rows, values);
    return values;
  }

  @Override
  public void improve(Sample sample, float[] targets, double hysteresis, double strength) {
    for (int i = 0; i < actions.length; i++) {
      actions[i] = scale.toUnit(i % scale.size(), sample.actions[i]);
    }
    Floats.join(sample.states, stateSize, actions, scale.size(), sample.rows, inputs);
    critic.fit(inputs, targets, 1, hysteresis);
    actor.improve(sample.states, critic, inputs, stateSize, own -> shake(own, strength));
  }

  private float[] shake(float[] chosen, double strength) {
    for (int i = 0; i < actions.length; i++) {
      double shaken = chosen[i] + strength * reach * rng.uniform(-1, 1);
      actions[i] = (float) Math.max(-1, Math.min(1, shaken));
    }
    return actions;
  }
}
