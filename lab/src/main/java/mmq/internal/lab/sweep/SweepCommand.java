package mmq.internal.lab.sweep;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import mmq.core.InputException;
import mmq.internal.cli.Failure;
import mmq.internal.cli.StopSignal;
import mmq.internal.io.FileErrors;
import mmq.internal.lab.estimate.Room;
import mmq.internal.lab.report.Reports;
import mmq.internal.run.FolderLock;
import mmq.internal.text.Names;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mmq sweep}. */
@Command(
    name = "sweep",
    description = {
      "Train every combination of some tasks, learners and seeds, and report on them.",
      "Given again, it skips finished runs, resumes broken ones and adds new ones."
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  mmq sweep sweeps/quick.toml --out runs/quick",
      "  mmq sweep sweeps/table-1.toml --out runs/paper --slurm",
      "",
      "A sweep file:",
      "  steps = 500_000",
      "  seeds = [0, 1, 2]",
      "  tasks = [\"cn-v1\", { name = \"dg-v1\", agents = 3 }]",
      "  learners = [\"iddpg\", { name = \"mmq\", samples = [5, 15] }]",
      "With your own environment and learner:",
      "  tasks = [{ env = \"my_env.py:make\", size = [4, 8] }]",
      "  learners = [{ name = \"mine\", command = [\"python\", \"my_agent.py\"], lr = [1e-3, 3e-4] }]"
    })
public final class SweepCommand implements Callable<Integer> {
  private static final int INTERRUPTED = 130;

  @Spec CommandSpec spec;

  @Parameters(paramLabel = "FILE.toml", description = "The sweep file.")
  Path file;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "The folder for the runs and the report. Several sweeps may share one.")
  Path out = Path.of("");

  @Option(
      names = "--dry-run",
      description = "List the runs, their states and what they need; change nothing.")
  boolean dryRun;

  @Option(names = "--slurm", description = "Submit the runs as a Slurm job array.")
  boolean slurm;

  @Option(
      names = "--jobs",
      paramLabel = "N",
      description = "Runs at a time. Default: as many as fit in memory, at one core per seat.")
  @Nullable Integer jobs;

  /** How an element of a job array names its run. */
  @Option(names = "--only", hidden = true)
  @Nullable String only;

  /** With {@link #keptIn}, the {@link CodeFolders} of the file that a job was given a copy of. */
  @Option(names = "--given-in", hidden = true)
  @Nullable Path givenIn;

  @Option(names = "--kept-in", hidden = true)
  @Nullable Path keptIn;

  private final Failures failures = new Failures();

  @Override
  public Integer call() throws InterruptedException {
    if (jobs != null && jobs < 1) {
      throw new InputException("--jobs must be 1 or more, not " + jobs);
    }
    Sweep sweep = read();
    Slurm cluster = slurm ? new Slurm(sweep, out, jobs, err()) : null;
    Plan plan =
        cluster == null
            ? new Plan(chosen(sweep.cells()), out, Set.of(), Room.here(out))
            : new Plan(
                chosen(sweep.cells()), out, cluster.queued(), Room.ofJob(sweep.slurm().memory()));
    if (dryRun) {
      plan.listing().forEach(results()::println);
      if (cluster != null) {
        cluster.preview(plan.todo()).forEach(script -> results().print("\n" + script));
      }
      results().flush();
      plan.summary().forEach(err()::println);
      if (!plan.todo().isEmpty()) {
        err().println(plan.needs());
      }
      return 0;
    }
    plan.blocked().forEach(failures::add);
    // Closed last, so that the failures are listed after Ctrl-C too.
    try (StopSignal stop = new StopSignal(() -> {})) {
      try {
        carryOut(sweep, plan, cluster, stop);
      } finally {
        failures.print(err());
      }
      if (stop.raised()) {
        err().println("Stopped. Give the same command again to continue.");
        return INTERRUPTED;
      }
    }
    if (failures.count() > 0) {
      throw new Failure(failures.count() + " of " + plan.listing().size() + " runs failed");
    }
    return 0;
  }

  private Sweep read() {
    CodeFolders codeFolders =
        givenIn == null || keptIn == null ? CodeFolders.of(file) : new CodeFolders(givenIn, keptIn);
    Set<String> noted = ConcurrentHashMap.newKeySet();
    return SweepFile.read(
        file,
        codeFolders,
        only == null,
        note -> {
          if (noted.add(note)) {
            err().println(note);
          }
        });
  }

  private void carryOut(Sweep sweep, Plan plan, @Nullable Slurm cluster, StopSignal stop)
      throws InterruptedException {
    List<Cell> todo = plan.todo();
    GpuPool gpus =
        new GpuPool(
            cluster == null && !todo.isEmpty()
                ? todo.get(0).hardware().requireHere(err()::println)
                : List.of());
    makeFolder();
    if (only == null) {
      sweep.style().store(out, file);
    }
    plan.summary().forEach(err()::println);
    if (cluster != null && !todo.isEmpty()) {
      cluster.submit(todo, results());
      return;
    } else if (!todo.isEmpty()) {
      Extension extension = new Extension(out, sweep.cells());
      new LocalRunner(
              todo,
              out,
              capacity(gpus),
              gpus,
              extension,
              LocalRunner.Launcher.forRuns(todo.size()),
              err())
          .run(stop, failures);
    }
    if (only == null && plan.queued() == 0 && !stop.raised()) {
      report();
    }
  }

  private List<Cell> chosen(List<Cell> cells) {
    if (only == null) {
      return cells;
    }
    List<String> names = cells.stream().map(Cell::name).toList();
    if (!names.contains(only)) {
      throw new InputException(Names.unknown("run", only, names));
    }
    return List.of(cells.get(names.indexOf(only)));
  }

  private Capacity capacity(GpuPool gpus) {
    return jobs == null
        ? Capacity.ofCores(Runtime.getRuntime().availableProcessors())
            .and(Capacity.ofMemory(Room.here(out).freeMemory()))
            .and(gpus.capacity())
        : Capacity.ofJobs(jobs);
  }

  private void makeFolder() {
    try {
      if (!Files.isDirectory(out)) {
        Files.createDirectories(out);
      }
    } catch (IOException e) {
      throw new InputException("cannot write to " + out + ": " + FileErrors.reason(e), e);
    }
  }

  private void report() {
    // Sweeps that share a folder tend to end together, and a file must have one writer.
    try (FolderLock turn = FolderLock.acquire(out, ".report.lock", Duration.ofMinutes(10))) {
      Reports.writeAndPrint(List.of(out), results(), err());
    } catch (InputException e) {
      if (failures.count() == 0) {
        throw e;
      }
      err().println("mmq: " + Names.oneLine(String.valueOf(e.getMessage())));
    }
  }

  private PrintWriter results() {
    return spec.commandLine().getOut();
  }

  private PrintWriter err() {
    return spec.commandLine().getErr();
  }
}
