package mmq.internal.tasks.nuisance;

import java.util.ArrayList;
import java.util.List;
import mmq.core.Option;
import mmq.core.Options;
import mmq.task.Scenario;

/**
 * Options that give a built-in task the flaws of real problems. At their defaults they do nothing.
 */
public final class Nuisances {
  static final Option<Double> EFFORT_COST =
      Option.real("effort-cost", 0, 0, 100, "What the team pays for each seat's effort in a step.");
  public static final Option<Double> REWARD_NOISE =
      Option.real("reward-noise", 0, 0, 100, "Standard deviation of the noise in each reward.");
  static final Option<Double> REWARD_SCALE =
      Option.real("reward-scale", 1, 1e-9, 1e9, "Multiplies every reward.");
  static final Option<Integer> REWARD_EVERY =
      Option.integer("reward-every", 1, 1, 10_000, "Rewards are saved up, and paid this often.");
  static final Option<Double> STICKY_ACTIONS =
      Option.real("sticky-actions", 0, 0, 1, "Probability that a seat's last action is repeated.");
  static final Option<Double> OBSERVATION_LAG =
      Option.real("observation-lag", 0, 0, 0.99, "Share of a feature's last value that it keeps.");
  static final Option<Double> OBSERVATION_NOISE =
      Option.real(
          "observation-noise", 0, 0, 100, "Standard deviation of the noise in each feature.");
  static final Option<Integer> DISTRACTORS =
      Option.integer("distractors", 0, 0, 1000, "Further features, which mean nothing.");
  static final Option<String> ENCODING =
      Option.choice(
          "encoding",
          List.of("plain", Encoding.RESCALED, Encoding.ROTATED),
          "Whether the features are given other units, or mixed with each other.");

  public static final List<Option<?>> OPTIONS =
      List.of(
          EFFORT_COST,
          REWARD_NOISE,
          REWARD_SCALE,
          REWARD_EVERY,
          STICKY_ACTIONS,
          OBSERVATION_LAG,
          OBSERVATION_NOISE,
          DISTRACTORS,
          ENCODING);

  private Nuisances() {}

  /** A task's options, and then those of {@link #OPTIONS} that are not among them. */
  public static List<Option<?>> after(Option<?>... own) {
    List<Option<?>> all = new ArrayList<>(List.of(own));
    OPTIONS.stream().filter(option -> !all.contains(option)).forEach(all::add);
    return List.copyOf(all);
  }

  /** The scenario with the nuisances that are asked for. All its seats must be of one team. */
  public static Scenario addTo(Scenario scenario, Options options) {
    return add(scenario, options, options.get(REWARD_NOISE));
  }

  /** The same for a task that adds the rewards' noise itself. */
  public static Scenario addToNoisy(Scenario scenario, Options options) {
    return add(scenario, options, 0);
  }

  /** Whether any nuisance is asked for. */
  public static boolean areIn(Options options) {
    return !OPTIONS.stream().allMatch(option -> isOff(option, options));
  }

  static boolean isOff(Option<?> option, Options options) {
    return options.get(option).equals(option.parse(option.defaultText()));
  }

  private static Scenario add(Scenario scenario, Options options, double rewardNoise) {
    boolean isPlain =
        rewardNoise == 0
            && OPTIONS.stream()
                .allMatch(option -> option.equals(REWARD_NOISE) || isOff(option, options));
    return isPlain ? scenario : new FlawedScenario(scenario, options, rewardNoise);
  }
}
