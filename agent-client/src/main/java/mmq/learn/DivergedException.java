package mmq.learn;

/** A network's loss, output or weights became NaN or infinite. The message is one whole line. */
public final class DivergedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  DivergedException(String network, String what, double value, long step) {
    super(
        "network '"
            + network
            + "' diverged at step "
            + step
            + ": "
            + what
            + " is "
            + (Double.isNaN(value) ? "NaN" : "infinite")
            + "; try a lower learning-rate");
  }
}
