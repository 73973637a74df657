package mmq.internal.learners;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Option;
import mmq.learn.Actor;
import mmq.learn.Batch;
import mmq.learn.Critic;
import mmq.learn.Floats;
import mmq.learn.Kit;
import mmq.learn.Net;
import mmq.learn.NextValue;
import mmq.learn.ReplayAgent;
import mmq.learn.Settings;
import org.jspecify.annotations.Nullable;

/**
 * Ideal independent Q-learning. It adds a pair value Q(s, s′) and a {@link ForwardModel} f(s, a).
 * With ⁻ marking target copies, the targets of the pair value and the critic are
 *
 * <pre>
 * Y(s, s′) = r + γQ⁻(s′, f⁻(s′, π⁻(s′)))
 * Y(s, a)  = max(Q⁻(s, f⁻(s, a)), Q⁻(s, s′))</pre>
 *
 * <p>Two other rules bootstrap through the critic. With s* whichever of f⁻(s, a) and s′ has the
 * higher pair value, {@code backup=critic} makes Y(s, a) = r + γV(s*). {@code backup=cautious}
 * makes Y(s, s′) = r + γV(s′), and Y(s, a) the smaller of those two.
 */
public final class I2q implements Learner {
  private static final String PAIR = "pair";
  private static final String CAUTIOUS = "cautious";
  private static final Option<String> BACKUP =
      Option.choice(
          "backup",
          List.of(PAIR, "critic", CAUTIOUS),
          "What the critic's target bootstraps from: the pair value, the critic at the better next state, or the smaller of that and the real backup.");

  static final class Rule implements Runnable {
    private final Kit kit;
    private final Batch batch;
    private final Actor actor;
    private final Critic critic;
    private final Critic pairValue;
    private final Net targetPairValue;
    private final ForwardModel model;
    private final boolean cautious;

    /** Absent under the first rule, which has no target critic. */
    private final @Nullable NextValue nextValue;

    private final float[] betterStates;

    private final float[] realPairs;
    private final float[] idealPairs;
    private final float[] nextActions;
    private final float[] nextStateActions;
    private final float[] realValues;
    private final float[] targets;

    Rule(Kit kit, Batch batch, Actor actor) {
      this.kit = kit;
      this.batch = batch;
      this.actor = actor;
      critic = Critic.ofActions(kit, batch);
      pairValue = new Critic(kit, "pair", "mean_pair_q", 2 * batch.stateSize);
      targetPairValue = kit.targetOf(pairValue.net());
      model = new ForwardModel(kit, batch);
      cautious = kit.get(BACKUP).equals(CAUTIOUS);
      nextValue = kit.get(BACKUP).equals(PAIR) ? null : new NextValue(kit, batch, actor, critic, 1);
      betterStates = new float[batch.states.length];
      realPairs = new float[2 * batch.states.length];
      idealPairs = new float[realPairs.length];
      nextActions = new float[batch.rows * batch.actionSize];
      nextStateActions = new float[batch.stateActions.length];
      realValues = new float[batch.rows];
      targets = new float[batch.rows];
    }

    @Override
    public void run() {
      pair(batch.states, batch.nextStates, realPairs);
      model.fit(pairValue, realPairs);
      pairValue.fit(realPairs, pairTargets(), 1);
      critic.fit(batch.stateActions, criticTargets(realPairs), kit.get(Settings.CRITIC_STEPS));
      actor.improve(batch, critic);
      kit.moveTargets();
    }

    private float[] pairTargets() {
      if (cautious && nextValue != null) {
        return backups(nextValue, batch.nextStates);
      }
      actor.actAsTarget(batch.nextStates, batch.rows, nextActions);
      Floats.join(
          batch.nextStates,
          batch.stateSize,
          nextActions,
          batch.actionSize,
          batch.rows,
          nextStateActions);
      idealValues(batch.nextStates, nextStateActions, targets);
      batch.backUp(targets);
      return targets;
    }

    private float[] criticTargets(float[] pairs) {
      idealValues(batch.states, batch.stateActions, targets);
      targetPairValue.predict(pairs, batch.rows, realValues);
      if (nextValue != null) {
        return targetsThroughCritic(nextValue, pairs);
      }
      for (int row = 0; row < batch.rows; row++) {
        targets[row] = Math.max(targets[row], realValues[row]);
      }
      return targets;
    }

    /** Needs the ideal pairs, their values in {@code targets}, and the real pairs' values. */
    private float[] targetsThroughCritic(NextValue value, float[] pairs) {
      int size = batch.stateSize;
      for (int row = 0; row < batch.rows; row++) {
        float[] better = targets[row] > realValues[row] ? idealPairs : pairs;
        System.arraycopy(better, (2 * row + 1) * size, betterStates, row * size, size);
      }
      System.arraycopy(backups(value, betterStates), 0, targets, 0, batch.rows);
      if (cautious) {
        float[] real = backups(value, batch.nextStates);
        for (int row = 0; row < batch.rows; row++) {
          targets[row] = Math.min(targets[row], real[row]);
        }
      }
      return targets;
    }

    private float[] backups(NextValue value, float[] nextStates) {
      float[] values = value.of(nextStates);
      batch.backUp(values);
      return values;
    }

    /** Q⁻(s, f⁻(s, a)). */
    private void idealValues(float[] states, float[] stateActions, float[] values) {
      pair(states, model.predictAsTarget(states, stateActions), idealPairs);
      targetPairValue.predict(idealPairs, batch.rows, values);
    }

    private void pair(float[] states, float[] nextStates, float[] pairs) {
      Floats.join(states, batch.stateSize, nextStates, batch.stateSize, batch.rows, pairs);
    }
  }

  @Override
  public String name() {
    return "i2q";
  }

  @Override
  public String summary() {
    return "Ideal independent Q-learning: learn a model of the best reachable next state.";
  }

  @Override
  public List<Option<?>> options(String task) {
    return Settings.with(
        Settings.COMMON,
        ForwardModel.LAMBDA,
        ForwardModel.MAX_INCREMENT.withDefault(task.equals("dg-v1") ? 0.1 : 0),
        BACKUP);
  }

  @Override
  public Agent create(AgentContext context) {
    return new ReplayAgent(context, Rule::new);
  }
}
