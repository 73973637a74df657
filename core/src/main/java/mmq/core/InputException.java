package mmq.core;

/**
 * The user asked for something wrong. The message is one line that names the cause; the command
 * line prints it and exits with 2, and the server returns it as {@code INVALID_ARGUMENT}.
 */
public final class InputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }
}
