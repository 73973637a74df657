package mmq.internal.lab.train;

import java.io.IOException;
import java.nio.file.Files;
import mmq.internal.io.FileErrors;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunSettings;

/** Changes those settings of an unfinished run that have no bearing on its results. */
public final class Amendment {
  private Amendment() {}

  /**
   * The caller holds the folder's lock.
   *
   * @throws mmq.core.InputException if the run cannot be resumed; nothing is changed then
   */
  public static void apply(RunFolder folder, RunSettings settings) {
    RunRecord stored = folder.readRecord();
    boolean goesOn = Resumption.check(folder, stored, false);
    long every = settings.get(MatchSettings.CHECKPOINT_EVERY);
    if (!goesOn && every != stored.settings().get(MatchSettings.CHECKPOINT_EVERY)) {
      // The run starts again, and by the new interval these rows would tell of lost checkpoints.
      try {
        Files.deleteIfExists(folder.evaluationsFile());
        for (int seat = 0; seat < settings.seats().size(); seat++) {
          if (settings.seats().get(seat).isOurs()) {
            Files.deleteIfExists(folder.metricsFile(seat));
          }
        }
      } catch (IOException e) {
        throw FileErrors.cannot("write", folder.path(), e);
      }
    }
    folder.writeRecord(stored.with(settings));
  }
}
