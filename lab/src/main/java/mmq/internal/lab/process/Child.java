package mmq.internal.lab.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mmq.core.InputException;
import mmq.internal.cli.Failure;
import mmq.internal.run.Progress;
import mmq.internal.text.Names;
import org.jspecify.annotations.Nullable;

/** A process that mmq has started and watches, and the last things that it said. Thread-safe. */
public final class Child {
  /** Starts the line in which a supervised run says why it has started its team again. */
  public static final String RESTART = "restart: ";

  private static final int TAIL_LINES = 60;
  private static final int MAX_LINE = 4096;
  private static final int SIGNALLED = 128;
  private static final int LAST_SIGNAL = 64;
  private static final String WARNING = "warning: ";

  private static final Pattern JVM_FAILURE =
      Pattern.compile("(Could not (reserve|allocate) |There is insufficient memory ).*[^.]");

  /** How long the output of an ended process may stay open, which its orphans can make it do. */
  private static final long DRAIN_MILLIS = 2000;

  private final String name;
  private final Process process;
  private final boolean isJava;
  private final @Nullable ProcessTree tree;
  private final Deque<String> tail = new ArrayDeque<>();
  private final CountDownLatch heard = new CountDownLatch(1);

  private String crash = "";
  private volatile @Nullable Supplier<@Nullable String> excuse;

  /** Hears a child, on threads of the child's own. */
  public interface Listener {
    /** From a supervised mmq command. */
    default void progress(Progress progress) {}

    /** A line of standard error that starts with "warning: ". */
    default void warning(String line) {}

    /** The rest of a line of standard error that starts with {@link #RESTART}. */
    default void restart(String reason) {}

    /** The process has ended, and all that it wrote has been heard. */
    void exited(Child child);
  }

  private Child(String name, Process process, boolean isJava, @Nullable ProcessTree tree) {
    this.isJava = isJava;
    this.name = name;
    this.process = process;
    this.tree = tree;
  }

  /** Starts a command of {@link Self#child}, which stops by itself when this process dies. */
  public static Child start(String name, ProcessBuilder mmq, Listener listener) {
    try {
      return listenTo(
          new Child(name, mmq.start(), mmq.command().get(0).endsWith("/java"), null), listener);
    } catch (IOException e) {
      throw new Failure("cannot start " + name + ": " + e.getMessage(), e);
    }
  }

  static Child of(String name, Shift command, Listener listener) {
    return listenTo(new Child(name, command, true, null), listener);
  }

  private static Child listenTo(Child child, Listener listener) {
    child.follow(
        line ->
            Progress.fromJson(line)
                .ifPresentOrElse(listener::progress, () -> child.noteCrash(line)),
        unused -> {},
        listener);
    return child;
  }

  /**
   * Starts a user's program, with no input. It and all that it starts are killed by {@link
   * #awaitEnd}, or when this process dies.
   *
   * @param log is given each line of its output and its errors
   */
  public static Child startProgram(
      String name, ProcessBuilder program, Consumer<String> log, Listener listener) {
    String first = program.command().get(0);
    try {
      ProcessTree tree = ProcessTree.start(program);
      Child child = new Child(name, tree.head(), false, tree);
      child.follow(log, log, listener);
      child.process.getOutputStream().close();
      return child;
    } catch (IOException e) {
      throw new InputException("cannot run " + Names.quote(first) + ": " + e.getMessage(), e);
    }
  }

  /** Throws an {@link InputException} unless {@link #startProgram} would find this program. */
  public static void requireRunnable(String program) {
    ProcessTree.requireRunnable(program);
  }

  private void follow(Consumer<String> output, Consumer<String> errors, Listener listener) {
    Consumer<String> sorted =
        line -> {
          if (line.startsWith(WARNING)) {
            listener.warning(line);
          } else if (tree == null && line.startsWith(RESTART)) {
            listener.restart(line.substring(RESTART.length()));
          } else {
            remember(line);
          }
        };
    Thread outputReader = daemon(() -> eachLine(process.getInputStream(), output));
    Thread errorReader = daemon(() -> eachLine(process.getErrorStream(), errors.andThen(sorted)));
    daemon(
        () -> {
          try {
            while (tree != null && !process.waitFor(100, TimeUnit.MILLISECONDS)) {
              tree.noteDescendants();
            }
            process.waitFor();
            outputReader.join(DRAIN_MILLIS);
            errorReader.join(DRAIN_MILLIS);
          } catch (InterruptedException e) {
            throw new AssertionError("nothing interrupts this thread", e);
          }
          heard.countDown();
          listener.exited(this);
        });
  }

