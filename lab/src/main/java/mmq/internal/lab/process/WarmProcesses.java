package mmq.internal.lab.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.ServiceLoader;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import mmq.agent.Learner;
import mmq.internal.cli.Failure;
import mmq.internal.cli.Lifeline;
import mmq.task.Task;

/** Gives commands to this process's {@link Standby} children, and keeps the idle ones. */
public final class WarmProcesses {
  private static final long EXIT_SECONDS = 10;

  private record Idle(List<String> command, Process process) {}

  private static final List<Idle> IDLE = new ArrayList<>();

  private WarmProcesses() {}

  /** False if a user's own task or learner is installed, whose static fields would carry over. */
  public static boolean areSafe() {
    return Stream.of(Task.class, Learner.class)
        .flatMap(service -> ServiceLoader.load(service).stream())
        .allMatch(provider -> provider.type().getName().startsWith("mmq.internal."));
  }

  /**
   * Runs the supervised command {@code mmq ARGUMENTS}. It takes an idle process that has the same
   * JVM options and has run the same command, if there is one.
   *
   * @param runs the number of runs in the sweep
   * @param adjust changes the builder of a new process
   */
  public static Child start(
      String name,
      List<String> arguments,
      List<String> jvmOptions,
      int runs,
      UnaryOperator<ProcessBuilder> adjust,
      Child.Listener listener) {
    List<String> options = new ArrayList<>(jvmOptions);
    options.add("-D" + Standby.PROPERTY + "=" + runs);
    options.add("-XX:-ShrinkHeapInSteps");
    ProcessBuilder builder =
        adjust.apply(Self.child(List.of(arguments.get(0), Lifeline.SUPERVISED), options));
    try {
      Process process = takeOrStart(builder);
      Child child =
          Child.of(name, new Shift(process, () -> keep(builder.command(), process)), listener);
      child.tell(new Gson().toJson(arguments));
      return child;
    } catch (IOException e) {
      throw new Failure("cannot start " + name + ": " + e.getMessage(), e);
    }
  }

  /** Ends the processes that have no command, so that none holds memory for nothing. */
  public static void dismissIdle() {
    dismissIdleBeyond(0);
  }

  public static boolean anyIdle() {
    synchronized (IDLE) {
      return !IDLE.isEmpty();
    }
  }

  /** As {@link #dismissIdle}, but leaves the {@code kept} that have worked last. */
  public static void dismissIdleBeyond(int kept) {
    List<Process> leaving;
    synchronized (IDLE) {
      List<Idle> oldest = IDLE.subList(0, Math.max(0, IDLE.size() - kept));
      leaving = oldest.stream().map(Idle::process).toList();
      oldest.clear();
    }
    for (Process process : leaving) {
      try {
        process.getOutputStream().write((Standby.DISMISS + "\n").getBytes(UTF_8));
        process.getOutputStream().flush();
        process.waitFor(EXIT_SECONDS, TimeUnit.SECONDS);
      } catch (IOException e) {
        // It has already gone.
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } finally {
        process.destroyForcibly();
      }
    }
  }

  private static Process takeOrStart(ProcessBuilder builder) throws IOException {
    synchronized (IDLE) {
      for (Iterator<Idle> each = IDLE.iterator(); each.hasNext(); ) {
        Idle idle = each.next();
        if (idle.command().equals(builder.command()) && idle.process().isAlive()) {
          each.remove();
          return idle.process();
        }
      }
    }
    return builder.start();
  }

  private static void keep(List<String> command, Process process) {
    synchronized (IDLE) {
      IDLE.add(new Idle(command, process));
    }
  }
}
