package mmq.internal.serve;

import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import mmq.core.InputException;
import mmq.internal.hosted.HostedTask;
import mmq.internal.hosted.Offer;
import mmq.internal.hosted.TaskSeat;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.FolderLock;
import mmq.internal.run.HostedEnv;
import mmq.internal.run.Progress;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunSettings;
import mmq.internal.run.RunStatus;
import mmq.internal.run.SeatRecord;
import mmq.internal.server.EnvServer;
import mmq.internal.tasks.TaskCatalog;
import mmq.task.Task;
import mmq.v1.CreateMatchResponse;
import mmq.v1.Match;
import mmq.v1.MatchState;
import mmq.v1.SeatStatus;
import org.jspecify.annotations.Nullable;

/** The match that {@code serve} makes by itself, and the run folder in which it records that. */
final class OwnMatch implements AutoCloseable {
  private static final int HOST_WARNINGS = 50;

  private final Deque<FolderLock> locks = new ArrayDeque<>();
  private final Consumer<String> tell;
  private @Nullable Recorder recorder;
  private Match latest = Match.getDefaultInstance();

  /** {@code tell} shows the user a warning. */
  OwnMatch(Consumer<String> tell) {
    this.tell = tell;
  }

  private void warn(String warning) {
    tell.accept(warning);
    if (recorder != null) {
      recorder.warn(warning);
    }
  }

  /** Keeps what the run's folder needs of its task. A host has told the user its own warnings. */
  private void describe(RunFolder folder, Task task, List<TaskSeat> members) {
    AgentsFile.keep(folder, task, members, this::warn);
    if (task instanceof HostedTask hosted) {
      hosted.offer().warnings().stream().limit(HOST_WARNINGS).forEach(folder::addWarning);
    }
  }

  /** Hosts a new match, and records it in {@code out} unless that is null. */
  CreateMatchResponse start(EnvServer server, MatchSettings settings, @Nullable RunFolder out) {
    if (out != null) {
      out.requireUnused();
    }
    CreateMatchResponse created = server.host(settings, false);
    if (out != null) {
      lock(out, false);
      out.requireUnused();
      RunSettings open =
          settings.playedBy(
              Collections.nCopies(
                  created.getMatch().getSeatsCount(),
                  new SeatRecord(SeatRecord.EXTERNAL, Map.of())));
      if (settings.task() instanceof HostedTask hosted) {
        Offer offer = hosted.offer();
        open = open.withEnvironment(new HostedEnv(offer.env(), offer.options(), "", 1).toMap());
      }
      RunRecord record = RunRecord.starting(open, RunRecord.AUTO, RunRecord.AUTO);
      recorder =
          new Recorder(
              out, record.withVersions(server.versions(created.getMatch().getId())), false);
      describe(out, settings.task(), server.members(created.getMatch().getId()));
    }
    return created;
  }

  /** Hosts the match of an earlier run, to continue from the checkpoints that its agents bring. */
  CreateMatchResponse resume(
      EnvServer server, TaskCatalog tasks, RunFolder folder, boolean supervised) {
    var unused = folder.readRecord(); // Make no lock file in what is not a run folder.
    lock(folder, supervised);
    RunRecord record = folder.readRecord();
    if (record.status() == RunStatus.FINISHED) {
      throw new InputException("the run in " + folder.path() + " has finished");
    }
    MatchSettings settings =
        MatchSettings.of(record.settings(), tasks).extending(record.earlierBudgets());
    // On train's first start there is nothing to resume, and a guest should not be asked to.
    boolean begun =
        IntStream.range(0, record.settings().seats().size())
            .anyMatch(seat -> Files.exists(folder.agentFolder(seat)));
    CreateMatchResponse created = server.host(settings, begun || !supervised);
    Map<String, String> versions = server.versions(created.getMatch().getId());
    boolean seatsKnown =
        supervised || !record.settings().seats().stream().allMatch(SeatRecord::isExternal);
    recorder = new Recorder(folder, record.withVersions(versions), seatsKnown);
    record.changesIn(versions).forEach(this::warn);
    describe(folder, settings.task(), server.members(created.getMatch().getId()));
    return created;
  }

  /**
   * Follows the match to its end.
   *
   * @param stopping whether the server has been told to stop
   * @return the ended match
   */
  Match follow(
      EnvServer server,
      CreateMatchResponse created,
      Consumer<Progress> progress,
      BooleanSupplier stopping)
      throws InterruptedException {
    String id = created.getMatch().getId();
    try {
      server.watch(
          id,
          created.getMatchKey(),
          news -> {
            if (recorder != null) {
              recorder.accept(news);
            }
            if (news.hasStatus()) {
              news.getStatus().getWarningsList().stream()
                  .skip(latest.getWarningsCount())
                  .forEach(this::warn);
              latest = news.getStatus();
              progress.accept(progress(server, latest));
            }
          });
    } catch (UncheckedIOException e) {
      String reason = String.valueOf(e.getMessage());
      server.abort(id, reason);
      try {
        end(RunStatus.FAILED, reason);
      } catch (UncheckedIOException second) {
        e.addSuppressed(second);
      }
      throw e;
    }
    if (latest.getState() == MatchState.MATCH_STATE_FINISHED) {
      end(RunStatus.FINISHED, "");
    } else if (stopping.getAsBoolean()) {
      end(RunStatus.INTERRUPTED, "");
    } else {
      end(RunStatus.FAILED, latest.getReason());
    }
    return latest;
  }

  private void end(RunStatus status, String reason) {
    if (recorder != null) {
      recorder.end(status, reason);
    }
  }

  private static Progress progress(EnvServer server, Match match) {
    return new Progress(
        server.address(),
        match.getSeatsCount(),
        (int) match.getSeatsList().stream().filter(SeatStatus::getTaken).count(),
        match.getSteps(),
        match.getSpec().getSteps(),
        match.hasLatestEvaluation() ? match.getLatestEvaluation().getMeanReturn() : null,
        Evaluations.figures(match.getLatestEvaluation()),
        server.continuity(match.getId()));
  }

  private void lock(RunFolder folder, boolean supervised) {
    if (!supervised) { // Otherwise train holds this one.
      locks.push(FolderLock.acquire(folder.path(), FolderLock.COMMAND, Duration.ZERO));
    }
    locks.push(FolderLock.acquire(folder.path(), FolderLock.SERVER, FolderLock.HANDOVER));
  }

  @Override
  public void close() {
    if (recorder != null) {
      recorder.close();
      recorder = null;
    }
    while (!locks.isEmpty()) {
      locks.pop().close();
    }
  }
}
