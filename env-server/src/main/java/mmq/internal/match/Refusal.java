package mmq.internal.match;

/** A well-formed request that cannot be granted. Nothing has changed. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public enum Kind {
    NOT_FOUND,
    WRONG_KEY,
    WRONG_STATE,
    TAKEN,
    LIMIT
  }

  private final Kind kind;

  public Refusal(Kind kind, String message) {
    super(message, null, false, false);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }
}
