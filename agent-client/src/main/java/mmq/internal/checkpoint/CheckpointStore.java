package mmq.internal.checkpoint;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import mmq.agent.Agent;
import mmq.core.InputException;
import mmq.internal.checkpoint.LogSegments.Span;
import mmq.internal.io.AtomicFiles;
import mmq.internal.io.FileErrors;
import mmq.internal.io.Safetensors;

/**
 * One seat's checkpoints. A checkpoint exists once its {@code step-N} file does: the log files that
 * it needs are written before that, and deleted after it. So a kill at any moment leaves only whole
 * checkpoints. Not thread-safe, and only one store may write to a folder.
 */
public final class CheckpointStore {
  private static final Pattern FILE = Pattern.compile("step-([1-9]\\d{0,17})\\.safetensors");
  private static final String OPTION = "option.";

  /** The newest, and one to fall back on if that turns out to be damaged. */
  private static final int KEPT = 2;

  private final Path folder;
  private final Map<String, LogSegments> logs;

  /** Every checkpoint on disk, with the log rows that it needs, as far as it has been read. */
  private final NavigableMap<Long, Map<String, Span>> steps = new TreeMap<>();

  /** Looks at a folder, which need not exist, and changes nothing. */
  public CheckpointStore(Path folder) {
    this.folder = folder;
    List<Path> files = files();
    this.logs = LogSegments.among(folder, files);
    for (Path file : files) {
      Matcher parts = FILE.matcher(file.getFileName().toString());
      if (parts.matches()) {
        steps.put(Long.parseLong(parts.group(1)), Map.of());
      }
    }
  }

  /**
   * The checkpoints whose checksums hold, oldest first.
   *
   * @param withLogs whether their logs must be sound too, as they must to go on learning
   * @param warn is told of each that is left out
   */
  public List<Checkpoint> sound(boolean withLogs, Consumer<String> warn) {
    List<Checkpoint> sound = new ArrayList<>();
    for (long step : List.copyOf(steps.keySet())) {
      try {
        Map<String, String> metadata = read(step).metadata();
        Map<String, Span> spans = TensorSnapshot.logSpans(metadata);
        steps.put(step, spans);
        if (withLogs) {
          for (Map.Entry<String, Span> needed : spans.entrySet()) {
            log(needed.getKey()).verify(needed.getValue());
          }
        }
        sound.add(describe(step, metadata));
      } catch (DamagedException e) {
        warn.accept(e.getMessage() + "; leaving out the checkpoint at step " + step);
      }
    }
    return sound;
  }

  /** Restores an agent that will only be evaluated, without its logs. Changes no file. */
  public void loadForEvaluation(Agent agent, long step) {
    agent.restore(new TensorSnapshot(readSound(step), null));
  }

  /**
   * Restores an agent to go on learning, and deletes all that came later.
   *
   * @param step a sound checkpoint's, or 0 to start again from nothing
   */
  public void rewind(Agent agent, long step) {
    Map<String, Span> spans = Map.of();
    if (step > 0) {
      Safetensors contents = readSound(step);
      agent.restore(new TensorSnapshot(contents, this::log));
      spans = TensorSnapshot.logSpans(contents.metadata());
      steps.put(step, spans);
    }
    while (!steps.isEmpty() && steps.lastKey() > step) {
      delete(file(steps.pollLastEntry().getKey()));
    }
    for (Map.Entry<String, LogSegments> log : logs.entrySet()) {
      Span needed = spans.getOrDefault(log.getKey(), new Span(0, 0));
      log.getValue().dropFrom(needed.end(), CheckpointStore::delete);
    }
    files().stream()
        .filter(file -> file.toString().endsWith(SealedFiles.ENDING + AtomicFiles.PARTIAL))
        .forEach(CheckpointStore::delete);
  }

  public void save(Agent agent, Checkpoint checkpoint) {
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw FileErrors.cannot("create", folder, e);
    }
    Map<String, String> metadata = new TreeMap<>();
    metadata.put("step", Long.toString(checkpoint.step()));
    metadata.put("match_state", Base64.getEncoder().encodeToString(checkpoint.matchState()));
    metadata.put("learner", checkpoint.learner());
    checkpoint.options().forEach((name, value) -> metadata.put(OPTION + name, value));
    metadata.put("observation_size", Integer.toString(checkpoint.observationSize()));
    metadata.put("action_size", Integer.toString(checkpoint.actionSize()));
    Safetensors contents = new Safetensors(new LinkedHashMap<>(), metadata);
    agent.save(new TensorSnapshot(contents, this::log));
    SealedFiles.write(file(checkpoint.step()), contents);
    steps.put(checkpoint.step(), TensorSnapshot.logSpans(metadata));
  }

  /** Deletes old checkpoints. Call it only when the whole team has the newest. */
  public void prune() {
    while (steps.size() > KEPT) {
      delete(file(steps.pollFirstEntry().getKey()));
    }
    if (!steps.isEmpty()) {
      steps
          .firstEntry()
          .getValue()
          .forEach((name, needed) -> log(name).dropBefore(needed.start(), CheckpointStore::delete));
    }
  }

  private static Checkpoint describe(long step, Map<String, String> metadata) {
    Map<String, String> options = new TreeMap<>();
    metadata.forEach(
        (key, value) -> {
          if (key.startsWith(OPTION)) {
            options.put(key.substring(OPTION.length()), value);
          }
        });
    return new Checkpoint(
        step,
        Base64.getDecoder().decode(metadata.get("match_state")),
        metadata.getOrDefault("learner", ""),
        options,
        Integer.parseInt(metadata.get("observation_size")),
        Integer.parseInt(metadata.get("action_size")));
  }

  private Safetensors read(long step) throws DamagedException {
    Safetensors contents = SealedFiles.read(file(step));
    if (!Long.toString(step).equals(contents.metadata().get("step"))) {
      throw new DamagedException(file(step) + " is damaged: it is not from the step in its name");
    }
    return contents;
  }

  private Safetensors readSound(long step) {
    try {
      return read(step);
    } catch (DamagedException e) {
      throw new InputException(String.valueOf(e.getMessage()), e);
    }
  }

  private LogSegments log(String name) {
    return logs.computeIfAbsent(name, unused -> new LogSegments(folder, name));
  }

  private Path file(long step) {
    return folder.resolve("step-" + step + SealedFiles.ENDING);
  }

  private List<Path> files() {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    } catch (IOException e) {
      throw FileErrors.cannot("read", folder, e);
    }
  }

  private static void delete(Path file) {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      throw FileErrors.cannot("delete", file, e);
    }
  }
}
