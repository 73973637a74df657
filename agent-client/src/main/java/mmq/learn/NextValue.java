package mmq.learn;

import java.util.Arrays;
import mmq.internal.net.Accelerator;

/** V(s′): the target critic's value of the target actor's action. */
public final class NextValue {
  private final Batch batch;
  private final Actor actor;
  private final Net targetCritic;
  private final float[] actions;
  private final float[] stateActions;
  private final float[] values;

  /** For {@code perRow} next states for each row of the batch. */
  public NextValue(Kit kit, Batch batch, Actor actor, Critic critic, int perRow) {
    this.batch = batch;
    this.actor = actor;
    targetCritic = kit.targetOf(critic.net());
    values = new float[perRow * batch.rows];
    actions = new float[values.length * batch.actionSize];
    stateActions = new float[values.length * batch.stateActionSize()];
  }

  /** One value for each state, valid until the next call. */
  public float[] of(float[] nextStates) {
    if (nothingFollows()) {
      Arrays.fill(values, 0);
      return values;
    }
    Accelerator accelerator = targetCritic.accelerator();
    if (accelerator != null) {
      accelerator.value(
          new Accelerator.Pair(actor.target().network(), targetCritic.network()),
          nextStates,
          values.length,
          actor.target()::checkOutputs,
          targetCritic.into(values));
      accelerator.await();
      return values;
    }
    actor.actAsTarget(nextStates, values.length, actions);
    Floats.join(
        nextStates, batch.stateSize, actions, batch.actionSize, values.length, stateActions);
    targetCritic.predict(stateActions, values.length, values);
    return values;
  }

  /** True of every batch of a one-step game, where these passes would be most of the work. */
  private boolean nothingFollows() {
    for (boolean terminated : batch.terminated) {
      if (!terminated) {
        return false;
      }
    }
    return true;
  }
}
