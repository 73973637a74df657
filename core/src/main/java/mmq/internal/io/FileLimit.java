package mmq.internal.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/** The most that is read of each kind of file, so that a wrong one is refused at once. */
public enum FileLimit {
  /** Sweep files, tokens, keys and certificates. */
  SETTINGS(1, true),

  /** A scripted episode. */
  EPISODE(16, true),

  /** The record of a run. */
  RECORD(4, false),

  /** Recorded episodes, which take up to fifty times their size once they are parsed. */
  RECORDING(6, false),

  /** A run's tables. */
  TABLE(64, false),

  /** One file of a checkpoint, which must fit in one array. */
  TENSORS(2047, false);

  private final int mebibytes;

  /** A person may name a pipe on purpose. In a run's folder one would only make a reader wait. */
  private final boolean mayBePipe;

  FileLimit(int mebibytes, boolean mayBePipe) {
    this.mebibytes = mebibytes;
    this.mayBePipe = mayBePipe;
  }

  /**
   * The whole file.
   *
   * @throws IOException for which {@link FileErrors#reason} states the limit, if that is the cause
   */
  public byte[] read(Path file) throws IOException {
    if (check(file).isRegularFile()) {
      return Files.readAllBytes(file);
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(limit() + 1);
      if (bytes.length > limit()) {
        throw tooLarge(file);
      }
      return bytes;
    }
  }

  private BasicFileAttributes check(Path file) throws IOException {
    BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
    if (attributes.isDirectory()) {
      throw refusal(file, "it is a folder");
    } else if (attributes.isOther() && !mayBePipe) {
      throw refusal(file, "it is not an ordinary file");
    } else if (attributes.size() > limit()) {
      throw tooLarge(file);
    } else if (attributes.size() > Runtime.getRuntime().maxMemory() / 2) {
      throw refusal(file, "it would fill over half of Java's memory; see MMQ_JAVA_OPTIONS=-Xmx");
    }
    return attributes;
  }

  private int limit() {
    return mebibytes << 20;
  }

  private IOException tooLarge(Path file) {
    return refusal(file, "it is larger than " + mebibytes + " MiB, the limit for such a file");
  }

  private static IOException refusal(Path file, String reason) {
    return new FileSystemException(file.toString(), null, reason);
  }
}
