package mmq.internal.checkpoint;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mmq.agent.Agent;
import mmq.core.InputException;
import mmq.internal.checkpoint.LogSegments.Span;
import mmq.internal.io.AtomicFiles;
import mmq.internal.io.FileErrors;
import mmq.internal.io.Safetensors;
import mmq.internal.run.RunSettings;

/**
 * One seat's checkpoints. A checkpoint exists once its {@code step-N} file does: the log files that
 * it needs are written before that, and deleted after it. So a kill at any moment leaves only whole
 * checkpoints. Not thread-safe, and only one store may write to a folder.
 */
public final class CheckpointStore {
  private static final Pattern FILE = Pattern.compile("step-([1-9]\\d{0,17})\\.safetensors");

  /** The newest, one to fall back on if that turns out to be damaged, and one being saved. */
  private static final int RESUMABLE = 3;

  private static final String LEFT_OUT = "; leaving out the checkpoint at step ";

  private final Path folder;
  private final Discards discards;
  private final Map<String, LogSegments> logs;

  /** Every checkpoint on disk, with the log rows that it needs, as far as it has been read. */
  private final NavigableMap<Long, Map<String, Span>> steps = new TreeMap<>();

  /** Looks at a folder, which need not exist, and changes nothing. */
  public CheckpointStore(Path folder) {
    this.folder = folder;
    this.discards = new Discards(folder);
    List<Path> files = files(folder);
    this.logs = LogSegments.among(folder, files);
    files.forEach(file -> stepOf(file).ifPresent(step -> steps.put(step, Map.of())));
  }

  /** The step of each checkpoint that has a file, sound or not, oldest first. */
  public List<Long> steps() {
    return List.copyOf(steps.keySet());
  }

  /** One of {@link #steps}, or an {@link InputException} that names its damage. */
  public CheckpointFile open(long step) {
    try {
      return read(step);
    } catch (DamagedException e) {
      throw new InputException(String.valueOf(e.getMessage()), e);
    }
  }

  /**
   * The newest checkpoint whose own file is sound, or an {@link InputException}.
   *
   * @param warn is told of each that is left out
   */
  public CheckpointFile newest(Consumer<String> warn) {
    List<String> faults = new ArrayList<>();
    for (long step : steps.descendingKeySet()) {
      try {
        CheckpointFile file = read(step);
        faults.forEach(fault -> warn.accept(fault + "; taking the checkpoint at step " + step));
        return file;
      } catch (DamagedException e) {
        faults.add(String.valueOf(e.getMessage()));
      }
    }
    throw new InputException(faults.isEmpty() ? folder + " holds no checkpoint" : faults.get(0));
  }

  /**
   * The newest few checkpoints whose checksums hold, oldest first.
   *
   * @param withLogs whether their logs must be sound too, as they must to go on learning
   * @param warn is told of each that is left out
   */
  public List<Checkpoint> sound(boolean withLogs, Consumer<String> warn) {
    List<Checkpoint> sound = new ArrayList<>();
    int tried = 0;
    for (long step : List.copyOf(steps.descendingKeySet())) {
      tried++;
      try {
        CheckpointFile file = read(step);
        steps.put(step, file.spans());
        if (withLogs) {
          for (Map.Entry<String, Span> needed : file.spans().entrySet()) {
            log(needed.getKey()).verify(needed.getValue());
          }
        }
        sound.add(0, file.checkpoint());
      } catch (DamagedException e) {
        if (!sound.isEmpty() && tried >= RESUMABLE) {
          break; // Older ones are kept without their logs.
        }
        warn.accept(e.getMessage() + LEFT_OUT + step);
      }
      if (sound.size() == RESUMABLE) {
        break;
      }
    }
    return sound;
  }

  /**
   * The checkpoints from which learning can go on, oldest first.
   *
   * @throws InputException if there are checkpoints but none will do, since starting again would
   *     take their place
   */
  public List<Checkpoint> resumable(Consumer<String> warn) {
    List<String> faults = new ArrayList<>();
    List<Checkpoint> sound = sound(true, faults::add);
    if (sound.isEmpty() && !faults.isEmpty()) {
      throw new InputException(
          "no checkpoint to resume from: "
              + faults.stream()
                  .map(fault -> fault.substring(0, fault.lastIndexOf(LEFT_OUT)))
                  .distinct()
                  .limit(RESUMABLE)
                  .collect(Collectors.joining("; ")));
    }
    faults.forEach(warn);
    return sound;
  }

  /** Restores an agent that will only be evaluated, without its logs. Changes no file. */
  public void loadForEvaluation(Agent agent, long step) {
    open(step).giveTo(agent::restore);
  }

  /**
   * Restores an agent to go on learning, and clears away all that came later.
   *
   * @param step a sound checkpoint's, or 0 to start again from nothing
   */
  public void rewind(Agent agent, long step) {
    Map<String, Span> spans = Map.of();
    if (step > 0) {
      CheckpointFile file = open(step);
      file.giveTo(agent::restore, this::log);
      spans = file.spans();
      steps.put(step, spans);
    }
    while (!steps.isEmpty() && steps.lastKey() > step) {
      discards.setAside(file(steps.pollLastEntry().getKey()));
    }
    for (Map.Entry<String, LogSegments> log : logs.entrySet()) {
      Span needed = spans.getOrDefault(log.getKey(), new Span(0, 0));
      log.getValue().dropFrom(needed.end(), discards::drop);
    }
    files(folder).stream()
        .filter(file -> file.toString().endsWith(SealedFiles.ENDING + AtomicFiles.PARTIAL))
        .forEach(Discards::delete);
  }

  public void save(Agent agent, Checkpoint checkpoint) {
    Map<String, String> metadata = CheckpointFile.metadata(checkpoint);
    Safetensors contents = new Safetensors(new LinkedHashMap<>(), metadata);
    agent.save(new TensorSnapshot(contents, this::log));
    SealedFiles.write(file(checkpoint.step()), contents);
    steps.put(checkpoint.step(), TensorSnapshot.logSpans(metadata));
  }

  /** {@link #prune(int)} with the default number. */
  public void prune() {
    prune(RunSettings.KEPT_CHECKPOINTS);
  }

  /**
   * Deletes all but the newest {@code kept} checkpoints, and the log rows that the newest two do
   * not need. Call it only when the whole team has the newest.
   */
  public void prune(int kept) {
    while (steps.size() > kept) {
      discards.drop(file(steps.pollFirstEntry().getKey()));
    }
    if (!steps.isEmpty()) {
      Objects.requireNonNullElse(steps.lowerEntry(steps.lastKey()), steps.lastEntry())
          .getValue()
          .forEach((name, needed) -> log(name).dropBefore(needed.start(), discards::drop));
      discards.supersede(steps.lastKey());
    }
  }

  private CheckpointFile read(long step) throws DamagedException {
    CheckpointFile read = CheckpointFile.read(file(step));
    if (read.checkpoint().step() != step) {
      throw new DamagedException(file(step) + " is damaged: it is not from the step in its name");
    }
    return read;
  }

  private LogSegments log(String name) {
    return logs.computeIfAbsent(name, unused -> new LogSegments(folder, name));
  }

  public Path file(long step) {
    return folder.resolve("step-" + step + SealedFiles.ENDING);
  }

  static OptionalLong stepOf(Path file) {
    Matcher parts = FILE.matcher(file.getFileName().toString());
    return parts.matches() ? OptionalLong.of(Long.parseLong(parts.group(1))) : OptionalLong.empty();
  }

  static List<Path> files(Path folder) {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    } catch (IOException e) {
      throw FileErrors.cannot("read", folder, e);
    }
  }
}
