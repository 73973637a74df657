package mmq.internal.checkpoint;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import mmq.agent.Snapshot;
import mmq.core.InputException;
import mmq.core.Spaces;
import mmq.internal.checkpoint.LogSegments.Span;
import mmq.internal.io.Safetensors;
import org.jspecify.annotations.Nullable;

/** One checkpoint's own file, read and checked: all of an agent but its logs. */
public final class CheckpointFile {
  private static final String OPTION = "option.";

  private final Path path;
  private final Safetensors contents;
  private final Checkpoint checkpoint;
  private final Map<String, Span> spans;

  private CheckpointFile(Path path, Safetensors contents) {
    Map<String, String> metadata = contents.metadata();
    Map<String, String> options = new TreeMap<>();
    metadata.forEach(
        (key, value) -> {
          if (key.startsWith(OPTION)) {
            options.put(key.substring(OPTION.length()), value);
          }
        });
    this.path = path;
    this.contents = contents;
    this.spans = TensorSnapshot.logSpans(metadata);
    this.checkpoint =
        new Checkpoint(
            Long.parseLong(metadata.getOrDefault("step", "")),
            Base64.getDecoder().decode(metadata.getOrDefault("match_state", "?")),
            metadata.getOrDefault("learner", ""),
            options,
            Integer.parseInt(metadata.getOrDefault("observation_size", "")),
            Integer.parseInt(metadata.getOrDefault("action_size", "")));
  }

  /** Reads a file, or throws an {@link InputException} that names it. */
  public static CheckpointFile open(Path file) {
    if (!Files.exists(file)) {
      throw new InputException(file + " is missing");
    }
    try {
      return read(file);
    } catch (DamagedException e) {
      throw new InputException(String.valueOf(e.getMessage()), e);
    }
  }

  static CheckpointFile read(Path file) throws DamagedException {
    Safetensors contents = SealedFiles.read(file);
    try {
      return new CheckpointFile(file, contents);
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new DamagedException(file + " is damaged: its metadata is not a checkpoint's", e);
    }
  }

  /** What a new checkpoint's file starts with. */
  static Map<String, String> metadata(Checkpoint checkpoint) {
    Map<String, String> metadata = new TreeMap<>();
    metadata.put("step", Long.toString(checkpoint.step()));
    metadata.put("match_state", Base64.getEncoder().encodeToString(checkpoint.matchState()));
    metadata.put("learner", checkpoint.learner());
    checkpoint.options().forEach((name, value) -> metadata.put(OPTION + name, value));
    metadata.put("observation_size", Integer.toString(checkpoint.observationSize()));
    metadata.put("action_size", Integer.toString(checkpoint.actionSize()));
    return metadata;
  }

  public Checkpoint checkpoint() {
    return checkpoint;
  }

  /** Tells this checkpoint from any other, short of an attack. */
  public String checksum() {
    return SealedFiles.checksum(contents);
  }

  public boolean has(String tensor) {
    return contents.tensors().containsKey(tensor);
  }

  /** Refuses a seat whose spaces have other sizes than those that this agent learnt. */
  public void requireFit(Spaces seat) {
    int observations = seat.observation().size();
    int actions = seat.action().size();
    if (observations != checkpoint.observationSize() || actions != checkpoint.actionSize()) {
      throw new InputException(
          "the seat observes %d values and gives %d; the agent in %s learnt %d and %d"
              .formatted(
                  observations,
                  actions,
                  path,
                  checkpoint.observationSize(),
                  checkpoint.actionSize()));
    }
  }

  /** Shows {@code reader} the agent's parts, with its logs left empty. */
  public void giveTo(Consumer<Snapshot> reader) {
    giveTo(reader, null);
  }

  void giveTo(Consumer<Snapshot> reader, @Nullable Function<String, LogSegments> logs) {
    Snapshot parts = new TensorSnapshot(contents, logs);
    var unused =
        naming(
            () -> {
              reader.accept(parts);
              return parts;
            });
  }

  /** Runs work on what this file says, so that a complaint about that names the file. */
  public <T> T naming(Supplier<T> work) {
    try {
      return work.get();
    } catch (InputException e) {
      throw new InputException(path + ": " + e.getMessage(), e);
    }
  }

  public void copyTo(Path file) {
    SealedFiles.write(file, contents);
  }

  /** The rows that it needs of each log. */
  Map<String, Span> spans() {
    return spans;
  }
}
