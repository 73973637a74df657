package mmq.internal.learners.ppo;

import mmq.agent.AgentContext;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Rng;
import mmq.internal.learners.parts.Choices;
import mmq.internal.learners.parts.TransitionLog;
import mmq.learn.ActionScale;
import mmq.learn.KitAgent;
import mmq.learn.Metric;
import mmq.learn.Net;
import mmq.learn.Scaler;
import mmq.learn.Settings;
import mmq.net.Network;
import org.jspecify.annotations.Nullable;

/** The classic variant of {@link Ippo}: gathers a rollout, and hands it to {@link PpoUpdate}. */
final class ClassicPpo extends KitAgent {
  /** A rollout ends with a whole tick, so it may run over by as many steps as there are lanes. */
  private static final int OVERRUN = 1 << 14;

  private final int actionSize;
  private final Scaler scaler;
  private final Net actor;
  private final PpoPolicy policy;
  private final TransitionLog rollout;
  private final PpoUpdate update;
  private final Metric updateMillis;
  private final @Nullable Rng evaluationRng;

  /** The last tick as the policy had it: scaled, and not clipped. */
  private float[] states = {};

  private float[] actions = {};

  ClassicPpo(AgentContext context) {
    super(context);
    int stateSize = context.spaces().observation().size();
    actionSize = context.spaces().action().size();
    scaler = new Scaler(kit, "observation", stateSize);
    actor = kit.network("actor", stateSize, actionSize);
    makeNeutral(actor.network());
    policy =
        context.choices().isEmpty()
            ? new GaussianPolicy(kit, new ActionScale(context.spaces().action()))
            : new SoftmaxPolicy(new Choices(context.choices()));
    int capacity = kit.get(ModernPpo.ROLLOUT) + OVERRUN;
    rollout =
        new TransitionLog(kit, "rollout", stateSize, actionSize, /* masked= */ true, capacity);
    update = new PpoUpdate(kit, actor, policy, stateSize, actionSize);
    updateMillis = kit.metric("update_ms");
    evaluationRng =
        kit.get(Settings.EVALUATION_ACTIONS).equals("sampled") ? kit.evaluationRng() : null;
  }

  @Override
  protected float[] choose(Turn turn, boolean[] allowed) {
    if (turn.training()) {
      scaler.include(turn.observations());
    }
    states = scaled(turn.observations());
    actions = new float[turn.rows() * actionSize];
    actor.predict(states, turn.rows(), actions);
    policy.choose(actions, allowed, turn.rows(), turn.training() ? kit.rng() : evaluationRng);
    return policy.toPlay(actions);
  }

  @Override
  public void learn(Transitions step, boolean[] allowed, boolean[] nextAllowed) {
    kit.count(step.rows());
    float[] next = scaled(step.nextObservations());
    rollout.add(
        new Transitions(
            step.lanes(),
            states,
            actions,
            step.rewards(),
            next,
            step.terminated(),
            step.truncated()),
        allowed,
        nextAllowed);
    if (!isQuickFor(0)) {
      long start = System.nanoTime();
      update.run(rollout);
      rollout.clear();
      updateMillis.add((System.nanoTime() - start) / 1e6);
    }
  }

  @Override
  public boolean isQuickFor(int rows) {
    return rollout.end() - rollout.start() + rows < kit.get(ModernPpo.ROLLOUT);
  }

  /**
   * An untrained policy that leans one way may never see the other, so it starts near the middle.
   */
  private static void makeNeutral(Network network) {
    float[] parameters = network.parameters();
    int lastLayer = network.layers().weightOffset(network.layers().count() - 1);
    for (int i = lastLayer; i < parameters.length; i++) {
      parameters[i] *= 0.01f;
    }
    network.setParameters(parameters);
  }

  private float[] scaled(float[] observations) {
    return scaler.scale(observations, new float[observations.length]);
  }
}
