package mmq.internal.lab.prey;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import mmq.internal.client.Connection;
import mmq.internal.client.Endpoint;
import mmq.internal.io.Safetensors;
import mmq.internal.lab.Cli;
import mmq.internal.learners.Maddpg;
import mmq.internal.server.EnvServer;
import mmq.internal.server.ServerSettings;
import mmq.internal.tasks.TaskCatalog;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PreyTest {
  @TempDir Path folder;

  private static Chase scripted(Connection connection, int predators, String prey)
      throws InterruptedException {
    return Chase.play(
        connection, Chase.match(predators, prey, 1), 300, (seat, turn) -> Pursuit.act(turn));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void theShippedPreyEscapesScriptedPredatorsAndStaysInTheArena(int predators) throws Exception {
    try (EnvServer server = EnvServer.start(ServerSettings.loopback(), TaskCatalog.installed());
        Connection connection = new Connection(Endpoint.parse(server.address()))) {
      Chase trained = scripted(connection, predators, "trained");
      Chase random = scripted(connection, predators, "random");
      Chase still = scripted(connection, predators, "still");
      assertThat(trained.touchesPerEpisode())
          .isLessThan(random.touchesPerEpisode() / 10)
          .isLessThan(still.touchesPerEpisode() / 10);
      assertThat(trained.shareInside()).isBetween(0.8, 1.0).isGreaterThan(random.shareInside());
      assertThat(trained.farthest()).isBetween(0.9, 2.0).isLessThan(random.farthest());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void theShippedPreyWasMadeWithTheCommandsDefaults(int predators) throws IOException {
    TrainPreyCommand defaults = new TrainPreyCommand();
    try (InputStream in =
        getClass().getResourceAsStream("/mmq/prey/prey-" + predators + ".safetensors")) {
      assertThat(Safetensors.parse(in.readAllBytes()).metadata())
          .containsAllEntriesOf(Maddpg.settings())
          .containsAllEntriesOf(
              Map.of("agents", "" + predators, "steps", defaults.steps, "seed", defaults.seed));
    }
  }

  @Test
  void aShortTrainingIsRepeatableAndChangesTheWeights() throws IOException {
    Cli first = train("first", 6000);
    assertThat(first.code()).as(first.err()).isZero();
    assertThat(first.out().lines())
        .hasSize(7)
        .last()
        .asString()
        .matches("scripted +still +[\\d.]+ +[\\d.]+% +[\\d.]+");
    assertThat(train("again", 6000).out()).isEqualTo(first.out());
    assertThat(folder.resolve("again")).hasSameBinaryContentAs(folder.resolve("first"));

    Safetensors file = Safetensors.parse(Files.readAllBytes(folder.resolve("first")));
    assertThat(file.metadata()).containsEntry("format", "1").containsEntry("seed", "4");
    assertThat(file.tensors())
        .containsOnlyKeys("0.weight", "0.bias", "2.weight", "2.bias", "4.weight", "4.bias");
    assertThat(file.tensors().get("0.weight").shape()).containsExactly(64, 14);
    assertThat(file.tensors().get("4.bias").values()).as("biases start at 0").doesNotContain(0);
  }

  private Cli train(String file, int steps) {
    return Cli.run(
        "train-prey", "--agents", 3, "--steps", steps, "--seed", 4, "--out", folder.resolve(file));
  }

  @ParameterizedTest
  @CsvSource({
    "--agents=4, new, agents must be",
    "--steps=-1, new, steps must be",
    "--seed=x, new, seed must be",
    "--steps=0, kept, already exists",
    "--steps=0, missing/new, not a folder",
  })
  void wrongInputIsRefusedBeforeTraining(String flag, String file, String message)
      throws IOException {
    Path kept = Files.writeString(folder.resolve("kept"), "mine");
    Cli cli = Cli.run("train-prey", flag, "--out", folder.resolve(file));
    assertThat(cli.code()).isEqualTo(2);
    assertThat(cli.err()).hasLineCount(1).contains(message);
    assertThat(kept).hasContent("mine");
  }
}
