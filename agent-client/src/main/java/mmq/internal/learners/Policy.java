package mmq.internal.learners;

import mmq.agent.Turn;

/**
 * How an actor plays. In evaluation its action stands. In training the action is uniform during the
 * warm-up and with chance epsilon after it, and otherwise gets Gaussian noise.
 */
final class Policy {
  private final Parts parts;
  private final Actor actor;
  private final ActionScale scale;
  private final Schedule schedule;
  private final double epsilon;
  private final double sigma;

  Policy(Parts parts, Actor actor, ActionScale scale) {
    this.parts = parts;
    this.actor = actor;
    this.scale = scale;
    schedule = Schedule.of(parts);
    epsilon = parts.get(Settings.EPSILON);
    sigma = parts.get(Settings.ACTION_NOISE);
  }

  Actor actor() {
    return actor;
  }

  float[] act(Turn turn) {
    float[] actions = new float[turn.rows() * scale.size()];
    int warmingUp = turn.training() ? schedule.warmingUp(parts.steps, turn.rows()) : 0;
    if (warmingUp < turn.rows()) {
      actor.act(turn.observations(), turn.rows(), actions);
    }
    if (turn.training()) {
      for (int row = 0; row < turn.rows(); row++) {
        explore(actions, row, row < warmingUp || parts.rng.nextDouble() < epsilon);
      }
    }
    return scale.toBox(actions);
  }

  private void explore(float[] actions, int row, boolean uniform) {
    for (int i = row * scale.size(); i < (row + 1) * scale.size(); i++) {
      actions[i] =
          (float) (uniform ? parts.rng.uniform(-1, 1) : actions[i] + sigma * parts.rng.gaussian());
    }
  }
}
