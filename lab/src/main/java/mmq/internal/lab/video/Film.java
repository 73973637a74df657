package mmq.internal.lab.video;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;

/** One or more frames. Each is made when it is asked for, since a long film fits no heap. */
record Film(List<Supplier<Image>> frames, double framesPerSecond) {
  private static final double PAUSE_SECONDS = 0.5;

  /** The episodes one after another, each resting on its last frame. */
  static Film of(List<List<Supplier<Image>>> episodes, double framesPerSecond) {
    List<Supplier<Image>> frames = new ArrayList<>();
    for (List<Supplier<Image>> episode : episodes) {
      frames.addAll(episode);
      frames.addAll(
          Collections.nCopies(
              (int) (PAUSE_SECONDS * framesPerSecond), episode.get(episode.size() - 1)));
    }
    return new Film(frames, framesPerSecond);
  }
}
