package mmq.internal.lab.train;

import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import mmq.internal.cli.Lifeline;
import mmq.internal.net.Backends;
import mmq.internal.run.FolderLock;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunStatus;
import mmq.internal.seat.BackendFlags;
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
    footerHeading = "%nExample:%n",
    footer = "  mmq resume runs/cn-v1-mmq-seed0")
public final class ResumeCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "DIR", description = "The run folder.")
  Path path;

  @Mixin BackendFlags backend;

  @Option(names = Lifeline.SUPERVISED, hidden = true)
  boolean supervised;

  @Override
  public Integer call() throws InterruptedException {
    RunFolder folder = new RunFolder(path);
    var unused = folder.readRecord(); // Make no lock file in what is not a run folder.
    try (FolderLock lock = FolderLock.acquire(path, FolderLock.COMMAND, Duration.ZERO)) {
      // The server of a killed `train` may still be writing its last words.
      FolderLock.acquire(path, FolderLock.SERVER, FolderLock.HANDOVER).close();
      RunRecord record = folder.readRecord();
      Supervisor supervisor = new Supervisor(folder, spec.commandLine(), supervised);
      if (record.status() == RunStatus.FINISHED) {
        spec.commandLine().getErr().println("This run has already finished.");
        return supervisor.conclude();
      }
      Backends.Choice choice = backend.chooseOr(record.backend(), record.device());
      return supervisor.run(record.withBackend(choice.backend(), choice.device()));
    }
  }
}
