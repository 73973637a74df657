package mmq.internal.lab.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import mmq.internal.lab.Cli;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The runs behind docs/results.md. */
class PublishedResultsTest {
  static Stream<Path> folders() {
    return Stream.of("paper", "trials", "tandem").map(Path.of("../results")::resolve);
  }

  @ParameterizedTest
  @MethodSource("folders")
  void rebuildTheirSummary(Path results, @TempDir Path out) throws IOException {
    Cli cli = Cli.run("report", out, results);

    assertThat(cli.code()).isZero();
    assertThat(out.resolve("summary.csv")).hasSameTextualContentAs(results.resolve("summary.csv"));
  }

  @Test
  void ofTheFieldsTasksAreFinishedRunsOfTheShippedSweep() throws IOException {
    requireFinishedRunsOf(Stream.of(Path.of("../sweeps/field.toml")), Path.of("../results/field"));
  }

  /** Fails when a default changes, since the runs then no longer show what the product does. */
  @ParameterizedTest
  @MethodSource("folders")
  void areFinishedRunsOfTheirSweepFiles(Path results) throws IOException {
    try (Stream<Path> files = Files.list(results.resolve("sweeps"))) {
      requireFinishedRunsOf(files, results);
    }
  }

  private static void requireFinishedRunsOf(Stream<Path> sweeps, Path results) throws IOException {
    List<Path> finished =
        sweeps
            .flatMap(file -> SweepFile.read(file).cells().stream())
            .filter(cell -> cell.state(results) == Cell.State.FINISHED)
            .map(cell -> results.resolve(cell.name()).resolve("run.json"))
            .distinct()
            .toList();

    try (Stream<Path> files = Files.walk(results)) {
      assertThat(files.filter(file -> file.endsWith("run.json")))
          .isNotEmpty()
          .containsExactlyInAnyOrderElementsOf(finished);
    }
  }
}
