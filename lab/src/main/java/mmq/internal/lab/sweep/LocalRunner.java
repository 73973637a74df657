package mmq.internal.lab.sweep;

import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import mmq.core.InputException;
import mmq.internal.cli.Failure;
import mmq.internal.cli.Lifeline;
import mmq.internal.cli.ProgressBar;
import mmq.internal.cli.StopSignal;
import mmq.internal.lab.process.Child;
import mmq.internal.lab.process.Self;
import mmq.internal.lab.process.WarmProcesses;
import mmq.internal.run.FolderLock;
import mmq.internal.run.Progress;
import mmq.internal.text.Names;

/** Works through a sweep's runs on this machine, each under a `resume` command. Single use. */
final class LocalRunner {
  /** Runs differ in speed, so the pace is taken over a long while. */
  private static final int PACE_SECONDS = 1800;

  private static final Duration GRACE = Duration.ofSeconds(15);
  private static final int QUOTED_LINES = 40;

  /** The exit codes after Ctrl-C and SIGTERM, from which a run simply resumes. */
  private static final Set<Integer> STOPPED = Set.of(130, 143);

  private final Path out;
  private final Capacity capacity;
  private final GpuPool gpus;
  private final Extension extension;
  private final Launcher mmq;
  private final Deque<Cell> waiting;
  private final int total;
  private final ProgressBar bar;
  private final Map<Cell, Job> running = new LinkedHashMap<>();
  private final Set<Cell> foundBusy = new HashSet<>();
  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private final Map<String, Progress> progressOfRunning = new ConcurrentHashMap<>();
  private final Semaphore news = new Semaphore(0);
  private final AtomicInteger restarts = new AtomicInteger();
  private int ended;
  private long stepsOfEnded;

  private record Job(Child child, FolderLock claim, boolean isNew) {}

  /** Starts {@code mmq ARGUMENTS}. */
  interface Launcher {
    Child start(String name, List<String> arguments, Child.Listener listener);

    /** Keeps its processes from one run to the next, if there is a next. */
    static Launcher forRuns(int runs) {
      return runs > 1 && WarmProcesses.areSafe()
          ? (name, arguments, listener) ->
              WarmProcesses.start(name, arguments, List.of(), runs, builder -> builder, listener)
          : (name, arguments, listener) -> Child.start(name, Self.child(arguments), listener);
    }
  }

  LocalRunner(
      List<Cell> cells,
      Path out,
      Capacity capacity,
      GpuPool gpus,
      Extension extension,
      Launcher mmq,
      PrintWriter err) {
    this.out = out;
    this.capacity = capacity;
    this.gpus = gpus;
    this.extension = extension;
    this.mmq = mmq;
    this.waiting = new ArrayDeque<>(cells);
    this.total = cells.size();
    this.bar = new ProgressBar(err, cells.stream().mapToLong(Cell::budget).sum(), PACE_SECONDS);
  }

  /** Returns when every run has ended, or on {@code stop}. */
  void run(StopSignal stop, Failures failures) throws InterruptedException {
    stop.also(news::release);
    try {
      while (ended < total && !stop.raised()) {
        collect(failures);
        startWhatFits(failures);
        WarmProcesses.dismissIdle();
        show(failures);
        if (ended < total) {
          var unused = news.tryAcquire(1, TimeUnit.SECONDS);
        }
      }
    } finally {
      bar.close();
      running.values().forEach(job -> job.child().askToStop());
      for (Job job : running.values()) {
        job.child().awaitEnd(GRACE);
        job.claim().close();
      }
      WarmProcesses.dismissIdle();
    }
  }

  /** Keeps to the order, so that a large team is not put off for ever by smaller ones. */
  private void startWhatFits(Failures failures) {
    List<Cell> busy = new ArrayList<>();
    while (!waiting.isEmpty() && capacity.admits(waiting.element(), running.keySet())) {
      Cell cell = waiting.remove();
      try {
        Optional<FolderLock> claim = cell.claim(out);
        if (claim.isPresent()) {
          start(cell, claim.get());
        } else {
          busy.add(cell);
          if (foundBusy.add(cell)) {
            bar.println("another mmq command is working on " + cell.name());
          }
        }
      } catch (InputException | Failure | UncheckedIOException e) {
        fail(cell, String.valueOf(e.getMessage()), failures);
      }
    }
    // They are tried again last: the other command may stop before they have finished.
    waiting.addAll(busy);
  }

