package mmq.internal.lab.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import mmq.internal.text.Names;

/** The process that works on one run. */
final class Job {
  private static final long GRACE_SECONDS = 15;

  private final Process process;
  private volatile String lastLine = "";
  private volatile boolean ended;

  /** Starts the process; {@code onEnd} runs on another thread once it has ended. */
  Job(ProcessBuilder command, Runnable onEnd) throws IOException {
    process = command.redirectOutput(ProcessBuilder.Redirect.DISCARD).start();
    Thread listener =
        new Thread(
            () -> {
              listen();
              process.onExit().join();
              ended = true;
              onEnd.run();
            },
            "mmq-sweep-job");
    listener.setDaemon(true);
    listener.start();
  }

  boolean ended() {
    return ended;
  }

  /** Why the process failed, if it did. Call once it has {@link #ended}. */
  Optional<String> failure() {
    int code = process.exitValue();
    if (code == 0) {
      return Optional.empty();
    }
    // A process that was killed had no last words, only a line of progress.
    return Optional.of(
        lastLine.startsWith("mmq: ")
            ? Names.oneLine(lastLine.substring("mmq: ".length()))
            : Names.oneLine("ended with exit code " + code + (code > 128 ? "" : " " + lastLine)));
  }

  void askToStop() {
    try {
      process.getOutputStream().close();
    } catch (IOException e) {
      process.destroy();
    }
  }

  void awaitStop() throws InterruptedException {
    if (!process.waitFor(GRACE_SECONDS, TimeUnit.SECONDS)) {
      process.destroyForcibly();
    }
  }

  private void listen() {
    try (BufferedReader errors = process.errorReader(UTF_8)) {
      errors.lines().filter(line -> !line.isBlank()).forEach(line -> lastLine = line);
    } catch (IOException | UncheckedIOException e) {
      // The exit code still tells how it went.
    }
  }
}
