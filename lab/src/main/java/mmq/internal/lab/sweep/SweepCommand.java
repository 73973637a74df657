package mmq.internal.lab.sweep;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import mmq.core.InputException;
import mmq.internal.cli.Failure;
import mmq.internal.io.FileErrors;
import mmq.internal.lab.process.Self;
import mmq.internal.lab.report.Reports;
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
      "  learners = [\"iddpg\", { name = \"mmq\", samples = [5, 15] }]"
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

  @Option(names = "--dry-run", description = "List the runs and their states, and change nothing.")
  boolean dryRun;

  @Option(names = "--slurm", description = "Submit the runs as a Slurm job array.")
  boolean slurm;

  @Option(
      names = "--jobs",
      paramLabel = "N",
      description = "Runs at a time. Default: as many as fit, at one core per seat.")
  @Nullable Integer jobs;

  /** How an element of a job array names its run. */
  @Option(names = "--only", hidden = true)
  @Nullable String only;

  @Override
  public Integer call() throws InterruptedException {
    if (jobs != null && jobs < 1) {
      throw new InputException("--jobs must be 1 or more, not " + jobs);
    }
    Sweep sweep = SweepFile.read(file);
    Plan plan = Plan.of(chosen(sweep.cells()), out);
    Map<String, String> failures = new LinkedHashMap<>(plan.blocked());
    if (dryRun) {
      plan.listing().forEach(results()::println);
      if (slurm) {
        forSlurm(sweep, plan).arrayScripts().forEach(script -> results().print("\n" + script));
      }
      results().flush();
      err().println(plan.summary());
      return 0;
    }
    boolean here = !slurm && !plan.todo().isEmpty();
    if (here) {
      plan.todo().get(0).hardware().requireHere();
    }
    makeFolder();
    err().println(plan.summary());
    if (here) {
      LocalRunner.Outcome outcome =
          new LocalRunner(plan.todo(), out, capacity(), Self::child, err()).run();
      if (outcome.interrupted()) {
        return INTERRUPTED;
      }
      failures.putAll(outcome.failures());
    }
    if (slurm && !plan.todo().isEmpty()) {
      forSlurm(sweep, plan).submit(file, results(), err());
    } else if (only == null) {
      report(failures);
    }
    failures.forEach((name, why) -> err().println("failed: " + name + ": " + why));
    if (!failures.isEmpty()) {
      throw new Failure(failures.size() + " of " + plan.listing().size() + " runs failed");
    }
    return 0;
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

  private Slurm forSlurm(Sweep sweep, Plan plan) {
    return new Slurm(plan.todo(), sweep.slurm(), out, jobs);
  }

  private Capacity capacity() {
    return jobs == null
        ? Capacity.ofCores(Runtime.getRuntime().availableProcessors())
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

  private void report(Map<String, String> failures) {
    try {
      Reports.writeAndPrint(List.of(out), results(), err());
    } catch (InputException e) {
      // When every run has failed there is nothing to report, and the failures say why.
      if (failures.isEmpty()) {
        throw e;
      }
    }
  }

  private PrintWriter results() {
    return spec.commandLine().getOut();
  }

  private PrintWriter err() {
    return spec.commandLine().getErr();
  }
}
