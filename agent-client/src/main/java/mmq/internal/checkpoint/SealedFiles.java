package mmq.internal.checkpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import mmq.core.InputException;
import mmq.internal.io.AtomicFiles;
import mmq.internal.io.FileErrors;
import mmq.internal.io.FileLimit;
import mmq.internal.io.Safetensors;

/** Safetensors files that are written atomically and carry a format version and a checksum. */
final class SealedFiles {
  static final String ENDING = ".safetensors";

  private static final String FORMAT_KEY = "mmq.format";
  private static final String FORMAT = "1";
  private static final String CHECKSUM_KEY = "mmq.crc32c";

  private SealedFiles() {}

  static void write(Path file, Safetensors contents) {
    Safetensors sealed = new Safetensors(contents.tensors(), new TreeMap<>(contents.metadata()));
    sealed.metadata().put(FORMAT_KEY, FORMAT);
    sealed.metadata().put(CHECKSUM_KEY, checksum(sealed));
    Path folder = file.toAbsolutePath().resolveSibling("");
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    } catch (IOException e) {
      throw FileErrors.cannot("create", folder, e);
    }
    AtomicFiles.write(file, sealed::writeTo);
  }

  /**
   * Reads and checks a file. One that cannot be read, or comes from a newer mmq, does not count as
   * damaged, since mmq goes on without a damaged file.
   */
  static Safetensors read(Path file) throws DamagedException {
    byte[] bytes;
    try {
      // The bytes, the tensors and the checksum's copy of one are all held at once.
      if (Files.size(file) > Runtime.getRuntime().maxMemory() / 4) {
        throw new IOException(
            "it would fill over a quarter of Java's memory; see MMQ_JAVA_OPTIONS=-Xmx");
      }
      bytes = FileLimit.TENSORS.read(file);
    } catch (IOException e) {
      throw FileErrors.cannot("read", file, e);
    }
    Safetensors contents;
    try {
      contents = Safetensors.parse(bytes);
    } catch (IOException e) {
      throw new DamagedException(file + " is damaged: " + e.getMessage(), e);
    }
    String format = contents.metadata().getOrDefault(FORMAT_KEY, FORMAT);
    if (!checksum(contents).equals(contents.metadata().get(CHECKSUM_KEY))) {
      throw new DamagedException(file + " is damaged: its checksum does not match");
    }
    if (!format.equals(FORMAT)) {
      throw new InputException(
          "%s has format %s, and this mmq reads format %s; upgrade mmq"
              .formatted(file, format, FORMAT));
    }
    return contents;
  }

  /** Covers the version too, so every later format must keep this checksum. */
  static String checksum(Safetensors contents) {
    CRC32C crc = new CRC32C();
    Map<String, String> metadata = new TreeMap<>(contents.metadata());
    metadata.remove(CHECKSUM_KEY);
    metadata.forEach((key, value) -> crc.update((key + "\0" + value + "\0").getBytes(UTF_8)));
    new TreeMap<>(contents.tensors())
        .forEach(
            (name, tensor) -> {
              crc.update((name + "\0" + Arrays.toString(tensor.shape())).getBytes(UTF_8));
              crc.update(tensor.bytes());
            });
    return Long.toHexString(crc.getValue());
  }
}
