package mmq.internal.lab.train;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import mmq.internal.run.RunFolder;

/** Copies of the stored fixtures, which no test may change. */
final class StoredRuns {
  static final Path FORMAT_1 = Path.of("src/test/resources/runs/format-1");

  /** Finished, after an extension. It began from another run, and seat 0 is frozen. */
  static final Path FORMAT_2 = FORMAT_1.resolveSibling("format-2");

  static final Path FORMAT_2_HOSTED = FORMAT_1.resolveSibling("format-2-hosted");

  private StoredRuns() {}

  static RunFolder copy(Path fixture, Path to) throws IOException {
    Files.createDirectories(to);
    try (Stream<Path> files = Files.walk(fixture)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, to.resolve(fixture.relativize(file)));
      }
    }
    return new RunFolder(to);
  }
}
