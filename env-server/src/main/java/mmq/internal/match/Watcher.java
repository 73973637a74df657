package mmq.internal.match;

/** How far one reader has followed a match. */
public final class Watcher {
  final Runnable wake;
  int evaluations;
  long recordingVersion;

  /** 0 before the first status, and -1 if the last one must be told again. */
  long statusVersion;

  volatile boolean done;

  Watcher(Runnable wake) {
    this.wake = wake;
  }

  /** Whether {@link Match#next} has given the last message. */
  public boolean done() {
    return done;
  }
}
