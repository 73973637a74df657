package mmq.internal.lab.sweep;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import mmq.core.InputException;
import mmq.internal.lab.report.Setting;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.FolderLock;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunSettings;
import mmq.internal.run.RunStatus;

/**
 * One run that a sweep asks for.
 *
 * @param name its folder, relative to the sweep's
 */
record Cell(String name, RunSettings settings, Hardware hardware) {
  /** What the run's folder holds. */
  enum State {
    NEW,
    UNFINISHED,
    FINISHED;

    String text() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Throws an {@link InputException} if the folder holds another run, or one beyond reading. */
  State state(Path out) {
    RunFolder folder = folder(out);
    if (!folder.holdsRun()) {
      return State.NEW;
    }
    RunRecord record = folder.readRecord();
    if (!Setting.of(record.settings()).equals(Setting.of(settings))
        || !record.settings().get(MatchSettings.SEED).equals(settings.get(MatchSettings.SEED))) {
      throw new InputException("its folder holds a run with other settings; move that away");
    }
    if (!hardware.accepts(record.backend())) {
      throw new InputException(
          "its folder holds a run on the " + record.backend() + " back end; use another --out");
    }
    return record.status() == RunStatus.FINISHED ? State.FINISHED : State.UNFINISHED;
  }

  /**
   * Writes a new run's settings to its folder, and gives the arguments that take it on from there.
   */
  List<String> prepare(Path out, State state) {
    RunFolder folder = folder(out);
    if (state == State.NEW) {
      folder.requireUnused();
      try (FolderLock lock = FolderLock.acquire(folder.path(), FolderLock.COMMAND, Duration.ZERO)) {
        folder.requireUnused(); // Another sweep may have got there between the check and the lock.
        folder.writeRecord(RunRecord.starting(settings, hardware.backend(), hardware.device()));
      }
    }
    return List.of("resume", folder.path().toAbsolutePath().toString());
  }

  /** The agents think at the same time, and the server works only while they wait. */
  int cores() {
    return settings.seats().size();
  }

  long budget() {
    return settings.get(MatchSettings.STEPS);
  }

  /** The steps played up to the latest evaluation. */
  long stepsDone(Path out) {
    try {
      List<EvaluationRow> rows = folder(out).readEvaluations();
      return rows.isEmpty() ? 0 : Math.min(budget(), rows.get(rows.size() - 1).step());
    } catch (InputException e) {
      return 0; // This is only for the display. The run itself will complain.
    }
  }

  private RunFolder folder(Path out) {
    return new RunFolder(out.resolve(name));
  }
}
