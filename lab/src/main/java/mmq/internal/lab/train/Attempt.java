package mmq.internal.lab.train;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import mmq.internal.lab.process.Child;
import mmq.internal.run.Progress;
import mmq.internal.run.RunFolder;
import mmq.internal.seat.AgentCommand;
import org.jspecify.annotations.Nullable;

/**
 * One life of a team's processes: a server that resumes the run, and its members. A run that has no
 * checkpoint yet resumes from its beginning, so a first start is no special case.
 */
final class Attempt {
  private static final Duration GRACE = Duration.ofSeconds(10);

  private final RunFolder folder;
  private final List<Member> waiting;
  private final Display display;
  private final List<Child> children = new ArrayList<>();

  /** Everything happens on the thread that called {@link #run}; other threads post here. */
  private final BlockingQueue<Runnable> events = new LinkedBlockingQueue<>();

  private final List<Child> untold = new ArrayList<>();
  private boolean over;
  private @Nullable Child culprit;
  private @Nullable Child lostServer;

  Attempt(RunFolder folder, List<Member> members, Display display) {
    this.folder = folder;
    this.waiting = new ArrayList<>(members);
    this.display = display;
  }

  /**
   * Returns when the match has finished, a process has failed, or {@link #stop} was called. No
   * process is left by then.
   *
   * @return the process that failed
   */
  Optional<Child> run() throws InterruptedException {
    try {
      ProcessBuilder serve =
          Member.mmq("serve", "--port=0", "--exit-when-done", "--resume=" + folder.path());
      children.add(
          Child.start("the server", serve, listener(this::hearServer, this::serverExited)));
      untold.addAll(start(Member.When.AT_ONCE, ""));
      while (!over) {
        Runnable event =
            lostServer == null ? events.take() : events.poll(GRACE.toSeconds(), TimeUnit.SECONDS);
        if (event == null) {
          end(lostServer);
        } else {
          event.run();
        }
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

  private void hearServer(Progress progress) {
    start(Member.When.SERVER_LISTENS, progress.address());
    if (progress.matchIsOpen()) {
      untold.forEach(child -> child.tell(progress.address()));
      untold.clear();
      start(Member.When.MATCH_IS_OPEN, progress.address());
      display.show(progress);
    }
  }

  private void serverExited(Child server) {
    if (server.exitCode() == 0) {
      try {
        for (Child child : children) {
          child.awaitEnd(GRACE); // The agents are writing their last lines.
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
    // The server notices a dead host at once, and may be heard of first.
    Child cause = children.stream().filter(Child::died).findFirst().orElse(server);
    end(server.exitCode() == 0 ? null : cause);
  }

  private void memberExited(Child agent) {
    if (agent.exitCode() == AgentCommand.SERVER_FAILED) {
      lostServer = agent; // The server is about to exit, and knows better what went wrong.
    } else if (agent.exitCode() != 0) {
      end(agent);
    }
  }

  private void end(@Nullable Child failed) {
    over = true;
    culprit = failed;
  }

  /** Starts the members that have been waiting for this moment. */
  private List<Child> start(Member.When now, String address) {
    int earlier = children.size();
    for (Member member : waiting) {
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
