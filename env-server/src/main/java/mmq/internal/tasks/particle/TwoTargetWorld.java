package mmq.internal.tasks.particle;

import java.util.List;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;

/** Two agents, with target A towards the upper right and target B towards the lower left. */
abstract class TwoTargetWorld extends TargetWorld {
  /** From 0.3 on, no agent can be inside both zones at once. */
  static final Option<Double> TARGET_MIN =
      Option.real("target-min", 0.4, 0.3, 1.5, "The smallest size of a target's coordinates.");

  static final Option<Double> TARGET_MAX =
      Option.real("target-max", 0.8, 0.3, 1.5, "The largest size of a target's coordinates.");

  final Particle a = targets[0];
  final Particle b = targets[1];

  private final double min;
  private final double max;

  TwoTargetWorld(Options options) {
    super(List.of(Body.AGENT, Body.AGENT), 2);
    min = options.get(TARGET_MIN);
    max = options.get(TARGET_MAX);
    if (min > max) {
      throw new InputException("target-min (" + min + ") is above target-max (" + max + ")");
    }
  }

  @Override
  final void scatterTargets(Rng rng) {
    a.scatter(rng, min, max);
    b.scatter(rng, -max, -min);
  }
}
