package mmq.internal.learners;

import mmq.core.Rng;

/** Epsilon-greedy with Gaussian noise, on actions scaled to [-1, 1]. */
record Exploration(double epsilon, double sigma) {
  static Exploration of(Parts parts) {
    return new Exploration(parts.get(Settings.EPSILON), parts.get(Settings.ACTION_NOISE));
  }

  static void uniform(float[] actions, int from, int to, Rng rng) {
    for (int i = from; i < to; i++) {
      actions[i] = (float) rng.uniform(-1, 1);
    }
  }

  /** Disturbs each action, and replaces the first {@code warmingUp} whatever they were. */
  void apply(float[] actions, int actionSize, int warmingUp, Rng rng) {
    for (int at = 0; at < actions.length; at += actionSize) {
      if (at < warmingUp * actionSize || rng.nextDouble() < epsilon) {
        uniform(actions, at, at + actionSize, rng);
      } else {
        for (int i = at; i < at + actionSize; i++) {
          actions[i] = (float) Math.max(-1, Math.min(1, actions[i] + sigma * rng.gaussian()));
        }
      }
    }
  }
}
