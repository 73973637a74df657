package mmq.internal.run;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import mmq.core.InputException;
import mmq.internal.io.FileErrors;

/** The sole right to write somewhere. The system releases it however its holder dies. */
public final class FolderLock implements AutoCloseable {
  /** Held by the command that the user started on a folder. */
  public static final String COMMAND = ".lock";

  /** Held by the server that records a run. It outlives a killed {@code train} by a moment. */
  public static final String SERVER = ".server.lock";

  /** How long a child of {@code train} waits for its predecessor to die. */
  public static final Duration HANDOVER = Duration.ofSeconds(30);

  /** Closing any channel on a file drops the whole process's lock on it, so never open a second. */
  private static final Set<Path> HELD_HERE = ConcurrentHashMap.newKeySet();

  private final Path file;
  private final FileChannel channel;

  private FolderLock(Path file, FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  /** Like {@link #acquire} with no wait, but empty if another holds the lock. */
  public static Optional<FolderLock> tryAcquire(Path folder, String name) {
    return attempt(folder, name, Duration.ZERO);
  }

  /**
   * Makes the folder if need be, and locks it.
   *
   * @throws InputException if it cannot be written, or another holds it for longer than {@code
   *     wait}
   */
  public static FolderLock acquire(Path folder, String name, Duration wait) {
    return attempt(folder, name, wait)
        .orElseThrow(() -> new InputException(folder + " is in use by another mmq command"));
  }

  private static Optional<FolderLock> attempt(Path folder, String name, Duration wait) {
    long start = System.nanoTime();
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      Path file = folder.toRealPath().resolve(name);
      while (true) {
        if (HELD_HERE.add(file)) {
          FileChannel channel = null;
          boolean locked = false;
          try {
            channel = FileChannel.open(file, CREATE, WRITE);
            locked = channel.tryLock() != null;
            if (locked) {
              return Optional.of(new FolderLock(file, channel));
            }
          } finally {
            if (!locked) {
              if (channel != null) {
                channel.close();
              }
              HELD_HERE.remove(file);
            }
          }
        }
        if (System.nanoTime() - start >= wait.toNanos()) {
          return Optional.empty();
        }
        LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
      }
    } catch (IOException e) {
      throw new InputException("cannot write to " + folder + ": " + FileErrors.reason(e), e);
    }
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw FileErrors.cannot("unlock", file, e);
    } finally {
      HELD_HERE.remove(file);
    }
  }
}