  private void start(Cell cell, FolderLock claim) {
    try {
      // Asked afresh: another sweep into the same folder may have got here first.
      Cell.State state = cell.state(out);
      if (state == Cell.State.NEW) {
        extension.seed(cell).ifPresent(from -> bar.println(cell.name() + " goes on from " + from));
      }
      if (cell.state(out) == Cell.State.FINISHED) {
        end(cell, "finished " + cell.name());
        return;
      }
      cell.prepare(out)
          .forEach(edit -> bar.println("updating " + cell.name() + ", which had " + edit));
      // The folder now names just the code that the user's own file does.
      List<String> resume = new ArrayList<>(List.of("resume", Lifeline.SUPERVISED, "--yes"));
      resume.addAll(gpus.take(cell, cell.folder(out).readRecord()));
      resume.add(cell.folder(out).path().toAbsolutePath().toString());
      Child child = mmq.start(cell.name(), resume, listener(cell));
      running.put(cell, new Job(child, claim, state == Cell.State.NEW));
    } finally {
      if (!running.containsKey(cell)) {
        claim.close();
      }
    }
  }

  private Child.Listener listener(Cell cell) {
    return new Child.Listener() {
      @Override
      public void progress(Progress progress) {
        progressOfRunning.put(cell.name(), progress);
      }

      @Override
      public void restart(String reason) {
        restarts.incrementAndGet();
        bar.println("restarting " + cell.name() + ": " + Names.oneLine(reason));
      }

      @Override
      public void warning(String line) {
        if (warned.add(line)) {
          bar.println(line + " (first in " + cell.name() + ")");
        }
      }

      @Override
      public void exited(Child child) {
        news.release();
      }
    };
  }

  private void collect(Failures failures) {
    for (Map.Entry<Cell, Job> entry : new LinkedHashMap<>(running).entrySet()) {
      Cell cell = entry.getKey();
      Job job = entry.getValue();
      if (job.child().ended()) {
        running.remove(cell);
        try (FolderLock claim = job.claim()) {
          conclude(cell, job, failures);
        }
      }
    }
  }

  private void conclude(Cell cell, Job job, Failures failures) {
    Child child = job.child();
    if (child.exitCode() == 0) {
      Progress last = progressOfRunning.get(cell.name());
      end(cell, "finished " + cell.name() + (last == null ? "" : "  " + last.describe()));
    } else if (STOPPED.contains(child.exitCode())) {
      fail(cell, "it was stopped, and will resume", failures);
    } else {
      // A stored run that was refused, as for a damaged file, must stay as it is.
      if (child.died() || job.isNew()) {
        cell.markFailed(out, child.lastWords());
      }
      fail(cell, child.lastWords(), failures);
      child.tail(QUOTED_LINES).forEach(line -> bar.println("  " + Names.oneLine(line)));
    }
  }

  private void fail(Cell cell, String reason, Failures failures) {
    failures.add(cell.name(), reason);
    end(cell, "failed " + cell.name());
  }

  private void end(Cell cell, String verdict) {
    gpus.release(cell);
    ended++;
    stepsOfEnded += cell.budget();
    progressOfRunning.remove(cell.name());
    bar.println("[%s/%s] %s".formatted(ended, total, verdict));
  }

  private void show(Failures failures) {
    long steps = stepsOfEnded;
    List<ProgressBar.Part> parts = new ArrayList<>();
    for (Cell cell : running.keySet()) {
      Progress progress = progressOfRunning.get(cell.name());
      if (progress != null) {
        steps += Math.min(cell.budget(), progress.steps());
        parts.add(new ProgressBar.Part(cell.name(), progress.describe()));
      }
    }
    String restarted = restarts.get() == 0 ? "" : ", " + restarts + " restarted";
    String failed = failures.count() == 0 ? "" : ", " + failures.count() + " failed";
    bar.update(
        steps,
        ended + "/" + total + " runs, " + running.size() + " running" + failed + restarted,
        parts);
  }
}
