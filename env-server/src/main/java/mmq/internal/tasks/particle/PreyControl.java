package mmq.internal.tasks.particle;

import java.util.List;
import mmq.core.Option;
import mmq.core.Rng;

/** Chooses the actions of one lane's prey. */
interface PreyControl {
  String EXTERNAL = "external";

  Option<String> PREY =
      Option.choice(
          "prey",
          List.of("trained", "random", "still", EXTERNAL, "weak"),
          "What moves the prey. A weak prey is as easy to catch as the paper's. An external prey is the last seat, with a reward of its own.");

  /** The prey's action, valid until the next call. */
  double[] act(double[] observation, double[][] seatActions, Rng rng);

  /** Whether {@link #act} takes no more than a few microseconds. */
  default boolean isQuick() {
    return true;
  }

  static PreyControl of(String kind, int predators) {
    double[] action = new double[Particles.ACTION_SIZE];
    return switch (kind) {
      case "trained" -> TrainedPrey.against(predators);
      case "weak" -> TrainedPrey.weakAgainst(predators);
      case "random" ->
          (observation, seatActions, rng) -> {
            for (int i = 0; i < action.length; i++) {
              action[i] = rng.uniform(-1, 1);
            }
            return action;
          };
      case "still" -> (observation, seatActions, rng) -> action;
      case EXTERNAL -> (observation, seatActions, rng) -> seatActions[predators];
      default -> throw new IllegalArgumentException(kind);
    };
  }
}
