package mmq.internal.lab.sweep;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import mmq.core.InputException;
import mmq.internal.lab.report.Setting;
import mmq.internal.lab.run.EvaluationRow;
import mmq.internal.lab.run.RunFolder;
import mmq.internal.lab.run.RunRecord;
import mmq.internal.lab.run.RunSettings;
import mmq.internal.lab.run.RunStatus;
import mmq.internal.lab.run.SeatRecord;
import mmq.internal.match.MatchSettings;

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

  /** The arguments of the mmq command that takes the run on from a state. */
  List<String> arguments(Path out, State state) {
    String folder = folder(out).path().toAbsolutePath().toString();
    if (state != State.NEW) {
      return List.of("resume", folder);
    }
    List<String> words = new ArrayList<>(List.of("train", "--task=" + settings.task()));
    settings.taskOptions().forEach((key, value) -> words.add("--task-option=" + key + "=" + value));
    settings.schedule().forEach((key, value) -> words.add("--" + key + "=" + value));
    List<SeatRecord> seats = settings.seats();
    words.add("--learner=" + String.join(",", seats.stream().map(SeatRecord::learner).toList()));
    for (SeatRecord seat : seats.stream().distinct().toList()) {
      String flag = "--learner-option=" + seat.learner() + ".";
      seat.options().forEach((key, value) -> words.add(flag + key + "=" + value));
    }
    words.add("--backend=" + hardware.backend());
    words.add("--device=" + hardware.device());
    words.add("--out=" + folder);
    return words;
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
