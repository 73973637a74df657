package mmq.learn;

import java.util.Arrays;
import java.util.Map;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Snapshot;
import mmq.agent.Transitions;
import mmq.agent.Turn;

/**
 * An agent whose state is all in its {@link #kit}, so that it has only to act and to learn. Saving,
 * restoring and metrics are done for it, and it is never scored once it has diverged.
 */
public abstract class KitAgent implements Agent {
  protected final Kit kit;
  private final int actionSize;

  protected KitAgent(AgentContext context) {
    kit = new Kit(context);
    actionSize = context.spaces().action().size();
  }

  /** As {@link Agent#act(Turn, boolean[])}. */
  protected abstract float[] choose(Turn turn, boolean[] allowed);

  /** Counts the transitions with {@link Kit#count} or a {@link Schedule}, and learns from them. */
  @Override
  public abstract void learn(Transitions transitions, boolean[] allowed, boolean[] nextAllowed);

  @Override
  public final float[] act(Turn turn, boolean[] allowed) {
    if (!turn.training() && turn.episodeStep() == 0) {
      kit.checkWeights();
    }
    return choose(turn, allowed);
  }

  @Override
  public final float[] act(Turn turn) {
    return act(turn, everything(turn.rows()));
  }

  @Override
  public final void learn(Transitions transitions) {
    boolean[] allowed = everything(transitions.rows());
    learn(transitions, allowed, allowed);
  }

  @Override
  public final Map<String, Double> takeMetrics() {
    return kit.takeMetrics();
  }

  @Override
  public final void save(Snapshot snapshot) {
    kit.save(snapshot);
  }

  @Override
  public final void restore(Snapshot snapshot) {
    kit.restore(snapshot);
  }

  @Override
  public final void startFrom(Snapshot snapshot) {
    kit.startFrom(snapshot);
  }

  private boolean[] everything(int rows) {
    boolean[] allowed = new boolean[rows * actionSize];
    Arrays.fill(allowed, true);
    return allowed;
  }
}
