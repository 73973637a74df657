package mmq.internal.checkpoint;

/** A checkpoint's file is missing, cut short or altered. The message names it. */
final class DamagedException extends Exception {
  private static final long serialVersionUID = 1L;

  DamagedException(String message) {
    super(message);
  }

  DamagedException(String message, Throwable cause) {
    super(message, cause);
  }
}
