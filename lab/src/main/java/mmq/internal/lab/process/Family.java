package mmq.internal.lab.process;

import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import mmq.core.InputException;
import mmq.internal.text.Names;
import org.jspecify.annotations.Nullable;

/**
 * All the processes of a user's program. A process whose parent has exited is no longer anyone's
 * descendant, so descendants are noted while the program runs. Where the system has setsid the
 * program also gets a process group of its own, which catches those that were too quick for that.
 */
final class Family {
  private static final boolean GROUPED = isRunnable("setsid");

  /** Its input ends when mmq does, however that dies. */
  private static final String KEEPER = "read -r unused; kill -s KILL -- \"-$0\"";

  private final Process head;
  private final @Nullable Process keeper;
  private final Set<ProcessHandle> members = ConcurrentHashMap.newKeySet();
  private final Thread onInterrupt = new Thread(this::killMembers);

  private Family(Process head, @Nullable Process keeper) {
    this.head = head;
    this.keeper = keeper;
  }

  static void requireRunnable(String program) {
    if (!isRunnable(program)) {
      throw new InputException(
          "cannot run " + Names.quote(program) + ": no such program, or it is not executable");
    }
  }

  static Family start(ProcessBuilder program) throws IOException {
    Process keeper = null;
    if (GROUPED) {
      requireRunnable(program.command().get(0)); // Behind setsid it would seem to have failed.
      program.command(
          Stream.concat(Stream.of("setsid", "--"), program.command().stream()).toList());
    }
    Process head = program.start();
    try {
      if (GROUPED) {
        keeper =
            new ProcessBuilder("setsid", "/bin/sh", "-c", KEEPER, Long.toString(head.pid()))
                .redirectOutput(Redirect.DISCARD)
                .redirectError(Redirect.DISCARD)
                .start();
      }
    } catch (IOException e) {
      head.destroyForcibly();
      throw e;
    }
    Family family = new Family(head, keeper);
    try {
      if (keeper == null) {
        Runtime.getRuntime().addShutdownHook(family.onInterrupt);
      }
    } catch (IllegalStateException e) {
      family.killMembers(); // The JVM is already stopping.
    }
    return family;
  }

  Process head() {
    return head;
  }

  void noteDescendants() {
    members.removeIf(member -> !member.isAlive());
    head.descendants().forEach(members::add);
  }

  void kill() throws InterruptedException {
    killMembers();
    try {
      if (keeper == null) {
        Runtime.getRuntime().removeShutdownHook(onInterrupt);
      } else {
        keeper.getOutputStream().close();
        keeper.waitFor(5, TimeUnit.SECONDS);
      }
    } catch (IOException | IllegalStateException e) {
      // The keeper is gone or the JVM is stopping. The descendants that were seen must do.
    }
  }

  private void killMembers() {
    members.add(head.toHandle());
    List.copyOf(members).stream()
        .filter(ProcessHandle::isAlive)
        .forEach(member -> member.descendants().forEach(members::add));
    members.forEach(ProcessHandle::destroyForcibly);
  }

  static boolean isRunnable(String program) {
    String path = System.getenv().getOrDefault("PATH", "");
    Stream<File> candidates =
        program.contains("/")
            ? Stream.of(new File(program))
            : Arrays.stream(path.split(File.pathSeparator, -1))
                .map(folder -> new File(folder.isEmpty() ? "." : folder, program));
    return candidates.anyMatch(file -> file.isFile() && file.canExecute());
  }
}
