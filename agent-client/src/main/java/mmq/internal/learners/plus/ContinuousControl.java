package mmq.internal.learners.plus;

import mmq.agent.Turn;
import mmq.core.Spaces;
import mmq.learn.ActionScale;
import mmq.learn.Actor;
import mmq.learn.Batch;
import mmq.learn.Critic;
import mmq.learn.Explorer;
import mmq.learn.Floats;
import mmq.learn.Kit;
import mmq.learn.NextValue;

/** DDPG's actor and critic. */
final class ContinuousControl implements Control {
  private static final double SATURATION_COST = 0.001;

  private final ActionScale scale;
  private final Batch batch;
  private final Actor actor;
  private final Critic critic;
  private final NextValue nextValue;
  private final Explorer explorer;

  ContinuousControl(Kit kit, String prefix, Spaces spaces) {
    scale = new ActionScale(spaces.action());
    batch = new Batch(kit, spaces.observation(), scale.size());
    actor = new Actor(kit, prefix + "actor", batch.stateSize, scale.size(), SATURATION_COST);
    critic = new Critic(kit, prefix + "critic", prefix + "mean_q", batch.stateActionSize());
    nextValue = new NextValue(kit, batch, actor, critic, 1);
    explorer = new Explorer(kit, actor, scale);
  }

  @Override
  public float[] act(Turn turn, boolean[] allowed, double strength) {
    return explorer.act(turn, strength);
  }

  @Override
  public float[] nextValues(Sample sample) {
    return nextValue.of(sample.nextStates);
  }

  @Override
  public void improve(Sample sample, float[] targets, double hysteresis) {
    float[] actions = sample.actions;
    for (int i = 0; i < actions.length; i++) {
      actions[i] = scale.toUnit(i % scale.size(), actions[i]);
    }
    float[] inputs = batch.stateActions;
    Floats.join(sample.states, batch.stateSize, actions, scale.size(), sample.rows, inputs);
    critic.fit(inputs, targets, 1, hysteresis);
    actor.improve(sample.states, critic, inputs, batch.stateSize);
  }
}
