package mmq.internal.lab.report;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import mmq.core.InputException;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunStatus;
import mmq.internal.run.SeatRecord;

/** What a run's folder held when it was read. */
record Run(RunFolder folder, RunRecord record, Setting setting, List<EvaluationRow> evaluations) {
  /** Reads a run, or throws an {@link InputException} that names the damage. */
  static Run read(RunFolder folder) {
    // The record comes first: if it says "finished", the evaluations read after it are complete.
    RunRecord record = folder.readRecord();
    List<EvaluationRow> rows =
        folder.readEvaluations().stream()
            .sorted(Comparator.comparingLong(EvaluationRow::step))
            .toList();
    Setting setting;
    try {
      MatchSettings.SCHEDULE.forEach(option -> record.settings().get(option));
      setting = Setting.of(record.settings());
    } catch (InputException e) {
      throw new InputException(folder.path() + ": in run.json, " + e.getMessage(), e);
    }
    if (record.settings().seats().isEmpty()) {
      throw new InputException(folder.path() + ": run.json lists no seats");
    }
    List<SeatRecord> seats = setting.seats().stream().map(Run::named).toList();
    Run run = new Run(folder, record, setting.withSeats(seats), rows);
    if (run.hasFinalReturn() && (rows.isEmpty() || run.latestStep() < run.budget())) {
      throw new InputException(
          folder.path() + ": the run finished, but evaluations.csv lacks the final evaluation");
    }
    return run;
  }

  /** An open seat, under the name that its agent gave, if it gave one. */
  private static SeatRecord named(SeatRecord seat) {
    Map<String, String> options = new LinkedHashMap<>(seat.options());
    String name = seat.isExternal() ? options.remove(SeatRecord.GIVEN_NAME) : null;
    return name == null ? seat : new SeatRecord(name, options);
  }

  /** The versions of the libraries that the task's dynamics depend on, such as MuJoCo. */
  Map<String, String> libraries() {
    Map<String, String> libraries = new TreeMap<>(record.versions());
    libraries.keySet().removeAll(Set.of("mmq", "java"));
    return libraries;
  }

  long seed() {
    return record.settings().get(MatchSettings.SEED);
  }

  long budget() {
    return record.settings().get(MatchSettings.STEPS);
  }

  int finalEpisodes() {
    return record.settings().get(MatchSettings.FINAL_EPISODES);
  }

  boolean finished() {
    return record.status() == RunStatus.FINISHED;
  }

  long latestStep() {
    return evaluations.isEmpty() ? 0 : evaluations.get(evaluations.size() - 1).step();
  }

  OptionalDouble finalReturn() {
    return hasFinalReturn()
        ? OptionalDouble.of(evaluations.get(evaluations.size() - 1).meanReturn())
        : OptionalDouble.empty();
  }

  private boolean hasFinalReturn() {
    return finished() && finalEpisodes() > 0;
  }
}
