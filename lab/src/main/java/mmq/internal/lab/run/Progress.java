package mmq.internal.lab.run;

import java.util.Locale;
import java.util.Optional;

/**
 * How far a match has come. A supervised server tells {@code train} in lines of its output.
 *
 * @param latestReturn NaN until there is one
 */
public record Progress(int seatsTaken, long steps, double latestReturn) {
  /** Long enough to smooth over evaluations, and short enough to forget the warm-up soon. */
  public static final int PACE_SECONDS = 15;

  private static final String PREFIX = "progress ";

  public String toLine() {
    return PREFIX + seatsTaken + " " + steps + " " + latestReturn;
  }

  public static Optional<Progress> parse(String line) {
    String[] words = line.split(" ", -1);
    return line.startsWith(PREFIX) && words.length == 4
        ? Optional.of(
            new Progress(
                Integer.parseInt(words[1]), Long.parseLong(words[2]), Double.parseDouble(words[3])))
        : Optional.empty();
  }

  /** The words beside a progress bar. */
  public String describe() {
    String played = String.format(Locale.ROOT, "%,d steps", steps);
    return Double.isNaN(latestReturn)
        ? played
        : String.format(Locale.ROOT, "%s  return %.2f", played, latestReturn);
  }
}
