package mmq.internal.lab.train;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import mmq.internal.io.AtomicFiles;
import mmq.internal.io.Safetensors;
import mmq.internal.io.Safetensors.Tensor;

/** Seeded ways to spoil one file. */
final class Mutations {
  private static final Pattern TOKEN = Pattern.compile("\"[^\"]{0,200}\"|-?\\d[\\d.e-]*");

  private static final List<String> VALUES =
      List.of(
          "0",
          "1",
          "-1",
          "2",
          "3",
          "999",
          "2000000000",
          "2147483648",
          "9223372036854775807",
          "999999999999999999",
          "1e999999999",
          "1e-999999999",
          "0.5",
          "NaN",
          "null",
          "true",
          "[]",
          "{}",
          "",
          "all",
          "saved",
          "external",
          "../..",
          "\u0000",
          "0-999999999999",
          "5-2",
          "%s");

  private static final List<String> FILLERS =
      List.of("[", "[],", "{\"a\":", "0,", ",", "\n", "9", "1,1,1,1,1\n", "\"", "{},");

  private final Random random;

  Mutations(Random random) {
    this.random = random;
  }

  /** Spoils the file, and says how. */
  String spoil(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    boolean tensors = file.toString().endsWith(".safetensors");
    int kind = random.nextInt(tensors ? 16 : 10);
    int at = random.nextInt(bytes.length + 1);
    String text = new String(bytes, ISO_8859_1);
    switch (kind) {
      case 0 -> {
        Files.write(file, Arrays.copyOf(bytes, at));
        return "cut at " + at;
      }
      case 1 -> {
        for (int flips = 1 + random.nextInt(8); flips > 0 && bytes.length > 0; flips--) {
          // The start of a file steers the reading of the rest.
          int place =
              random.nextInt(random.nextBoolean() ? bytes.length : Math.min(8, bytes.length));
          bytes[place] = (byte) random.nextInt();
        }
        Files.write(file, bytes);
        return "bytes changed";
      }
      case 2 -> {
        int other = random.nextInt(bytes.length + 1);
        Files.writeString(file, text.substring(0, at) + text.substring(other), ISO_8859_1);
        return "spliced from " + at + " to " + other;
      }
      case 3 -> {
        return displace(file);
      }
      case 4 -> {
        String filler = pick(FILLERS);
        int size = pick(List.of(10_000, 100_000, 3_500_000, 3_500_000, 60_000_000));
        int place = pick(List.of(at, text.indexOf('[') + 1, text.indexOf('\n') + 1));
        String flood = filler.repeat(size / filler.length());
        Files.writeString(
            file, text.substring(0, place) + flood + text.substring(place), ISO_8859_1);
        return "flooded at %d with %d bytes of %s".formatted(place, size, filler.strip());
      }
      default -> {
        return kind >= 10
            ? forge(file, bytes)
            : tensors ? retypeHeader(file, text) : retype(file, text);
      }
    }
  }

  private String displace(Path file) throws IOException {
    String name = file.getFileName().toString();
    if (name.matches(".*\\d.*") && random.nextBoolean()) {
      String number = pick(List.of("0", "1", "250", "999999999999999999", "9".repeat(30)));
      String other = name.replaceFirst(random.nextBoolean() ? "\\d+" : "\\d+(?=\\.)", number);
      Files.move(file, file.resolveSibling(other), StandardCopyOption.REPLACE_EXISTING);
      return "renamed to " + other;
    }
    Files.delete(file);
    switch (random.nextInt(3)) {
      case 0 -> Files.createDirectory(file);
      case 1 -> Files.createSymbolicLink(file, file.getFileName());
      default -> {
        try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
          sparse.setLength(pick(List.of(120L << 20, 1L << 30, 5L << 30)));
        }
      }
    }
    return "replaced by a folder, a looping link or a huge file";
  }

  private String retype(Path file, String text) throws IOException {
    StringBuilder changed = new StringBuilder(text);
    String how = retype(changed);
    Files.writeString(file, changed, ISO_8859_1);
    return how;
  }

  private String retypeHeader(Path file, String text) throws IOException {
    ByteBuffer length = ByteBuffer.wrap(text.getBytes(ISO_8859_1)).order(ByteOrder.LITTLE_ENDIAN);
    int end = Long.BYTES + (int) length.getLong(0);
    StringBuilder header = new StringBuilder(text.substring(Long.BYTES, end));
    String how = retype(header);
    String start =
        new String(length.putLong(0, header.length()).array(), 0, Long.BYTES, ISO_8859_1);
    Files.writeString(file, start + header + text.substring(end), ISO_8859_1);
    return how;
  }

  private String retype(StringBuilder text) {
    List<MatchResult> tokens = TOKEN.matcher(text.toString()).results().toList();
    if (tokens.isEmpty()) {
      return "left as it was";
    }
    MatchResult token = pick(tokens);
    String value =
        token.group().startsWith("\"") && random.nextInt(4) > 0
            ? '"' + pick(VALUES) + '"'
            : pick(VALUES);
    text.replace(token.start(), token.end(), value);
    return token.group() + " at " + token.start() + " became " + value;
  }

  /** Changes what a checkpoint says, and gives it the checksum to match. */
  private String forge(Path file, byte[] bytes) throws IOException {
    Safetensors contents = Safetensors.parse(bytes);
    Map<String, String> metadata = contents.metadata();
    metadata.remove("mmq.crc32c");
    String name;
    if (random.nextInt(4) > 0) {
      name = pick(List.copyOf(metadata.keySet()));
      metadata.compute(name, (key, old) -> random.nextInt(8) == 0 ? null : pick(VALUES));
      name += "=" + metadata.get(name);
    } else {
      name = pick(List.copyOf(contents.tensors().keySet()));
      int[] shape = contents.tensors().get(name).shape();
      float[] values = contents.tensors().get(name).values();
      Arrays.fill(values, pick(List.of(Float.NaN, Float.MAX_VALUE, -1f)));
      List<Tensor> others =
          List.of(
              new Tensor(values, shape),
              new Tensor(values, 1, 1, values.length),
              new Tensor(new float[0], shape[0], 0));
      contents.tensors().put(name, pick(others));
    }
    CRC32C crc = new CRC32C();
    new TreeMap<>(metadata)
        .forEach((key, value) -> crc.update((key + "\0" + value + "\0").getBytes(UTF_8)));
    new TreeMap<>(contents.tensors())
        .forEach(
            (key, tensor) -> {
              crc.update((key + "\0" + Arrays.toString(tensor.shape())).getBytes(UTF_8));
              crc.update(tensor.bytes());
            });
    metadata.put("mmq.crc32c", Long.toHexString(crc.getValue()));
    AtomicFiles.write(file, contents::writeTo);
    return "forged " + name;
  }

  <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
