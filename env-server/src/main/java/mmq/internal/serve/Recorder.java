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
  private final boolean seatsKnown;
  private boolean seatsLearnt;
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
    if (!started || seatsLearnt) {
      return;
    }
    seatsLearnt = true;
    List<SeatRecord> seats = new ArrayList<>();
    for (SeatStatus status : match.getSeatsList()) {
      SeatRecord said = seat(status);
      seats.add(seatsKnown ? named(record.settings().seats().get(seats.size()), said) : said);
    }
    if (!seats.equals(record.settings().seats())) {
      record = record.with(record.settings().withSeats(seats));
      folder.writeRecord(record);
    }
  }

  /** An open seat stays open, for a resume, but reports must tell its agents apart. */
  private static SeatRecord named(SeatRecord planned, SeatRecord said) {
    if (!planned.isExternal() || said.isExternal()) {
      return planned;
    }
    Map<String, String> options = new TreeMap<>(said.options());
    options.put(SeatRecord.GIVEN_NAME, said.learner());
    return planned.withOptions(options);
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
