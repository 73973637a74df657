package example;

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

/** MMQ with a soft maximum, whose temperature follows how far the candidates beat what happened. */
public final class MellowMmq implements Learner {
  private static final Option<Double> SOFTNESS =
      Option.real("softness", 0.3, 0, 100, "Temperature, in units of the candidates' usual lead.");

  @Override
  public String name() {
    return "mellow-mmq";
  }

  @Override
  public String summary() {
    return "MMQ that backs up a soft maximum of its candidates.";
  }

  @Override
  public List<Option<?>> options(String task) {
    return Settings.with(Settings.ofMmq(task), SOFTNESS);
  }

  @Override
  public Agent create(AgentContext context) {
    return new ReplayAgent(context, MellowMmq::round);
  }

  private static Runnable round(Kit kit, Batch batch, Actor actor) {
    int perRow = Candidates.perRow(kit, batch);
    Critic critic = Critic.ofActions(kit, batch);
    NextValue nextValue = new NextValue(kit, batch, actor, critic, perRow + 1);
    Candidates candidates = new Candidates(kit, batch);
    double[] usualLead = kit.numbers("usual_lead", 1); // Made by the kit, so it is checkpointed.
    Metric temperatures = kit.metric("temperature");
    float[] targets = new float[batch.rows];
    return () -> {
      candidates.fit();
      float[] states = candidates.draw();
      float[] rewards = candidates.rewardsOf(states);
      float[] values = nextValue.of(states);
      double temperature = 1e-6 + kit.get(SOFTNESS) * usualLead[0];
      for (int row = 0; row < batch.rows; row++) {
        float real = batch.backup(row, batch.rewards[row], values[perRow * batch.rows + row]);
        float best = real;
        for (int i = row * perRow; i < (row + 1) * perRow; i++) {
          values[i] = batch.backup(row, rewards[i], values[i]);
          best = Math.max(best, values[i]);
        }
        double sum = StrictMath.exp((real - best) / temperature);
        for (int i = row * perRow; i < (row + 1) * perRow; i++) {
          sum += StrictMath.exp((values[i] - best) / temperature);
        }
        targets[row] = (float) (best + temperature * StrictMath.log(sum / (perRow + 1)));
        usualLead[0] += 0.01 / batch.rows * (best - real - usualLead[0]);
      }
      temperatures.add(temperature);
      critic.fit(batch.stateActions, targets, kit.get(Settings.CRITIC_STEPS));
      actor.improve(batch, critic);
      kit.moveTargets();
    };
  }
}
