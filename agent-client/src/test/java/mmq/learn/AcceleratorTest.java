package mmq.learn;

import static mmq.learn.BackendsAgreeTest.distance;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ai.djl.pytorch.jni.JniUtils;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import mmq.agent.Agent;
import mmq.internal.net.Accelerator;
import mmq.internal.net.Backends;
import mmq.net.Backend;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The learners as they run on a GPU, with PyTorch's CPU device standing in for it. */
class AcceleratorTest {
  /** The paper's round, after every 25 ticks of two lanes. Only the layers are narrower. */
  private static final String PAPERS = " hidden=16 warmup=50";

  private final Backend device = Backends.gpuStandIn();

  @AfterEach
  void close() {
    device.close();
  }

  @ParameterizedTest
  @MethodSource("mmq.learn.Seat#variants")
  void weightsMetricsAndActionsAreThoseOfSimd(String variant) {
    // More rows than are predicted on the host.
    String text = variant + Seat.SMALL + " hidden=19 batch=35";
    Agent expected = Seat.agent(text, Seat.ODD, Seat.simd(), 1);
    Agent actual = Seat.agent(text, Seat.ODD, device, 1);
    MemorySnapshot start = MemorySnapshot.of(expected);
    Toy.train(expected, 0, 8, 5);
    Toy.train(actual, 0, 8, 5);

    Map<String, Double> metrics = actual.takeMetrics();
    expected
        .takeMetrics()
        .forEach(
            (name, value) -> {
              if (!name.equals("update_ms")) {
                assertThat(metrics.get(name)).as(name).isCloseTo(value, within(1e-3));
              }
            });
    assertThat(Toy.evaluate(actual)).containsExactly(Toy.evaluate(expected), within(1e-3f));
    MemorySnapshot simd = MemorySnapshot.of(expected);
    MemorySnapshot torch = MemorySnapshot.of(actual);
    assertThat(torch.longs).isEqualTo(simd.longs);
    for (String name : simd.floats.keySet()) {
      if (simd.longs.containsKey(name + ".steps")) {
        assertThat(distance(torch.getFloats(name), simd.getFloats(name)))
            .as(name)
            .isLessThan(0.01 * distance(start.getFloats(name), simd.getFloats(name)));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"mmq, 8", "mmq reward-input=transition, 10", "iddpg, 4", "hyddpg, 4"})
  void aRoundWithItsActingMakesFewCopies(String learner, int copies) {
    Agent agent = Seat.agent(learner + PAPERS, Seat.ODD, device, 1);
    Toy.train(agent, 0, 50, 2);
    long before = copies();
    Toy.train(agent, 50, 74, 2);
    assertThat(copies()).as("while acting").isEqualTo(before);
    // Long enough to include the steps at which Adam's moments are flushed.
    Toy.train(agent, 74, 150, 2);
    assertThat(copies() - before).isEqualTo(4L * copies);
  }

  /** By PyTorch's own profiler, which also sees what would wait for a GPU behind our back. */
  @Test
  void aRoundsOperationsAreCountedAndNoneReadsTheDevice(@TempDir Path folder) throws IOException {
    Agent agent = Seat.agent("mmq" + PAPERS, Seat.ODD, device, 1);
    Toy.train(agent, 0, 50, 2);
    Path trace = folder.resolve("trace.json");
    JniUtils.startProfile(false, false, false);
    Toy.train(agent, 50, 75, 2);
    JniUtils.stopProfile(trace.toString());

    List<JsonObject> events =
        JsonParser.parseString(Files.readString(trace)).getAsJsonArray().asList().stream()
            .map(JsonElement::getAsJsonObject)
            .sorted(
                Comparator.<JsonObject>comparingDouble(event -> event.get("ts").getAsDouble())
                    .thenComparingDouble(event -> -event.get("dur").getAsDouble()))
            .toList();
    List<String> outermost = new ArrayList<>();
    double end = Double.NEGATIVE_INFINITY;
    for (JsonObject event : events) {
      if (event.get("ts").getAsDouble() >= end) {
        outermost.add(event.get("name").getAsString());
        end = event.get("ts").getAsDouble() + event.get("dur").getAsDouble();
      }
    }
    assertThat(outermost)
        .doesNotContain("aten::item", "aten::nonzero", "aten::equal")
        .hasSizeBetween(300, 750);
  }

  @Test
  void aNaNInAnyNetworkStopsTheRoundWithItsName() {
    String text = "mmq samples=3" + Seat.SMALL;
    for (Net victim : Seat.agent(text, Seat.ODD).kit.networks()) {
      ReplayAgent agent = (ReplayAgent) Seat.agent(text, Seat.ODD, device, 7);
      Toy.train(agent, 0, 4, 5);
      float[] parameters = victim.network().parameters();
      parameters[0] = Float.NaN;
      Seat.set(agent, victim.name(), parameters);
      assertThatThrownBy(() -> Toy.train(agent, 4, 5, 5))
          .hasMessageStartingWith("network '" + victim.name() + "' diverged");
    }
  }

  @Test
  void aRestoredAgentActsAndLearnsFromItsNewWeights() {
    Agent first = Seat.agent("mmq samples=3" + Seat.SMALL, Seat.ODD, device, 1);
    Agent second = Seat.agent("mmq samples=3" + Seat.SMALL, Seat.ODD, device, 2);
    Toy.train(first, 0, 8, 5);
    assertThat(Toy.evaluate(second)).isNotEqualTo(Toy.evaluate(first));
    second.restore(MemorySnapshot.of(first));
    assertThat(Toy.train(second, 8, 12, 5)).isEqualTo(Toy.train(first, 8, 12, 5));
  }

  private long copies() {
    return Accelerator.of(device).copies();
  }
}
