package mmq.internal.tasks.particle;

import static mmq.internal.tasks.Lane.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import mmq.core.Rng;
import mmq.internal.io.Safetensors;
import mmq.internal.io.Safetensors.Tensor;
import mmq.internal.tasks.Lane;
import mmq.internal.tasks.TaskCatalog;
import mmq.task.Task;
import mmq.task.World;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrainedPreyTest {
  private static final Map<String, Tensor> SMALL =
      Map.of(
          "0.weight", new Tensor(new float[] {1, 2, 0, -1, 0, 1}, 2, 3),
          "0.bias", new Tensor(new float[] {0.5f, 0}, 2),
          "2.weight", new Tensor(new float[] {1, 9, -1, 9, 0, 9, 2, 9, 0.5f, 9}, 5, 2),
          "2.bias", new Tensor(new float[] {0, 0, 1, 0, -1}, 5));

  @Test
  void theForwardPassIsPyTorchsLinearReluLinearTanh() throws IOException {
    TrainedPrey prey =
        new TrainedPrey(TrainedPrey.layers(new Safetensors(SMALL, Map.of("format", "1")), 3));
    // The hidden values are 1.5 and -4, of which the ReLU keeps the first.
    double[] expected = Arrays.stream(values(1.5, -1.5, 1, 3, -0.25)).map(Math::tanh).toArray();
    assertThat(prey.act(values(3, -1, -1), new double[0][], Rng.of(0)))
        .containsExactly(expected, within(1e-12));
  }

  /** The paper's prey gives -34.2 and -56.5. Predators thrust at where it will be in two steps. */
  @ParameterizedTest
  @CsvSource({"1, -34.2", "-1, -56.5"})
  void theWeakPreyIsAsEasyToCatchAsThePapers(int direction, double papersReturn) {
    int episodes = 1000;
    double total = 0;
    Task task = new PredatorPrey();
    World world = task.configure(TaskCatalog.options(task, Map.of("prey", "weak"))).newWorld();
    double[] seen = new double[14];
    double[][] actions = new double[2][];
    for (int episode = 0; episode < episodes; episode++) {
      Rng rng = Rng.of(episode);
      world.reset(rng);
      for (int step = 0; step < 25; step++) {
        for (int seat = 0; seat < 2; seat++) {
          world.observe(seat, seen);
          double x = seen[10] + 0.2 * seen[12];
          double y = seen[11] + 0.2 * seen[13];
          double unit = direction * Math.max(Math.abs(x), Math.abs(y));
          actions[seat] = values(0, x / unit, -x / unit, y / unit, -y / unit);
        }
        total += world.step(actions, rng);
      }
    }
    assertThat(total / episodes).isCloseTo(papersReturn, within(1.0));
  }

  @Test
  void weightsOfAnotherFormatOrShapeAreRefused() {
    assertThatThrownBy(() -> TrainedPrey.layers(new Safetensors(SMALL, Map.of("format", "2")), 3))
        .hasMessageContaining("format is 2");
    assertThatThrownBy(() -> TrainedPrey.layers(new Safetensors(SMALL, Map.of("format", "1")), 12))
        .hasMessageContaining("12 inputs");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void insideTheServerThePreyActsAsItWouldFromItsSeat(int predators) {
    TrainedPrey prey = TrainedPrey.against(predators);
    try (Lane inside = new Lane("tag-v1 agents=" + predators);
        Lane outside = new Lane("tag-v1 prey=external agents=" + predators)) {
      for (int step = 0; step < 25; step++) {
        double[][] actions = outside.randomActions();
        actions[predators] = prey.act(outside.observe(predators), actions, outside.rng);
        assertThat(inside.step(Arrays.copyOf(actions, predators))).isEqualTo(outside.step(actions));
        assertThat(inside.observe(0)).containsExactly(outside.observe(0));
      }
    }
  }
}
