package mmq.internal.lab.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import mmq.internal.lab.process.Self;

/** An mmq command in a process of its own, as a user's shell would start it. */
final class Background implements AutoCloseable {
  final Process process;
  private final Path output;

  Background(Path scratch, Object... command) throws IOException {
    this(scratch, new ProcessBuilder(Self.command(SmallRun.command(command))));
  }

  Background(Path scratch, ProcessBuilder command) throws IOException {
    output = Files.createTempFile(scratch, "output", ".txt");
    process = command.redirectErrorStream(true).redirectOutput(output.toFile()).start();
  }

  String output() throws IOException {
    return Files.readString(output);
  }

  /** Waits for a line that starts with {@code prefix}, and gives the rest of it. */
  String awaitLine(String prefix) throws Exception {
    SmallRun.await(prefix, () -> line(prefix).isPresent() || !process.isAlive());
    assertThat(line(prefix)).as(output()).isPresent();
    return line(prefix).orElseThrow();
  }

  private Optional<String> line(String prefix) throws IOException {
    String text = output();
    return text.substring(0, text.lastIndexOf('\n') + 1)
        .lines()
        .filter(line -> line.startsWith(prefix))
        .map(line -> line.substring(prefix.length()))
        .findFirst();
  }

  int exitCode() throws Exception {
    assertThat(process.waitFor(3, TimeUnit.MINUTES)).as(output()).isTrue();
    return process.exitValue();
  }

  List<ProcessHandle> children() {
    return process.children().filter(Background::isRunning).toList();
  }

  /** The child that has this word among its arguments, if it has started. */
  Optional<ProcessHandle> child(String word) {
    return children().stream().filter(child -> arguments(child).contains(word)).findFirst();
  }

  /** Where nothing reaps an orphan it stays "alive" as a zombie, but one with no arguments. */
  static boolean isRunning(ProcessHandle process) {
    return process.isAlive() && !arguments(process).isEmpty();
  }

  private static List<String> arguments(ProcessHandle process) {
    if (!Files.isDirectory(Path.of("/proc/self"))) {
      return List.of(process.info().arguments().orElse(new String[0]));
    }
    try { // On Linux, ProcessHandle gives up on a command as long as our class path.
      String words = Files.readString(Path.of("/proc/" + process.pid() + "/cmdline"));
      return words.isEmpty() ? List.of() : List.of(words.split("\0"));
    } catch (IOException e) {
      return List.of();
    }
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly();
  }
}
