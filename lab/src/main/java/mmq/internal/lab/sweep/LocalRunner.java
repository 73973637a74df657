package mmq.internal.lab.sweep;

import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import mmq.core.InputException;
import mmq.internal.cli.Failure;
import mmq.internal.cli.ProgressBar;
import mmq.internal.cli.StopSignal;
import mmq.internal.lab.process.Child;

/** Works through a sweep's runs on this machine, each in a process of its own. Single use. */
final class LocalRunner {
  /** Progress comes an evaluation at a time, so the pace is taken over a long while. */
  private static final int PACE_SECONDS = 1800;

  private static final Duration GRACE = Duration.ofSeconds(15);

  private final Path out;
  private final Capacity capacity;
  private final Function<List<String>, ProcessBuilder> mmq;
  private final Queue<Cell> waiting;
  private final int total;
  private final ProgressBar bar;
  private final Map<Cell, Child> running = new LinkedHashMap<>();
  private final Map<String, String> failures = new LinkedHashMap<>();
  private final Semaphore news = new Semaphore(0);
  private int ended;
  private long stepsOfEnded;

  /** How it went: why each failed run failed, by its name. */
  record Outcome(Map<String, String> failures, boolean interrupted) {}

  /** {@code mmq} makes the process for some arguments. */
  LocalRunner(
      List<Cell> cells,
      Path out,
      Capacity capacity,
      Function<List<String>, ProcessBuilder> mmq,
      PrintWriter err) {
    this.out = out;
    this.capacity = capacity;
    this.mmq = mmq;
    this.waiting = new ArrayDeque<>(cells);
    this.total = cells.size();
    this.bar = new ProgressBar(err, cells.stream().mapToLong(Cell::budget).sum(), PACE_SECONDS);
  }

  Outcome run() throws InterruptedException {
    try (StopSignal stop = new StopSignal(news::release)) {
      try {
        while (ended < total && !stop.raised()) {
          collect();
          startWhatFits();
          show();
          if (!running.isEmpty()) {
            var unused = news.tryAcquire(1, TimeUnit.SECONDS);
          }
        }
      } finally {
        bar.close();
        running.values().forEach(Child::askToStop);
        for (Child job : running.values()) {
          job.awaitEnd(GRACE);
        }
      }
      if (stop.raised()) {
        bar.println("Stopped. Give the same command again to continue.");
      }
      return new Outcome(failures, stop.raised());
    }
  }

  /** Keeps to the order, so that a large team is not put off for ever by smaller ones. */
  private void startWhatFits() {
    while (!waiting.isEmpty() && capacity.admits(waiting.element(), running.keySet())) {
      Cell cell = waiting.remove();
      try {
        // Asked afresh: another sweep into the same folder may have got here first.
        Cell.State state = cell.state(out);
        if (state == Cell.State.FINISHED) {
          end(cell, Optional.empty());
        } else {
          ProcessBuilder resume = mmq.apply(cell.prepare(out, state));
          running.put(cell, Child.start(cell.name(), resume, unused -> news.release()));
        }
      } catch (InputException | Failure | UncheckedIOException e) {
        end(cell, Optional.of(String.valueOf(e.getMessage())));
      }
    }
  }

  private void collect() {
    new LinkedHashMap<>(running)
        .forEach(
            (cell, job) -> {
              if (job.ended()) {
                running.remove(cell);
                end(cell, job.exitCode() == 0 ? Optional.empty() : Optional.of(job.lastWords()));
              }
            });
  }

  private void end(Cell cell, Optional<String> failure) {
    ended++;
    stepsOfEnded += cell.budget();
    failure.ifPresent(why -> failures.put(cell.name(), why));
    String verdict = failure.isPresent() ? "failed" : "finished";
    bar.println("[%s/%s] %s %s".formatted(ended, total, verdict, cell.name()));
  }

  private void show() {
    long steps = running.keySet().stream().mapToLong(cell -> cell.stepsDone(out)).sum();
    String failed = failures.isEmpty() ? "" : ", " + failures.size() + " failed";
    bar.update(
        stepsOfEnded + steps,
        ended + "/" + total + " runs, " + running.size() + " running" + failed);
  }
}
