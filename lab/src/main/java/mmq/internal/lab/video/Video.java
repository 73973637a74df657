package mmq.internal.lab.video;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import mmq.core.InputException;
import mmq.internal.hosted.HostedTask;
import mmq.internal.io.AtomicFiles;
import mmq.internal.io.FileErrors;
import mmq.internal.io.OutputFiles;
import mmq.v1.Recording;

/** A film of an evaluation's first episodes: the server's recording, or what a host rendered. */
public final class Video implements AutoCloseable {
  private static final int SHORT_EPISODE = 100;

  private final Path file;
  private final boolean gif;
  private final boolean brief;
  private final Path scratch;

  /** Refuses a file that could not be written, before any episode is played. */
  public Video(Path file, Map<String, String> taskOptions) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    gif = name.endsWith(".gif");
    if (!gif && !name.endsWith(".mp4")) {
      throw new InputException("--video writes a file that ends in .mp4 or .gif, not " + file);
    }
    this.file = OutputFiles.prepare(file);
    String length = taskOptions.get(HostedTask.LENGTH.name());
    brief = length == null || HostedTask.LENGTH.parse(length) <= SHORT_EPISODE;
    try {
      scratch = Files.createTempDirectory("mmq-video");
    } catch (IOException e) {
      throw FileErrors.cannot("write in", Path.of(System.getProperty("java.io.tmpdir")), e);
    }
  }

  /** How many episodes to record. */
  public int episodes() {
    return brief ? 3 : 1;
  }

  /** Where a host is to put its frames. */
  public Path framesFolder() {
    return scratch;
  }

  /** Writes the host's frames if there are any, and otherwise {@code recording}. */
  public void write(Recording recording) {
    try {
      List<List<Supplier<Image>>> episodes = HostFrames.episodes(scratch);
      if (episodes.isEmpty()) {
        episodes = Painter.episodes(recording);
      }
      if (episodes.isEmpty()) {
        throw new InputException("this task draws nothing, so there is no video of it");
      }
      double usual = episodes.get(0).size() <= SHORT_EPISODE ? 10 : 20;
      Film film = Film.of(episodes, HostFrames.framesPerSecond(scratch).orElse(usual));
      if (gif) {
        AtomicFiles.write(file, out -> Gif.write(film, out));
      } else {
        Path draft = scratch.resolve("draft.mp4"); // The muxer goes back to fill in its header.
        Mp4.write(film, draft);
        AtomicFiles.write(file, out -> Files.copy(draft, out));
      }
    } catch (IOException e) {
      throw FileErrors.cannot("write", file, e);
    }
  }

  @Override
  public void close() {
    try (Stream<Path> files = Files.list(scratch)) {
      for (Path each : files.toList()) {
        Files.delete(each);
      }
      Files.delete(scratch);
    } catch (IOException e) {
      // It is under the system's temporary folder, and must not hide how the evaluation went.
    }
  }
}
