package mmq.internal.checkpoint;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import mmq.core.InputException;
import mmq.internal.io.FileErrors;

/**
 * The only way in which a file leaves a folder of checkpoints. Nothing is deleted that could not be
 * read, nor a checkpoint that no other has superseded: those go to folders beside that one.
 */
final class Discards {
  private final Path damaged;
  private final Path later;

  Discards(Path folder) {
    damaged = folder.resolveSibling(folder.getFileName() + "-damaged");
    later = folder.resolveSibling(folder.getFileName() + "-later");
  }

  /** For a file that is no longer needed. */
  void drop(Path file) {
    if (!keptAsDamaged(file)) {
      delete(file);
    }
  }

  /** For a checkpoint from beyond the step that the team has gone back to. */
  void setAside(Path file) {
    if (!keptAsDamaged(file)) {
      Path place = later.resolve(file.getFileName());
      drop(place);
      move(file, place);
    }
  }

  /** Drops what was set aside, up to a step that the whole team has saved again. */
  void supersede(long step) {
    if (!Files.isDirectory(later)) {
      return;
    }
    for (Path file : CheckpointStore.files(later)) {
      if (CheckpointStore.stepOf(file).orElse(Long.MAX_VALUE) <= step) {
        drop(file);
      }
    }
    if (CheckpointStore.files(later).isEmpty()) {
      delete(later);
    }
  }

  private boolean keptAsDamaged(Path file) {
    if (!Files.exists(file)) {
      return false;
    }
    try {
      var unused = SealedFiles.read(file);
      return false;
    } catch (DamagedException | InputException | UncheckedIOException e) {
      Path place = damaged.resolve(file.getFileName());
      for (int copy = 2; Files.exists(place); copy++) {
        place = damaged.resolve(copy + "-" + file.getFileName());
      }
      move(file, place);
      return true;
    }
  }

  private static void move(Path file, Path place) {
    try {
      Files.createDirectories(place.resolveSibling(""));
      Files.move(file, place);
    } catch (IOException e) {
      throw FileErrors.cannot("move", file, e);
    }
  }

  static void delete(Path file) {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      throw FileErrors.cannot("delete", file, e);
    }
  }
}
