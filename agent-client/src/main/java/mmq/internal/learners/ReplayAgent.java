package mmq.internal.learners;

import java.util.Map;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Snapshot;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Box;

/** The agent of every learner with an actor: it explores, remembers and runs an update rule. */
final class ReplayAgent implements Agent, QuickAgent {
  final Parts parts;
  final Batch batch;
  final UpdateRule rule;

  private final Replay replay;
  private final Schedule schedule;
  private final Policy policy;
  private final Metrics.Mean updateMillis;

  ReplayAgent(AgentContext context, UpdateRule.Factory rules) {
    Box stateSpace = context.spaces().observation();
    ActionScale scale = new ActionScale(context.spaces().action());
    parts = new Parts(context.options(), context.backend(), context.seed());
    batch = new Batch(parts, stateSpace.size(), scale.size());
    replay = new Replay(parts, stateSpace.size(), scale);
    schedule = Schedule.of(parts);
    Actor actor =
        new Actor(parts, "actor", stateSpace.size(), scale.size(), /* saturationCost= */ 0);
    policy = new Policy(parts, actor, scale);
    rule = rules.create(parts, batch, actor, stateSpace);
    updateMillis = parts.metrics.mean("update_ms");
  }

  @Override
  public float[] act(Turn turn) {
    if (!turn.training() && turn.episodeStep() == 0) {
      parts.checkWeights(); // No return is reported for an agent that has diverged.
    }
    return policy.act(turn);
  }

  @Override
  public void learn(Transitions transitions) {
    replay.add(transitions);
    long done = schedule.roundsBy(parts.steps);
    parts.steps += transitions.rows();
    for (long round = done; round < schedule.roundsBy(parts.steps); round++) {
      long start = System.nanoTime();
      replay.draw(parts.rng, batch);
      rule.update();
      updateMillis.add((System.nanoTime() - start) / 1e6);
    }
  }

  @Override
  public boolean isQuickFor(int rows) {
    return schedule.roundsBy(parts.steps + rows) == schedule.roundsBy(parts.steps);
  }

  @Override
  public Map<String, Double> takeMetrics() {
    return parts.metrics.take();
  }

  @Override
  public void save(Snapshot snapshot) {
    parts.save(snapshot);
    replay.save(snapshot);
  }

  @Override
  public void restore(Snapshot snapshot) {
    parts.restore(snapshot);
    replay.restore(snapshot);
  }
}
