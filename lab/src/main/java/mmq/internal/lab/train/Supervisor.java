package mmq.internal.lab.train;

import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import mmq.core.InputException;
import mmq.internal.cli.Failure;
import mmq.internal.cli.StopSignal;
import mmq.internal.lab.process.Child;
import mmq.internal.lab.report.Reports;
import mmq.internal.lab.saved.Origins;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunStatus;
import mmq.internal.run.SeatRecord;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;

/** Sees a run through to its end, starting the team again when one of its processes is killed. */
final class Supervisor {
  private static final int MAX_RECOVERIES = 3;
  private static final int INTERRUPTED = 130;

  private final RunFolder folder;
  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean supervised;

  /**
   * The caller holds the folder's lock.
   *
   * @param supervised whether a program reads the progress, in place of a person
   */
  Supervisor(RunFolder folder, CommandLine command, boolean supervised) {
    this.supervised = supervised;
    this.folder = folder;
    this.out = command.getOut();
    this.err = command.getErr();
  }

  /** Writes {@code record}, and plays the run from its last checkpoint; gives the exit code. */
  int run(RunRecord record) throws InterruptedException {
    try (StopSignal signal = new StopSignal(() -> {});
        Display display = new Display(out, err, record.settings(), supervised)) {
      folder.writeRecord(record.with(RunStatus.RUNNING, ""));
      Origins.copy(folder, record.settings());
      // Our agents come back with the new server; a user's program would not know its address.
      boolean ours = record.settings().seats().stream().noneMatch(SeatRecord::isExternal);
      for (int recoveries = 0; ; recoveries++) {
        Attempt attempt = new Attempt(folder, Member.of(folder, record.settings()), display);
        signal.also(attempt::stop);
        Optional<Child> culprit = attempt.run();
        if (folder.readRecord().status() == RunStatus.FINISHED) {
          break;
        }
        if (signal.raised() || culprit.isEmpty()) {
          mark(RunStatus.INTERRUPTED, "");
          display.note("Stopped. Continue with: mmq resume " + folder.path());
          return INTERRUPTED;
        }
        Child failed = culprit.get();
        String reason = failed.name() + ": " + failed.lastWords();
        if (!failed.died() || !ours || recoveries == MAX_RECOVERIES) {

          throw fail(failed, recoveries == MAX_RECOVERIES ? reason + ", once too often" : reason);
        }
        display.note(
            "%s; going back to the last checkpoint (recovery %d of %d)"
                .formatted(reason, recoveries + 1, MAX_RECOVERIES));
      }
    }
    return conclude();
  }

  /** Prints a finished run's result, and writes its report. */
  int conclude() {
    List<EvaluationRow> evaluations = folder.readEvaluations();
    if (!evaluations.isEmpty()) {
      out.println(evaluations.get(evaluations.size() - 1).describe());
    }
    out.println("run folder: " + folder.path());
    Path page = Reports.write(List.of(folder.path()));
    out.println("report: " + page);
    return ExitCode.OK;
  }

  private RuntimeException fail(Child failed, String reason) {
    mark(RunStatus.FAILED, reason);
    return failed.exitCode() == ExitCode.USAGE ? new InputException(reason) : new Failure(reason);
  }

  private void mark(RunStatus status, String reason) {
    try {
      folder.writeRecord(folder.readRecord().with(status, reason));
    } catch (UncheckedIOException e) {
      // The disk may be what failed. The run then stays "running", which resumes just as well.
    }
  }
}
