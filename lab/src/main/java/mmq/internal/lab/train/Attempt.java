package mmq.internal.lab.train;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import mmq.internal.cli.Failure;
import mmq.internal.cli.Lifeline;
import mmq.internal.lab.estimate.Room;
import mmq.internal.lab.process.Child;
import mmq.internal.lab.process.WarmProcesses;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.Continuity;
import mmq.internal.run.Progress;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunSettings;
import mmq.internal.seat.AgentCommand;
import org.jspecify.annotations.Nullable;

/**
 * One life of a team's processes: a server that resumes the run, and its members. A run that has no
 * checkpoint yet resumes from its beginning, so a first start is no special case.
 */
final class Attempt {
  private static final Duration GRACE = Duration.ofSeconds(10);

  /** A program also fails when the match is aborted, and the server then knows better why. */
  private static final Duration SERVERS_WORD = Duration.ofSeconds(3);

  /** The least that a program is given to take its seat, and to wind up after the match. */
  private static final Duration PROGRAMS_TIME = Duration.ofSeconds(60);

  private final RunFolder folder;
  private final RunSettings settings;
  private final List<RunProcess> waiting;
  private final Display display;
  private final Duration patience;
  private final SaveRequest saveRequest;
  private final List<Child> children = new ArrayList<>();

  /** Everything happens on the thread that called {@link #run}; other threads post here. */
  private final BlockingQueue<Runnable> events = new LinkedBlockingQueue<>();

  private final List<Child> agents = new ArrayList<>();
  private final List<Child> programs = new ArrayList<>();
  private boolean agentsTold;
  private int mostSeatsTaken;
  private boolean finished;
  private boolean over;
  private @Nullable Child culprit;

  /** Kept apart from the events, since the server's last word may come when those have ended. */
  private volatile Continuity continuity = Continuity.NONE;

  Attempt(RunFolder folder, RunSettings settings, Display display) {
    this.folder = folder;
    this.settings = settings;
    this.waiting = new ArrayList<>(RunProcess.of(folder, settings));
    this.display = display;
    this.saveRequest = new SaveRequest(folder, settings);
    this.patience =
        Duration.ofSeconds(
            Math.max(PROGRAMS_TIME.toSeconds(), settings.get(MatchSettings.DEADLINE_SECONDS)));
  }

  /**
   * Returns when the match has finished, a process has failed, or {@link #stop} was called. No
   * command is running by then.
   *
   * @param needsCheckpoint whether the match is to be aborted rather than begin anew
   * @return the process that failed
   */
  Optional<Child> run(boolean needsCheckpoint) throws InterruptedException {
    try {
      children.add(
          RunProcess.mmq(
              "the server",
              List.of(
                  "serve",
                  "--port=0",
                  "--exit-when-done",
                  "--resume=" + folder.path(),
                  "--needs-checkpoint=" + needsCheckpoint),
              Compilation.ofServer(settings),
              /* mayStay= */ true,
              listener(this::hearServer, this::serverExited)));
      agents.addAll(start(RunProcess.When.AT_ONCE, ""));
      if (WarmProcesses.anyIdle()) {
        // A larger team may follow, whose agents would otherwise be compiled anew.
        WarmProcesses.dismissIdleBeyond(Room.here(folder.path()).spareProcesses());
      }
      while (!over) {
        events.take().run();
      }
      return Optional.ofNullable(culprit);
    } finally {
      children.forEach(Child::askToStop);
      for (Child child : children) {
        child.awaitEnd(GRACE);
      }
    }
  }

  /** May be called from any thread. */
  void stop() {
    events.add(() -> end(null));
  }

  /** As the server last told it. */
  Continuity continuity() {
    return continuity;
  }

