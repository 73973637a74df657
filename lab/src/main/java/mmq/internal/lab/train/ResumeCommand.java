package mmq.internal.lab.train;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import mmq.core.InputException;
import mmq.internal.cli.Lifeline;
import mmq.internal.match.MatchSettings;
import mmq.internal.net.Backends;
import mmq.internal.run.FolderLock;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunStatus;
import mmq.internal.seat.BackendFlags;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mmq resume}. */
@Command(
    name = "resume",
    description = {
      "Continue a run from its last checkpoint.",
      "On the run's own back end and device, which are the default here, it ends exactly as an"
          + " unbroken run would."
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {"  mmq resume runs/cn-v1-mmq-seed0"})
public final class ResumeCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "DIR", description = "The run folder.")
  Path path;

  @Nullable String steps;

  @Mixin BackendFlags backend;

  @Option(names = Lifeline.SUPERVISED, hidden = true)
  boolean supervised;

  @Override
  public Integer call() throws InterruptedException {
    RunFolder folder = new RunFolder(path);
    RunRecord before = folder.readRecord(); // Make no lock file in what is not a run folder.
    if (!Files.exists(path.resolve(FolderLock.COMMAND))) {
      var unused = plan(folder, before); // Nor in a copy that turns out to be incomplete.
    }
    try (FolderLock lock = FolderLock.acquire(path, FolderLock.COMMAND, Duration.ZERO)) {
      // The server of a killed `train` may still be writing its last words.
      FolderLock.acquire(path, FolderLock.SERVER, FolderLock.HANDOVER).close();
      RunRecord record = plan(folder, folder.readRecord());
      Supervisor supervisor = new Supervisor(folder, spec.commandLine(), supervised);
      if (record.status() == RunStatus.FINISHED) {
        spec.commandLine()
            .getErr()
            .println("This run has already finished. To train it further, give a larger --steps.");
        return supervisor.conclude();
      }
      Backends.Choice choice = backend.chooseOr(record.backend(), record.device());
      return supervisor.run(record.withBackend(choice.backend(), choice.device()));
    }
  }

  /** The record with which the run goes on, once it is known that it can. */
  private RunRecord plan(RunFolder folder, RunRecord stored) {
    long budget = stored.settings().get(MatchSettings.STEPS);
    long wanted = steps == null ? budget : MatchSettings.STEPS.parse(steps);
    if (wanted < budget) {
      throw new InputException(
          "--steps is the run's whole budget, and can only be raised: it is %d, not %d"
              .formatted(budget, wanted));
    }
    RunRecord record = wanted == budget ? stored : stored.extended(MatchSettings.STEPS, wanted);
    if (record.status() != RunStatus.FINISHED) {
      Resumption.check(folder, record, stored.status() == RunStatus.FINISHED && budget > 0);
    }
    return record;
  }
}
