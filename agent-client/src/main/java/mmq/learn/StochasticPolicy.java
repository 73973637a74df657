package mmq.learn;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import mmq.agent.AgentContext;
import mmq.agent.Turn;
import mmq.core.Rng;
import mmq.net.Parameter;
import mmq.net.Tensor;
import org.jspecify.annotations.Nullable;

/**
 * A policy that samples its actions: in training always, and in an evaluation if the option {@code
 * evaluation-actions} says so. Discrete actions come from a softmax over the allowed choices of
 * each group. Continuous ones come from Gaussians around tanh of the outputs, whose deviations are
 * learnt and the same in every state; they are clipped only when they are played.
 */
public final class StochasticPolicy extends Policy {
  private static final float FIRST_LOG_DEVIATION = -0.5f;
  private static final float HALF_LOG_TWO_PI = 0.9189385f;
  private static final float MASKED = -1e9f;

  /**
   * Each has a column for each {@linkplain Members member}, which is 0 where that could not act.
   */
  public record Likelihood(Tensor logProbability, Tensor entropy) {}

  private final @Nullable Parameter logDeviation;
  private final @Nullable Rng evaluationRng;

  public StochasticPolicy(Kit kit, AgentContext context) {
    super(kit, context, 0);
    float[] first = new float[actionSize];
    Arrays.fill(first, FIRST_LOG_DEVIATION);
    logDeviation =
        isDiscrete() ? null : kit.parameter("policy.log_deviation", first, 1, actionSize);
    evaluationRng =
        kit.get(Settings.EVALUATION_ACTIONS).equals("sampled") ? kit.evaluationRng() : null;
  }

  /** The model's parameters, and any deviations. */
  public List<Parameter> parameters() {
    List<Parameter> all = new ArrayList<>(model().parameters());
    if (logDeviation != null) {
      all.add(logDeviation);
    }
    return all;
  }

  /** How likely the policy now is to take a batch's actions, and its entropy at those steps. */
  public Likelihood likelihood(Sequences batch) {
    Tensor outputs = model().unroll(batch.observations(), batch);
    Tensor allowed = batch.allowed();
    if (logDeviation == null) {
      Tensor logs = logSoftmax(outputs, allowed);
      return new Likelihood(
          members.sums(logs.times(batch.actions())),
          members.sums(logs.exp().times(logs).times(allowed)).times(-1));
    }
    Tensor logs = logDeviation.tensor();
    Tensor z = batch.actions().minus(outputs.tanh()).times(logs.times(-1).exp());
    Tensor logScale = logs.plus(HALF_LOG_TWO_PI);
    return new Likelihood(
        members.sums(z.square().times(-0.5f).minus(logScale).times(allowed)),
        members.sums(logScale.plus(0.5f).times(allowed)));
  }

  @Override
  protected void choose(
      Tensor outputs, Turn turn, boolean[] allowed, float[] actions, float[] logProbabilities) {
    Rng rng = turn.training() ? kit.rng() : evaluationRng;
    if (isDiscrete()) {
      chooseDiscrete(outputs, allowed, rng, actions, logProbabilities);
    } else {
      chooseContinuous(outputs, allowed, rng, actions, logProbabilities);
    }
  }

  private void chooseDiscrete(
      Tensor outputs,
      boolean[] allowed,
      @Nullable Rng rng,
      float[] actions,
      float[] logProbabilities) {
    Tensor logs = logSoftmax(outputs, mask(allowed));
    // Each row's probabilities and then their logarithms, in one copy from the device.
    float[] table = finite(logs.exp().concat(logs));
    for (int row = 0; row < outputs.rows(); row++) {
      int from = 2 * row * actionSize;
      for (int group = 0; group + 1 < bounds.length; group++) {
        int choice =
            rng == null
                ? best(table, from + actionSize, allowed, row, group)
                : draw(table, from, allowed, row, group, rng);
        if (choice >= 0) {
          actions[row * actionSize + choice] = 1;
          logProbabilities[row] += table[from + actionSize + choice];
        }
      }
    }
  }

  private int draw(
      float[] probabilities, int from, boolean[] allowed, int row, int group, Rng rng) {
    double left = rng.nextDouble();
    int choice = -1;
    for (int i = bounds[group]; i < bounds[group + 1] && left >= 0; i++) {
      if (allowed[row * actionSize + i] && probabilities[from + i] > 0) {
        choice = i;
        left -= probabilities[from + i];
      }
    }
    return choice;
  }

  private void chooseContinuous(
      Tensor outputs,
      boolean[] allowed,
      @Nullable Rng rng,
      float[] actions,
      float[] logProbabilities) {
    System.arraycopy(finite(outputs.tanh()), 0, actions, 0, actions.length);
    if (rng == null) {
      return;
    }
    Tensor logs = Objects.requireNonNull(logDeviation).tensor();
    float[] deviations = finite(logs.exp().concat(logs));
    for (int row = 0; row < outputs.rows(); row++) {
      for (int i = 0, at = row * actionSize; i < actionSize; i++, at++) {
        float z = (float) rng.gaussian();
        actions[at] += deviations[i] * z;
        if (allowed[at]) {
          logProbabilities[row] -= 0.5f * z * z + deviations[actionSize + i] + HALF_LOG_TWO_PI;
        }
      }
    }
  }

  private Tensor logSoftmax(Tensor outputs, Tensor allowed) {
    Tensor scores = outputs.plus(allowed.plus(-1).times(-MASKED));
    Tensor logs = scores.sliceColumns(0, bounds[1]).logSoftmax();
    for (int group = 1; group + 1 < bounds.length; group++) {
      logs = logs.concat(scores.sliceColumns(bounds[group], bounds[group + 1]).logSoftmax());
    }
    return logs;
  }
}
