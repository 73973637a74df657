package mmq.internal.lab.video;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.InflaterInputStream;
import mmq.internal.io.FileErrors;
import mmq.internal.text.Numbers;

/** What a host's {@code film.py} leaves in a folder: EPISODE-STEP.png, and {@code fps}. */
final class HostFrames {
  private static final int WIDTH_AT = 16;
  private static final int HEIGHT_AT = 20;
  private static final int DATA_AT = 41;

  private HostFrames() {}

  static List<List<Supplier<Image>>> episodes(Path folder) throws IOException {
    Function<Path, String> episode = file -> file.getFileName().toString().substring(0, 2);
    Function<Path, Supplier<Image>> frame = file -> () -> read(file);
    try (Stream<Path> files = Files.list(folder)) {
      Map<String, List<Supplier<Image>>> episodes =
          files
              .filter(file -> file.toString().endsWith(".png"))
              .sorted()
              .collect(groupingBy(episode, TreeMap::new, mapping(frame, toList())));
      return List.copyOf(episodes.values());
    }
  }

  /** Empty if the environment names no sensible rate. */
  static OptionalDouble framesPerSecond(Path folder) throws IOException {
    Path file = folder.resolve("fps");
    try {
      return Files.exists(file)
          ? OptionalDouble.of(Numbers.real(Files.readString(file).strip(), 0.1, 1000))
          : OptionalDouble.empty();
    } catch (IllegalArgumentException e) {
      return OptionalDouble.empty();
    }
  }

  /** Reads only the PNG that the host writes: RGB in one chunk, with no filters. */
  private static Image read(Path file) {
    try {
      byte[] png = Files.readAllBytes(file);
      ByteBuffer header = ByteBuffer.wrap(png);
      Image image = new Image(header.getInt(WIDTH_AT), header.getInt(HEIGHT_AT), 0);
      try (InputStream rows =
          new InflaterInputStream(new ByteArrayInputStream(png, DATA_AT, png.length - DATA_AT))) {
        for (int y = 0; y < image.height; y++) {
          // The row's first byte names its filter, so each pixel is the low part of an int.
          ByteBuffer row = ByteBuffer.wrap(rows.readNBytes(1 + 3 * image.width));
          for (int x = 0; x < image.width; x++) {
            image.pixels[y * image.width + x] = row.getInt(3 * x) & 0xffffff;
          }
        }
      }
      return image;
    } catch (IOException e) {
      throw FileErrors.cannot("read", file, e);
    }
  }
}
