package mmq.internal.match;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a match shows its watchers. Each watcher is only a place in it, so one that never reads
 * costs nothing. Guarded by its match.
 */
final class Bulletin {
  private final List<Evaluation> evaluations;
  private final Supplier<MatchStatus> status;
  private final List<Watcher> watchers = new ArrayList<>();
  private long statusVersion = 1;
  private long recordingVersion;
  private @Nullable Recording recording;
  private @Nullable Recording held;

  /** {@code evaluations} is a live view of the match's. */
  Bulletin(List<Evaluation> evaluations, Supplier<MatchStatus> status) {
    this.evaluations = evaluations;
    this.status = status;
  }

  Watcher add(Runnable wake) {
    Limits.check(watchers.size() + 1L, Limits.WATCHERS, "watchers of one match");
    Watcher watcher = new Watcher(wake);
    watchers.add(watcher);
    return watcher;
  }

  void remove(Watcher watcher) {
    watchers.remove(watcher);
  }

  /** Keeps a recording until its evaluation, which may take more rounds, is complete. */
  void hold(Recording newest) {
    held = newest;
  }

  void evaluated() {
    if (held != null) {
      recording = held;
      recordingVersion++;
      held = null;
    }
    changed();
  }

  void changed() {
    statusVersion++;
    watchers.forEach(watcher -> watcher.wake.run());
  }

  /** The status of an ended match is kept for last. */
  @Nullable News next(Watcher watcher, boolean ended) {
    boolean opening = watcher.statusVersion == 0;
    if (!opening && watcher.evaluations < evaluations.size()) {
      return evaluations.get(watcher.evaluations++);
    } else if (!opening && watcher.recordingVersion < recordingVersion) {
      watcher.recordingVersion = recordingVersion;
      return recording;
    } else if (watcher.statusVersion < statusVersion) {
      boolean more = opening && ended && !evaluations.isEmpty();
      watcher.statusVersion = more ? -1 : statusVersion;
      watcher.done = ended && !more;
      return status.get();
    }
    return null;
  }
}
