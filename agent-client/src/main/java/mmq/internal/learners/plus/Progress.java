package mmq.internal.learners.plus;

import mmq.learn.Kit;
import mmq.learn.Settings;

/**
 * Where a run stands in its budget. Raising the budget moves it back, so that learning speeds up
 * again. An unknown budget is taken to be the usual one, beyond which the last values hold.
 */
final class Progress {
  private static final long USUAL_BUDGET = 100_000;

  private final Kit kit;
  private final long warmup;
  private final long budget;

  Progress(Kit kit, long budget) {
    this.kit = kit;
    this.budget = budget > 0 ? budget : USUAL_BUDGET;
    warmup = kit.get(Settings.WARMUP);
  }

  /** Falls evenly from 1 after the warm-up to {@code last} at the end. */
  double fallingTo(double last) {
    return 1 - (1 - last) * at(kit.steps());
  }

  /** Falls evenly from 1 after the warm-up to 0 at the end of the early share. */
  double earlyAt(long steps) {
    double share = kit.get(MmqPlus.EARLY);
    return at(steps) < share ? 1 - at(steps) / share : 0;
  }

  private double at(long steps) {
    return Math.max(0, Math.min(1, (double) (steps - warmup) / Math.max(1, budget - warmup)));
  }
}
