package mmq.internal.tasks.robot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import mmq.internal.mujoco.Simulation;
import mmq.internal.tasks.Lane;
import mmq.task.Shape;
import mmq.task.Shape.Role;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RobotTasksTest {
  /**
   * In both models the driven joints come last in qpos and qvel, in the order of the seats' actions
   * laid end to end. Ant's actuators do not.
   */
  @ParameterizedTest
  @CsvSource({
    "half-cheetah-v1 partition=2x3, 3, 3 3",
    "half-cheetah-v1 partition=4|2, 3, 4 2",
    "half-cheetah-v1 partition=4+2, 3, 4 2",
    "half-cheetah-v1 partition=6x1, 3, 1 1 1 1 1 1",
    "ant-v1 partition=2x4, 6, 4 4",
    "ant-v1 partition=4x2, 6, 2 2 2 2"
  })
  void oneActionValueDrivesOnlyItsOwnJoint(String words, int firstDriven, String sizes) {
    try (Lane lane = new Lane(words)) {
      assertThat(lane.scenario.seats().stream().map(seat -> "" + seat.action().size()))
          .containsExactly(sizes.split(" ", -1));
      Simulation simulation = ((RobotWorld) lane.world).simulation;
      int joint = firstDriven;
      for (int seat = 0; seat < lane.scenario.seats().size(); seat++) {
        for (int i = 0; i < lane.noActions()[seat].length; i++, joint++) {
          double[][] actions = lane.noActions();
          actions[seat][i] = 0.5;
          lane.step(actions);
          double[] forces = simulation.actuatorForces();
          assertThat(IntStream.range(0, forces.length).filter(dof -> forces[dof] != 0))
              .containsExactly(joint);
          assertThat(forces[joint]).isPositive();
          assertThat(lane.observe(seat)[2 * i + 1]).isEqualTo(simulation.velocity(joint));
        }
      }
    }
  }

  /** Value i of qpos is set to i, and value i of qvel to -i. */
  @ParameterizedTest
  @CsvSource({
    "half-cheetah-v1, 1, 6 -6 7 -7 8 -8",
    "half-cheetah-v1 observe=neighbours, 0, 3 -3 4 -4 5 -5 6",
    "half-cheetah-v1 observe=neighbours partition=4|2, 1, 7 -7 8 -8 6",
    "half-cheetah-v1 observe=neighbours partition=6x1, 0, 3 -3 4 6",
    "half-cheetah-v1 observe=neighbours partition=6x1, 2, 5 -5 4",
    "half-cheetah-v1 observe=all, 1, 1 2 3 4 5 6 7 8 0 -1 -2 -3 -4 -5 -6 -7 -8",
    "ant-v1, 1, 11 -10 12 -11 13 -12 14 -13",
    "ant-v1 observe=neighbours, 0, 7 -6 8 -7 9 -8 10 -9 11 13",
    "ant-v1 observe=neighbours partition=4x2, 1, 9 -8 10 -9 7 11 13"
  })
  void aSeatSeesWhatItsOptionSays(String words, int seat, String expected) {
    boolean ant = words.startsWith("ant");
    try (Lane lane = new Lane(words)) {
      lane.place(
          Map.of(
              "qpos", IntStream.range(0, ant ? 15 : 9).asDoubleStream().toArray(),
              "qvel", IntStream.range(0, ant ? 14 : 9).mapToDouble(i -> -i).toArray()));
      assertThat(lane.observe(seat))
          .containsExactly(
              Arrays.stream(expected.split(" ", -1)).mapToDouble(Double::parseDouble).toArray());
    }
  }

  @ParameterizedTest
  @CsvSource({"-1, -7", "0.0349, -7", "0.035, -9", "0.04, -9", "0.0401, -2"})
  void middlingSpeedIsWorst(double forward, double reward) {
    assertThat(RobotWorld.overGeneralisationReward(forward)).isEqualTo(reward);
  }

  @ParameterizedTest
  @CsvSource({
    "ant-v1, false",
    "ant-v1 reward=standard, true",
    "ant-v1 on-fall=terminate, true",
    "ant-v1 reward=standard on-fall=continue, false"
  })
  void anUnhealthyHeightEndsTheEpisodeOnlyWhereItShould(String words, boolean ends) {
    try (Lane lane = new Lane(words)) {
      lane.place(antAt(0, 2, 0));
      lane.idle();
      assertThat(lane.world.terminated()).isEqualTo(ends);
      lane.world.reset(lane.rng);
      assertThat(lane.world.terminated()).isFalse();
    }
  }

  @Test
  void resetAddsGymnasiumsNoise() {
    DoubleSummaryStatistics heights = new DoubleSummaryStatistics();
    DoubleSummaryStatistics squaredSpeeds = new DoubleSummaryStatistics();
    try (Lane lane = new Lane("ant-v1 observe=all")) {
      for (int i = 0; i < 3000; i++) {
        lane.world.reset(lane.rng);
        heights.accept(lane.observe(0)[0]);
        squaredSpeeds.accept(Math.pow(lane.observe(0)[26], 2));
      }
    }
    assertThat(heights.getMin()).isBetween(0.65, 0.651);
    assertThat(heights.getMax()).isBetween(0.849, 0.85);
    assertThat(Math.sqrt(squaredSpeeds.getAverage())).isCloseTo(0.1, within(0.005));
  }

  @Test
  void anUnstableLaneThrowsAndLeavesItsNeighbourAlone() {
    try (Lane lane = new Lane("ant-v1");
        Lane twin = new Lane("ant-v1");
        var broken = lane.scenario.newWorld()) {
      broken.place(Lane.start(antAt(0, 0.75, 1e9)));
      assertThatThrownBy(() -> broken.step(lane.noActions(), lane.rng))
          .hasMessageContaining("The simulation is unstable");
      assertThat(lane.idle()).isEqualTo(twin.idle());
      assertThat(lane.observe(0)).containsExactly(twin.observe(0));
    }
  }

  @Test
  void theCameraFollowsTheTorsoWhileTheGroundSlidesBack() {
    try (Lane lane = new Lane("ant-v1")) {
      lane.place(antAt(0.1, 0.75, 0));
      List<Shape> before = lane.world.draw();
      lane.place(antAt(100.3, 0.75, 0));
      List<Shape> after = lane.world.draw();
      assertThat(after).hasSameSizeAs(before);
      for (int i = 0; i < before.size(); i++) {
        double shift = before.get(i).role() == Role.GROUND ? -0.2 : 0;
        assertThat(after.get(i).x1()).isCloseTo(before.get(i).x1() + shift, within(1e-9));
      }
      assertThat(after.stream().filter(shape -> shape.role() == Role.SEAT).map(Shape::value))
          .containsExactlyInAnyOrder(0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0);
    }
  }

  private static Map<String, double[]> antAt(double x, double height, double everySpeed) {
    return Map.of(
        "qpos", Arrays.copyOf(Lane.values(x, 0, height, 1), 15),
        "qvel", DoubleStream.generate(() -> everySpeed).limit(14).toArray());
  }
}
