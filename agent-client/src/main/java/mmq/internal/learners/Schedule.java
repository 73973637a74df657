package mmq.internal.learners;

/** When to explore and to update. It counts transitions, so the number of lanes does not matter. */
record Schedule(long warmup, long updateEvery, int updateRounds) {
  static Schedule of(Parts parts) {
    return new Schedule(
        parts.get(Settings.WARMUP),
        parts.get(Settings.UPDATE_EVERY),
        parts.get(Settings.UPDATE_ROUNDS));
  }

  /** How many of the {@code lanes} transitions that follow {@code steps} are in the warm-up. */
  int warmingUp(long steps, int lanes) {
    return (int) Math.max(0, Math.min(lanes, warmup - steps));
  }

  /** The update rounds due in all by the time of {@code steps} transitions. */
  long roundsBy(long steps) {
    return Math.max(0, steps - warmup) / updateEvery * updateRounds;
  }
}
