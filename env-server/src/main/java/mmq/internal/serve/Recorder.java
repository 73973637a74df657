package mmq.internal.serve;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import mmq.internal.io.LogFile;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.EventLog;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunStatus;
import mmq.internal.run.SeatRecord;
import mmq.v1.Match;
import mmq.v1.MatchState;
import mmq.v1.SeatStatus;
import mmq.v1.WatchResponse;
import org.jspecify.annotations.Nullable;

/**
 * Writes what a watcher sees of a match into a run folder. A resumed match tells all its earlier
 * evaluations again, so the files are rebuilt from those and never merged.
 */
final class Recorder implements AutoCloseable {
  private final RunFolder folder;
  private final LogFile log;
  private final List<EvaluationRow> evaluations = new ArrayList<>();
  private RunRecord record;
  private boolean seatsKnown;
  private int written;
  private @Nullable EventLog events;

  /**
   * Marks the run as running.
   *
   * @param seatsKnown false to record whatever the agents say of themselves when they join
   */
  Recorder(RunFolder folder, RunRecord record, boolean seatsKnown) {
    this.folder = folder;
    this.log = folder.serverLog();
    this.record = record.with(RunStatus.RUNNING, "");
    this.seatsKnown = seatsKnown;
    folder.writeRecord(this.record);
    log.write("waiting for agents");
  }

  void accept(WatchResponse news) {
    switch (news.getKindCase()) {
      case EVALUATION -> evaluations.add(Evaluations.row(news.getEvaluation()));
      case RECORDING -> EpisodesFile.write(folder.episodesFile(), news.getRecording());
      case STATUS -> {
        writeEvaluations(); // Here, so that a resumed match's history takes one write.
        learnSeats(news.getStatus());
      }
      default -> {}
    }
  }

  /** Records the ending. It comes last, so a run that says it has finished has all its files. */
  void end(RunStatus status, String reason) {
    log.write(reason.isEmpty() ? status.text() : status.text() + ": " + reason);
    folder.writeRecord(record.with(status, reason));
  }

  private void writeEvaluations() {
    if (written == evaluations.size()) {
      return;
    }
    folder.writeEvaluations(evaluations);
    if (events == null) {
      events = EventLog.create(folder.path().resolve("tensorboard"), this::writeEvents);
    }
    writeEvents(events);
  }

  private void writeEvents(EventLog events) {
    for (; written < evaluations.size(); written++) {
      EvaluationRow row = evaluations.get(written);
      events.scalars(
          row.step(), Map.of("mean_return", row.meanReturn(), "std_return", row.stdReturn()));
    }
  }

  private void learnSeats(Match match) {
    boolean started =
        match.getState() != MatchState.MATCH_STATE_WAITING
            && match.getSeatsList().stream().allMatch(SeatStatus::getTaken);
    if (!seatsKnown && started) {
      seatsKnown = true;
      record =
          record.with(
              record
                  .settings()
                  .withSeats(match.getSeatsList().stream().map(Recorder::seat).toList()));
      folder.writeRecord(record);
    }
  }

  private static SeatRecord seat(SeatStatus seat) {
    return new SeatRecord(
        seat.getLearner().isBlank() ? SeatRecord.EXTERNAL : seat.getLearner(),
        new TreeMap<>(seat.getLearnerOptionsMap()));
  }

  @Override
  public void close() {
    if (events != null) {
      events.close();
    }
  }
}
