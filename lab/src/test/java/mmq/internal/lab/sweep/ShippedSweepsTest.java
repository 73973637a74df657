package mmq.internal.lab.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ShippedSweepsTest {
  static List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("../sweeps"))) {
      return files.filter(file -> file.toString().endsWith(".toml")).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("files")
  void resolvesToAsManyRunsAsTheManualSays(Path file) throws IOException {
    int runs = SweepFile.read(file).cells().size();
    assertThat(Files.readString(Path.of("../docs/sweeps.md")))
        .contains("| `" + file.getFileName() + "` | " + runs + " |");
  }
}
