package mmq.internal.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import mmq.net.Backend;
import mmq.net.Graph;
import mmq.net.Parameter;
import mmq.net.Tensor;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SimdGraphTest extends GraphContract {
  @Override
  Backend open() {
    return Backends.simd(256);
  }

  /** Tests check every vector's bounds, so this also shows that no shape overruns an array. */
  @ParameterizedTest
  @CsvSource({"1,2", "16,5", "17,3", "29,7", "33,17", "64,4", "259,3"})
  void neitherTheWidthOfVectorsNorEarlierPassesChangeABit(int rows, int columns) {
    for (GraphCase subject : GraphCase.all(rows, columns)) {
      GraphCase.Instance expected = subject.on(open().graph());
      for (Graph graph :
          List.of(Backends.simd(128).graph(), Backends.simd(512).graph(), soiled())) {
        GraphCase.Instance instance = subject.on(graph);
        assertThat(instance.results()).as("%s", subject).isEqualTo(expected.results());
        assertThat(instance.gradient()).as("%s", subject).isEqualTo(expected.gradient());
      }
    }
  }

  /** In a JVM of its own, whose compiler has met only one width of vector. */
  @ParameterizedTest
  @ValueSource(strings = {"-Xbatch", "@../lab/src/main/resources/mmq/jvm.options"})
  @Tag("slow")
  void aStepAllocatesNothingOnceWarm(String options) throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classPath = System.getProperty("java.class.path");
    ProcessBuilder builder =
        new ProcessBuilder(
            java,
            options,
            "-Xbatch",
            "-XX:+UseSerialGC",
            "-Dai.djl.offline=true",
            "--add-modules=jdk.incubator.vector",
            "-cp",
            classPath,
            WarmGraph.class.getName());
    builder.environment().put("OPT_OUT_TRACKING", "true");
    Process process = builder.redirectErrorStream(true).start();
    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8).lines()).endsWith("0");
    assertThat(process.waitFor()).isZero();
  }

  /** A graph whose memory is full of NaN. */
  private Graph soiled() {
    SimdGraph graph = (SimdGraph) open().graph();
    float[] nans = new float[300 * 60];
    Arrays.fill(nans, Float.NaN);
    List<Parameter> gru = List.of(graph.parameter(nans, 60, 20), graph.parameter(nans, 1, 60));
    Tensor states =
        graph
            .input(nans, 300, 60)
            .gru(graph.input(nans, 100, 20), graph.input(nans, 300, 1), gru.get(0), gru.get(1));
    graph.adam(gru).minimise(states.mean(), 0, 1);
    graph.clear();
    for (int i = 0; i < 80; i++) {
      SimdTensor tensor = graph.record(SimdOperation.INPUT, 100, 30);
      Arrays.fill(tensor.data, Float.NaN);
      Arrays.fill(tensor.term(), Float.NaN);
    }
    return graph;
  }
}
