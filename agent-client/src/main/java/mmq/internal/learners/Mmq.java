package mmq.internal.learners;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Option;
import mmq.learn.Actor;
import mmq.learn.Batch;
import mmq.learn.Candidates;
import mmq.learn.Critic;
import mmq.learn.Kit;
import mmq.learn.Metric;
import mmq.learn.NextValue;
import mmq.learn.ReplayAgent;
import mmq.learn.Settings;

/**
 * MaxMax Q-learning, Algorithm 1 of the paper. The critic's target is
 *
 * <pre>Y(s, a) = max(r + γV(s′), max over candidates ŝ′ of R(ŝ′) + γV(ŝ′))</pre>
 *
 * <p>The candidates stand for what the other seats might have done, so the maximum values an action
 * as if they had done their best.
 */
public final class Mmq implements Learner {
  /** The update round. */
  public static final class Rule implements Runnable {
    private final Kit kit;
    private final Batch batch;
    private final Actor actor;
    private final Critic critic;
    private final NextValue nextValue;
    private final Candidates candidates;
    private final Metric candidateWins;
    private final int perRow;
    private final float[] targets;

    Rule(Kit kit, Batch batch, Actor actor) {
      this.kit = kit;
      this.batch = batch;
      this.actor = actor;
      perRow = Candidates.perRow(kit, batch);
      critic = Critic.ofActions(kit, batch);
      nextValue = new NextValue(kit, batch, actor, critic, perRow + 1);
      candidates = new Candidates(kit, batch);
      candidateWins = kit.metric("candidate_wins");
      targets = new float[batch.rows];
    }

    @Override
    public void run() {
      candidates.fit();
      float[] nextStates = candidates.draw();
      critic.fit(batch.stateActions, targets(nextStates), kit.get(Settings.CRITIC_STEPS));
      actor.improve(batch, critic);
      kit.moveTargets();
    }

    /** Y(s, a) for each row. Candidates of a terminated row count as terminated too. */
    public float[] targets(float[] nextStates) {
      int realAt = perRow * batch.rows;
      float[] rewards = candidates.rewardsOf(nextStates);
      float[] values = nextValue.of(nextStates);
      for (int row = 0; row < batch.rows; row++) {
        float real = batch.backup(row, batch.rewards[row], values[realAt + row]);
        float best = real;
        for (int candidate = row * perRow; candidate < (row + 1) * perRow; candidate++) {
          best = Math.max(best, batch.backup(row, rewards[candidate], values[candidate]));
        }
        targets[row] = best;
        candidateWins.add(best > real ? 1 : 0);
      }
      return targets;
    }
  }

  @Override
  public String name() {
    return "mmq";
  }

  @Override
  public String summary() {
    return "MaxMax Q-learning: back up the best of several plausible next states.";
  }

  @Override
  public List<Option<?>> options(String task) {
    return Settings.ofMmq(task);
  }

  @Override
  public Agent create(AgentContext context) {
    return new ReplayAgent(context, Rule::new);
  }
}
