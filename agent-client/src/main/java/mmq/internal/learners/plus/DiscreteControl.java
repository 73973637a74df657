package mmq.internal.learners.plus;

import mmq.agent.Turn;
import mmq.core.Rng;
import mmq.internal.learners.parts.Choices;
import mmq.learn.Floats;
import mmq.learn.Kit;
import mmq.learn.Losses;
import mmq.learn.Metric;
import mmq.learn.Net;
import mmq.learn.Settings;

/**
 * A softmax actor, and a critic that values every choice in one pass: Q(s, a) is the state's output
 * plus, for each group, how far the choice's output lies above the mean of the allowed ones.
 *
 * <p>The critic is also told the last reward. For a seat that sees little, such as one that only
 * speaks, this explains most of what would otherwise be noise.
 */
final class DiscreteControl implements Control {
  private static final double TEMPERATURE = 0.1;

  /**
   * The weight of the old scores. It averages out the critic's noise, which the others would feel.
   */
  private static final double INERTIA = 0.97;

  private final Kit kit;
  private final Choices choices;
  private final int size;
  private final int rows;
  private final int stateSize;
  private final Net actor;
  private final Net critic;
  private final Net targetActor;
  private final Net targetCritic;
  private final float[] inputs;
  private final float[] scores;
  private final double[] chances;
  private final double[] wanted;
  private final double[] logs;

  /** For each row, one output for each choice and then the state's. */
  private final float[] outputs;

  private final float[] advantages;
  private final float[] values;
  private final float[] valueGradients;
  private final float[] gradients;
  private final Metric actorLosses;
  private final Metric criticLosses;

  DiscreteControl(Kit kit, String prefix, int stateSize, Choices choices) {
    this.kit = kit;
    this.choices = choices;
    this.stateSize = stateSize;
    size = choices.size();
    rows = kit.get(Settings.BATCH);
    actor = kit.network(prefix + "actor", stateSize, size);
    targetActor = kit.targetOf(actor);
    critic = kit.network(prefix + "critic", stateSize + 1, size + 1);
    targetCritic = kit.targetOf(critic);
    inputs = new float[rows * (stateSize + 1)];
    scores = new float[rows * size];
    chances = new double[scores.length];
    wanted = new double[scores.length];
    logs = new double[scores.length];
    advantages = new float[scores.length];
    outputs = new float[rows * (size + 1)];
    gradients = new float[outputs.length];
    values = new float[rows];
    valueGradients = new float[rows];
    actorLosses = kit.metric(prefix + "actor_loss");
    criticLosses = kit.metric(prefix + "critic_loss");
  }

  @Override
  public float[] act(Turn turn, boolean[] allowed, double strength) {
    float[] actions = new float[turn.rows() * size];
    actor.predict(turn.observations(), turn.rows(), actions);
    Rng rng = kit.rng();
    long warmingUp = kit.get(Settings.WARMUP) - kit.steps();
    for (int row = 0; turn.training() && row < turn.rows(); row++) {
      boolean uniform = row < warmingUp || rng.nextDouble() < strength * kit.get(Settings.EPSILON);
      for (int i = row * size; i < (row + 1) * size; i++) {
        actions[i] = (uniform ? 0 : actions[i]) + Choices.gumbel(rng);
      }
    }
    return choices.pickBest(actions, allowed, turn.rows());
  }

  @Override
  public float[] nextValues(Sample sample, double strength) {
    targetActor.predict(sample.nextStates, rows, scores);
    Floats.join(sample.nextStates, stateSize, sample.nextCues, 1, rows, inputs);
    targetCritic.predict(inputs, rows, outputs);
    centre(sample.nextAllowed);
    return valuesOf(choices.pickBest(scores, sample.nextAllowed, rows));
  }

  @Override
  public void improve(Sample sample, float[] targets, double hysteresis, double strength) {
    Floats.join(sample.states, stateSize, sample.cues, 1, rows, inputs);
    critic.forward(inputs, rows, outputs);
    centre(sample.allowed);
    double loss = Losses.hysteretic(valuesOf(sample.actions), targets, hysteresis, valueGradients);
    choices.forEachGroup(
        rows,
        (row, from, to) -> {
          float share = share(sample.allowed, from, to);
          for (int i = from; i < to; i++) {
            gradients[i + row] =
                sample.allowed[i] ? valueGradients[row] * (sample.actions[i] - share) : 0;
          }
          gradients[row * (size + 1) + size] = valueGradients[row];
        });
    critic.descend(loss, gradients);
    criticLosses.add(loss);
    improveActor(sample);
  }

  /**
   * One step of cross-entropy towards the target actor's scores, moved a little towards the
   * advantages. Unlike a policy gradient, this does not vanish for a choice that the actor has
   * given up.
   */
  private void improveActor(Sample sample) {
    double squares = 0;
    for (float advantage : advantages) {
      squares += advantage * advantage;
    }
    double factor = squares > 0 ? Math.sqrt(advantages.length / squares) / TEMPERATURE : 0;
    targetActor.predict(sample.states, rows, scores);
    for (int i = 0; i < scores.length; i++) {
      scores[i] = (float) (INERTIA * scores[i] + (1 - INERTIA) * factor * advantages[i]);
    }
    choices.softmax(scores, sample.allowed, rows, wanted, logs);
    actor.forward(sample.states, rows, scores);
    choices.softmax(scores, sample.allowed, rows, chances, logs);
    double loss = 0;
    for (int i = 0; i < scores.length; i++) {
      loss -= wanted[i] * logs[i] / rows;
      gradients[i] = (float) ((chances[i] - wanted[i]) / rows);
    }
    actor.descend(loss, gradients);
    actorLosses.add(loss);
  }

  /** Turns the critic's outputs into advantages, which are 0 for a barred choice. */
  private void centre(boolean[] allowed) {
    choices.forEachGroup(
        rows,
        (row, from, to) -> {
          float sum = 0;
          for (int i = from; i < to; i++) {
            sum += allowed[i] ? outputs[i + row] : 0;
          }
          float mean = sum * share(allowed, from, to);
          for (int i = from; i < to; i++) {
            advantages[i] = allowed[i] ? outputs[i + row] - mean : 0;
          }
        });
  }

  private float[] valuesOf(float[] actions) {
    for (int row = 0; row < rows; row++) {
      values[row] = outputs[row * (size + 1) + size];
      for (int i = row * size; i < (row + 1) * size; i++) {
        values[row] += actions[i] * advantages[i];
      }
    }
    return values;
  }

  /** One over the number of allowed choices. */
  private static float share(boolean[] allowed, int from, int to) {
    int count = 0;
    for (int i = from; i < to; i++) {
      count += allowed[i] ? 1 : 0;
    }
    return 1f / Math.max(1, count);
  }
}
