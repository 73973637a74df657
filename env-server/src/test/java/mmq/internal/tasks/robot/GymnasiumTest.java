package mmq.internal.tasks.robot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.Gson;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import mmq.internal.mujoco.Simulation;
import mmq.internal.tasks.Lane;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Replays episodes that Gymnasium has just played, in the Python that MMQ_TEST_PYTHON names. */
class GymnasiumTest {
  private static final Offset<Double> CLOSE = within(1e-6);

  record Recording(String mujoco, List<Episode> episodes) {}

  record Episode(double[] qpos, double[] qvel, List<Step> steps) {}

  record Step(
      double[] action,
      double[] qpos,
      double[] qvel,
      double[] observation,
      double reward,
      double forward,
      boolean terminated) {}

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "half-cheetah-v1, HalfCheetah-v5, bthigh bshin bfoot fthigh fshin ffoot",
    "ant-v1, Ant-v5, hip_1 ankle_1 hip_2 ankle_2 hip_3 ankle_3 hip_4 ankle_4"
  })
  void statesAndRewardsAgree(String task, String environment, String joints) throws Exception {
    try (Lane standard = new Lane(task + " reward=standard observe=all");
        Lane ro = new Lane(task)) {
      Recording recording = play(environment, joints);
      assertThat(standard.scenario.versions()).isEqualTo(Map.of("mujoco", recording.mujoco()));
      assertThat(recording.episodes()).hasSize(10);
      for (Episode episode : recording.episodes()) {
        assertThat(episode.steps()).hasSize(25);
        Map<String, double[]> start = Map.of("qpos", episode.qpos(), "qvel", episode.qvel());
        standard.place(start);
        ro.place(start);
        episode.steps().forEach(step -> compare(step, standard, ro));
      }
      List<Step> steps = recording.episodes().stream().flatMap(e -> e.steps().stream()).toList();
      assertThat(steps.stream().anyMatch(Step::terminated)).isEqualTo(task.equals("ant-v1"));
    }
  }

  private static void compare(Step expected, Lane standard, Lane ro) {
    int half = expected.action().length / 2;
    double[][] actions = {
      Arrays.copyOf(expected.action(), half), Arrays.copyOfRange(expected.action(), half, 2 * half)
    };
    assertThat(standard.step(actions)).isCloseTo(expected.reward(), CLOSE);
    assertThat(standard.world.terminated()).isEqualTo(expected.terminated());
    Simulation state = ((RobotWorld) standard.world).simulation;
    assertThat(IntStream.range(0, expected.qpos().length).mapToDouble(state::position).toArray())
        .containsExactly(expected.qpos(), CLOSE);
    assertThat(IntStream.range(0, expected.qvel().length).mapToDouble(state::velocity).toArray())
        .containsExactly(expected.qvel(), CLOSE);
    assertThat(standard.observe(0)).containsExactly(expected.observation(), CLOSE);
    assertThat(ro.step(actions)).isEqualTo(RobotWorld.overGeneralisationReward(expected.forward()));
  }

  private Recording play(String environment, String joints) throws Exception {
    String python = System.getenv("MMQ_TEST_PYTHON");
    if (python == null || python.isBlank()) {
      Lane.missing("MMQ_TEST_PYTHON does not name a Python with mujoco/src/build/requirements.txt");
    }
    Path script = Path.of(getClass().getResource("record_gymnasium.py").toURI());
    Path out = folder.resolve("episodes.json");
    Path log = folder.resolve("log");
    Process process =
        new ProcessBuilder(python, script.toString(), environment, joints, out.toString())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(process.waitFor()).as(Files.readString(log)).isZero();
    } finally {
      process.destroyForcibly();
    }
    return new Gson().fromJson(Files.readString(out), Recording.class);
  }
}