  /**
   * For a program that reports why it gives up: {@code reason} has its last words, or null. Any
   * other failure of it counts as a death.
   */
  public void givesUpOnlyFor(Supplier<@Nullable String> reason) {
    excuse = reason;
  }

  private @Nullable String excuse() {
    Supplier<@Nullable String> given = excuse;
    return given == null ? null : given.get();
  }

  public String name() {
    return name;
  }

  /** Whether the process has ended, and all that it wrote has been heard. */
  public boolean ended() {
    return heard.getCount() == 0;
  }

  public int exitCode() {
    return process.exitValue();
  }

  /** Whether the process was killed or crashed, as opposed to giving up for a reason. */
  public boolean died() {
    return !process.isAlive()
        && excuse() == null
        && (excuse == null ? signalled() : exitCode() > 0);
  }

  /** Not for 255, which is what exit(-1) gives. */
  private boolean signalled() {
    return exitCode() > SIGNALLED && exitCode() <= SIGNALLED + LAST_SIGNAL;
  }

  /** Why the process ended, in one line. */
  public String lastWords() {
    return AddressLimit.explain(ownLastWords(), isJava);
  }

  private synchronized String ownLastWords() {
    String reason = excuse();
    if (reason != null) {
      return reason;
    } else if (!crash.isEmpty()) {
      return crash;
    } else if (signalled()) {
      return "killed by signal " + (exitCode() - SIGNALLED);
    } else if (died()) {
      return "exit code " + exitCode();
    }
    return tail.stream()
        .filter(line -> !line.isBlank() && !line.startsWith("\t"))
        .filter(line -> !line.matches("(NOTE: )?Picked up \\w+_OPTIONS:.*")) // The JVM's words.
        .reduce((earlier, later) -> later)
        .map(line -> Names.oneLine(line.replaceFirst("^mmq: ", "")))
        .orElse("exit code " + exitCode());
  }

  /** The last lines of standard error, without the warnings. */
  public synchronized List<String> tail(int lines) {
    return tail.stream().skip(Math.max(0, tail.size() - lines)).toList();
  }

  /** Writes a line to the process's standard input. */
  public void tell(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      // The process is gone, and its exit code will tell.
    }
  }

  public void askToStop() {
    signal(/* kill= */ false);
  }

  /** Process.destroy would also close the streams that are being read. */
  private void signal(boolean kill) {
    if (process instanceof Shift command) {
      command.signal(kill);
    } else {
      var unused = kill ? process.toHandle().destroyForcibly() : process.toHandle().destroy();
    }
  }

  /** Waits for the process to end, and kills it if that takes longer than {@code grace}. */
  public void awaitEnd(Duration grace) throws InterruptedException {
    try {
      process.waitFor(grace.toMillis(), TimeUnit.MILLISECONDS);
    } finally {
      if (tree != null) {
        tree.kill();
      }
      signal(/* kill= */ true);
    }
    heard.await();
  }

  /** A JVM that cannot start or go on says why on standard output. */
  private synchronized void noteCrash(String line) {
    Matcher cause = JVM_FAILURE.matcher(line);
    if (crash.isEmpty() && cause.find()) {
      crash = "Java: " + Names.oneLine(cause.group());
    }
  }

  private synchronized void remember(String line) {
    tail.addLast(line);
    if (tail.size() > TAIL_LINES) {
      tail.removeFirst();
    }
  }

  /** Breaks very long lines, so that no output can fill the memory. */
  private static void eachLine(InputStream stream, Consumer<String> action) {
    StringBuilder line = new StringBuilder();
    try (Reader reader = new BufferedReader(new InputStreamReader(stream, UTF_8))) {
      for (int next = reader.read(); next >= 0; next = reader.read()) {
        if (next != '\n') {
          line.append((char) next);
        }
        if (next == '\n' || line.length() == MAX_LINE) {
          action.accept(line.toString());
          line.setLength(0);
        }
      }
    } catch (IOException e) {
      // The process is gone, and its exit code will tell.
    }
    if (!line.isEmpty()) {
      action.accept(line.toString());
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "mmq-child");
    thread.setDaemon(true);
    thread.start();
    return thread;
  }
}
