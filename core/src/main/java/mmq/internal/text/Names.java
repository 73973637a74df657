package mmq.internal.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import mmq.core.InputException;

/** Matches the names that people type against the valid ones. */
public final class Names {
  private static final int MAX_QUOTED = 120;

  private Names() {}

  /** Lower case, with hyphens for underscores. */
  public static String canonical(String name) {
    return name.strip().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The valid name that {@code typed} spells, if any. */
  public static Optional<String> match(String typed, Collection<String> valid) {
    String wanted = canonical(typed);
    return valid.stream().filter(name -> canonical(name).equals(wanted)).findFirst();
  }

  /**
   * The valid name that {@code typed} spells.
   *
   * @param kind what is being named, for the message: "task"
   * @throws InputException naming the nearest valid name
   */
  public static String resolve(String kind, String typed, Collection<String> valid) {
    return match(typed, valid).orElseThrow(() -> new InputException(unknown(kind, typed, valid)));
  }

  /** The one-line complaint about a name that is not valid. */
  public static String unknown(String kind, String typed, Collection<String> valid) {
    String wanted = canonical(shorten(typed));
    // A name that only lacks its ending, such as a task's version, is nearer than any misspelling.
    Comparator<String> nearest =
        Comparator.<String, Boolean>comparing(name -> !name.startsWith(wanted))
            .thenComparingInt(name -> distance(wanted, canonical(name)));
    return "unknown "
        + kind
        + " "
        + quote(typed)
        + valid.stream()
            .min(nearest)
            .map(name -> "; did you mean '" + name + "'?")
            .orElse("; there are none");
  }

  /** A user's text in quotes, made fit for a one-line message. */
  public static String quote(String text) {
    return "'" + oneLine(shorten(text)) + "'";
  }

  /** The text with line breaks and terminal control characters turned into spaces. */
  public static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]+", " ");
  }

  private static String shorten(String text) {
    return text.length() <= MAX_QUOTED ? text : text.substring(0, MAX_QUOTED) + "...";
  }

  /** Levenshtein's distance. */
  private static int distance(String from, String to) {
    int[] row = new int[to.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j < row.length; j++) {
        int replaced = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, 1 + Math.min(row[j], row[j - 1]));
      }
    }
    return row[to.length()];
  }
}
