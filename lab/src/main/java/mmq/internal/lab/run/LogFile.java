package mmq.internal.lab.run;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import mmq.internal.text.Names;

/** A process's few dated lines in a run folder. */
public record LogFile(Path path) {
  public void write(String message) {
    String line = Instant.now().truncatedTo(ChronoUnit.SECONDS) + " " + Names.oneLine(message);
    try {
      Files.writeString(path, line + "\n", CREATE, APPEND);
    } catch (IOException e) {
      // A log is not worth a run. If the disk is full, the next file that matters will say so.
    }
  }
}
