package mmq.internal.lab.train;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mmq.core.InputException;
import mmq.internal.checkpoint.Checkpoint;
import mmq.internal.checkpoint.CheckpointStore;
import mmq.internal.io.Csv;
import mmq.internal.io.TextFiles;
import mmq.internal.lab.saved.Origins;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunSettings;
import mmq.internal.tasks.TaskCatalog;

/** Makes sure that a run can go on from where it was, before any of its files is changed. */
final class Resumption {
  private Resumption() {}

  /**
   * Only reads.
   *
   * @param wasFinished whether the run is one that finished and is now extended
   * @return false if the run has no checkpoint yet, and so starts again
   * @throws InputException naming the files that are missing or damaged
   */
  static boolean check(RunFolder folder, RunRecord record, boolean wasFinished) {
    RunSettings settings = record.settings();
    if (settings.environment().isEmpty()) {
      folder.requireSeats(record, countSeats(folder, settings));
    }
    var unused = Origins.needed(folder, settings);
    Map<CheckpointStore, List<Long>> resumable = new LinkedHashMap<>();
    List<String> faults = new ArrayList<>();
    List<String> lost = new ArrayList<>();
    for (int seat = 0; seat < settings.seats().size(); seat++) {
      if (settings.seats().get(seat).isOurs()) {
        CheckpointStore store = new CheckpointStore(folder.checkpointFolder(seat));
        try {
          resumable.put(
              store, store.resumable(faults::add).stream().map(Checkpoint::step).toList());
        } catch (InputException e) {
          lost.add(String.valueOf(e.getMessage()));
        }
      }
    }
    if (!lost.isEmpty()) {
      throw refusal(lost);
    }
    List<Long> steps =
        resumable.values().stream().flatMap(List::stream).distinct().sorted().toList();
    if (steps.stream()
            .anyMatch(step -> resumable.values().stream().allMatch(own -> own.contains(step)))
        || resumable.isEmpty()) {
      return true;
    }
    // A team that was killed during its first save starts again, and has lost nothing.
    if (steps.size() > 1 || wasFinished || playedPastACheckpoint(folder, settings)) {
      resumable.forEach(
          (store, own) -> {
            if (steps.isEmpty()) {
              faults.add(store.file(1).resolveSibling("step-*.safetensors") + " is missing");
            }
            steps.stream()
                .filter(step -> !store.steps().contains(step))
                .forEach(step -> faults.add(store.file(step) + " is missing"));
          });
      faults.add(0, "the seats share no checkpoint to resume from");
      throw refusal(faults);
    }
    return false;
  }

  private static int countSeats(RunFolder folder, RunSettings settings) {
    try {
      return MatchSettings.of(settings, TaskCatalog.installed()).countSeats();
    } catch (InputException e) {
      throw new InputException(folder.recordFile() + ": " + e.getMessage(), e);
    }
  }

  /** An evaluation, or a second row of metrics, comes only when every seat has saved. */
  private static boolean playedPastACheckpoint(RunFolder folder, RunSettings settings) {
    long every = settings.get(MatchSettings.CHECKPOINT_EVERY);
    return every > 0
        && (rowsFrom(every, folder.evaluationsFile()) > 0
            || IntStream.range(0, settings.seats().size())
                .anyMatch(seat -> rowsFrom(every, folder.metricsFile(seat)) > 1));
  }

  private static int rowsFrom(long step, Path table) {
    int count = 0;
    try {
      for (Iterator<Csv.Row> rows = Csv.wholeRows(table, TextFiles.read(table)); rows.hasNext(); ) {
        String first = rows.next().cells().get(0);
        count += first.matches("\\d{1,18}") && Long.parseLong(first) >= step ? 1 : 0;
      }
    } catch (InputException e) {
      // A table that is missing or damaged is no evidence, and is written anew.
    }
    return count;
  }

  private static InputException refusal(List<String> faults) {
    return new InputException(
        faults.stream().limit(8).collect(Collectors.joining("; "))
            + ". Nothing was changed. `mmq evaluate` and `mmq train --from` need only the step files");
  }
}
