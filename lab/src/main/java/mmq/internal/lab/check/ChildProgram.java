package mmq.internal.lab.check;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import mmq.core.InputException;
import mmq.internal.text.Names;

/**
 * A user's command, run as a process. A child whose parent has exited is no longer anyone's
 * descendant, so descendants are noted while the command runs, and where the system has setsid the
 * command also gets a process group of its own, which catches those that were too quick for that.
 */
final class ChildProgram implements Program {
  private static final boolean GROUPED = isRunnable("setsid");

  private final List<String> command;

  ChildProgram(List<String> command) {
    this.command = List.copyOf(command);
    // Behind setsid, a missing program would look like one that failed.
    if (GROUPED && !isRunnable(command.get(0))) {
      throw new InputException(
          "cannot run "
              + Names.quote(command.get(0))
              + ": no such program, or it is not executable");
    }
  }

  private static boolean isRunnable(String program) {
    String path = System.getenv().getOrDefault("PATH", "");
    Stream<File> candidates =
        program.contains("/")
            ? Stream.of(new File(program))
            : Arrays.stream(path.split(File.pathSeparator, -1))
                .map(folder -> new File(folder.isEmpty() ? "." : folder, program));
    return candidates.anyMatch(file -> file.isFile() && file.canExecute());
  }

  /** Points a client at the private server, and at nothing of the user's own. */
  static void aim(Map<String, String> environment, String address) {
    environment
        .keySet()
        .removeIf(name -> name.startsWith("MMQ_TOKEN") || name.equals("MMQ_TLS_CA"));
    environment.put("MMQ_SERVER", address);
  }

  @Override
  public Launch launch(String address) {
    List<String> words = new ArrayList<>(GROUPED ? List.of("setsid", "--") : List.of());
    command.forEach(word -> words.add(word.replace("{server}", address)));
    ProcessBuilder builder = new ProcessBuilder(words).redirectOutput(Redirect.DISCARD);
    aim(builder.environment(), address);
    try {
      Child child = new Child(builder.start());
      child.follow();
      return child;
    } catch (IOException e) {
      throw new InputException(
          "cannot run " + Names.quote(command.get(0)) + ": " + e.getMessage(), e);
    }
  }

  private static final class Child implements Launch {
    private final Process process;
    private final ErrorTail errors;
    private final Set<ProcessHandle> family = ConcurrentHashMap.newKeySet();
    private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();
    private final Thread onInterrupt = new Thread(this::kill);

    Child(Process process) {
      this.process = process;
      errors = new ErrorTail(process.getErrorStream());
    }

    void follow() throws IOException {
      Runtime.getRuntime().addShutdownHook(onInterrupt);
      errors.start();
      Thread follower = new Thread(this::noteDescendants, "mmq-agent-family");
      follower.setDaemon(true);
      follower.start();
      process.getOutputStream().close();
    }

    private void noteDescendants() {
      try {
        do {
          process.descendants().forEach(family::add);
        } while (!process.waitFor(100, MILLISECONDS));
        exitCode.complete(process.exitValue());
      } catch (InterruptedException e) {
        exitCode.completeExceptionally(e);
      }
    }

    @Override
    public CompletableFuture<Integer> exitCode() {
      return exitCode;
    }

    @Override
    public List<String> errorTail() {
      return errors.lines();
    }

    @Override
    public void close() {
      kill();
      try {
        Runtime.getRuntime().removeShutdownHook(onInterrupt);
      } catch (IllegalStateException e) {
        // The JVM is already shutting down, and the hook is harmless.
      }
    }

    private void kill() {
      family.add(process.toHandle());
      List.copyOf(family).stream()
          .filter(ProcessHandle::isAlive)
          .forEach(member -> member.descendants().forEach(family::add));
      family.forEach(ProcessHandle::destroyForcibly);
      try {
        if (GROUPED) {
          new ProcessBuilder("/bin/sh", "-c", "kill -s KILL -- -" + process.pid())
              .redirectError(Redirect.DISCARD)
              .start()
              .waitFor(5, SECONDS);
        }
        process.waitFor(5, SECONDS);
      } catch (IOException e) {
        // With no shell to signal the group, the descendants that were seen must do.
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
