package mmq.learn;

/**
 * When to update, by the options {@code warmup}, {@code update-every} and {@code update-rounds}. It
 * counts transitions, so the number of lanes does not matter.
 */
public final class Schedule {
  private final Kit kit;
  private final long warmup;
  private final long updateEvery;
  private final int updateRounds;

  public Schedule(Kit kit) {
    this.kit = kit;
    warmup = kit.get(Settings.WARMUP);
    updateEvery = kit.get(Settings.UPDATE_EVERY);
    updateRounds = kit.get(Settings.UPDATE_ROUNDS);
  }

  /** Counts some transitions, and gives the number of update rounds that they make due. */
  public long advance(int transitions) {
    long due = dueAfter(transitions);
    kit.count(transitions);
    return due;
  }

  /** What {@link #advance} would give. */
  public long dueAfter(int transitions) {
    return roundsBy(kit.steps() + transitions) - roundsBy(kit.steps());
  }

  private long roundsBy(long steps) {
    return Math.max(0, steps - warmup) / updateEvery * updateRounds;
  }
}
