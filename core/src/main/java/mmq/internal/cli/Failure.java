package mmq.internal.cli;

/** A command failed for a reason that its message explains in full: one line, and exit code 1. */
public class Failure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public Failure(String message) {
    super(message);
  }

  public Failure(String message, Throwable cause) {
    super(message, cause);
  }
}
