package mmq.internal.tasks.robot;

import java.util.List;
import java.util.stream.IntStream;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Spaces;
import mmq.internal.mujoco.Model;
import mmq.internal.mujoco.Model.Joint;
import mmq.internal.mujoco.Simulation;

/** The joints that one seat drives, and what it sees. Immutable. */
final class Seat {
  static final Option<String> OBSERVE =
      Option.choice(
          "observe",
          List.of("own", "neighbours", "all"),
          "A seat sees its own joints, also the angles of those next to them, or the whole robot.");

  private final Joint[] joints;
  private final int positionCount;

  /** Indices into qpos followed by qvel. */
  private final int[] observed;

  Seat(Robot robot, Model model, List<String> names, Options options) {
    joints = names.stream().map(model::joint).toArray(Joint[]::new);
    positionCount = model.initialPositions().length;
    IntStream own =
        List.of(joints).stream()
            .flatMapToInt(
                joint -> IntStream.of(joint.position(), positionCount + joint.velocity()));
    observed =
        switch (options.get(OBSERVE)) {
          case "own" -> own.toArray();
          case "neighbours" -> IntStream.concat(own, neighbours(robot, model, names)).toArray();
          default ->
              IntStream.range(robot.horizontalPositions(), positionCount + model.velocityCount())
                  .toArray();
        };
  }

  private static IntStream neighbours(Robot robot, Model model, List<String> own) {
    return robot.limbs().stream()
        .filter(limb -> limb.stream().anyMatch(own::contains))
        .flatMap(List::stream)
        .filter(name -> !own.contains(name))
        .mapToInt(name -> model.joint(name).position())
        .distinct()
        .sorted();
  }

  Spaces spaces() {
    return new Spaces(Box.unbounded(observed.length), Box.of(joints.length, -1, 1));
  }

  void drive(double[] action, double[] controls) {
    for (int i = 0; i < joints.length; i++) {
      controls[joints[i].control()] = action[i];
    }
  }

  void observe(Simulation simulation, double[] observation) {
    for (int i = 0; i < observed.length; i++) {
      int index = observed[i];
      observation[i] =
          index < positionCount
              ? simulation.position(index)
              : simulation.velocity(index - positionCount);
    }
  }

  boolean moves(int body) {
    return List.of(joints).stream().anyMatch(joint -> joint.body() == body);
  }
}
