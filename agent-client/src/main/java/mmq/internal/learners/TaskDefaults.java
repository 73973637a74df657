package mmq.internal.learners;

/** Every default that depends on the task. */
record TaskDefaults(double mmqRewardShift, String mmqRewardInput, double i2qMaxIncrement) {
  static TaskDefaults of(String task) {
    return switch (task) {
      case "dg-v1" -> new TaskDefaults(2, Settings.NEXT_STATE, 0.1);
      // These tasks' rewards come already shifted.
      case "half-cheetah-v1", "ant-v1" -> new TaskDefaults(0, Settings.TRANSITION, 0);
      default -> new TaskDefaults(2, Settings.NEXT_STATE, 0);
    };
  }
}