  private void hearServer(Progress progress) {
    start(RunProcess.When.SERVER_LISTENS, progress.address());
    if (!progress.matchIsOpen()) {
      return;
    }
    if (!agentsTold) {
      agentsTold = true;
      agents.forEach(child -> child.tell(progress.address()));
    }
    mostSeatsTaken = Math.max(mostSeatsTaken, progress.seatsTaken());
    if (mostSeatsTaken >= agents.size()
        && programs.addAll(start(RunProcess.When.AGENTS_ARE_SEATED, progress.address()))) {
      after(patience, this::requireSeated);
    }
    display.show(progress);
    if (progress.playing() && saveRequest.isMet(progress, () -> server().tell(Lifeline.SAVE))) {
      end(null);
    }
  }

  private Child server() {
    return children.get(0);
  }

  /** A match has no deadline until it starts, so a sweep would otherwise wait for ever. */
  private void requireSeated() {
    if (!finished && mostSeatsTaken < agents.size() + programs.size()) {
      throw new Failure(
          "%s did not join the match within %d s; see agent-*/agent.log in %s"
              .formatted(names(programs, " or "), patience.toSeconds(), folder.path()));
    }
  }

  private void serverExited(Child server) {
    if (server.exitCode() != 0) {
      // The server notices a dead host at once, and may be heard of first.
      end(children.stream().filter(Child::died).findFirst().orElse(server));
      return;
    }
    finished = true;
    after(patience, this::stopLatePrograms);
    endIfWoundUp();
  }

  private void endIfWoundUp() {
    if (!programs.stream().allMatch(Child::ended)) {
      return;
    }
    for (Child program : programs) {
      if (program.exitCode() != 0) {
        display.warn("warning: " + program.name() + " failed after the match; see its agent.log");
      }
    }
    try {
      for (Child child : children) {
        child.awaitEnd(GRACE); // The agents are writing their last lines.
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    end(null);
  }

  private void stopLatePrograms() {
    display.warn(
        "warning: stopping %s, %d s after the match has finished"
            .formatted(
                names(programs.stream().filter(program -> !program.ended()).toList(), " and "),
                patience.toSeconds()));
    end(null);
  }

  private void memberExited(Child member) {
    boolean isProgram = programs.contains(member);
    if (finished) {
      endIfWoundUp();
    } else if (isProgram && !member.died()) {
      blameUnlessServerExits(member, member.exitCode() == 0 ? GRACE : SERVERS_WORD);
    } else if (!isProgram && member.exitCode() == AgentCommand.SERVER_FAILED) {
      blameUnlessServerExits(member, GRACE);
    } else if (member.exitCode() != 0) {
      end(member);
    }
  }

  private void blameUnlessServerExits(Child member, Duration wait) {
    after(
        wait,
        () -> {
          if (!finished) {
            end(member);
          }
        });
  }

  private void after(Duration delay, Runnable event) {
    CompletableFuture.delayedExecutor(delay.toMillis(), TimeUnit.MILLISECONDS, events::add)
        .execute(event);
  }

  private static String names(List<Child> members, String between) {
    return String.join(between, members.stream().map(Child::name).toList());
  }

  private void end(@Nullable Child failed) {
    over = true;
    culprit = failed;
  }

  /** Starts the members that have been waiting for this moment. */
  private List<Child> start(RunProcess.When now, String address) {
    int earlier = children.size();
    for (RunProcess member : waiting) {
      if (member.when() == now) {
        children.add(
            member
                .starter()
                .start(member.name(), address, listener(unused -> {}, this::memberExited)));
      }
    }
    waiting.removeIf(member -> member.when() == now);
    return List.copyOf(children.subList(earlier, children.size()));
  }

  private Child.Listener listener(Consumer<Progress> heard, Consumer<Child> exited) {
    return new Child.Listener() {
      @Override
      public void progress(Progress progress) {
        continuity = progress.continuity();
        events.add(() -> heard.accept(progress));
      }

      @Override
      public void warning(String line) {
        display.warn(line);
      }

      @Override
      public void exited(Child child) {
        events.add(() -> exited.accept(child));
      }
    };
  }
}
