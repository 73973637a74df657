package mmq.internal.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;

/** What one server takes on. docs/server.md states each of these. */
public final class Limits {
  public static final int MESSAGE_BYTES = 4 << 20;

  /** Matches that are waiting or running. */
  public static final int MATCHES = 1000;

  /** Beyond this many, the match that ended first is freed early. */
  public static final int ENDED_MATCHES = 250;

  /** The sum over matches of the lanes in their widest round. */
  public static final int LANES_IN_ALL = 100_000;

  /** The sum over matches of {@link Footprint#bytes}. */
  public static final long BYTES_IN_ALL = 128L << 20;

  /** Of all seats together, which travel in one message. The rest is for a checkpoint. */
  static final int HOSTED_TICK_BYTES = 3 << 20;

  public static final int SEATS = 128;
  public static final int EPISODE_LENGTH = 100_000;

  /** Keeps a checkpoint under 1 MiB, so that a Join can offer four. */
  public static final int EVALUATIONS = 25_000;

  public static final int WATCHERS = 32;
  public static final int OFFERED_CHECKPOINTS = 64;

  /** Shapes in one recording, where a frame counts as one more. Each takes under 50 bytes. */
  public static final int RECORDED_SHAPES = 60_000;

  /** A name with its options: a task's, or a learner's. */
  public static final int LABEL_BYTES = 8192;

  public static final int LABEL_OPTIONS = 100;
  public static final int NAME_BYTES = 200;

  private Limits() {}

  /**
   * Refuses a name and options that are too large to keep.
   *
   * @param kind what is named, for the message: "learner"
   */
  public static void checkLabel(String kind, String name, Map<String, String> options) {
    long bytes = name.getBytes(UTF_8).length;
    check(bytes, NAME_BYTES, "bytes in the " + kind + "'s name");
    check(options.size(), LABEL_OPTIONS, kind + " options");
    for (Map.Entry<String, String> option : options.entrySet()) {
      bytes += option.getKey().getBytes(UTF_8).length + option.getValue().getBytes(UTF_8).length;
    }
    check(bytes, LABEL_BYTES, "bytes in the " + kind + "'s name and options");
  }

  static void check(long wanted, long limit, String what) {
    check(wanted, limit, what, "");
  }

  static void check(long wanted, long limit, String what, String advice) {
    if (wanted > limit) {
      throw new Refusal(
          Refusal.Kind.LIMIT, wanted + " " + what + " would pass the limit of " + limit + advice);
    }
  }
}
