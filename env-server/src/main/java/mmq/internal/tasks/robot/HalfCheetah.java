package mmq.internal.tasks.robot;

import java.util.List;
import java.util.Map;
import mmq.core.Option;
import mmq.core.Options;
import mmq.internal.mujoco.Simulation;
import mmq.internal.tasks.nuisance.Nuisances;
import mmq.task.Scenario;
import mmq.task.Task;

/** Gymnasium's Half-Cheetah, with its six joints shared out among the seats. */
public final class HalfCheetah implements Task, Robot {
  private static final List<String> JOINTS =
      List.of("bthigh", "bshin", "bfoot", "fthigh", "fshin", "ffoot");

  private static final Option<String> PARTITION =
      Option.choice(
              "partition",
              List.of("2x3", "4|2", "6x1"),
              "How the joints are shared out. 4+2 also means 4|2.")
          .withSpellings(Map.of("4+2", "4|2"));

  @Override
  public String name() {
    return "half-cheetah-v1";
  }

  @Override
  public String summary() {
    return "MuJoCo's Half-Cheetah: each agent drives some joints, and the team must run.";
  }

  @Override
  public List<Option<?>> options() {
    return Nuisances.after(PARTITION, Seat.OBSERVE, RobotWorld.REWARD, EPISODE_LENGTH);
  }

  @Override
  public Scenario configure(Options options) {
    return Nuisances.addTo(new RobotScenario(this, options), options);
  }

  @Override
  public String modelFile() {
    return "half_cheetah.xml";
  }

  @Override
  public List<List<String>> seats(Options options) {
    return switch (options.get(PARTITION)) {
      case "2x3" -> List.of(JOINTS.subList(0, 3), JOINTS.subList(3, 6));
      case "4|2" -> List.of(JOINTS.subList(0, 4), JOINTS.subList(4, 6));
      default -> JOINTS.stream().map(List::of).toList();
    };
  }

  @Override
  public List<List<String>> limbs() {
    return List.of(
        List.of("bfoot", "bshin"),
        List.of("bshin", "bthigh"),
        List.of("bthigh", "fthigh"),
        List.of("fthigh", "fshin"),
        List.of("fshin", "ffoot"));
  }

  @Override
  public int horizontalPositions() {
    return 1;
  }

  @Override
  public double progress(Simulation simulation) {
    return simulation.position(0);
  }

  @Override
  public double standardReward(Simulation simulation, double speed, double effort) {
    return speed - 0.1 * effort;
  }
}
