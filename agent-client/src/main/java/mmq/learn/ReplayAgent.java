package mmq.learn;

import mmq.agent.AgentContext;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Box;

/**
 * The agent of the paper's learners: it explores, remembers, and runs an update round on schedule.
 * Its learner must declare {@link Settings#COMMON}.
 */
public final class ReplayAgent extends KitAgent {
  /** What sets one learner apart from the others. */
  public interface RuleFactory {
    /** Builds the update round, which is run each time that {@code batch} has been filled anew. */
    Runnable create(Kit kit, Batch batch, Actor actor);
  }

  final Batch batch;
  final Runnable rule;
  private final Replay replay;
  private final Schedule schedule;
  private final Explorer explorer;
  private final Hazards hazards;
  private final Metric updateMillis;

  public ReplayAgent(AgentContext context, RuleFactory rules) {
    super(context);
    Box stateSpace = context.spaces().observation();
    ActionScale scale = new ActionScale(context.spaces().action());
    batch = new Batch(kit, stateSpace, scale.size());
    replay = new Replay(kit, "replay", stateSpace.size(), scale);
    schedule = new Schedule(kit);
    Actor actor = new Actor(kit, "actor", stateSpace.size(), scale.size(), /* saturationCost= */ 0);
    explorer = new Explorer(kit, actor, scale);
    hazards = new Hazards(context);
    rule = rules.create(kit, batch, actor);
    updateMillis = kit.metric("update_ms");
  }

  @Override
  protected float[] choose(Turn turn, boolean[] allowed) {
    return explorer.act(turn, 1);
  }

  @Override
  public void learn(Transitions transitions, boolean[] allowed, boolean[] nextAllowed) {
    hazards.inspect(transitions);
    replay.add(transitions);
    for (long due = schedule.advance(transitions.rows()); due > 0; due--) {
      long start = System.nanoTime();
      replay.draw(batch);
      kit.send(batch.states, batch.stateActions, batch.nextStates, batch.rewards);
      rule.run();
      kit.await();
      updateMillis.add((System.nanoTime() - start) / 1e6);
    }
  }

  @Override
  public boolean isQuickFor(int rows) {
    return schedule.dueAfter(rows) == 0;
  }
}
