package mmq.internal.lab.sweep;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import mmq.core.InputException;
import mmq.internal.checkpoint.Checkpoint;
import mmq.internal.checkpoint.CheckpointStore;
import mmq.internal.io.AtomicFiles;
import mmq.internal.io.FileErrors;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.FolderLock;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunStatus;
import mmq.internal.run.SeatRecord;
import mmq.learn.Settings;

/**
 * Lets a sweep whose steps were raised go on from its shorter runs. They are copied, since another
 * sweep in the same folder may still ask for them.
 */
final class Extension {
  private static final Set<String> REPORTS = Set.of("report.html", "summary.csv");

  private final Path out;
  private final Set<String> asked = new HashSet<>();

  /** A run that the sweep itself asks for is no start for another, or timing would pick results. */
  Extension(Path out, List<Cell> cells) {
    this.out = out;
    cells.forEach(cell -> asked.add(cell.name()));
  }

  /**
   * The name of the longest stored run that differs from this one at most in having fewer steps.
   */
  private Optional<String> shorterThan(Cell cell) {
    if (!cell.settings().seats().stream().allMatch(Extension::canGoOn) || !Files.isDirectory(out)) {
      return Optional.empty();
    }
    String teamAndSeed = cell.name().substring(cell.name().indexOf('/'));
    try (Stream<Path> matches = Files.list(out)) {
      return matches
          .map(match -> match.getFileName() + teamAndSeed)
          .filter(name -> !asked.contains(name) && budget(name, cell) > 0)
          .max(Comparator.comparingLong(name -> budget(name, cell)));
    } catch (IOException | UncheckedIOException e) {
      return Optional.empty();
    }
  }

  /**
   * Nobody knows what a program would make of a longer budget. A learner whose rate falls over the
   * budget would end unlike the seeds that had the longer one from the start.
   */
  private static boolean canGoOn(SeatRecord seat) {
    return seat.isOurs()
        && seat.options().getOrDefault(Settings.FINAL_RATE.name(), "1").equals("1");
  }

  /** 0 unless the run of this name could become the cell's. */
  private long budget(String name, Cell cell) {
    RunFolder folder = new RunFolder(out.resolve(name));
    if (!folder.holdsRun()) {
      return 0;
    }
    try {
      RunRecord record = folder.readRecord();
      long steps = record.settings().get(MatchSettings.STEPS);
      boolean fits =
          steps <= cell.budget()
              && record.status() != RunStatus.FAILED
              && cell.hardware().accepts(record.backend())
              && cell.isSameAs(record.settings().with(MatchSettings.STEPS, cell.budget()));
      return fits ? steps : 0;
    } catch (InputException e) {
      return 0;
    }
  }

  /**
   * Fills a new run's folder from a shorter run, if there is one that can be resumed and is not in
   * use. The caller has claimed the cell.
   *
   * @return the name of that run
   */
  Optional<String> seed(Cell cell) {
    Path target = cell.folder(out).path();
    Optional<String> name = Files.exists(target) ? Optional.empty() : shorterThan(cell);
    if (name.isEmpty()) {
      return name;
    }
    RunFolder source = new RunFolder(out.resolve(name.get()));
    Optional<FolderLock> lock = FolderLock.tryAcquire(source.path(), FolderLock.COMMAND);
    if (lock.isEmpty()) {
      return Optional.empty();
    }
    Path draft = target.resolveSibling("." + target.getFileName() + AtomicFiles.PARTIAL);
    try (FolderLock held = lock.get()) {
      if (!canResume(source, cell.cores())) {
        return Optional.empty();
      }
      delete(draft);
      copy(source, draft);
      RunRecord record = source.readRecord();
      boolean whole = record.settings().get(MatchSettings.STEPS) == cell.budget();
      new RunFolder(draft)
          .writeRecord(whole ? record : record.extended(MatchSettings.STEPS, cell.budget()));
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      return name;
    } catch (IOException e) {
      throw FileErrors.cannot("copy", source.path(), e);
    }
  }

  private static boolean canResume(RunFolder run, int seats) {
    try {
      Set<Long> shared = steps(run, 0);
      for (int seat = 1; seat < seats; seat++) {
        shared.retainAll(steps(run, seat));
      }
      return !shared.isEmpty();
    } catch (InputException e) {
      return false;
    }
  }

  private static Set<Long> steps(RunFolder run, int seat) {
    CheckpointStore store = new CheckpointStore(run.checkpointFolder(seat));
    return new HashSet<>(store.resumable(unused -> {}).stream().map(Checkpoint::step).toList());
  }

  private static void copy(RunFolder source, Path draft) throws IOException {
    Path root = source.path().toRealPath();
    try (Stream<Path> walk = Files.walk(root)) {
      for (Path file : walk.toList()) {
        Path inner = root.relativize(file);
        boolean left =
            inner.toString().startsWith(".")
                || REPORTS.contains(inner.toString())
                || inner.equals(source.recordFile().getFileName());
        if (!left) {
          Files.copy(file, draft.resolve(inner));
        }
      }
    }
  }

  /** What a copy that was killed has left. */
  private static void delete(Path draft) throws IOException {
    if (Files.exists(draft)) {
      try (Stream<Path> walk = Files.walk(draft)) {
        for (Path file : walk.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }
}
