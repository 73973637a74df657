package mmq.internal.tasks.robot;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import mmq.internal.mujoco.Simulation;
import mmq.internal.mujoco.Simulation.Capsule;
import mmq.task.Shape;
import mmq.task.Shape.Role;
import mmq.task.Stage;

/** A robot from its right, with a camera that keeps the torso in the middle. */
final class SideView {
  private static final double HALF_WIDTH = 1.5;
  private static final double MARK_SPACING = 0.5;

  static final Stage STAGE =
      new Stage(
          -HALF_WIDTH,
          -0.3,
          HALF_WIDTH,
          1.7,
          List.of(new Shape(Role.GROUND, 0, -HALF_WIDTH, -0.02, HALF_WIDTH, -0.02, 0.02)));

  private SideView() {}

  static List<Shape> draw(Simulation simulation, List<Seat> seats) {
    double camera = simulation.position(0);
    List<Shape> shapes = groundMarks(camera);
    simulation.capsules().stream()
        .sorted(Comparator.comparingDouble(SideView::depth).reversed())
        .forEach(capsule -> shapes.add(project(capsule, camera, seats)));
    return shapes;
  }

  /** These are fixed to the ground, so they slide by as the robot moves. */
  private static List<Shape> groundMarks(double camera) {
    List<Shape> marks = new ArrayList<>();
    double first = Math.ceil((camera - HALF_WIDTH) / MARK_SPACING) * MARK_SPACING - camera;
    for (int mark = 0; mark < 2 * HALF_WIDTH / MARK_SPACING; mark++) {
      double x = first + mark * MARK_SPACING;
      marks.add(new Shape(Role.GROUND, 0, x, -0.02, x, -0.16, 0.015));
    }
    return marks;
  }

  /** Rounded, so that parts in one plane keep the model's order and do not flicker. */
  private static double depth(Capsule capsule) {
    return (double) Math.round(100 * (capsule.from()[1] + capsule.to()[1]));
  }

  private static Shape project(Capsule capsule, double camera, List<Seat> seats) {
    int seat = seats.size() - 1;
    while (seat >= 0 && !seats.get(seat).moves(capsule.body())) {
      seat--;
    }
    return new Shape(
        seat < 0 ? Role.BODY : Role.SEAT,
        Math.max(seat, 0),
        capsule.from()[0] - camera,
        capsule.from()[2],
        capsule.to()[0] - camera,
        capsule.to()[2],
        capsule.radius());
  }
}
