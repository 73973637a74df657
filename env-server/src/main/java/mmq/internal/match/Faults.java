package mmq.internal.match;

import mmq.internal.text.Names;

/** Puts what a task threw into words that fit a status message. */
public final class Faults {
  /** A status travels percent-encoded in a header, and clients take 8 KiB of headers. */
  private static final int MAX_LENGTH = 600;

  private Faults() {}

  public static String describe(Throwable fault) {
    String message = fault.getMessage();
    return shorten(message == null || fault instanceof Error ? fault.toString() : message);
  }

  static String shorten(String text) {
    return Names.oneLine(
        text.length() <= MAX_LENGTH ? text : text.substring(0, MAX_LENGTH) + "...");
  }
}
