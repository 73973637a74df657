package mmq.internal.mujoco;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import mmq.core.UnavailableException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SimulationTest {
  /** A ball of 1 kg that can only rise and fall, with a motor of 1 N. */
  private static final String BALL =
      """
      <mujoco>
        <option timestep="0.01" gravity="0 0 -10" integrator="RK4"/>
        <worldbody>
          <body><joint name="lift" type="slide" axis="0 0 1"/><geom size="0.1" mass="1"/></body>
        </worldbody>
        <actuator><motor joint="lift"/></actuator>
      </mujoco>
      """;

  @BeforeAll
  static void needsMujoco() {
    try {
      Mujoco.version();
    } catch (UnavailableException e) {
      assumeTrue(Boolean.getBoolean("mmq.mujoco.required"), e.getMessage());
      throw e;
    }
  }

  @Test
  void isThePinnedVersionAndCarriesTheLicences() throws Exception {
    assertThat(Files.readAllLines(Path.of("src/build/requirements.txt")))
        .contains("mujoco==" + Mujoco.version());
    assertThat(Mujoco.class.getResource("bundle/licences/mujoco/LICENSE")).isNotNull();
    assertThat(Mujoco.class.getResource("bundle/licences/gymnasium/LICENSE")).isNotNull();
  }

  @Test
  void aBallMovesAsNewtonSays() {
    try (Model model = new Model(BALL)) {
      Simulation ball = model.newSimulation();
      ball.reset(new double[] {3}, new double[] {2});
      ball.step(new double[] {4}, 100);
      assertThat(ball.position(0)).isCloseTo(3 + 2 + (4 - 10) / 2.0, within(1e-9));
      assertThat(ball.velocity(0)).isCloseTo(2 + (4 - 10), within(1e-9));
      assertThat(ball.capsules().get(0).to()[2]).isEqualTo(ball.position(0));
    }
  }

  @Test
  void instabilityThrowsAndAResetCuresIt() {
    try (Model model = new Model(BALL)) {
      Simulation ball = model.newSimulation();
      ball.reset(new double[1], new double[] {1e11});
      assertThatThrownBy(() -> ball.step(new double[1], 5)).hasMessageContaining("unstable");
      ball.reset(new double[1], new double[1]);
      ball.step(new double[1], 100);
      assertThat(ball.velocity(0)).isCloseTo(-10, within(1e-9));
    }
  }

  @Test
  void instabilityInTheLastPhysicsStepIsReportedAtOnce() {
    try (Model model = new Model(BALL)) {
      Simulation ball = model.newSimulation();
      // MuJoCo's limit for any value is 1e10.
      ball.reset(new double[] {1e10 - 1}, new double[] {1000});
      assertThatThrownBy(() -> ball.step(new double[1], 1)).hasMessageContaining("QPOS");
    }
  }

  @Test
  void aFatalErrorThrowsEveryTime() {
    for (int i = 0; i < 3; i++) {
      assertThatThrownBy(SimulationTest::runOutOfStack)
          .hasMessageStartingWith("MuJoCo failed")
          .hasMessageContaining("stack overflow");
    }
  }

  private static void runOutOfStack() {
    try (Model model = new Model(Mujoco.bundledModel("ant.xml"), 1024)) {
      Simulation ant = model.newSimulation();
      ant.reset(model.initialPositions(), new double[14]);
      ant.step(new double[8], 1);
    }
  }

  @Test
  void aQuarterOfTheArenaHoldsAnAntBuriedInTheFloor() {
    try (Model model = new Model(Mujoco.bundledModel("ant.xml"), Model.ARENA_BYTES / 4)) {
      double[] qpos = model.initialPositions();
      qpos[2] = -1;
      Simulation ant = model.newSimulation();
      ant.reset(qpos, new double[14]);
      ant.step(new double[8], 5);
      assertThat(ant.position(2)).isGreaterThan(-1);
    }
  }

  @Test
  void misuseThrowsInsteadOfTouchingBadMemory() {
    assertThatThrownBy(() -> new Model("<mujoco><nonsense/></mujoco>"))
        .hasMessageContaining("nonsense");
    Model model = new Model(BALL);
    Simulation ball = model.newSimulation();
    assertThatThrownBy(() -> model.joint("knee")).hasMessageContaining("knee");
    assertThatThrownBy(() -> ball.step(new double[0], 1)).hasMessageContaining("expected 1");
    model.close();
    assertThatThrownBy(() -> ball.step(new double[1], 1)).hasMessageContaining("closed");
    assertThatThrownBy(model::newSimulation).hasMessageContaining("closed");
    ball.close();
    model.close();
  }

  @Test
  void processesThatStartTogetherAndFailLeaveNothingBehind(@TempDir Path folder, @TempDir Path home)
      throws Exception {
    List<Process> processes = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      processes.add(
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-XX:TieredStopAtLevel=1",
                  "-Dai.djl.offline=true",
                  "-Djava.io.tmpdir=" + folder,
                  "-Duser.home=" + home,
                  "-cp",
                  System.getProperty("java.class.path"),
                  SimulationTest.class.getName())
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .start());
    }
    for (Process process : processes) {
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.waitFor()).as(output).isZero();
      assertThat(output).doesNotContain("unstable", "overflow", "deprecated and will");
    }
    assertThat(folder).isEmptyDirectory();
  }

  /** The child of the test above. It provokes both kinds of warning, and an error. */
  public static void main(String[] args) {
    new Model(Mujoco.bundledModel("half_cheetah.xml")).close();
    new SimulationTest().instabilityThrowsAndAResetCuresIt();
    new SimulationTest().aFatalErrorThrowsEveryTime();
  }
}
