package mmq.internal.tasks.robot;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mmq.core.Option;
import mmq.core.Options;
import mmq.internal.mujoco.Simulation;
import mmq.internal.tasks.nuisance.Nuisances;
import mmq.task.Scenario;
import mmq.task.Task;

/** Gymnasium's Ant, with its four legs shared out among the seats. */
public final class Ant implements Task, Robot {
  private static final Option<String> PARTITION =
      Option.choice("partition", List.of("2x4", "4x2"), "Two legs or one for each agent.");

  /** Every "ro" reward is negative, so an Ant that could end the episode would learn to fall. */
  private static final Option<String> ON_FALL =
      Option.choice(
              "on-fall",
              List.of("continue", "terminate"),
              "What happens when the torso's height leaves [0.2, 1].")
          .withDefault(
              "terminate if reward=standard, else continue",
              options -> RobotWorld.isStandard(options) ? "terminate" : "continue");

  @Override
  public String name() {
    return "ant-v1";
  }

  @Override
  public String summary() {
    return "MuJoCo's Ant: each agent drives some legs, and the team must run.";
  }

  @Override
  public List<Option<?>> options() {
    return Nuisances.after(PARTITION, Seat.OBSERVE, RobotWorld.REWARD, ON_FALL, EPISODE_LENGTH);
  }

  @Override
  public Scenario configure(Options options) {
    return Nuisances.addTo(new RobotScenario(this, options), options);
  }

  @Override
  public String modelFile() {
    return "ant.xml";
  }

  @Override
  public List<List<String>> seats(Options options) {
    return options.get(PARTITION).equals("2x4")
        ? List.of(legs(1, 2), legs(3, 4))
        : List.of(legs(1), legs(2), legs(3), legs(4));
  }

  @Override
  public List<List<String>> limbs() {
    return List.of(List.of("hip_1", "hip_2", "hip_3", "hip_4"), legs(1), legs(2), legs(3), legs(4));
  }

  private static List<String> legs(int... numbers) {
    return IntStream.of(numbers)
        .boxed()
        .flatMap(leg -> Stream.of("hip_" + leg, "ankle_" + leg))
        .toList();
  }

  @Override
  public int horizontalPositions() {
    return 2;
  }

  @Override
  public double progress(Simulation simulation) {
    return simulation.torsoX();
  }

  @Override
  public double standardReward(Simulation simulation, double speed, double effort) {
    double contact = 0;
    for (double force : simulation.contactForces()) {
      contact += Math.min(force * force, 1);
    }
    return speed + (isUpright(simulation) ? 1 : 0) - 0.5 * effort - 5e-4 * contact;
  }

  @Override
  public boolean terminated(Simulation simulation, Options options) {
    return !isUpright(simulation) && options.get(ON_FALL).equals("terminate");
  }

  private static boolean isUpright(Simulation simulation) {
    double height = simulation.position(2);
    return height >= 0.2 && height <= 1;
  }
}
